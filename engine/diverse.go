package engine

import (
	"context"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/attempt/diverse"
	"github.com/croque-solver/croque/engine/model"
)

// bestShare is the part of the time in which a diverse solve looks for its best solution.
const bestShare = 0.5

// solveDiverse is [Solve] under [Options.Diverse].
func solveDiverse(ctx context.Context, m *model.Model, opts Options, found func(Solution) bool) (Result, error) {
	first := ctx
	if m.Objective().Sense != model.Satisfy && opts.Diverse > 1 {
		var release context.CancelFunc
		first, release = attempt.PartOfTime(ctx, bestShare)
		defer release()
	}
	// The gap says how good the others must be, and does not stop the search for the best.
	settings := opts.settings()
	opts.Gap = Gap{}
	result, err := solveOnce(first, m, opts, nil)
	if err == nil && result.Status == Unknown && first.Err() != nil && ctx.Err() == nil {
		// Any solution is worth more than their variety.
		opts.Stop = StopRules{Improvements: 1}
		result, err = solveOnce(ctx, m, opts, nil)
	}
	if err != nil || result.Best == nil || result.Status == Unbounded {
		return result, err
	}
	result.Status, result.EarlyEnd, result.Stats.Solutions = Satisfiable, "", 1
	report := func(s Solution) bool {
		s.Stats = result.Stats
		return found == nil || found(s)
	}
	if !report(*result.Best) {
		return result, nil
	}
	isAll, err := diverse.Solve(ctx, m, settings, result.Best.Values, opts.Diverse-1, func(s attempt.Solution) bool {
		result.Stats.Solutions++
		return report(solutionOf(s))
	})
	if isAll {
		result.EarlyEnd = NoOtherSolution
	}
	return result, err
}
