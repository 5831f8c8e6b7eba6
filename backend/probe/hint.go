package probe

import (
	"context"
	"time"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// hinted is what a probe makes of a hint.
type hinted struct {
	// solution is nil if there is none, or it cannot be checked.
	solution *engine.Solution
	cutoff   *cutoff
	// note is a warning, if the hint is not a solution as it stands.
	note string
}

// A hint has this share of the time to be completed, and as much again to be repaired. Without a time limit it has untimedHint.
const hintShare, untimedHint = 0.25, 5 * time.Second

// solveHint completes [engine.Options.Hint] in the best way that it finds, or else repairs it.
func solveHint(ctx context.Context, inst format.Instance, opts engine.Options) (hinted, error) {
	m := inst.Model()
	if opts.Hint == nil {
		return hinted{}, nil
	}
	b := m.Edit()
	for _, h := range opts.Hint {
		b.Restrict(h.Var, model.SetOf(h.Value))
	}
	fixed, err := b.Build()
	if err != nil {
		return hinted{}, err
	}
	how := engine.Options{Free: true, Seed: opts.Seed, MemoryLimit: opts.MemoryLimit}
	var h hinted
	if !inst.IsWhole() {
		return boundHint(ctx, inst, fixed)
	}
	if h.solution, err = solveBriefly(ctx, fixed, how, nil); err == nil && h.solution == nil {
		how.Hint = opts.Hint
		h.solution, err = solveBriefly(ctx, m, how, func(engine.Solution) bool { return false })
		h.note = "the hint is no solution as it stands, so a repaired one takes its place"
	}
	if h.solution == nil {
		h.note = setAside
	} else if m.Objective().Sense != model.Satisfy {
		h.cutoff = cutoffAt(inst, h.solution.Values)
	}
	return h, err
}

const setAside = "the hint is set aside: it is no solution, and none was found near it"

// boundHint is for a model that lacks parts of the file, without which a completion could seem better
// than the hint is. So the hint's values must fix the objective.
func boundHint(ctx context.Context, inst format.Instance, fixed *model.Model) (hinted, error) {
	objective := fixed.Objective()
	if objective.Sense == model.Satisfy {
		return hinted{note: "the hint is set aside, since it cannot be checked"}, nil
	}
	left, err := engine.Probe(ctx, fixed, engine.Options{Without: []engine.Method{engine.MethodProbing}})
	if err != nil || left.Refuted {
		return hinted{note: setAside}, err
	}
	if !left.Domains[objective.Var].IsSingleton() {
		return hinted{note: "the hint is set aside, since its objective cannot be worked out: give that as a cutoff"}, nil
	}
	values := make(model.Assignment, fixed.NumVars())
	for x, domain := range left.Domains {
		values[x] = domain.Min()
	}
	return hinted{cutoff: cutoffAt(inst, values)}, nil
}

func cutoffAt(inst format.Instance, values model.Assignment) *cutoff {
	objective := inst.Model().Objective()
	if scale, isScaled := inst.Scale(); isScaled {
		cost, worst := inst.Costs(values)[0].Number(), values[objective.Var]
		if rounded := scale.Worst(objective.Sense, cost); objective.Sense.Prefers(worst, rounded) {
			worst = rounded
		}
		return &cutoff{worst, cost}
	}
	return &cutoff{values[objective.Var], values[objective.Var]}
}

func solveBriefly(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool) (*engine.Solution, error) {
	limit := untimedHint
	if deadline, isTimed := ctx.Deadline(); isTimed {
		limit = time.Duration(hintShare * float64(time.Until(deadline)))
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	result, err := engine.Solve(ctx, m, opts, found)
	return result.Best, err
}
