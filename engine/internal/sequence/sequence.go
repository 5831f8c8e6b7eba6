// Package sequence is the local search over orders. It finds and improves solutions
// of a model that [shape] reads as a tour, a schedule or a flow, and proves nothing.
//
// The decisions are lists of items, and times and loads are the least levels that the
// lists allow. A move takes items out and puts them in elsewhere, and is priced from the
// levels on both sides of the place. Whatever the shape does not account for, its residue,
// is judged on the moves that pass. Each proposal is completed and checked against the whole
// model, and a constraint that it breaks joins the residue.
//
// Work is counted in the solver's units. One seed and one sequence of calls always give the same run.
package sequence

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/completion"
	"github.com/croque-solver/croque/engine/model"
)

// setter gives a variable a value.
type setter = func(model.Var, model.Value)

// mover searches the orders of one shape.
type mover interface {
	// given returns the variables that its orders decide.
	given() []model.Var
	// start builds a first state, or takes up the present one again under a new judge.
	start()
	// step tries one move. A state that is better than all before and breaks nothing is offered to [search.record].
	step()
	// keepBest remembers the present state, and writeBest gives the values of the given variables in that.
	keepBest()
	writeBest(set setter)
	// adopt goes on from a solution, if its orders can be read from it.
	adopt(solution model.Assignment)
	// items counts what it orders.
	items() int
}

// search is what every mover shares.
type search struct {
	*shape.Shape
	rand *rand.Rand
	stop func() bool
	work int64
	// judge is nil if there is no residue.
	judge *judge
	mover mover
	// cost is that of the best state, and isNew says that it has not been proposed.
	cost  model.Value
	isNew bool
	// solvedCost is that of the best solution which it has returned or been offered.
	solvedCost model.Value
	nearMisses misses
	// restraint is the hot part of each cooling that is left out, so as not to melt a hint.
	restraint float64
}

// record takes note of a state that breaks nothing, and reports whether it is the best so far.
func (s *search) record(cost model.Value) bool {
	if cost >= s.cost {
		return false
	}
	s.cost, s.isNew = cost, true
	s.mover.keepBest()
	return true
}

// Search can be run in slices. It is not safe for concurrent use.
type Search struct {
	search
	fmt.Stringer
	residue   shape.Residue
	whole     *completion.Completion
	isStarted bool
}

// New returns nil unless the model has orders to search. A long step ends early once stop returns true.
func New(s *shape.Shape, seed uint64, stop func() bool) *Search {
	const stream = 0x5e9
	q := &Search{search: search{Shape: s, rand: rand.New(rand.NewPCG(seed, stream)), stop: stop, cost: model.Infinity, solvedCost: model.Infinity}}
	switch {
	case prefersFlow(s):
		q.Stringer, q.residue, q.mover = s.Flow(), s.Flow().Residue, newFlowing(&q.search, s.Flow())
	case hasTour(s) && (s.Tour().Size() == 0 || !hasSchedule(s) || s.Tour().Size() <= s.Schedule().Size()):
		q.Stringer, q.residue, q.mover = s.Tour(), s.Tour().Residue, newRouting(&q.search, s.Tour())
	case hasSchedule(s):
		q.Stringer, q.residue, q.mover = s.Schedule(), s.Schedule().Residue, newScheduling(&q.search, s.Schedule())
	default:
		return nil
	}
	q.judge = newJudge(&q.search, q.residue)
	return q
}

// Proposal is the best state so far.
type Proposal struct {
	// Values is a solution of the model if IsSolution is set. Otherwise the other variables
	// could not be found without search, and it only counts at those that are given.
	Values     model.Assignment
	IsSolution bool
	Given      []model.Var
	// IsMiss says that it breaks the residue as it stands, and is only worth completing with all the given values kept.
	IsMiss bool
}

// Run searches for about so much work, and returns a proposal if it has a better one than before. The first comes at once.
func (q *Search) Run(budget int64) *Proposal {
	end := q.work + budget
	if !q.isStarted {
		q.isStarted = true
		q.mover.start()
		q.followHint()
	}
	awaitsFirst := q.solvedCost == model.Infinity
	for q.work < end && !q.stop() && (!q.isNew || !awaitsFirst) && !q.missIsDue() {
		q.mover.step()
	}
	if !q.isNew && q.missIsDue() {
		return q.proposeMiss()
	}
	if !q.isNew || q.stop() {
		return nil
	}
	q.isNew = false
	return q.propose()
}

func (q *Search) propose() *Proposal {
	given := q.mover.given()
	if q.whole == nil {
		q.whole = completion.Whole(q.Shape, given)
	}
	q.mover.writeBest(q.whole.Set)
	q.whole.Update()
	q.work, q.whole.Work = q.work+q.whole.Work+q.ProposalWork(), 0
	p := &Proposal{Values: slices.Clone(q.whole.Values), IsSolution: q.Check(q.whole.Values) == nil, Given: given}
	if p.IsSolution {
		q.solvedCost = min(q.solvedCost, q.cost)
	} else {
		q.widenResidue(p.Values)
	}
	return p
}

// ProposalWork is about what it costs to check a proposal, here and once more before it is printed.
func (q *Search) ProposalWork() int64 {
	const perOccurrence = 6
	return perOccurrence * int64(q.NumOccurrences()+q.NumVars())
}

// widenResidue has the judge mind the constraints that a proposal has broken behind its back.
func (q *Search) widenResidue(values model.Assignment) {
	left := slices.Clone(q.residue.Left)
	for i, c := range q.Constraints() {
		if _, isJudged := slices.BinarySearch(q.residue.Left, int32(i)); !isJudged && !c.Holds(values) {
			left = append(left, int32(i))
		}
	}
	if len(left) == len(q.residue.Left) {
		return
	}
	slices.Sort(left)
	q.residue.Left, q.cost = left, q.solvedCost
	q.judge = newJudge(&q.search, q.residue)
	q.mover.start()
}

// Offer hands over a solution found elsewhere. If it beats the search's own, the search goes on from there.
func (q *Search) Offer(solution model.Assignment, cost model.Value) {
	q.solvedCost = min(q.solvedCost, cost)
	if q.isStarted && cost < q.cost {
		q.mover.adopt(solution)
		q.isNew = q.isNew && q.cost < cost
	}
}

// Work returns the work done so far.
func (q *Search) Work() int64 { return q.work }

// Items returns the number of visits or tasks that it orders.
func (q *Search) Items() int { return q.mover.items() }
