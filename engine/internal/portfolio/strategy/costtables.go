package strategy

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/search/costs"
)

type costTables struct {
	solver     *Solver
	recogniser *costs.Recogniser
	bound      *costs.Bound
	brancher   search.Brancher
	// plain is the cost's bound before soft arc consistency, and soft after it.
	plain, soft core.Value
	rootDone    bool
	driver      search.Driver
	// forbiddenFor is the solution whose gap last sent pairs to the index.
	forbiddenFor *exchange.Solution
}

// CostTables is search with soft arc consistency, for an objective that is mostly a sum of tables over
// pairs, with tabu search and LNS on the same solver. It gives up if there are no tables, or if it has no use for them.
var CostTables = &Kind{
	Name: "cost tables", Methods: method.Complete | method.CostTables, Needs: OwnSolver, SetUp: wholeSetUp / 2,
	suits: minimisesSum, fits: fitsCostTables,
	build: func(s *Setting, seat Seat) []Member {
		tables := &costTables{solver: seat.Solver, driver: search.Driver{Conflicts: tableEpisodes * restartUnit, Episodes: 1}}
		members := []Member{weighted("soft arc consistency", tables, tableSearchWeight)}
		if s.Methods.Has(method.Walk | method.Tabu) {
			members = append(members, steady("tabu", &costTabu{tables: tables}))
		}
		if hasNeighbourhoods(s) {
			members = append(members, steady("LNS", s.newLNS(seat.Solver)))
		}
		return members
	},
}

// fitsCostTables leaves out a large tour, of which each leg would be a copy of the whole matrix.
func fitsCostTables(s *Setting) bool { return s.loadedBytes == 0 || !s.Shape.HasVast() }

// tableSearchWeight gives the complete search three times the work of the neighbourhoods on its solver.
const tableSearchWeight = 3

// tableEpisodes lengthens the episodes. The bound explains itself by decisions, and a restart makes little use of such nogoods.
const tableEpisodes = 8

func (c *costTables) Ready() bool { return !c.solver.released && !c.isIdle() }

// isIdle reports whether soft arc consistency has turned out to raise no bound.
func (c *costTables) isIdle() bool { return c.rootDone && c.soft == c.plain }

// firstPromise speeds up the filling in of tables, which is only begun if they are much of the cost.
// The larger they are, the slower every other strategy is on them.
const firstPromise = 0.6

func (c *costTables) Step(budget int64) Report {
	s := c.solver
	if c.bound == nil {
		return c.begin(budget)
	}
	start := s.Work
	if !c.rootDone {
		return c.sweepRoot()
	}
	gained := s.conclude(c.driver.Run(s.Searcher, tableEpisodes*max(budget, episodeWork), c.plan), exchange.FromSearch)
	return Report{Work: s.Work - start, Gained: gained, Promise: c.promise()}
}

func (c *costTables) plan(e *search.Episode) bool {
	s := c.solver
	e.Brancher = c.brancher
	if s.seen == c.forbiddenFor {
		return true
	}
	c.forbiddenFor = s.seen
	c.bound.ForbidPairs(s.Problem)
	return s.Sync()
}

func (c *costTables) begin(budget int64) Report {
	s, p := c.solver, c.solver.loader.Problem
	if c.recogniser == nil {
		c.recogniser = costs.Recognise(p.Shape, p.Stop.Load)
	}
	network, isDone := c.recogniser.Network(budget)
	work := c.recogniser.Work
	c.recogniser.Work = 0
	if !isDone {
		return Report{Work: work, Promise: firstPromise}
	}
	c.recogniser = nil
	if network != nil && s.load() {
		p.Logf("cost tables: %d variables, %d pairs, %d other terms", len(network.Nodes), len(network.Pairs), len(network.Rest))
		c.plain, c.bound = s.Lower(s.Cost), costs.Post(s.Problem, network, s.Cost)
	}
	if c.bound == nil {
		s.giveUp()
		return Report{Work: work}
	}
	c.brancher = s.ByScore(c.bound.Variables(), search.WeightedDegree, c.bound.CheapestValues(s.Solver), true)
	return Report{Work: work + s.Work, Promise: firstPromise, Unfinished: true}
}

// sweepRoot raises the bound by some sweeps, before the best solution's bound can blur what they gain.
func (c *costTables) sweepRoot() Report {
	s, start := c.solver, c.solver.Work
	before := s.Lower(s.Cost)
	c.bound.Resume(s.Solver)
	if !s.Restart() {
		s.prove(exchange.FromSearch)
		return Report{}
	}
	s.publish()
	c.soft, c.rootDone = s.Lower(s.Cost), c.bound.Converged
	if c.rootDone {
		s.loader.Logf("soft arc consistency raises the bound from %d to %d", c.plain, c.soft)
	}
	// The tabu search waits for these sweeps.
	promise := max(c.promise(), firstPromise)
	return Report{Work: s.Work - start, Gained: closesFairPart(before, c.soft, s.Upper(s.Cost)), Promise: promise, Unfinished: !c.rootDone}
}

// promise rises with the part of the gap that the root closes. It is less steep than an
// LP's, since this bound is cheap and grows quickly with each decision.
func (c *costTables) promise() float64 {
	const steepness = 2
	best := c.solver.loader.Exchange.Best()
	if best == nil || best.Cost <= c.plain {
		return 0
	}
	return math.Pow(min(1, float64(c.soft-c.plain)/float64(best.Cost-c.plain)), steepness)
}
