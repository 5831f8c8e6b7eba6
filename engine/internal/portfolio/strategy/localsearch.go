package strategy

import (
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/walk"
	"github.com/croque-solver/croque/engine/model"
)

type localSearchOptions struct {
	walk walk.Options
	// follows makes it go on from each best solution, and waits makes it start with the first.
	follows, waits bool
}

type localSearch struct {
	problem *Problem
	opts    localSearchOptions
	walk    *walk.Walk
	seen    *exchange.Solution
	useless bool
	// fewest is the record for violated constraints. Only a fall of a tenth sets a new one.
	fewest int
	record walkRecord
}

// Violation-based local search needs long undisturbed runs. One that follows every solution stays
// in the basin that search happened on, so an independent one is worth having beside it.
var (
	// LocalSearch goes on from each best solution.
	LocalSearch = &Kind{
		Name: "local search", Methods: walking | method.LocalSearch, SetUp: walkSetUp, ProvesNothing: true,
		build: func(s *Setting, _ Seat) []Member {
			return s.newLocalSearch(s.WalkStrategy, localSearchOptions{follows: true, waits: IndependentLocalSearch.AppliesIn(s)})
		},
	}
	// IndependentLocalSearch never takes another's solution.
	IndependentLocalSearch = &Kind{
		Name: "independent local search", Methods: walking | method.LocalSearch, SetUp: walkSetUp, ProvesNothing: true, suits: isOptimising, fits: hasRoomForWalks,
		build: func(s *Setting, _ Seat) []Member { return s.newLocalSearch(s.WalkStrategy, localSearchOptions{}) },
	}
	// Annealing starts from the first solution.
	Annealing = &Kind{
		Name: "annealing", Methods: walking | method.Annealing, SetUp: walkSetUp, ProvesNothing: true, suits: isOptimising, fits: hasRoomForWalks,
		build: func(s *Setting, _ Seat) []Member {
			return s.newLocalSearch(walk.Annealing, localSearchOptions{waits: true})
		},
	}
	// LocalSearchAlone runs where every complete search is switched off.
	LocalSearchAlone = &Kind{
		Name: "local search alone", Methods: method.Walk | method.LocalSearch,
		suits: func(s *Setting) bool { return !s.Methods.Has(method.Complete) },
		build: func(s *Setting, _ Seat) []Member {
			return s.newLocalSearch(s.WalkStrategy, localSearchOptions{follows: true})
		},
	}
)

const (
	walking   = method.Complete | method.Walk
	walkSetUp = wholeSetUp / 5
)

func isOptimising(s *Setting) bool { return s.Exchange.Optimising() }

func hasRoomForWalks(s *Setting) bool { return !s.first.IsLarge() }

func (s *Setting) newLocalSearch(moves walk.Strategy, opts localSearchOptions) []Member {
	opts.walk = walk.Options{Seed: s.nextSeed(), Strategy: moves}
	return sole(&localSearch{problem: s.Problem, opts: opts})
}

// walkUnit converts the walk's work into the solver's.
const walkUnit = 2

func (l *localSearch) Ready() bool {
	if l.walk == nil {
		return !l.useless && (!l.opts.waits || l.problem.Exchange.Best() != nil)
	}
	return !l.walk.Finished()
}

func (l *localSearch) Step(budget int64) Report {
	p, e := l.problem, l.problem.Exchange
	if l.walk == nil {
		l.walk = walk.New(p.Unbroken.Model, l.opts.walk, p.Stop.Load)
		l.useless = l.walk == nil // the solve is over, or a value is beyond its range
		if l.useless {
			return Report{Gains: Gains{GaveUp: !p.Stop.Load()}}
		}
		return Report{Work: walkUnit * l.walk.Work()}
	}
	start := l.walk.Work()
	if best := e.Best(); best != l.seen && (l.opts.follows || l.opts.waits && l.seen == nil) {
		l.seen = best
		l.walk.Offer(best.Values)
	}
	values := l.walk.Run(budget/walkUnit, p.Stop.Load)
	report := Report{Work: walkUnit * (l.walk.Work() - start)}
	others := e.Work() - l.record.work
	l.record.work += report.Work
	if values != nil {
		l.record.cost, l.record.improvedAt, l.record.solved = e.CostOf(values), others, true
		report.Gained = report.Gains.publish(e, &exchange.Solution{Values: values, Source: exchange.FromLocalSearch})
	} else if _, violated := l.walk.Best(); e.Best() == nil && (l.fewest == 0 || 10*violated < 9*l.fewest) {
		// Before the first solution, coming much closer to one counts too.
		l.fewest, report.Gained = violated, true
	}
	if !l.opts.follows {
		report.Promise = l.record.promise(e.History(), others)
	}
	return report
}

// walkRecord is how an independent walk has done by itself, which is a fair measure of how well walking suits the model.
type walkRecord struct {
	solved bool
	cost   model.Value
	work   int64
	// improvedAt is the work of the other strategies when it last did better.
	improvedAt int64
	// matched counts the milestones that are no better than its own solution.
	matched int
}

// levelPromise is that of a walk which needs as much work as the others for a solution as good.
const levelPromise = 0.12

// lateFactor bounds the credit of a walk that only matches the best solution, as a multiple of the work that first found it.
const lateFactor = 4

// promise compares the walk's work with what the others needed to do better.
// Its claim lapses once they have doubled their work since its last gain.
func (r *walkRecord) promise(history []exchange.Milestone, others int64) float64 {
	if !r.solved {
		return 0
	}
	for r.matched < len(history) && history[r.matched].Cost >= r.cost {
		r.matched++
	}
	theirs := min(others, 2*r.improvedAt)
	if r.matched < len(history) {
		theirs = min(theirs, history[r.matched].Work)
	} else if r.matched > 0 {
		// To draw level long after the others says little of who will do better.
		theirs = min(theirs, lateFactor*history[r.matched-1].Work)
	}
	lead := float64(theirs) / float64(r.work)
	return min(levelPromise*lead*lead, 1)
}
