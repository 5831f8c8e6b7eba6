package portfolio

import "github.com/croque-solver/croque/engine/internal/walk"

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
