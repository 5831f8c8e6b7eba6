package checkpoint

import (
	"fmt"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Opening is what [Keeper.Open] needs of a solve.
type Opening struct {
	Model *model.Model
	// Name names a variable in a way that lasts from one release to the next.
	Name func(model.Var) string
	// Complete returns a solution that has the values, or nil. It fails if it was stopped.
	Complete func([]model.Hint) (model.Assignment, error)
	Log      func(line string)
}

// Open makes the checkpoint that of a model, and drops what cannot be trusted there. After an error it is as it was.
func (k *Keeper) Open(o Opening) error {
	old := k.content()
	now := saved{Build: k.build, Source: k.source, Model: DigestOf(o.Model), Runs: old.Runs + 1}
	isSameModel := old.Model == now.Model
	if old.Runs > 0 && !isSameModel && (k.source == "" || k.source != old.Source) {
		return ErrOtherModel
	}
	for x := range model.Var(o.Model.NumVars()) {
		if !o.Model.IsHelper(x) {
			now.Names, now.Named = append(now.Names, o.Name(x)), append(now.Named, int32(x))
		}
	}
	for _, solution := range old.Solutions {
		values := model.Assignment(convert[model.Value](solution))
		if !isSameModel {
			var err error
			if values, err = o.carry(old, now, solution); err != nil {
				return err
			}
		}
		if len(values) == o.Model.NumVars() && o.Model.Check(values) == nil {
			now.Solutions = withSolution(o.Model, now.Solutions, convert[int64](values))
		}
	}
	isTrusted := isSameModel && k.build != "" && k.build == old.Build && len(now.Solutions) == len(old.Solutions)
	switch {
	case old.Runs == 0:
	case isTrusted:
		now.Proved = old.Proved
		o.Log(fmt.Sprintf("checkpoint: going on from %d solutions and what was proved", len(now.Solutions)))
	default:
		o.Log(fmt.Sprintf("checkpoint: of another build, so what it proved is dropped; %d of its %d solutions pass their check", len(now.Solutions), len(old.Solutions)))
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.saved, k.model = now, o.Model
	return nil
}

// carry restates a solution of another build's model by the names of its variables. A compiler may
// give the names that it makes up another meaning, so the outputs alone have a second try.
func (o Opening) carry(old, now saved, solution []int64) (model.Assignment, error) {
	byName := make(map[string]int64, len(old.Names))
	for i, name := range old.Names {
		byName[name] = solution[old.Named[i]]
	}
	isOutput := make([]bool, o.Model.NumVars())
	for _, x := range o.Model.Outputs() {
		isOutput[x] = true
	}
	var values []model.Hint
	for i, name := range now.Names {
		if value, isKnown := byName[name]; isKnown {
			values = append(values, model.Hint{Var: model.Var(now.Named[i]), Value: model.Value(value)})
		}
	}
	carried, err := o.Complete(values)
	if carried != nil || err != nil {
		return carried, err
	}
	return o.Complete(slices.DeleteFunc(values, func(v model.Hint) bool { return !isOutput[v.Var] }))
}
