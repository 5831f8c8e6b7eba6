// Package engine solves and tightens the problems that package model describes.
// It knows no file format and does no I/O.
package engine

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/attempt/goals"
	"github.com/croque-solver/croque/engine/model"
)

// Solve searches m until it is decided, ctx ends or found returns false. The
// end of ctx is no error: the result holds what was established by then.
//
// found, which may be nil, is called once for each solution, one call at a
// time and never after Solve returns. In an optimisation each solution is
// better than the one before, but see [Options.AllOptimal]. Of a [model.Pareto]
// front, found gets one solution for each point, once that is proved to be one.
func Solve(ctx context.Context, m *model.Model, opts Options, found func(Solution) bool) (Result, error) {
	if err := cmp.Or(opts.validateFor(m), opts.checkPlan(m)); err != nil {
		return Result{}, err
	}
	m, err := opts.Hinted(m)
	if err != nil {
		return Result{}, err
	}
	if opts.Deterministic {
		ctx = undated{ctx}
	}
	if opts.Diverse > 0 {
		return solveDiverse(ctx, m, opts, found)
	}
	return solveOnce(ctx, m, opts, found)
}

// undated hides a deadline, which still ends the solve. The stages that would share out the time then count work instead.
type undated struct{ context.Context }

func (undated) Deadline() (time.Time, bool) { return time.Time{}, false }

func solveOnce(ctx context.Context, m *model.Model, opts Options, found func(Solution) bool) (_ Result, err error) {
	settings := opts.goals()
	if c := opts.Checkpoint; c != nil {
		settings.Checkpoint = c.keeper
		if found, err = c.open(ctx, m, settings.Options, found); err != nil && errors.Is(err, ctx.Err()) {
			return Result{}, nil
		} else if err != nil {
			return Result{}, err
		}
	}
	return opts.Stop.Follow(ctx, m.Objective().Sense, found, func(ctx context.Context, found func(Solution) bool) (Result, error) {
		result, err := goals.Solve(ctx, m, settings, reporting(found))
		return resultOf(result), err
	})
}

func (o Options) goals() goals.Options {
	return goals.Options{Options: o.settings(), AllOptimal: o.AllOptimal}
}

// reporting adapts the caller's function for solutions, which may be nil.
func reporting(found func(Solution) bool) func(attempt.Solution) bool {
	if found == nil {
		return nil
	}
	return func(s attempt.Solution) bool { return found(solutionOf(s)) }
}
