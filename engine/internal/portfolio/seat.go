package portfolio

import (
	"errors"
	"math"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/deduce"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/linear"
	"github.com/croque-solver/croque/engine/internal/search"
)

// seat is one solver and its dealings with the board. Whatever it proves holds
// for every solution better than the incumbent.
type seat struct {
	*search.Searcher
	board *board
	// lenient keeps solutions that do not beat the incumbent, so that a neighbourhood
	// search can move through them. Such a solver takes no clauses from the others.
	lenient  bool
	isFirst  bool
	seen     *incumbent
	imported int64
	reported Counters
	inbox    [][]core.Atom
}

// load flattens the model for one more solver. It returns nil if the solve is over.
func (b *board) load(relax bool) *flatten.Problem {
	opts := b.Flatten
	opts.Cache, opts.Relax = &b.cache, relax
	p, err := flatten.Build(b.model, opts, b.stop)
	if err != nil {
		if !errors.Is(err, flatten.ErrStopped) {
			b.fail(err)
		}
		return nil
	}
	p.Index.ForwardOnly = b.ForwardChecking
	return p
}

// newSeat returns a further solver at its root's fixpoint, or nil if the solve is over.
func (b *board) newSeat(seed uint64) *seat { return b.settle(b.load(false), seed) }

func (b *board) settle(p *flatten.Problem, seed uint64) *seat {
	if p == nil {
		return nil
	}
	for tier := range deduce.Probing {
		if b.Has(tier) && !deduce.Apply(p, tier) {
			b.prove(Source(tier))
			return nil
		}
	}
	return b.seatFor(p, seed)
}

const (
	mostSharedGlue   = 2
	mostSharedLength = 8
)

func (b *board) seatFor(p *flatten.Problem, seed uint64) *seat {
	st := &seat{Searcher: search.New(p, seed), board: b}
	for _, t := range st.costTerms() {
		st.Lean(t.X)
	}
	st.Share = func(clause []core.Lit, glue int) {
		if len(clause) > 2 && (glue > mostSharedGlue || len(clause) > mostSharedLength) || b.seats.Load() < 2 {
			return
		}
		atoms := make([]core.Atom, len(clause))
		for i, l := range clause {
			if atoms[i] = st.AtomOf(l); int(atoms[i].Var) >= st.SharedCells {
				return
			}
		}
		b.offer(sharedClause{atoms, st})
	}
	b.seats.Add(1)
	return st
}

// costTerms returns the unfolded objective with positive weights, or nil if a
// term has no view.
func (st *seat) costTerms() []linear.Term {
	var terms []linear.Term
	for _, t := range st.board.cost.Terms {
		x, ok := st.View(t.Var)
		if !ok {
			return nil
		}
		if t.Coef < 0 {
			t.Coef, x = -t.Coef, x.Neg()
		}
		terms = append(terms, linear.Term{Coef: t.Coef, X: x})
	}
	return terms
}

// sync goes back to the root and exchanges news with the board. It returns
// false if the solve is over.
func (st *seat) sync() bool {
	b := st.board
	alive := st.Restart()
	bound := core.Value(math.MinInt64)
	if st.Optimising && alive {
		bound = st.Lower(st.Cost)
	}
	bound = st.exchange(bound)
	if best := b.best.Load(); alive && st.Optimising {
		if best != st.seen {
			st.follow(best)
		}
		st.SetLower(st.Cost, min(bound, st.Upper(st.Cost)+1), core.Given)
	}
	for _, atoms := range st.inbox {
		st.Import(atoms)
	}
	if !alive || !st.Restart() {
		b.prove(FromSearch)
	}
	return !st.Stopped()
}

func (st *seat) follow(best *incumbent) {
	st.seen = best
	if best.target != nil {
		st.SetTarget(best.target)
	} else {
		st.SetTarget(st.TargetOf(best.values))
	}
	limit := best.cost - 1
	if st.lenient {
		limit += 2 + core.Value(uphillShare*float64(max(0, best.cost-st.Lower(st.Cost))))
	}
	st.SetUpper(st.Cost, limit, core.Given)
}

// exchange reports this solver's work and bound, and fetches the others' clauses and best bound.
func (st *seat) exchange(bound core.Value) core.Value {
	b := st.board
	b.mutex.Lock()
	defer b.mutex.Unlock()
	st.report()
	st.inbox = st.inbox[:0]
	for st.imported = max(st.imported, b.offered-poolSize); st.imported < b.offered; st.imported++ {
		if c := b.pool[st.imported%poolSize]; c.author != st && !st.lenient {
			st.inbox = append(st.inbox, c.atoms)
		}
	}
	if p := &b.progress; st.Optimising && bound > math.MinInt64 && (!p.HasBound || bound > p.Bound) {
		p.Bound, p.HasBound = bound, true
	}
	return b.progress.Bound
}

// report adds the work since the last report to the board, whose lock must be held.
func (st *seat) report() {
	now := Counters{
		Nodes: st.Decisions, Failures: st.Conflicts, Restarts: st.Restarts, Propagations: st.Propagations,
		Nogoods: st.Learnt, Backjumps: st.Backjumps, LearntPairs: st.LearntPairs,
	}
	total, before := &st.board.progress.Counters, st.reported
	total.Nodes += now.Nodes - before.Nodes
	total.Failures += now.Failures - before.Failures
	total.Restarts += now.Restarts - before.Restarts
	total.Propagations += now.Propagations - before.Propagations
	total.Nogoods += now.Nogoods - before.Nogoods
	total.Backjumps += now.Backjumps - before.Backjumps
	total.LearntPairs += now.LearntPairs - before.LearntPairs
	total.PeakDepth = max(total.PeakDepth, st.PeakDepth)
	st.reported = now
}

func (st *seat) flush() { st.board.update(func(*Progress) { st.report() }) }

// conclude acts on how an episode ended, and reports whether it improved on the incumbent.
func (st *seat) conclude(outcome search.Outcome, source Source) bool {
	st.flush()
	switch outcome {
	case search.Refuted:
		st.board.prove(FromSearch)
	case search.Solved:
		var target search.Target
		if st.Optimising {
			target = st.Snapshot()
		}
		st.Work += st.board.size
		return st.board.submit(st.Solution(), target, source)
	default:
	}
	return false
}
