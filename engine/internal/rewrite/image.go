package rewrite

import (
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/completion"
	"github.com/croque-solver/croque/engine/model"
)

// Hints restates values of the original's variables for Model. It leaves out those that a stage has settled or ruled out.
func (r *Rewritten) Hints(values []model.Hint) (restated []model.Hint) {
	for _, v := range values {
		v.Var = r.Presolved.Representative(v.Var)
		if domain := r.Model.Domain(v.Var); domain.Contains(v.Value) && !domain.IsSingleton() {
			restated = append(restated, v)
		}
	}
	return restated
}

// Images turns solutions of the original into solutions of Model, as far as that takes no search. Each is nil
// where it does. Dominance may have moved a variable, so an image need not restore to its solution.
func (r *Rewritten) Images(solutions []model.Assignment) []model.Assignment {
	images := make([]model.Assignment, len(solutions))
	s := shape.Of(r.Model)
	// Presolve may tie a helper or the objective more closely to what it stands for, and then that must be worked out again.
	for _, withHelpers := range [...]bool{true, false} {
		var given []model.Var
		for x := range model.Var(r.Original.NumVars()) {
			if !r.Model.Domain(x).IsSingleton() && (withHelpers || !follows(s, x)) {
				given = append(given, x)
			}
		}
		var whole *completion.Completion
		for i, solution := range solutions {
			if images[i] != nil {
				continue
			} else if whole == nil {
				whole = completion.Whole(s, given)
			}
			for _, x := range given {
				domain := r.Model.Domain(x)
				whole.Set(x, min(max(solution[x], domain.Min()), domain.Max()))
			}
			if whole.Update() == 0 && r.Model.Check(whole.Values) == nil {
				images[i] = append(images[i], whole.Values...)
			}
		}
	}
	return images
}

func follows(s *shape.Shape, x model.Var) bool {
	return s.IsHelper(x) || s.Definer(x) != shape.None || s.Objective().Sense != model.Satisfy && s.Objective().Var == x
}
