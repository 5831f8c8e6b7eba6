package portfolio

import (
	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/lns"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// improver is large-neighbourhood search around the incumbent. On a solver of
// its own it may leave the incumbent: sideways when it stalls, and uphill when
// that does not help either.
type improver struct {
	*worker
	seat    *seat
	lns     *lns.LNS
	useless bool
	// current is the cost of the solution that it stands on, which came from origin.
	current core.Value
	origin  *incumbent
	// steps counts from the last change of incumbent, and stuck from the last fall of current.
	steps, stuck int64
}

const (
	stuckSteps = 100
	// uphillShare is the most that a step may lose, as a share of the gap.
	uphillShare = 0.04
)

func (a *improver) ready() bool { return !a.useless && a.best.Load() != nil }

func (a *improver) begin() {
	if a.seat == nil {
		shared := a.main
		if a.seat = a.ownSeat(); a.seat == nil {
			return
		}
		a.seat.lenient = shared != nil && a.seat != shared
	}
	costs := make([]model.Var, len(a.cost.Terms))
	for i, t := range a.cost.Terms {
		costs[i] = t.Var
	}
	a.seat.Backtrack(0)
	a.lns = lns.New(a.seat.Searcher, costs, a.seat.costTerms())
	a.useless = !a.lns.Usable()
}

func (a *improver) step() (int64, bool) {
	if a.lns == nil {
		a.begin()
		return 0, false
	}
	st, start := a.seat, a.seat.Work
	if !st.sync() {
		return 0, false
	}
	if st.Lower(st.Cost) >= st.seen.cost {
		a.prove(FromSearch)
		return 0, false
	}
	if a.origin != st.seen {
		a.origin, a.current, a.steps, a.stuck = st.seen, st.seen.cost, 0, 0
	}
	a.steps++
	a.stuck++
	limit := a.limit()
	outcome := a.lns.Step(st.Cost.AtMost(limit), limit >= a.current)
	cost, paid := st.Lower(st.Cost), false
	var fall core.Value
	if outcome == search.Solved {
		fall = a.current - cost
	}
	if outcome == search.Solved && cost >= st.seen.cost {
		if st.SetTarget(st.Snapshot()); cost != a.current {
			a.current, a.stuck = cost, 0
		}
	} else {
		paid = st.conclude(outcome, FromLNS)
	}
	a.lns.Finish(fall)
	return st.Work - start, paid
}

// limit returns the highest cost that the next step accepts.
func (a *improver) limit() core.Value {
	st := a.seat
	switch {
	case !st.lenient:
	case a.stuck > stuckSteps:
		room := float64(st.Upper(st.Cost) - st.seen.cost)
		return max(a.current, st.seen.cost+1+core.Value(room*st.Rand.Float64()*st.Rand.Float64()))
	case a.lns.Stalled() && a.steps%3 == 0:
		return a.current
	}
	return a.current - min(a.lns.Leap(), (a.current-st.Lower(st.Cost)+1)/2)
}
