// Package portfolio runs a solve: the deduction tiers, and then several ways of
// searching that share solutions, bounds and short clauses.
//
// Each way is an agent. A thread shares its work among its agents by what has
// been paying, and since work is counted rather than timed, one thread and one
// seed always give the same run.
package portfolio

import (
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/deduce"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/presolve"
	"github.com/croque-solver/croque/engine/model"
)

// Panic is a fault inside a worker.
type Panic struct {
	Value any
	Stack []byte
}

// Error gives the fault and where it happened.
func (p *Panic) Error() string { return fmt.Sprintf("%v\n%s", p.Value, p.Stack) }

// Solve searches m, which must be ready to flatten, until it is decided or stop
// is set. It sets stop itself when it is done.
func Solve(m *model.Model, config Config, stop *atomic.Bool, listener Listener) (Progress, error) {
	b := &board{Config: config, model: m, stop: stop, listener: listener, size: int64(4*m.NumVars() + 20*len(m.Constraints()))}
	if b.optimising() {
		b.cost, b.Enumerate = presolve.UnfoldObjective(m), false
	}
	var first *seat
	b.guard(func() { first = b.open() })
	if first == nil {
		return b.progress, b.err
	}
	work := b.newTeam(first)
	var workers sync.WaitGroup
	for thread := 1; thread < b.Threads; thread++ {
		workers.Go(func() { b.guard(func() { work(thread) }) })
	}
	b.guard(func() { work(0) })
	workers.Wait()
	first.flush()
	if best := b.best.Load(); best != nil && b.optimising() && (b.progress.Complete || b.progress.Bound > best.cost) {
		b.progress.Bound, b.progress.HasBound = best.cost, true
	}
	return b.progress, b.err
}

// guard turns a panic into the solve's error, so that it cannot take down the process.
func (b *board) guard(work func()) {
	defer func() {
		if value := recover(); value != nil {
			b.fail(&Panic{value, debug.Stack()})
		}
	}()
	work()
}

// open builds the first solver and runs the cheap deduction tiers on it. It
// returns nil if that settles the problem.
func (b *board) open() *seat {
	p := b.load(false)
	if p == nil {
		return nil
	}
	b.cells = p.SharedCells
	b.progress.IntVars, b.progress.Forms = int64(p.NumInts()), p.Forms
	b.progress.BoolVars = int64(p.NumLiterals())
	b.logf("flattened: %d integers, %d literals; %d constraints in the index, %d in clauses, %d in propagators",
		b.progress.IntVars, b.progress.BoolVars, p.Forms[flatten.InIndex], p.Forms[flatten.InClauses], p.Forms[flatten.InPropagators])
	census := deduce.NewCensus(b.model, b.Counted)
	source := Source(deduce.Propagation)
	for tier := range deduce.Probing {
		if !b.Has(tier) {
			continue
		}
		if b.progress.Ran[tier] = true; tier > deduce.Propagation && !p.HasGroups() {
			continue
		}
		if !deduce.Apply(p, tier) {
			b.prove(Source(tier))
			return nil
		}
		if b.progress.Removed[tier] = census.Removed(p); b.progress.Removed[tier] > 0 {
			source = Source(tier)
		}
	}
	b.progress.Propagators = int64(p.NumFilters())
	b.census, b.deducedBy = census, source
	st := b.seatFor(p, b.Seed)
	st.isFirst = true
	b.listener.Ready()
	return st
}

// newTeam returns the job of each thread.
func (b *board) newTeam(first *seat) func(thread int) {
	if b.Enumerate {
		cubes := newCubePool(b)
		return func(thread int) {
			st := first
			if thread > 0 {
				st = b.newSeat(b.Seed + uint64(thread))
			}
			cubes.enumerate(st, thread)
		}
	}
	return func(thread int) {
		w := &worker{board: b, thread: thread}
		if thread == 0 {
			w.main = first
		}
		w.run()
	}
}
