package strategy

import (
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/search"
)

// SearchOptions steer complete search.
type SearchOptions struct {
	VarOrder             VarOrder
	ValueOrder           ValueOrder
	Backtracking         search.Backtracking
	LastConflict, Vivify bool
	// Fingerprint lets a few short walks choose the first value order.
	Fingerprint bool
	// Leap asks for ever larger improvements while they come easily.
	Leap bool
	// Shuffle starts from a random order and random phases, to set a further solver apart.
	Shuffle bool
	// Scatters tries random values first, so that a seed gives other solutions.
	Scatters bool
}

// ChoosesOrder reports whether the user has said how to branch.
func (o SearchOptions) ChoosesOrder() bool {
	return o.VarOrder != AnyVarOrder || o.ValueOrder != AnyValueOrder
}

// searches are the complete searches on one solver. They take turns at restarts,
// and share its learnt clauses and activities.
type searches struct {
	solver *Solver
	opts   SearchOptions
	begun  bool
	// values is the value order of the next brancher that takes one.
	values search.ValueOrder
	// leap is how far beyond the best solution the next episode aims, after a streak of solutions.
	leap   core.Value
	streak int
}

func newSearches(solver *Solver, opts SearchOptions) *searches {
	return &searches{solver: solver, opts: opts}
}

// by returns the search that branches in one way.
func (g *searches) by(how branching, weight float64) Member {
	driver := search.Driver{Conflicts: restartUnit, Work: episodeWork, Vivifies: g.opts.Vivify}
	return weighted(branchingNames[how], &completeSearch{searches: g, branching: how, driver: driver}, weight)
}

type completeSearch struct {
	*searches
	branching branching
	brancher  search.Brancher
	useless   bool
	driver    search.Driver
}

const (
	// restartUnit is the conflicts of the shortest episode in Luby's sequence.
	restartUnit = 60
	// episodeWork ends an episode whose conflicts are slow, so that others get their turn.
	episodeWork = 3_000_000
	// easyStreak is how many solutions in a row show that improving is easy.
	easyStreak = 3
)

func (c *completeSearch) Ready() bool {
	return !c.useless && !c.solver.awaitsDive && (c.branching != serial || c.solver.loader.Exchange.Best() == nil)
}

func (c *completeSearch) Step(budget int64) Report {
	s := c.solver
	if !s.load() {
		return Report{}
	}
	start := s.Work
	if c.brancher == nil {
		c.begin()
	}
	if c.useless || s.loader.Exchange.Ended() {
		return Report{}
	}
	s.Guided = c.branching != unguided && c.branching != serial
	outcome := c.driver.Step(s.Searcher, budget, c.plan)
	gained := s.conclude(outcome, exchange.FromSearch)
	outlook := s.Outlook()
	if outlook.IsKnown() && !c.opts.Shuffle {
		s.loader.Exchange.SetOutlook(outlook)
	}
	c.aim(outcome, gained, s.seen)
	return Report{Work: s.Work - start, Gained: gained, Promise: outlook.Nearness(), Unfinished: c.driver.IsMidEpisode()}
}

func (c *completeSearch) plan(e *search.Episode) bool {
	s := c.solver
	e.Brancher, e.Backtracking, e.Impatient = c.brancher, c.opts.Backtracking, c.branching == quickRestarts
	hasTarget := s.seen != nil || s.loader.how.Guide != nil || len(s.Model.Strategy().WarmStart) > 0
	e.Deepens = !hasTarget && c.branching.deepens()
	c.leap = min(c.leap, (s.Upper(s.Cost)-s.Lower(s.Cost))/2)
	// Every other episode asks for a gain in the heaviest rank that may have one.
	if leaps := c.rankLeaps(); len(leaps) > 0 && s.Rand.IntN(2) == 0 {
		e.Assumptions = []core.Atom{s.Cost.AtMost(s.seen.Cost - leaps[len(leaps)-1])}
	} else if c.leap > 0 {
		e.Assumptions = []core.Atom{s.Cost.AtMost(s.Upper(s.Cost) - c.leap)}
	}
	return true
}

func (g *searches) rankLeaps() []core.Value {
	if !g.opts.Leap || g.solver.seen == nil || !g.solver.Optimising {
		return nil
	}
	return g.solver.rankLeaps(g.solver.seen)
}

// aim sets how much better the next episode must do. While solutions come one after another, that is
// twice the last improvement. It shrinks when an episode fails to get there.
func (g *searches) aim(outcome search.Outcome, gained bool, before *exchange.Solution) {
	switch {
	case outcome == search.Yielded:
	case gained && g.opts.Leap && before != nil:
		g.leap = 0
		g.streak++
		if g.streak >= easyStreak {
			g.leap = min(before.Cost-g.solver.loader.Exchange.Best().Cost, num.MaxValue/2) * 2
		}
	case outcome == search.Paused:
		g.leap, g.streak = g.leap/4, 0
	default:
		g.leap /= 2
	}
}
