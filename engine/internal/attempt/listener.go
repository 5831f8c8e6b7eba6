package attempt

import (
	"fmt"
	"slices"
	"time"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/model"
)

// Ready implements portfolio.Listener.
func (r *run) Ready() {
	if r.ready.IsZero() {
		r.ready = time.Now()
	}
}

// Found implements portfolio.Listener. It checks each solution against the
// original model before the caller sees it.
func (r *run) Found(values model.Assignment, progress exchange.Progress) bool {
	values = r.relabelling.Undo(values)
	if r.part.Original != nil {
		r.part.Lift(values, r.values)
		values = r.values
	}
	if !r.last {
		return true
	}
	expanded := r.Restore(values)
	before := r.best
	wanted := r.report(Solution{Values: slices.Clip(expanded[:r.Original.NumVars()]), Strategy: progress.Strategy}, progress)
	return wanted && (r.best == before || r.followRange(expanded)) && r.advance(progress.Bound, progress.HasBound)
}

// report returns false if the solve is to stop.
func (r *run) report(solution Solution, progress exchange.Progress) bool {
	if err := r.Original.Check(solution.Values); err != nil {
		r.err = fmt.Errorf("%w: a solution failed its check: %w", ErrInternal, err)
		return false
	}
	if objective := r.Original.Objective(); objective.Sense != model.Satisfy {
		solution.Objective = solution.Values[objective.Var]
	}
	if !r.adds(solution) {
		return true
	}
	r.metWitness = r.metWitness || r.opts.Witness != nil && haveSameOutputs(r.Original, solution.Values, r.opts.Witness)
	r.solutions++
	solution.Stats = r.stats(progress)
	r.best = &solution
	r.hasEnough = r.found != nil && !r.call(func() bool { return r.found(solution) })
	return !r.hasEnough
}

func haveSameOutputs(m *model.Model, a, b model.Assignment) bool {
	return !slices.ContainsFunc(m.Outputs(), func(x model.Var) bool { return a[x] != b[x] })
}
