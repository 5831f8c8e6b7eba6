// Package diverse finds good solutions that differ as much as they can. Each is an
// ordinary solve, for the most outputs on which it differs from the nearest one before it.
package diverse

import (
	"context"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// usualGap is how much worse than the best a good solution may be, if the options have no gap.
	usualGap = 0.05
	// untimedWork, about two seconds, is what one solution gets if there is no deadline to share.
	untimedWork = 300_000_000
)

// Solve reports up to a number of further solutions of m, which has one objective at most. They are
// within the options' gap of best. isAll is set if it is proved that no more of them differ.
func Solve(
	ctx context.Context, m *model.Model, opts attempt.Options, best model.Assignment, wanted int, found func(attempt.Solution) bool,
) (isAll bool, err error) {
	s := &series{model: m, opts: opts.Aside(), good: goodAs(m.Objective(), best, opts.Gap), compared: comparedVars(m), earlier: []model.Assignment{best}}
	s.opts.Free, s.opts.Fixed = true, false
	for ; wanted > 0 && ctx.Err() == nil; wanted-- {
		next, isAll, err := s.next(ctx, wanted)
		if next == nil {
			return isAll, err
		}
		next.Values, next.Objective = slices.Clip(next.Values[:m.NumVars()]), 0
		if goal := m.Objective(); goal.Sense != model.Satisfy {
			next.Objective = next.Values[goal.Var]
		}
		if s.earlier = append(s.earlier, next.Values); !found(*next) {
			break
		}
	}
	return false, nil
}

type series struct {
	model *model.Model
	opts  attempt.Options
	// good has the objective's values that are good enough.
	good     model.Set
	compared []model.Var
	earlier  []model.Assignment
}

func goodAs(goal model.Objective, best model.Assignment, gap attempt.Gap) model.Set {
	if goal.Sense == model.Satisfy {
		return nil
	} else if gap == (attempt.Gap{}) {
		gap.Relative = usualGap
	}
	objective := best[goal.Var]
	room := min(max(gap.Absolute, model.Value(min(gap.Relative*math.Abs(float64(objective)), float64(num.MaxValue)))), num.MaxValue)
	if goal.Sense == model.Minimize {
		return model.Range(-model.Infinity, max(objective, objective+room))
	}
	return model.Range(min(objective, objective-room), model.Infinity)
}

// comparedVars returns the open outputs. The objective is among them only if it is the only one, as a worse cost is no variety.
func comparedVars(m *model.Model) []model.Var {
	vars := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(m.Outputs()))), func(x model.Var) bool { return m.Domain(x).IsSingleton() })
	if goal := m.Objective(); goal.Sense != model.Satisfy && len(vars) > 1 {
		return slices.DeleteFunc(vars, func(x model.Var) bool { return x == goal.Var })
	}
	return vars
}

// next returns the farthest solution that its share of the time gives, or else the first that differs at all, or nil.
func (s *series) next(ctx context.Context, wanted int) (next *attempt.Solution, isAll bool, err error) {
	b, distance := s.farthest()
	opts := s.opts
	if _, isTimed := ctx.Deadline(); !isTimed {
		opts.Schedule.WorkLimit = untimedWork
	}
	// The last share ends before the deadline, so that its solution is in time.
	const spareShares = 0.2
	share, release := attempt.PartOfTime(ctx, 1/(float64(wanted)+spareShares))
	defer release()
	result, err := solve(share, b, opts, nil)
	switch {
	case err != nil:
		return nil, false, err
	case result.Best != nil && result.Best.Objective > 0:
		return result.Best, false, nil
	case result.Status == attempt.Optimal:
		return nil, true, nil
	}
	b, _ = s.farthest()
	b.Restrict(distance, model.Range(1, model.Infinity))
	result, err = solve(ctx, b, s.opts, func(attempt.Solution) bool { return false })
	return result.Best, result.Status == attempt.Unsatisfiable, err
}

// farthest returns the model of the next solution, and its objective. It starts from the best one, at a distance of 0.
func (s *series) farthest() (b *model.Builder, distance model.Var) {
	b = s.model.Edit()
	if goal := s.model.Objective(); goal.Sense != model.Satisfy {
		b.Restrict(goal.Var, s.good)
	}
	distance = b.NewHelper("", model.Range(0, model.Value(len(s.compared))))
	for _, solution := range s.earlier {
		values := make([]model.Hint, len(s.compared))
		for i, x := range s.compared {
			values[i] = model.Hint{Var: x, Value: solution[x]}
		}
		b.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: distance}, {Coef: -1, Var: hint.Changes(b, values)}}, Is: model.AtMost})
	}
	b.SetObjective(model.Objective{Sense: model.Maximize, Var: distance})
	b.SetStrategy(model.Strategy{WarmStart: hint.From(s.model, s.earlier[0])})
	return b, distance
}

func solve(ctx context.Context, b *model.Builder, opts attempt.Options, found func(attempt.Solution) bool) (attempt.Result, error) {
	m, err := b.Build()
	if err != nil {
		return attempt.Result{}, err
	}
	return attempt.Solve(ctx, m, opts, found)
}
