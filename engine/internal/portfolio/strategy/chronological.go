package strategy

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/search"
)

type chronological struct {
	solver       *Solver
	lastConflict bool
	branchers    []search.Brancher
	// eager starts it before the main search has measured what learning is worth.
	eager     bool
	useless   bool
	driver    search.Driver
	conflicts float64
}

// Chronological is search without learning, on a solver that has no learnt clauses to visit.
// On dense networks and large tables, where a clause names nearly every decision, that runs
// at the raw speed of the bit matrices. It keeps only what it has closed when it restarts.
var Chronological = &Kind{
	Name: "search without learning", Methods: method.Complete | method.Chronological, Needs: OwnSolver,
	suits: func(s *Setting) bool {
		return leavesOrderOpen(s) && s.Search.Backtracking == search.Learning
	},
	fits: func(s *Setting) bool { return s.first.SharedCells <= mostChronologicalCells },
	build: func(s *Setting, seat Seat) []Member {
		return sole(&chronological{
			solver: seat.Solver, lastConflict: s.Search.LastConflict, eager: s.Favoured.HasAny(method.Chronological), conflicts: firstConflicts,
		})
	},
}

const (
	// mostChronologicalCells is the size of solver beyond which it has never paid.
	mostChronologicalCells = 100_000
	// futileShare is the share of the decisions in a clause from which learning hardly pays.
	futileShare = 0.6
	// A restart forgets, so episodes grow geometrically.
	firstConflicts, episodeGrowth = 20, 1.1
	// conflictWork is the work allowed for each conflict of an episode.
	conflictWork = 10_000
	// optimisingPromise is lower because learning still carries an objective's bounds.
	optimisingPromise = 0.2
)

func (c *chronological) Ready() bool {
	return !c.useless && (c.eager || c.solver.loader.Exchange.Outlook().IsKnown())
}

func (c *chronological) Step(int64) Report {
	s := c.solver
	if !s.load() {
		return Report{}
	}
	outcome := c.driver.Run(s.Searcher, 0, c.plan)
	if c.useless {
		s.giveUp()
		return Report{}
	}
	if outcome != search.Solved {
		c.conflicts *= episodeGrowth
	}
	gained := s.conclude(outcome, exchange.FromSearch)
	return Report{Work: s.Work - s.syncedWork, Gained: gained, Promise: c.promise()}
}

func (c *chronological) plan(e *search.Episode) bool {
	if c.branchers == nil {
		c.branchers = c.newBranchers()
		c.useless = c.branchers == nil
	}
	if c.useless {
		return false
	}
	e.Brancher, e.Backtracking = c.branchers[int(c.driver.Episodes+1)%len(c.branchers)], search.Chronological
	e.Conflicts, e.Slice = int64(c.conflicts), episodeWork+int64(c.conflicts)*conflictWork
	return true
}

// newBranchers returns nil if there are too many variables to score.
func (c *chronological) newBranchers() (branchers []search.Brancher) {
	s := c.solver
	vars := slices.Concat(s.Primary, s.Helpers)
	if len(vars) > mostScored {
		return nil
	}
	for _, order := range []search.VarOrder{search.WeightedDegree, search.Pick, search.FailureRate} {
		branchers = append(branchers, s.ByScore(vars, order, nil, c.lastConflict))
	}
	if search.BranchesOnValues(branchers[0]) {
		// Seeing a permutation from both sides halves its trees, so it gets every other episode.
		branchers = slices.Insert(branchers, 2, branchers[0])
	}
	return branchers
}

func (c *chronological) promise() float64 {
	switch {
	case c.solver.loader.Exchange.Outlook().Futility() < futileShare:
		return 0
	case !c.solver.Optimising:
		return 1
	case c.solver.Index.Size() > 0:
		return optimisingPromise
	}
	return 0 // the clauses are long because the objective is, and its nodes are no faster
}
