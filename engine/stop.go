package engine

import (
	"context"
	"errors"
	"time"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/model"
)

// StopRules end a solve that has done enough, as Satisfiable or Unknown, and with an [EarlyEnd] that names the rule.
type StopRules struct {
	// Stall, if positive, is how long to wait for the next solution. The wait for the first has no limit.
	Stall time.Duration
	// Improvements, if positive, is the number of solutions of an optimisation to stop at, the first included.
	Improvements int64
	// Work, if positive, limits the search by a count, so that it stops at the same point on any machine.
	// One unit takes one core about a second. It is summed over the threads, and leaves out loading.
	Work float64
	// Target, if set, is an objective that is good enough, as is any better one.
	Target *model.Value
	// IsOnTarget, if set, takes the place of Target for a caller whose objective is in other terms than the model's.
	IsOnTarget func(Solution) bool
}

func (s StopRules) hasTarget() bool { return s.Target != nil || s.IsOnTarget != nil }

// IsZero reports whether there is no rule.
func (s StopRules) IsZero() bool {
	return s.Stall == 0 && s.Improvements == 0 && s.Work == 0 && !s.hasTarget()
}

// workPerUnit is what one core counts in about a second. mostUnits, some centuries, keeps the count within 64 bits.
const workPerUnit, mostUnits = 150e6, 1e10

// Check refuses the rules that could never apply to a solve of m that optimises, enumerates, or does neither.
func (s StopRules) Check(m *model.Model, optimises, enumerates bool) error {
	switch {
	case s.IsZero():
	case m.Combination() == model.Pareto:
		return errors.New("a Pareto front has no improving solutions, so it takes no stall, target, number of improvements or limit on work")
	case s.hasTarget() && (!optimises || len(m.Objectives()) > 1):
		return errors.New("a target needs a model with one objective")
	case s.Improvements > 0 && !optimises:
		return errors.New("a number of improvements needs a model with an objective")
	case s.Work > 0 && (enumerates && !optimises || attempt.HasScript(m)):
		return errors.New("a list of solutions, or a script of restarts, takes no limit on work")
	case s.Stall > 0 && !optimises && !enumerates:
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
	if s.Work > 0 {
		ctx = attempt.WithAllowance(ctx, int64(min(s.Work, mostUnits)*workPerUnit), func() { stop(errWorkDone) })
	}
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
	switch cause := context.Cause(ctx); {
	case end != "":
	case errors.Is(cause, errStalled):
		end = Stalled
	case errors.Is(cause, errWorkDone) && (result.Best == nil || sense != model.Satisfy):
		end = WorkDone
	}
	if (result.Status == Satisfiable || result.Status == Unknown) && end != "" {
		result.EarlyEnd = end
	}
	return result, err
}

var (
	errStalled  = errors.New("the search has stalled")
	errWorkDone = errors.New("the work that was allowed is done")
)

func (s StopRules) isReachedBy(solution Solution, sense model.Sense) bool {
	if s.IsOnTarget != nil {
		return s.IsOnTarget(solution)
	}
	return s.Target != nil && !sense.Prefers(*s.Target, solution.Objective)
}
