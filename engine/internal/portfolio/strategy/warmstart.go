package strategy

import (
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

type warmStart struct {
	solver *Solver
	tried  bool
}

// newWarmStart returns a strategy of one step, which keeps as many of the model's
// hints as propagation allows and tries to complete them.
func newWarmStart(solver *Solver) Member {
	return weighted("warm start", &warmStart{solver: solver}, 1)
}

// warmStartConflicts gives up on hints that are far from a solution.
const warmStartConflicts = 1000

func (w *warmStart) Ready() bool {
	return !w.tried && w.solver.loader.isHinted()
}

func (w *warmStart) Step(int64) Report {
	s := w.solver
	w.tried = true
	if !s.load() || !s.Sync() {
		return Report{}
	}
	start, hints := s.Work, s.Model.Strategy().WarmStart
	gained := s.completeHints(hints, warmStartConflicts, exchange.FromSearch)
	for _, hint := range hints {
		if x, ok := s.View(hint.Var); ok && s.Lower(x) <= hint.Value && hint.Value <= s.Upper(x) {
			s.Save(x, hint.Value)
		}
	}
	return Report{Work: s.Work - start, Gained: gained}
}

// completeHints keeps as many hints as propagation allows, searches for the rest, and reports whether that gave the best solution.
func (s *Solver) completeHints(hints []model.Hint, conflicts int64, source exchange.Source) bool {
	defer s.Backtrack(0)
	for _, hint := range hints {
		if x, ok := s.View(hint.Var); ok {
			s.SuggestValue(x, hint.Value)
		}
	}
	return s.conclude(s.Run(search.Episode{Brancher: s.ByAnnotation(), Floor: s.Level(), Conflicts: conflicts}), source)
}

func (p *Problem) isHinted() bool { return len(p.Model.Strategy().WarmStart) > 0 }

// hintedPromise stands in for the early gains that a good hint leaves a local search no room to make. It lasts for
// some seconds, and beyond those for as long as nobody has beaten the hint.
func (p *Problem) hintedPromise(items int, ownWork int64) float64 {
	const trialWork, trial, lasting = 400_000_000, 1, 0.4
	switch best := p.Exchange.Best(); {
	case !p.isHinted() || items < manyItems || best == nil || p.hasNarrowGap():
		return 0
	case ownWork < trialWork:
		return trial
	case best.Strategy == StartName:
		return lasting
	}
	return 0
}

// StartName is the [exchange.Solution.Strategy] of the solutions that a solve starts from.
const StartName = "start"
