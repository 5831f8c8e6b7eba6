package exchange

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// Solution is never changed once it is published.
type Solution struct {
	Values model.Assignment
	// Target has the values of the solver's own variables too. It is nil if no solver of the whole model found the solution.
	Target search.Target
	Source Source
	// Strategy names the finder for the user, if Source does not say enough.
	Strategy string
	// AsAnnotated marks one that fixed search has found.
	AsAnnotated bool
	// Cost is set by [Exchange.Publish].
	Cost model.Value
}

// Milestone is the cost of a best solution, and the work of all strategies when it was found.
type Milestone struct {
	Cost model.Value
	Work int64
}

// poolSize is how many good solutions are kept. A few give neighbourhoods
// something to differ on; more would mostly be stale.
const poolSize = 6

// Best returns the best solution so far, or nil.
func (e *Exchange) Best() *Solution { return e.best.Load() }

// Pool returns the good solutions of an optimisation, by rising cost.
func (e *Exchange) Pool() []*Solution {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	return e.pool
}

// History returns each best solution's milestone, oldest first.
func (e *Exchange) History() []Milestone {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	return slices.Clip(e.history)
}

// Stalled reports whether the best solution has stood for half of all the work so far.
func (e *Exchange) Stalled() bool { return e.Best() != nil && e.Work() >= 2*e.improvedAt.Load() }

// Staleness is the work so far as a multiple of that up to the best solution, or 0 if there is none.
// The head start is added to the latter.
func (e *Exchange) Staleness(headStart int64) float64 {
	if e.Best() == nil {
		return 0
	}
	return float64(e.Work()) / float64(e.improvedAt.Load()+headStart)
}

// Publish offers a solution, and reports whether it is the new best. One that is
// not may still join the pool.
func (e *Exchange) Publish(found *Solution) bool {
	if e.opts.OnlyFixedSearchAnswers && !found.AsAnnotated {
		e.withheld.Store(true)
		return false
	}
	found.Cost = e.CostOf(found.Values)
	if !e.admit(found) {
		return false
	}
	if e.opts.Enumerate {
		e.deliverInTurn(found)
		return true
	}
	if !e.Optimising() {
		e.End()
	} else if found.Cost <= e.Bound() {
		e.Prove(found.Source)
	}
	e.deliverBest()
	return true
}

// HasWithheld reports whether a solution was not the one wanted. The problem can then not be refuted.
func (e *Exchange) HasWithheld() bool { return e.withheld.Load() }

func (e *Exchange) admit(found *Solution) bool {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	best := e.Best()
	if e.Ended() {
		return false
	}
	if e.Optimising() {
		e.pool = pooled(e.pool, found)
	}
	if best != nil && !e.opts.Enumerate && best.Cost <= found.Cost {
		return false
	}
	e.improvedAt.Store(e.Work())
	e.best.Store(found)
	e.progress.Source, e.progress.Solved = found.Source, true
	if e.Optimising() {
		e.history = append(e.history, Milestone{found.Cost, e.Work()})
	}
	return true
}

// pooled returns a new pool, since readers keep the old one. Among solutions of
// one cost the newest goes first, so that the pool drifts along a plateau.
func pooled(pool []*Solution, found *Solution) []*Solution {
	place := 0
	for place < len(pool) && pool[place].Cost < found.Cost {
		place++
	}
	isSame := func(s *Solution) bool { return s.Cost == found.Cost && slices.Equal(s.Values, found.Values) }
	if place == poolSize || slices.ContainsFunc(pool[place:], isSame) {
		return pool
	}
	pool = slices.Insert(slices.Clone(pool), place, found)
	return pool[:min(len(pool), poolSize)]
}
