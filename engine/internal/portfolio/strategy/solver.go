package strategy

import (
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/flatten/deduce"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/relax"
	"github.com/croque-solver/croque/engine/internal/search"
)

// Solver is a solver of the whole model, with its dealings with the exchange.
// Whatever it proves holds for every solution better than the best.
type Solver struct {
	// Searcher is nil until the solver is loaded, and again once it is released.
	*search.Searcher
	// Name is that of the strategy that is using the solver, which gets the credit for its solutions.
	Name   string
	loader *Loader
	seed   uint64
	// relaxed collects the linear relaxation while loading.
	relaxed bool
	// relaxation is the solver's own from the start if the model has reals, and otherwise nil.
	relaxation *relax.Relaxation
	// awaitsDive keeps the searches off the solver until the LP that shares it has made one. Theirs would be blind, and as dear.
	awaitsDive bool
	admits     admission
	released   bool
	// eager starts a strategy that would otherwise wait for the others to stall.
	eager    bool
	isolated bool
	ranks    ranks

	// isSettled is set if deduction has fixed every variable. The solution is then reported as lastDeduction's, not as search's.
	isSettled     bool
	lastDeduction exchange.Source

	// seen is the best solution as of the latest trade.
	seen       *exchange.Solution
	subscriber *exchange.Subscriber
	outbox     exchange.Lemmas
	inbox      []exchange.Lemmas
	reported   exchange.Counters
	// syncedWork and syncedBound are the work and the cost's bound after the latest trade.
	syncedWork  int64
	syncedBound core.Value

	gains      Gains
	notedBound core.Value
}

// admission says which solutions a solver can still find. Lemmas hold only for solutions that
// beat the best, so a solver that admits others takes none.
type admission uint8

const (
	betterSolutions admission = iota
	nearSolutions             // those within uphillShare of the best, for LNS to move through
	anySolution
)

// load builds the solver if need be, and returns false if the solve is over.
func (s *Solver) load() bool {
	if s.Searcher != nil {
		return true
	}
	flat := s.flatten()
	if flat == nil || !s.loader.deduce(flat, func(deduce.Tier) {}) {
		return false
	}
	s.start(flat)
	return true
}

func (s *Solver) start(flat *flatten.Problem) {
	s.Searcher = search.New(flat, s.seed)
	for _, t := range s.costTerms() {
		s.Lean(t.X)
	}
	if guide := s.loader.how.Guide; guide != nil {
		s.SetTarget(s.TargetOf(guide))
	}
	s.relaxReals()
	s.TakeRootFacts(nil, 0)        // every solver finds these by itself, so they are not shared
	s.notedBound = s.Lower(s.Cost) // nobody's gain
	s.Share, s.Peers = s.offer, peers{s}
}

// Isolate keeps the others' lemmas from the solver, as they would change which solution an order such as first_fail reaches first.
// Its solutions are then the annotation's own.
func (s *Solver) Isolate() { s.isolated = true }

// giveUp lets the solver's memory go. No strategy may use it again.
func (s *Solver) giveUp() { s.Searcher, s.released, s.gains.GaveUp = nil, true, !s.loader.Stop.Load() }

// isReadyAfterStall is Ready for a strategy that only pays once better solutions have stopped coming. Once it has begun, it stays ready.
func (s *Solver) isReadyAfterStall() bool {
	// A pause among the first solutions is no stall, so the solve must have worked as long as this many set-ups take.
	const setUps = 60
	e := s.loader.Exchange
	hasStalled := e.Stalled() && e.Work() > setUps*s.loader.SetUpWork()
	return s.Searcher != nil || !s.released && e.Best() != nil && (s.eager || hasStalled)
}

func (s *Solver) isOver() bool { return s.Stopped() || s.loader.Exchange.Ended() }

// ShedClauses answers memory pressure, if the solver is loaded.
func (s *Solver) ShedClauses() {
	if s.Searcher != nil {
		s.Shed()
	}
}

// costTerms returns the unfolded objective with positive weights, or nil if a
// term has no view.
func (s *Solver) costTerms() []linear.Term { return s.ViewsOf(s.loader.Cost.Terms) }

// CountersOf reads what a searcher has done.
func CountersOf(s *search.Searcher) exchange.Counters {
	return exchange.Counters{
		Nodes: s.Decisions, Failures: s.Conflicts, Restarts: s.Restarts, Propagations: s.Propagations,
		Nogoods: s.Learnt, Backjumps: s.Backjumps, PeakDepth: s.PeakDepth, LearntPairs: s.LearntPairs,
	}
}

// flush adds the solver's counters to those of the solve.
func (s *Solver) flush() {
	now := CountersOf(s.Searcher)
	if now != s.reported {
		s.loader.Exchange.Record(func(total *exchange.Statistics) { total.AddSince(now, s.reported) })
		s.reported = now
	}
}

// solution reads the solution at hand.
func (s *Solver) solution(source exchange.Source) *exchange.Solution {
	found := &exchange.Solution{Values: s.Solution(), Source: source, Strategy: s.Name, AsAnnotated: s.isolated}
	if s.isSettled {
		found.Source = s.lastDeduction
	}
	if s.Optimising {
		found.Target = s.Snapshot()
	}
	s.Work += s.loader.Size()
	return found
}

// conclude acts on how an episode ended, and reports whether it found a new best solution.
func (s *Solver) conclude(outcome search.Outcome, source exchange.Source) bool {
	s.flush()
	if outcome == search.Refuted {
		s.prove(exchange.FromSearch)
	}
	return outcome == search.Solved && s.gains.publish(s.loader.Exchange, s.solution(source))
}

// concludeFromBelow is conclude for a search that works from the bound upwards, to which a fair rise is a gain too.
func (s *Solver) concludeFromBelow(outcome search.Outcome) Report {
	gained := s.conclude(outcome, exchange.FromSearch)
	return Report{Work: s.Work - s.syncedWork, Gained: gained || closesFairPart(s.syncedBound, s.RootLower(s.Cost), s.RootUpper(s.Cost))}
}
