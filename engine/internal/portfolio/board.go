package portfolio

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/deduce"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/presolve"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// incumbent is the best solution so far. It is never changed once posted.
type incumbent struct {
	values model.Assignment
	cost   model.Value
	// target is nil if the solution came from the walk.
	target search.Target
}

// sharedClause is a short learnt clause on offer to the other solvers.
type sharedClause struct {
	atoms  []core.Atom
	author *seat
}

// poolSize is how many clauses stay on offer; a solver that lags misses the rest.
const poolSize = 4096

// board is what the workers of one solve have in common.
type board struct {
	Config
	model    *model.Model
	cost     presolve.Cost
	cache    flatten.Cache
	stop     *atomic.Bool
	listener Listener
	best     atomic.Pointer[incumbent]
	seats    atomic.Int32
	// census and deducedBy belong to the first thread.
	census    *deduce.Census
	deducedBy Source
	cells     int // of one solver
	// size is about the work of one pass over the model.
	size int64

	mutex    sync.Mutex
	progress Progress
	pool     [poolSize]sharedClause
	offered  int64
	// closed is set once the listener may hear no more.
	closed bool
	err    error
}

func (b *board) logf(format string, args ...any) {
	if b.Log != nil {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.Log(fmt.Sprintf(format, args...))
	}
}

func (b *board) optimising() bool { return b.model.Objective().Sense != model.Satisfy }

func (b *board) costOf(values model.Assignment) model.Value {
	switch objective := b.model.Objective(); objective.Sense {
	case model.Minimize:
		return values[objective.Var]
	case model.Maximize:
		return -values[objective.Var]
	default:
		return 0
	}
}

// submit reports a solution, and returns whether it was news.
func (b *board) submit(values model.Assignment, target search.Target, source Source) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	found := &incumbent{values, b.costOf(values), target}
	if best := b.best.Load(); b.closed || b.optimising() && best != nil && best.cost <= found.cost {
		return false
	}
	b.best.Store(found)
	b.progress.Source, b.progress.Solved = source, true
	if b.Log != nil && b.optimising() {
		b.Log(fmt.Sprintf("cost %d, bound %d, from %v after %d failures", found.cost, b.progress.Bound, source, b.progress.Failures))
	}
	if !b.listener.Found(values, b.progress) || !b.optimising() && !b.Enumerate {
		b.close()
	} else if b.optimising() && b.progress.HasBound && found.cost <= b.progress.Bound {
		b.progress.Complete = true
		b.close()
	}
	return true
}

// String names the source for the log.
func (s Source) String() string {
	return [...]string{"propagation", "hidden singles", "naked subsets", "probing", "search", "the walk", "a neighbourhood"}[s]
}

func (b *board) close() {
	b.closed = true
	b.stop.Store(true)
}

// prove records that nothing is left to find.
func (b *board) prove(source Source) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if !b.closed {
		b.progress.Complete = true
		if b.best.Load() == nil || b.optimising() && source == FromSearch {
			b.progress.Source = source
		}
		b.close()
	}
}

// fail ends the solve with an error.
func (b *board) fail(err error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.err == nil {
		b.err = err
	}
	b.close()
}

func (b *board) update(change func(*Progress)) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	change(&b.progress)
}

func (b *board) offer(clause sharedClause) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.pool[b.offered%poolSize] = clause
	b.offered++
}

// sourceOf credits deduction with a solution that was settled before any decision.
func (b *board) sourceOf(st *seat) Source {
	if st.isFirst && b.census.Open == 0 {
		return b.deducedBy
	}
	return FromSearch
}
