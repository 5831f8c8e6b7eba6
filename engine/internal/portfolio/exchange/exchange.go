// Package exchange holds what a solve knows so far: the best solutions, the
// objective's bound, root bounds, short clauses, root cuts and the latest LP
// solution. Strategies publish to it and read from it, and never meet otherwise.
//
// Whatever is published as proved holds for every solution that beats the best
// one. Each topic has a lock of its own, and none is held while the exchange calls out.
package exchange

import (
	"sync"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/audit"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// Options say what a solve is after, and who hears of it.
type Options struct {
	Objective model.Objective
	// Enumerate goes on after a solution of a satisfaction problem.
	Enumerate bool
	// OnlyFixedSearchAnswers withholds every solution that is not [Solution.AsAnnotated].
	OnlyFixedSearchAnswers bool
	// Witness, if set, is a solution that no bound or proof may contradict.
	Witness model.Assignment
	// Found gets each new solution, one call at a time, and returns false to end the solve.
	Found func(*Solution, Progress) bool
	// BoundRose, if set, gets a cost that no solution is below, and returns false to end
	// the solve. It is called in turn with Found, and may miss a bound that soon rises further.
	BoundRose func(bound model.Value) bool
	// Archives, if set, has lemmas kept for [Exchange.Learnt], for as long as it returns true. Inherited, if set, is what those start from.
	Archives  func() bool
	Inherited *Learnt
	// Interrupt is called once the solve has ended, to cut short the work in hand.
	Interrupt func()
}

// Exchange is safe for concurrent use.
type Exchange struct {
	opts     Options
	ended    atomic.Bool
	work     atomic.Int64
	withheld atomic.Bool

	mutex    sync.Mutex // guards progress, err, pool and history
	progress Progress
	err      error
	pool     []*Solution
	history  []Milestone
	best     atomic.Pointer[Solution]
	bound    atomic.Int64
	// improvedAt is the work when the best solution was found.
	improvedAt atomic.Int64

	delivery   delivery
	lemmas     lemmaStore
	relaxation relaxationStore
	outlook    atomic.Pointer[search.Outlook]
	// branch is nil unless this is a copy of another exchange.
	branch *branch
}

// NoBound is the bound on the cost before any is proved.
const NoBound = -model.Infinity

// New returns an exchange that knows nothing yet.
func New(opts Options) *Exchange {
	e := &Exchange{opts: opts}
	e.bound.Store(int64(NoBound))
	e.delivery.bound = NoBound
	return e
}

// Optimising reports whether the model has an objective.
func (e *Exchange) Optimising() bool { return e.opts.Objective.Sense != model.Satisfy }

// Enumerating reports whether every solution is wanted.
func (e *Exchange) Enumerating() bool { return e.opts.Enumerate }

// CostOf returns the objective's value, negated if it is maximised.
func (e *Exchange) CostOf(values model.Assignment) model.Value {
	switch objective := e.opts.Objective; objective.Sense {
	case model.Minimize:
		return values[objective.Var]
	case model.Maximize:
		return -values[objective.Var]
	default:
		return 0
	}
}

// Ended reports whether the solve has been decided, has failed or was told to end.
func (e *Exchange) Ended() bool { return e.ended.Load() }

// End ends the solve without a claim.
func (e *Exchange) End() {
	if !e.ended.Swap(true) {
		e.opts.Interrupt()
	}
}

// Fail ends the solve with an error. The first one stands.
func (e *Exchange) Fail(err error) {
	e.mutex.Lock()
	if e.err == nil {
		e.err = err
	}
	e.mutex.Unlock()
	e.End()
}

// WitnessStands reports whether there is a witness that beats every solution so far.
func (e *Exchange) WitnessStands() bool {
	if e.opts.Witness == nil {
		return false
	}
	best := e.Best()
	return best == nil || e.opts.Enumerate || e.CostOf(e.opts.Witness) < best.Cost
}

// Prove records that nothing is left to find, and ends the solve. It reports whether this is the proof that counts.
func (e *Exchange) Prove(source Source) bool {
	if e.WitnessStands() && !e.Ended() && (!e.opts.Enumerate || e.Best() == nil) {
		audit.Fail("a proof by %v", source)
	}
	e.mutex.Lock()
	isFirst := !e.Ended() && !e.progress.Complete
	if isFirst {
		e.progress.Complete = true
		if e.Best() == nil || e.Optimising() && source == FromSearch {
			e.progress.Source = source
		}
	}
	e.mutex.Unlock()
	e.End()
	return isFirst
}

// Bound returns the greatest cost that no solution better than the best can be below, or [NoBound].
func (e *Exchange) Bound() model.Value { return model.Value(e.bound.Load()) }

// RaiseBound publishes a lower bound on the cost.
func (e *Exchange) RaiseBound(bound model.Value) {
	if e.WitnessStands() && bound > e.CostOf(e.opts.Witness) {
		audit.Fail("a bound on the objective")
	}
	for old := e.Bound(); bound > old && !e.bound.CompareAndSwap(int64(old), int64(bound)); {
		old = e.Bound()
	}
	if e.opts.BoundRose != nil {
		e.deliverBest()
	}
}

// boundOnAll is [Exchange.Bound] for all solutions, the best included.
func (e *Exchange) boundOnAll() model.Value {
	// The bound is read first, since it may rest on any solution that was published before it.
	bound := e.Bound()
	if best := e.Best(); best != nil && e.Optimising() {
		return min(bound, best.Cost)
	}
	return bound
}

// AddWork counts work that some strategy has done.
func (e *Exchange) AddWork(work int64) { e.work.Add(work) }

// Work returns the work of all strategies so far.
func (e *Exchange) Work() int64 { return e.work.Load() }
