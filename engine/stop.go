package engine

import (
	"context"
	"errors"
	"time"

	"github.com/croque-solver/croque/engine/model"
)

// StopRules end a solve that has done well enough, as Satisfiable, and with an [EarlyEnd] that names the rule.
type StopRules struct {
	// Stall, if positive, is how long to wait for the next solution. The wait for the first has no limit.
	Stall time.Duration
	// Improvements, if positive, is the number of solutions of an optimisation to stop at, the first included.
	Improvements int64
	// Target, if set, is an objective that is good enough, as is any better one.
	Target *model.Value
	// IsOnTarget, if set, takes the place of Target for a caller whose objective is in other terms than the model's.
	IsOnTarget func(Solution) bool
}

func (s StopRules) hasTarget() bool { return s.Target != nil || s.IsOnTarget != nil }

// IsZero reports whether there is no rule.
func (s StopRules) IsZero() bool { return s.Stall == 0 && s.Improvements == 0 && !s.hasTarget() }

// Check refuses the rules that could never apply to a solve of m that optimises, enumerates, or does neither.
func (s StopRules) Check(m *model.Model, optimises, enumerates bool) error {
	switch {
	case s.IsZero():
	case m.Combination() == model.Pareto:
		return errors.New("a Pareto front has no improving solutions, so it takes no stall, target or number of improvements")
	case s.hasTarget() && (!optimises || len(m.Objectives()) > 1):
		return errors.New("a target needs a model with one objective")
	case s.Improvements > 0 && !optimises:
		return errors.New("a number of improvements needs a model with an objective")
	case !optimises && !enumerates:
		return errors.New("a stall needs a model with an objective, or a search for several solutions")
	}
	return nil
}

// Follow runs a solve under the rules. It is for a solver that is built on this package: [Solve] follows them by itself.
// found may be nil.
func (s StopRules) Follow(
	ctx context.Context, sense model.Sense, found func(Solution) bool, solve func(context.Context, func(Solution) bool) (Result, error),
) (Result, error) {
	if s.IsZero() {
		return solve(ctx, found)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	stall := time.AfterFunc(time.Hour, func() { stop(errStalled) })
	stall.Stop()
	defer stall.Stop()
	var count int64
	var end EarlyEnd
	result, err := solve(ctx, func(solution Solution) bool {
		stall.Stop() // the caller's time is not the search's
		goesOn := found == nil || found(solution)
		count++
		switch {
		case s.isReachedBy(solution, sense):
			end = ReachedTarget
		case count == s.Improvements:
			end = EnoughImprovements
		case s.Stall > 0:
			stall.Reset(s.Stall)
		}
		return goesOn && end == ""
	})
	if end == "" && errors.Is(context.Cause(ctx), errStalled) {
		end = Stalled
	}
	if result.Status == Satisfiable && end != "" {
		result.EarlyEnd = end
	}
	return result, err
}

var errStalled = errors.New("the search has stalled")

func (s StopRules) isReachedBy(solution Solution, sense model.Sense) bool {
	if s.IsOnTarget != nil {
		return s.IsOnTarget(solution)
	}
	return s.Target != nil && !sense.Prefers(*s.Target, solution.Objective)
}
