// Package attempt is one solve of one objective. It rewrites the model, hands its
// independent pieces to the portfolio, checks each solution against the original, and
// tries again in a wider range for as long as a claim would rest on the one assumed.
//
// Its subfolders are the jobs that are made of such solves, or that share their settings.
package attempt

import (
	"context"
	"time"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/rewrite"
	"github.com/croque-solver/croque/engine/internal/rewrite/presolve"
	"github.com/croque-solver/croque/engine/model"
)

// Solve searches m for its first objective until it is decided, ctx ends or found returns
// false. found may be nil. It is called one call at a time, and its panic reaches the caller.
func Solve(ctx context.Context, m *model.Model, opts Options, found func(Solution) bool) (Result, error) {
	return (&run{ctx: ctx, opts: opts, found: found}).contained(m)
}

// SolveAndHarvest is [Solve] for a caller that will state what was found out in terms of m. The
// harvest is nil if its facts rest on an assumed range, or on a solution that may not be used.
func SolveAndHarvest(ctx context.Context, m *model.Model, opts Options, how HarvestOptions) (Result, *Harvest, error) {
	// One solver must have seen all that is learnt, and of the variables as the model has them.
	opts.Components, opts.OneHot, opts.Elimination = false, false, false
	r := &run{ctx: ctx, opts: opts, harvesting: &how}
	result, err := r.contained(m)
	return result, r.harvest, err
}

func (r *run) contained(m *model.Model) (result Result, err error) {
	r.began, r.opts.Enumerate = time.Now(), r.opts.Enumerate && m.Objective().Sense == model.Satisfy
	defer func() {
		if r.callerPanic != nil {
			panic(r.callerPanic)
		}
	}()
	defer ContainPanic(&err)
	if HasScript(m) {
		m, err = keepingScriptVars(m)
		if err != nil {
			return Result{}, err
		}
	}
	result, isOver, err := r.begin(m)
	if !isOver {
		result, err = r.solve(r.Original)
	}
	if err != nil {
		return Result{}, err
	}
	result = r.withEarlyEnd(result)
	r.auditClaim(m, result)
	r.settle(result)
	return result, nil
}

// solve searches m in ever wider ranges, until it is decided for all values or the widest is exhausted.
func (r *run) solve(m *model.Model) (Result, error) {
	how := presolve.Options{Level: presolve.KeepOptimum, Stop: func() bool { return r.ctx.Err() != nil }}
	if r.opts.Enumerate || HasScript(m) {
		how.Level = presolve.KeepSolutions
	}
	result, err := r.searchRange(m, how)
	for err == nil && r.restsOnRange(result) {
		how.Objective = r.improvements()
		how.Clip = r.widerClip(how)
		if r.isHarmless || r.isUnbounded {
			break
		}
		if how.Clip == 0 || r.hasEnough {
			return r.giveUp(result)
		}
		r.log("searching unbounded variables again, within ±%d", how.Clip)
		narrower := r.Rewritten
		wider, widerErr := r.searchRange(m, how)
		if widerErr != nil && !IsFault(widerErr) {
			// The model was fine before, so it is the range that the solver cannot hold.
			r.Rewritten, r.harvest = narrower, nil
			return r.giveUp(result)
		}
		result, err = wider, widerErr
	}
	if err != nil {
		return Result{}, err
	}
	return r.withRealBound(result), nil
}

// searchRange searches m once, within whatever range presolve chooses. A complete
// result speaks of that range only.
func (r *run) searchRange(m *model.Model, how presolve.Options) (Result, error) {
	rewriting := r.opts.Rewriting(how)
	if r.harvesting != nil && r.harvesting.WithoutDominance {
		rewriting.Presolve.Level = min(rewriting.Presolve.Level, presolve.KeepSolutions)
	}
	rewritten, err := rewrite.Run(m, rewriting)
	if err != nil {
		return Result{}, err
	}
	r.Rewritten, r.how = rewritten, how
	r.harvest, r.earlier = r.newHarvest(), Stats{Counters: r.earlier.Counters}
	if r.opts.Presolve {
		r.earlier.Removed = []TierCount{{TierPresolve, r.removedByPresolve()}}
	}
	if stopped := how.Stop(); stopped || r.Model == nil {
		r.earlier = r.stats(exchange.Progress{})
		result := r.conclude(exchange.Progress{Complete: !stopped})
		if !stopped {
			result.DecidedBy = TierPresolve
		}
		return result, nil
	}
	progress, err := r.search()
	if err != nil {
		return Result{}, err
	}
	return r.conclude(progress), nil
}

// widerClip reviews a search that has finished within the cuts. Unless that shows
// them harmless, or the objective unbounded, it returns the clip to try next, or 0 if none is left.
func (r *run) widerClip(how presolve.Options) model.Value {
	verdict := presolve.Review(r.Expanded, how, r.Presolved.Clipped, r.farthest)
	r.isHarmless = verdict.Sufficient
	if r.isHarmless {
		return 0
	}
	r.isUnbounded = r.hasRay()
	r.isHarmless = !r.isUnbounded && r.isRefutedWithoutRange(how)
	switch current := r.Presolved.ClippedAt; {
	case r.forgotten || current == num.MaxValue || how.Stop():
		return 0
	case verdict.Wider > current:
		return verdict.Wider
	case r.Presolved.WordSafeClip > current:
		return r.Presolved.WordSafeClip
	}
	return num.MaxValue
}

// isRefutedWithoutRange reports whether nothing is left to find even without the constraints on unbounded variables.
func (r *run) isRefutedWithoutRange(how presolve.Options) bool {
	if r.opts.Enumerate && r.best != nil {
		return false
	}
	how.Level, how.Relax = presolve.KeepSolutions, true
	relaxed, err := presolve.Run(r.Expanded, how)
	if err != nil || relaxed.Model == nil {
		return err == nil
	}
	b := relaxed.Model.Edit()
	b.SetObjective(model.Objective{})
	b.SetStrategy(WithoutScript(relaxed.Model.Strategy()))
	m, err := b.Build()
	if err != nil {
		return false
	}
	opts, own := Defaults(), r.opts.Schedule
	opts.Free, opts.Loading.Flatten.MemoryLimit = true, own.MemoryLimit
	opts.Schedule.Threads, opts.Schedule.Seed, opts.Schedule.MemoryLimit = own.Threads, own.Seed, own.MemoryLimit
	opts.Schedule.Deterministic = own.Deterministic
	result, err := Solve(r.ctx, m, opts, nil)
	return err == nil && result.Status == Unsatisfiable
}

var tabulations = map[flatten.Mode]rewrite.Tabulation{
	flatten.Auto: rewrite.TabulateClusters, flatten.Index: rewrite.TabulateEverything, flatten.None: rewrite.TabulateNothing,
}

// Rewriting returns the stages that the options ask for, around a presolve that keeps what the caller needs.
func (o Options) Rewriting(how presolve.Options) rewrite.Options {
	if !o.Presolve {
		how.Level = presolve.BoundsOnly
	}
	how.Witness = o.Witness
	return rewrite.Options{
		Presolve: how, Tabulation: tabulations[o.Loading.Flatten.Mode], Enumerate: o.Enumerate,
		OneHot: o.OneHot, Elimination: o.Elimination, Solve: extendWitness,
	}
}

// extendWitness is a [rewrite.Solve].
func extendWitness(fixed *model.Model) (model.Assignment, bool) {
	result, _ := Solve(context.Background(), fixed, completeSearch(), nil)
	if result.Best == nil {
		return nil, result.Status == Unsatisfiable
	}
	return result.Best.Values, false
}
