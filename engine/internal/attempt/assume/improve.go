package assume

import (
	"context"
	"fmt"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// Descent asks for the best value of a goal.
type Descent struct {
	Assumptions []model.Lit
	Goal        model.Objective
	// From is a solution that meets the assumptions. The Held variables keep the values that they have in it.
	From model.Assignment
	Held []model.Var
}

var errFalseRefutation = fmt.Errorf("%w: a model that has a solution is refuted", attempt.ErrInternal)

// Improve gives found ever better solutions, until it returns false. The verdict is Optimal if none beats the last
// of them, or From if there was none, and otherwise Unknown. Each bound is only assumed, so nothing learnt rests on it.
// It returns [ErrImpatient] as [Solver.SolveWithin] does, and at once if the model has unbounded variables.
func (s *Solver) Improve(ctx context.Context, d Descent, patience Patience, found func(model.Assignment, attempt.Stats) bool) (Verdict, error) {
	var callerPanic any
	defer func() {
		if callerPanic != nil {
			panic(callerPanic)
		}
	}()
	return s.withLearner(ctx, func(l *learner, stats func() attempt.Stats) (verdict Verdict, err error) {
		if l.isRefuted() {
			return Verdict{}, errFalseRefutation
		} else if l.isRelaxed {
			return Verdict{}, ErrImpatient
		}
		outcome := l.improve(ctx, d, &patience, func(values model.Assignment) bool {
			if err = s.check(values, d.Assumptions); err != nil {
				return false
			}
			s.remember(values)
			defer func() { callerPanic = recover() }()
			return found(values, stats())
		})
		switch outcome {
		case search.Blocked:
			verdict.Status = attempt.Optimal
		case search.Paused:
			err = ErrImpatient
		case search.Refuted:
			err = errFalseRefutation
		default:
		}
		return verdict, err
	})
}

// improve is Blocked once nothing better is left. It doubles its step after each success, so that a wide objective takes few solutions.
func (l *learner) improve(ctx context.Context, d Descent, left *Patience, found func(model.Assignment) bool) search.Outcome {
	s, atoms := l.searcher, l.atomsOf(d.Assumptions)
	for _, x := range d.Held {
		atoms = append(atoms, l.views[x].AtLeast(d.From[x]), l.views[x].AtMost(d.From[x]))
	}
	cost, best := l.views[d.Goal.Var], d.From[d.Goal.Var]
	if d.Goal.Sense == model.Maximize {
		cost, best = cost.Neg(), -best
	}
	s.Cost = cost
	defer func() { s.Cost = core.Int{} }()
	for least, step := s.RootLower(cost), model.Value(1); least < best; {
		step = min(step, (best-least+1)/2)
		switch outcome := l.search(ctx, append(slices.Clip(atoms), cost.AtMost(best-step)), left); outcome {
		case search.Solved:
			best, step = s.Lower(cost), 2*step
			if !found(l.solution()) {
				return search.Stopped
			}
		case search.Blocked:
			least, step = best-step+1, 1
		default:
			return outcome
		}
	}
	return search.Blocked
}
