package portfolio

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/search"
)

// Enumeration is a depth-first walk over atoms on the output variables. The path
// is the assumptions of an ordinary search, so nothing is stored for a solution
// once it is found, and each learnt clause stays true of the whole model. An idle
// thread is handed the topmost branch that another has not yet entered.

// cubePool holds the branches that wait for a thread.
type cubePool struct {
	*board
	lock    sync.Mutex
	wake    *sync.Cond
	cubes   [][]core.Atom
	busy    int // threads that hold a branch
	hungry  atomic.Int32
	stopped bool
}

func newCubePool(b *board) *cubePool {
	pool := &cubePool{board: b, busy: 1}
	pool.wake = sync.NewCond(&pool.lock)
	return pool
}

// take waits for a branch, and returns false once there can be none.
func (pool *cubePool) take(finishedOne bool) ([]core.Atom, bool) {
	pool.lock.Lock()
	defer pool.lock.Unlock()
	if finishedOne {
		pool.busy--
	}
	pool.hungry.Add(1)
	for len(pool.cubes) == 0 && pool.busy > 0 && !pool.stopped {
		pool.wake.Wait()
	}
	if len(pool.cubes) == 0 || pool.stopped {
		if !pool.stopped {
			pool.prove(FromSearch)
		}
		return nil, false
	}
	cube := pool.cubes[len(pool.cubes)-1]
	pool.cubes = pool.cubes[:len(pool.cubes)-1]
	pool.busy++
	return cube, true
}

func (pool *cubePool) give(cube []core.Atom) {
	pool.lock.Lock()
	defer pool.lock.Unlock()
	pool.cubes = append(pool.cubes, cube)
	pool.hungry.Add(-1)
	pool.wake.Signal()
}

// leave wakes the waiting threads, since whatever ends one thread ends them all.
func (pool *cubePool) leave() {
	pool.lock.Lock()
	defer pool.lock.Unlock()
	pool.stopped = true
	pool.wake.Broadcast()
}

// enumerator is one thread's place in the tree.
type enumerator struct {
	*seat
	pool     *cubePool
	outputs  []core.Int
	isOutput map[core.Var]bool
	brancher search.Brancher
	path     []core.Atom
	// closed marks the atoms of the path whose opposite needs no visit from this thread.
	closed   []bool
	restarts bool
	memory   memoryWatch
}

func (pool *cubePool) enumerate(st *seat, thread int) {
	defer pool.leave()
	if st == nil {
		return
	}
	e := &enumerator{seat: st, pool: pool, isOutput: map[core.Var]bool{}, brancher: st.ByAnnotation()}
	for _, x := range st.Model.Outputs() {
		if view, _ := st.View(x); !e.isOutput[view.Var.Positive()] {
			e.isOutput[view.Var.Positive()], e.outputs = true, append(e.outputs, view)
		}
	}
	if e.restarts = pool.Free || st.Phased == 0; e.restarts {
		e.brancher = (&prover{worker: &worker{board: pool.board, thread: thread}}).enumerationBrancher(st)
	}
	if thread == 0 && !e.exhaust(nil) {
		return
	}
	for finished := thread == 0; ; finished = true {
		if cube, ok := pool.take(finished); !ok || !e.exhaust(cube) {
			return
		}
	}
}

// enumerationBrancher is the strategy that the options ask for, or else activity.
func (p *prover) enumerationBrancher(st *seat) search.Brancher {
	if p.VarOrder == "" && p.ValueOrder == "" {
		return st.ByActivity()
	}
	return p.newStrategies(st, route{})[0].brancher
}

// exhaust reports every solution in a branch. It returns false if it was stopped.
func (e *enumerator) exhaust(cube []core.Atom) bool {
	e.path, e.closed = cube, slices.Repeat([]bool{true}, len(cube))
	e.Backtrack(0)
	for pauses := int64(0); ; {
		e.feed()
		start := e.Work
		outcome := e.Run(search.Episode{
			Brancher: e.brancher, Backtracking: e.board.chosenBacktracking(), Assumptions: e.path, Conflicts: 2 * restartUnit * search.Luby(pauses),
		})
		e.flush()
		e.memory.check(e.board, e.Work-start, e.seat, nil)
		switch outcome {
		case search.Stopped:
			return false
		case search.Refuted:
			return true
		case search.Paused:
			if pauses++; e.restarts && e.board.chosenBacktracking() == search.Learning {
				e.Backtrack(len(e.path))
			}
			continue
		case search.Solved:
			e.conclude(outcome, e.board.sourceOf(e.seat))
			e.extendPath()
		default:
			e.path, e.closed = e.path[:e.Level()+1], e.closed[:e.Level()+1]
		}
		if pauses = 0; !e.advance() {
			return true
		}
	}
}

// extendPath narrows the path to the outputs of the solution at hand: first by
// the search's own decisions, for as long as they are on outputs, then directly.
func (e *enumerator) extendPath() {
	for level := len(e.path) + 1; level <= e.Level() && e.isOutput[e.Owner(e.Decision(level).Var)]; level++ {
		e.path, e.closed = append(e.path, e.Decision(level)), append(e.closed, false)
	}
	settled := len(e.path)
	if settled == e.Level() {
		return
	}
	for _, x := range e.outputs {
		for _, a := range [2]core.Atom{x.AtMost(e.Lower(x)), x.AtLeast(e.Lower(x))} {
			if e.LevelOf(a) > settled {
				e.path, e.closed = append(e.path, a), append(e.closed, false)
			}
		}
	}
	e.Backtrack(settled)
}

// advance moves to the next branch that is not closed, if there is one.
func (e *enumerator) advance() bool {
	last := len(e.path) - 1
	for last >= 0 && e.closed[last] {
		last--
	}
	if last < 0 {
		return false
	}
	e.path, e.closed = e.path[:last+1], e.closed[:last+1]
	e.path[last], e.closed[last] = e.path[last].Not(), true
	e.Backtrack(last)
	return true
}

// feed gives a waiting thread the topmost branch that this one has not entered.
func (e *enumerator) feed() {
	if top := slices.Index(e.closed, false); top >= 0 && e.pool.hungry.Load() > 0 {
		e.closed[top] = true
		e.pool.give(append(slices.Clone(e.path[:top]), e.path[top].Not()))
	}
}
