// Package regroup is the local search that moves items between groups. It finds and
// improves solutions of a model that package [grouping] has read, and proves nothing.
//
// A move is a shift, a swap, an ejection chain, a Kempe chain, an exchange of blocks between two lines of
// a grid, or the opening or closing of a group. All are priced alike: from a table of each item's cost
// in each group, and from the few sums that the items enter. Limits may be broken at a price, which adapts.
//
// Work is counted in the solver's units. One seed and one sequence of calls always give the same run.
package regroup

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape/grouping"
	"github.com/croque-solver/croque/engine/model"
)

// Search can be run in slices. It is not safe for concurrent use.
type Search struct {
	board
	rand rand.PCG
	stop func() bool

	kinds           []kind
	move, followers []shift
	series          series
	// hasPeak and countsGroups say that the cost is a greatest amount, or the number of groups in use.
	hasPeak, countsGroups bool

	isStarted, isRepairing, isOver bool
	repair                         repair
	cooling                        cooling
	heat                           float64
	// tried counts the moves, and improvedAt is that count when one last lowered the price. climbs counts those that raised the cost.
	tried, improvedAt, climbs int64
	fewestBroken              int

	// best has the options of the best solution, or is nil. isNew says that it has not been returned.
	best     []int32
	bestCost model.Value
	isNew    bool
	// isOffered says that best was found elsewhere. ownCost is the least that it has reached before it first went on from such a solution.
	isOffered, hasBorrowed bool
	ownCost                model.Value
}

// workUnit converts the board's steps, of a few nanoseconds each, into the solver's units.
const workUnit = 2

// New returns a search that has not begun. A long step ends early once stop returns true.
func New(g *grouping.Grouping, seed uint64, stop func() bool) *Search {
	const stream = 0x9e0
	s := &Search{board: *newBoard(g), rand: *rand.NewPCG(seed, stream), stop: stop, bestCost: min(g.CostRange().Hi, num.MaxValue) + 1, fewestBroken: math.MaxInt, ownCost: model.Infinity}
	_, s.hasPeak = peakOf(g)
	s.countsGroups = countsGroups(g)
	s.kinds = s.repertoire()
	s.repair = s.newRepair()
	return s
}

// countsGroups reports whether the cost is only in opening groups, and the same for each.
func countsGroups(g *grouping.Grouping) bool {
	_, hasPeak := peakOf(g)
	return len(g.Openings) > 0 && len(g.Costs) > 0 && !hasPeak && !hasTableCosts(g) && !slices.ContainsFunc(g.Costs, func(a grouping.Amount) bool {
		return len(g.Curves[a.Curve].Values) > 3 || a.Curve == grouping.Identity || a.Scale*a.Scale != g.Costs[0].Scale*g.Costs[0].Scale
	})
}

func (s *Search) below(n int) int {
	high, _ := bits.Mul64(s.rand.Uint64(), uint64(n))
	return int(high)
}

func (s *Search) fraction() float64 { return float64(s.rand.Uint64()>>11) / (1 << 53) }

// Run searches for about so much work, and returns a solution if it has found one that beats all before. The first comes at once.
func (s *Search) Run(budget int64) model.Assignment {
	end := s.work + budget/workUnit
	if !s.isStarted && !s.isOver {
		s.begin()
	}
	for awaitsFirst := s.best == nil; !s.isOver && !s.stop() && (!s.isNew || !awaitsFirst); {
		if s.isRepairing {
			s.stepRepair()
		} else {
			s.stepCooling()
		}
		if s.work >= end {
			break
		}
	}
	if !s.isNew || s.stop() {
		return nil
	}
	s.isNew = false
	s.work += s.ProposalWork() / workUnit
	solution := s.Complete(s.best)
	if s.Check(solution) == nil && s.CostOf(solution) <= s.bestCost {
		// Renaming the groups may have lowered the greatest of them.
		wasCost := s.bestCost
		if s.bestCost = s.CostOf(solution); s.bestCost < wasCost && s.hasPeak {
			s.isOver = s.isOver || s.bestCost <= s.CostRange().Lo
			s.beginRepair()
		}
		return solution
	}
	// The groups are not alike after all. Or else a sum has wrapped around, or the objective's domain has a gap there.
	s.isOver = true
	if g := s.KeepingNames(); g != nil {
		work := s.work + g.Work/workUnit
		*s = *New(g, s.rand.Uint64(), s.stop)
		s.work += work
	}
	return nil
}

// begin builds a first state, in which any limit outweighs any cost.
func (s *Search) begin() {
	const outweighing = 1e6
	s.isStarted, s.costFactor = true, 1/outweighing
	if s.best != nil && (s.hasPeak || s.countsGroups || len(s.Strategy().WarmStart) > 0) {
		s.borrow()
	} else {
		s.placeHinted()
		s.construct()
	}
	if s.isOver = s.stop(); !s.isOver {
		s.beginRepair()
	}
}

// arrive takes note of a state that breaks nothing, and decides what comes next.
func (s *Search) arrive() {
	cost := s.cost
	if s.hasPeak {
		cost += s.Costs[0].Scale * s.Evaluate(&s.Nodes[s.Costs[0].Node], s.values, s.scratch)
	}
	cost = max(cost, s.CostRange().Lo)
	if !s.hasBorrowed {
		s.ownCost = min(s.ownCost, cost)
	}
	isBest := cost < s.bestCost
	if isBest {
		s.best, s.bestCost, s.isNew, s.isOffered = s.best[:0], cost, true, false
		for i := range s.items {
			s.best = append(s.best, s.items[i].at)
		}
		s.work += int64(len(s.items) / 4)
	}
	switch {
	case s.Objective().Sense == model.Satisfy || s.bestCost <= s.CostRange().Lo || s.hasPeak && !isBest:
		s.isOver = true
	case s.hasPeak || s.countsGroups && s.best != nil:
		s.beginRepair()
	case s.isRepairing:
		s.beginCooling()
	}
}

// Offer hands over a solution found elsewhere. The search goes on from there where it lowers a limit on the cost, or is lost.
func (s *Search) Offer(solution model.Assignment, cost model.Value) {
	if cost >= s.bestCost {
		return
	}
	options := make([]int32, len(s.items))
	for i := range options {
		if options[i] = int32(s.Items[i].Taken(solution)); s.Items[i].Groups[options[i]] == none {
			return
		}
	}
	s.work += int64(len(s.table) / 4)
	s.best, s.bestCost, s.isNew, s.isOffered = options, cost, false, true
	if s.isOver = s.isOver || cost <= s.CostRange().Lo; s.isStarted && !s.isOver && (s.hasPeak || s.countsGroups) {
		s.borrow()
		s.beginRepair()
	}
}

// borrow goes on from the best solution, if there is one.
func (s *Search) borrow() {
	s.hasBorrowed = s.hasBorrowed || s.isOffered
	s.load(s.best)
}

// OwnCost returns the least cost that it has reached without help, or [model.Infinity].
func (s *Search) OwnCost() model.Value { return s.ownCost }

// IsOver reports whether further runs would be of no use.
func (s *Search) IsOver() bool { return s.isOver && !s.isNew }

// Work returns the work done so far.
func (s *Search) Work() int64 { return s.work * workUnit }

// ProposalWork is about what it costs to complete and check a solution, and to check it once more before it is printed.
func (s *Search) ProposalWork() int64 {
	const perOccurrence = 6
	return perOccurrence*int64(s.NumOccurrences()+s.NumVars()) + int64(len(s.entries.Items))
}

// FewestBroken returns the fewest limits and pairs that it has been stuck with.
func (s *Search) FewestBroken() int { return s.fewestBroken }
