package strategy

import (
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/relax"
	"github.com/croque-solver/croque/engine/internal/search"
)

// lpMove is a kind of episode with the relaxation.
type lpMove uint8

const (
	byPseudoCosts lpMove = iota
	byActiveFraction
	nearBest       // RINS
	nearRelaxation // RENS
	diving
	numLPMoves
)

// moveRecord is how a kind of episode has fared.
type moveRecord struct {
	episodes, finished int64
	// due is its work divided by its weight, and credit the extra weight that its solutions have earned.
	due, credit float64
	// openShare is the part of the variables that its neighbourhoods leave open.
	openShare float64
}

// lpTree is the state of the search with the relaxation.
type lpTree struct {
	guide   *relax.Guide
	move    lpMove
	records [numLPMoves]moveRecord
	driver  search.Driver
	// isConfined is set during an episode in a neighbourhood.
	isConfined      bool
	work, conflicts int64
	fixings         []relax.Fixing
}

const (
	// cuttingShare is how many times as much work search does before the root gets more cuts.
	cuttingShare = 8
	// A neighbourhood gets confinedConflicts, and grows or shrinks by resizing so that half of them finish.
	confinedConflicts, resizing, firstOpenShare = 80, 1.2, 0.15
	diveConflicts                               = 10
	// A solution earns its kind of episode this much weight, of which each further episode keeps a part.
	solutionCredit, creditKept = 1.5, 0.85
)

// moveWeights share out the work among the kinds of episode that have found no solution lately.
var moveWeights = [numLPMoves]float64{byPseudoCosts: 1, byActiveFraction: 0.5, nearBest: 0.2, nearRelaxation: 0.05, diving: 0.05}

func (l *lpSearch) search(budget int64) Report {
	s, t := l.solver, &l.tree
	start := s.Work
	conflicts := s.Conflicts
	outcome := t.driver.Step(s.Searcher, budget, func(e *search.Episode) bool {
		if t.work > cuttingShare*l.root.work || l.hasGapHalved() {
			l.startCutting()
			return false
		}
		l.relaxation.BoundLevels()
		l.plan(e)
		// While other strategies make small gains, a dive that began again with each would never reach the bottom.
		t.isConfined, e.IgnoresNews, conflicts = e.Floor > 0, e.Floor > 0 || t.move == diving, s.Conflicts
		return true
	})
	source := exchange.FromSearch
	if t.isConfined {
		source = exchange.FromLNS
	}
	gained := s.conclude(outcome, source)
	// A node that may still beat the best solution points neighbourhoods to other places than the root does.
	if outcome == search.Paused && !t.isConfined && l.relaxation.IsSolved() && l.workLimit == 0 && isTight(l.relaxed, float64(l.plain), s.loader.Problem) {
		l.publishSolution()
	}
	if outcome != search.Stopped {
		t.conflicts += s.Conflicts - conflicts
		t.account(outcome, s.Work-start, gained)
	}
	return Report{Gained: gained, Unfinished: t.driver.IsMidEpisode()}
}

func (t *lpTree) account(outcome search.Outcome, work int64, gained bool) {
	record := &t.records[t.move]
	t.work += work
	record.due += float64(work) / (moveWeights[t.move] + record.credit)
	if outcome == search.Yielded {
		return
	}
	record.finished++
	record.credit *= creditKept
	if gained {
		// It has been charged at the weight that it had before.
		record.credit, record.due = solutionCredit, min(record.due, t.records[byActiveFraction].due)
	}
	if outcome == search.Blocked {
		record.openShare = min(1, record.openShare*resizing)
	} else if outcome != search.Solved {
		record.openShare /= resizing
	}
}

// plan sets up the kind of episode that is due, from the root.
func (l *lpSearch) plan(e *search.Episode) {
	s, t := l.solver, &l.tree
	t.move = diving // the first, as it is the cheapest
	for move, record := range t.records {
		if l.suits(lpMove(move)) && record.due < t.records[t.move].due {
			t.move = lpMove(move)
		}
	}
	for move := range numLPMoves {
		if !l.suits(move) {
			t.records[move].due = t.records[t.move].due
		}
	}
	record := &t.records[t.move]
	record.episodes++
	if record.episodes == 1 {
		record.openShare = firstOpenShare
	}
	e.Brancher, e.Conflicts = l, 2*restartUnit*search.Luby(record.episodes)
	t.guide.Rule, t.guide.Jitter, t.guide.Target = relax.PseudoCosts, nil, nil
	// Other models have the main search to look near the best solution.
	if s.loader.HasReals && t.move != diving && record.episodes%2 == 1 {
		t.guide.Target = s.TargetValue
	}
	switch t.move {
	case byActiveFraction:
		t.guide.Rule = relax.Active
	case nearBest:
		l.confine(e, s.TargetValue, record.openShare)
	case nearRelaxation:
		l.confine(e, nil, record.openShare)
	case diving:
		t.guide.Rule, e.Conflicts = relax.Diving, diveConflicts
		if record.episodes%2 == 1 {
			t.guide.Rule = relax.DivingBySwitches
		}
		if record.episodes > 2 {
			t.guide.Jitter = s.Rand
		}
	default:
	}
}

func (l *lpSearch) suits(move lpMove) bool {
	switch move {
	case byPseudoCosts:
		return l.solver.Optimising
	case nearBest:
		return l.solver.seen != nil
	default:
		return true
	}
}

func (l *lpSearch) confine(e *search.Episode, target func(core.Int) (core.Value, bool), openShare float64) {
	t := &l.tree
	t.fixings = l.relaxation.Fixings(target, t.fixings[:0])
	l.relaxation.Confine(t.fixings, openShare)
	e.Floor, e.Conflicts, e.Work = l.solver.Level(), confinedConflicts, neighbourhoodWork+2*l.root.firstWork
}

// Next implements [search.Brancher].
func (l *lpSearch) Next() (core.Atom, bool) {
	if decision, ok := l.tree.guide.Next(); ok {
		return decision, true
	}
	return l.solver.ByActivity().Next()
}
