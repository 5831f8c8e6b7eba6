package assume

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// learner is the state that a [Solver] keeps.
type learner struct {
	// stop ends propagation short of its fixpoint, which spoils the learner.
	stop atomic.Bool
	// model is what it holds, or nil before it is loaded.
	model *model.Model
	// searcher is nil if presolve has refuted the model.
	searcher   *search.Searcher
	branchings []*branching
	// views has each variable of the model.
	views []core.Int
	// isRelaxed is set if the constraints on unbounded variables are left out.
	isRelaxed bool
	// untried has the model's hints, until a search has followed them.
	untried []model.Hint
	// asserted counts the facts that the searcher has.
	asserted int
	// hasClashed is set if the last search has ended in a conflict of stacked assumptions, which is still pending.
	hasClashed bool
}

// stopAfter sets the stop flag a while after ctx ends. Once settle has returned, the flag stays as it is.
func (l *learner) stopAfter(ctx context.Context, grace time.Duration) (settle func()) {
	settled, done := make(chan struct{}), make(chan struct{})
	unwatch := context.AfterFunc(ctx, func() {
		defer close(done)
		select {
		case <-settled:
		case <-time.After(grace):
			l.stop.Store(true)
		}
	})
	return sync.OnceFunc(func() {
		close(settled)
		if !unwatch() {
			<-done
		}
	})
}

func (l *learner) isRefuted() bool { return l.searcher == nil || l.searcher.Refuted() }

func (l *learner) atomOf(lit model.Lit) core.Atom {
	if lit.Negated() {
		return l.views[lit.Var()].AtMost(0)
	}
	return l.views[lit.Var()].AtLeast(1)
}

func (l *learner) atomsOf(lits []model.Lit) []core.Atom {
	atoms := make([]core.Atom, len(lits))
	for i, lit := range lits {
		atoms[i] = l.atomOf(lit)
	}
	return atoms
}

func (l *learner) assert(facts []model.Lit) {
	if l.isRefuted() || !l.searcher.Restart() {
		return
	}
	for ; l.asserted < len(facts); l.asserted++ {
		l.searcher.Import([]core.Atom{l.atomOf(facts[l.asserted])})
	}
}

const (
	// assumedConflicts is the unit of the restarts. A restart decides every
	// assumption again, so it is longer than that of an ordinary search.
	assumedConflicts = 100
	// annotatedEvery gives the model's own search one episode in so many.
	annotatedEvery = 3
	// firstAnnotated lets the other branchings go first, for 1,200 conflicts: they take up where the last call left off.
	firstAnnotated = 7
	// slice is the work between two looks at the context: a few milliseconds.
	slice = 500_000
)

// search looks for a solution under the atoms, and takes what it spends off the patience. The outcome
// is Paused if that is used up, and Stopped if ctx ends. The searcher stays where the search ended.
func (l *learner) search(ctx context.Context, atoms []core.Atom, left *Patience) search.Outcome {
	s, driver := l.searcher, search.Driver{Conflicts: assumedConflicts}
	current, stacks, floor := &branching{}, false, 0
	l.hasClashed = false
	plan := func(e *search.Episode) bool {
		if l.branchings == nil {
			l.branchings = branchingsOf(s)
		}
		current = cheapest(l.branchings)
		if driver.Episodes >= firstAnnotated && driver.Episodes%annotatedEvery == 1 && len(s.Model.Strategy().Phases) > 0 {
			current = &branching{Brancher: s.ByAnnotation()}
		}
		if stacks {
			l.hasClashed = !l.stack(atoms)
			floor = s.Level()
		}
		e.Brancher, e.Assumptions, e.Floor = current.Brancher, atoms, floor
		return !l.hasClashed
	}
	for ctx.Err() == nil {
		if left.Work <= 0 || left.Conflicts <= 0 && !driver.IsMidEpisode() {
			return search.Paused
		}
		conflicts, work := s.Conflicts, s.Work
		outcome := driver.Step(s, slice, plan)
		left.Conflicts -= s.Conflicts - conflicts
		left.Work -= s.Work - work
		current.work += s.Work - work
		switch {
		case l.hasClashed:
			outcome = search.Blocked
		case outcome == search.Blocked && s.Level() < floor:
			// With the clause that it has learnt, the next episode will see more.
			outcome = search.Paused
		case outcome == search.Yielded && !stacks && s.Level() < len(atoms) && s.TrailSize() > s.NumCells():
			// The assumptions move the same bounds again and again, as the links of a chain do.
			stacks, driver = true, search.Driver{Conflicts: assumedConflicts, Episodes: driver.Episodes}
		}
		// Assumptions that clash at once are to no branching's credit.
		if outcome == search.Solved || outcome == search.Blocked && s.Conflicts > conflicts {
			current.answers++
		}
		if outcome == search.Solved {
			// The next question is most often answered near this solution.
			s.SetTarget(s.Snapshot())
		}
		if outcome != search.Paused && outcome != search.Yielded {
			return outcome
		}
	}
	return search.Stopped
}

// stack gives each atom its level, up to one that is false, and propagates only then. It returns false on a conflict.
func (l *learner) stack(atoms []core.Atom) bool {
	s := l.searcher
	for s.Level() < len(atoms) && !s.Holds(atoms[s.Level()].Not()) {
		s.Decide(atoms[s.Level()])
	}
	return s.Propagate()
}

// blamedLevels returns, from high to low, the levels of the atoms that have blocked the last search.
func (l *learner) blamedLevels(atoms []core.Atom) []int {
	s := l.searcher
	if l.hasClashed {
		return s.BlameDecisions(s.Conflict(nil), nil)
	}
	return s.BlameDecisions([]core.Atom{atoms[s.Level()].Not()}, []int{s.Level() + 1})
}

// completeHints keeps as many untried hints as propagation allows under the atoms, and reports whether a short search finds the rest.
func (l *learner) completeHints(atoms []core.Atom) bool {
	s, hints := l.searcher, l.untried
	if len(hints) == 0 || !s.Restart() || slices.ContainsFunc(atoms, func(a core.Atom) bool { return !s.Suggest(a) }) {
		return false
	}
	l.untried = nil
	for _, hint := range hints {
		s.SuggestValue(l.views[hint.Var], hint.Value)
	}
	if s.Run(search.Episode{Brancher: s.ByActivity(), Floor: s.Level(), Conflicts: assumedConflicts}) != search.Solved {
		return false
	}
	s.SetTarget(s.Snapshot())
	return true
}

func (l *learner) decide(ctx context.Context, assumptions []model.Lit, left *Patience) (Verdict, error) {
	if l.isRefuted() {
		return Verdict{Status: attempt.Unsatisfiable}, nil
	}
	atoms, outcome := l.atomsOf(assumptions), search.Solved
	if !l.completeHints(atoms) {
		outcome = l.search(ctx, atoms, left)
	}
	switch outcome {
	case search.Paused:
		return Verdict{}, ErrImpatient
	case search.Solved:
		return Verdict{Status: attempt.Satisfiable, Values: l.solution()}, nil
	case search.Refuted:
		return Verdict{Status: attempt.Unsatisfiable}, nil
	case search.Blocked:
		verdict := Verdict{Status: attempt.Unsatisfiable}
		for _, level := range slices.Backward(l.blamedLevels(atoms)) {
			verdict.Core = append(verdict.Core, assumptions[level-1])
		}
		return verdict, nil
	default:
		return Verdict{}, nil
	}
}

func (l *learner) solution() model.Assignment {
	values := make(model.Assignment, len(l.views))
	for x, view := range l.views {
		values[x] = l.searcher.Lower(view)
	}
	return values
}

// statsSince describes the searcher, and counts its work since an earlier reading.
func (l *learner) statsSince(before exchange.Counters) (stats attempt.Stats) {
	if s := l.searcher; s != nil {
		stats.AddSince(strategy.CountersOf(s), before)
		stats.IntVars, stats.BoolVars, stats.Propagators, stats.Forms = int64(s.NumInts()), int64(s.NumLiterals()), int64(s.NumFilters()), s.Forms
	}
	return stats
}
