package portfolio

import (
	"github.com/croque-solver/croque/engine/internal/cores"
	"github.com/croque-solver/croque/engine/internal/lns"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/walk"
	"github.com/croque-solver/croque/engine/model"
)

// improver is large-neighbourhood search around the incumbent.
type improver struct {
	*worker
	seat    *seat
	lns     *lns.LNS
	useless bool
	steps   int64
}

func (a *improver) ready() bool { return !a.useless && a.best.Load() != nil }

func (a *improver) step() (int64, bool) {
	if a.seat == nil {
		shared := a.main
		if a.seat = a.ownSeat(); a.seat == nil {
			return 0, false
		}
		a.seat.lenient = shared != nil && a.seat != shared
	}
	if a.lns == nil {
		costs := make([]model.Var, len(a.cost.Terms))
		for i, t := range a.cost.Terms {
			costs[i] = t.Var
		}
		a.seat.Backtrack(0)
		a.lns = lns.New(a.seat.Searcher, costs)
		a.useless = !a.lns.Usable()
		return 0, false
	}
	st, start := a.seat, a.seat.Work
	if !st.sync() {
		return 0, false
	}
	a.steps++
	sideways := st.lenient && a.steps%2 == 0
	limit := st.seen.cost - 1
	if sideways {
		limit++
	} else if st.Lower(st.Cost) > limit {
		a.prove(FromSearch)
		return 0, false
	}
	outcome := a.lns.Step(st.Cost.AtMost(limit), sideways)
	paid := false
	if outcome == search.Solved && st.Lower(st.Cost) == st.seen.cost {
		st.SetTarget(st.Snapshot())
	} else {
		paid = st.conclude(outcome, FromLNS)
	}
	a.lns.Finish(paid)
	return st.Work - start, paid
}

// bounder is core-guided search.
type bounder struct {
	*worker
	seat      *seat
	optimiser *cores.Optimiser
}

func (a *bounder) ready() bool {
	return (a.seat == nil || a.optimiser != nil) && (a.hasRoom() || a.best.Load() != nil)
}

func (a *bounder) step() (int64, bool) {
	if a.seat == nil {
		if a.seat = a.ownSeat(); a.seat != nil && a.seat.sync() {
			a.optimiser = cores.New(a.seat.Searcher, a.seat.costTerms(), a.cost.Offset)
		}
		return 0, false
	}
	st, start := a.seat, a.seat.Work
	if !st.sync() {
		return 0, false
	}
	bound := st.Lower(st.Cost)
	st.Guided = true
	paid := st.conclude(a.optimiser.Step(), FromSearch)
	// A bound pays only if it closes a fair part of the gap.
	const fairPart = 100
	gap := st.RootUpper(st.Cost) - bound
	return st.Work - start, paid || st.RootLower(st.Cost)-bound > gap/fairPart
}

// walker is local search. It proves nothing.
type walker struct {
	*worker
	walk   *walk.Walk
	seen   *incumbent
	fewest int
}

const (
	walkSlice = 200_000
	// walkUnit converts the walk's work into the solver's.
	walkUnit = 3
)

func (a *walker) ready() bool { return a.walk == nil || !a.walk.Finished() }

func (a *walker) step() (int64, bool) {
	if a.walk == nil {
		a.walk = walk.New(a.Unbroken, walk.Options{Seed: a.nextSeed(), Strategy: a.WalkStrategy}, a.stop.Load)
		if a.walk == nil {
			return 0, false // the solve is over
		}
		return walkUnit * a.walk.Work(), false
	}
	start := a.walk.Work()
	if best := a.best.Load(); best != a.seen {
		a.seen = best
		a.walk.Offer(best.values)
	}
	paid := false
	if solution := a.walk.Run(walkSlice+a.size, a.stop.Load); solution != nil {
		paid = a.submit(solution, nil, FromWalk)
	} else if a.seen == nil {
		// Before the first solution, coming much closer to one counts too.
		if _, violated := a.walk.Best(); a.fewest == 0 || 10*violated < 9*a.fewest {
			a.fewest, paid = violated, true
		}
	}
	return walkUnit * (a.walk.Work() - start), paid
}
