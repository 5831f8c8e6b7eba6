// Package engine solves and tightens the problems that package model describes.
// It knows no file format and does no I/O.
package engine

import (
	"context"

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
	if err := opts.validateFor(m); err != nil {
		return Result{}, err
	}
	m, err := opts.Hinted(m)
	if err != nil {
		return Result{}, err
	}
	result, err := goals.Solve(ctx, m, opts.goals(), reporting(found))
	return resultOf(result), err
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
