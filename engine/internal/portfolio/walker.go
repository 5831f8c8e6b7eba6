package portfolio

import (
	"github.com/croque-solver/croque/engine/internal/walk"
	"github.com/croque-solver/croque/engine/model"
)

// walker is local search. It proves nothing.
type walker struct {
	*worker
	// follows makes it go on from each incumbent, and waits makes it start with the first.
	follows, waits bool
	walk           *walk.Walk
	seen           *incumbent
	useless        bool
	fewest         int
	// solutions counts those that it found itself, and own is the cost of the last.
	solutions int
	own       model.Value
}

const (
	walkSlice = 200_000
	// walkUnit converts the walk's work into the solver's.
	walkUnit = 2
)

func (a *walker) ready() bool {
	if a.walk == nil {
		return !a.useless && (!a.waits || a.best.Load() != nil)
	}
	return !a.walk.Finished()
}

func (a *walker) step() (int64, bool) {
	if a.walk == nil {
		a.walk = walk.New(a.Unbroken, walk.Options{Seed: a.nextSeed(), Strategy: a.WalkStrategy}, a.stop.Load)
		if a.walk == nil {
			a.useless = true // the solve is over, or a value is beyond its range
			return 0, false
		}
		return walkUnit * a.walk.Work(), false
	}
	start := a.walk.Work()
	if best := a.best.Load(); a.follows && best != a.seen {
		a.seen = best
		a.walk.Offer(best.values)
	}
	paid := false
	if solution := a.walk.Run(walkSlice+a.size, a.stop.Load); solution != nil {
		a.solutions++
		a.own, paid = a.costOf(solution), a.submit(solution, nil, FromWalk)
	} else if a.best.Load() == nil {
		// Before the first solution, coming much closer to one counts too.
		if _, violated := a.walk.Best(); a.fewest == 0 || 10*violated < 9*a.fewest {
			a.fewest, paid = violated, true
		}
	}
	return walkUnit * (a.walk.Work() - start), paid
}
