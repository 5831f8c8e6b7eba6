package attempt

import (
	"math"

	"github.com/croque-solver/croque/engine/model"
)

// Progress is how an optimisation stands.
type Progress struct {
	Best     *Solution // or nil
	Bound    model.Value
	HasBound bool
}

// Gap is how near the best solution must be proved to lie to the optimum. Either part suffices.
type Gap struct {
	Absolute model.Value
	Relative float64 // to the objective's magnitude
}

// admits reports whether a solve may stop. With no distance left it goes on, to claim the optimum.
func (g Gap) admits(p Progress) bool {
	if p.Best == nil || !p.HasBound || p.Best.Objective == p.Bound {
		return false
	}
	// Two values can lie further apart than a Value holds.
	distance := uint64(max(p.Best.Objective, p.Bound)) - uint64(min(p.Best.Objective, p.Bound))
	return distance <= uint64(g.Absolute) || float64(distance) <= g.Relative*math.Abs(float64(p.Best.Objective))
}

// watchesBound reports whether anybody minds the bound before the end.
func (o Options) watchesBound() bool {
	return o.Progress != nil || o.Gap != Gap{} || o.Checkpoint != nil
}

// advance takes note of the best solution and of a bound on the cost of the rewritten
// model. It returns false if the solve is to stop.
func (r *run) advance(costBound model.Value, hasBound bool) bool {
	sense := r.Original.Objective().Sense
	if !r.opts.watchesBound() || sense == model.Satisfy {
		return true
	}
	now := Result{Bound: costBound, HasBound: hasBound}
	if sense == model.Maximize {
		now.Bound = -costBound
	}
	now = withBetterBound(r.withRealBound(now), r.proved, sense)
	// A wider range starts from a weaker bound, but what was proved before still holds.
	now = withBetterBound(now, r.standing, sense)
	if p := (Progress{Best: r.best, Bound: now.Bound, HasBound: now.HasBound}); p != r.standing {
		r.standing = p
		r.auditClaim(r.Original, now)
		if r.opts.Checkpoint != nil && p.HasBound {
			r.opts.Checkpoint.Bound(p.Bound)
		}
		if r.opts.Progress != nil && !r.call(func() bool { r.opts.Progress(p); return true }) {
			return false
		}
	}
	return !r.opts.Gap.admits(r.standing)
}

// boundRose is called by the portfolio, never at the same time as Found.
func (r *run) boundRose(costBound model.Value) bool { return r.advance(costBound, true) }

// withBetterBound gives a result an earlier bound, if that says more.
func withBetterBound(result Result, earlier Progress, sense model.Sense) Result {
	if earlier.HasBound && (!result.HasBound || sense.Prefers(result.Bound, earlier.Bound)) {
		result.Bound, result.HasBound = earlier.Bound, true
	}
	return result
}

// withEarlyEnd gives a result that claims nothing the bound that was reported, and says if the gap explains it.
func (r *run) withEarlyEnd(result Result) Result {
	if result.Status != Satisfiable && result.Status != Unknown {
		return result
	}
	if result = withBetterBound(result, r.standing, r.Original.Objective().Sense); r.opts.Gap.admits(r.standing) {
		result.EarlyEnd = WithinGap
	}
	return result
}
