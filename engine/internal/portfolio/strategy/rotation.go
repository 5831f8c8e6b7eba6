package strategy

import "github.com/croque-solver/croque/engine/internal/portfolio/method"

// This file has the complete searches with learning. Each is a list of branchings that take turns on one solver.

// Search is the main search: every branching in turn, and probing between them.
var Search = &Kind{
	Name: "search", Methods: method.Complete, Needs: FirstSolver,
	build: func(s *Setting, seat Seat) []Member {
		members := s.rotation(seat.Solver, s.Methods.Has(method.Structure))
		if s.Methods.Has(method.Probing) {
			members = append(members, probingBetweenSearches(s, seat.Solver))
		}
		return members
	},
}

const further = method.Complete | method.FurtherSearches

// The searches of further threads.
var (
	// FurtherSearch is the main search's rotation from another start.
	FurtherSearch = &Kind{
		Name: "further search", Methods: further, Needs: OwnSolver, SetUp: wholeSetUp,
		suits: func(s *Setting) bool { return s.Threads > 1 || s.Favoured.HasAny(method.FurtherSearches) },
		build: func(s *Setting, seat Seat) []Member { return s.rotation(seat.Solver, false) },
	}
	// QuickRestarts is VSIDS alone.
	QuickRestarts = &Kind{Name: "quick restarts", Methods: further, Needs: OwnSolver, suits: leavesOrderOpen, build: branchingBy(quickRestarts, unguided)}
	// WeightedDegrees branches on variables alone.
	WeightedDegrees = &Kind{
		Name: "weighted degrees", Methods: further, Needs: OwnSolver, SetUp: wholeSetUp,
		suits: leavesOrderOpen, build: branchingBy(weightedDegree, pick, failureRate),
	}
	// AnnotatedSearch follows the model's search phases, with restarts.
	AnnotatedSearch = &Kind{
		Name: "annotated search", Methods: further, Needs: OwnSolver, SetUp: wholeSetUp,
		suits: func(s *Setting) bool { return leavesOrderOpen(s) && s.hasPhases() }, build: branchingBy(annotated),
	}
)

func leavesOrderOpen(s *Setting) bool { return !s.Search.ChoosesOrder() }

func (p *Problem) hasPhases() bool { return len(p.Model.Strategy().Phases) > 0 }

// searchesOn sets a further solver apart from the first.
func (s *Setting) searchesOn(solver *Solver) *searches {
	opts := s.Search
	if solver != s.first {
		opts.Shuffle, opts.Fingerprint = true, false
	}
	return newSearches(solver, opts)
}

func branchingBy(branchings ...branching) func(*Setting, Seat) []Member {
	return func(s *Setting, seat Seat) (members []Member) {
		searches := s.searchesOn(seat.Solver)
		for _, b := range branchings {
			members = append(members, searches.by(b, 1))
		}
		return members
	}
}

// The weights within a rotation, where VSIDS has 1. No single branching is safe, so each gets some.
const (
	structuralWeight = 4 // a narrow structure nearly always wins
	annotatedWeight  = 0.7
	quickWeight      = 0.5
	// The four orders on variables together stand in for a missing annotation.
	scoredWeight, scoredWeightBesideAnnotation = 0.4, 0.25
)

func (s *Setting) rotation(solver *Solver, withStructure bool) []Member {
	searches, members := s.searchesOn(solver), []Member{newWarmStart(solver)}
	if s.Search.ChoosesOrder() {
		return append(members, searches.by(asChosen, structuralWeight))
	}
	if s.Search.Scatters && solver == s.first {
		members = append(members, weighted("random values", &scatter{solver: solver}, 1))
	}
	if withStructure {
		members = append(members, searches.by(structural, structuralWeight))
	}
	scored := scoredWeight
	if s.hasPhases() {
		members, scored = append(members, searches.by(annotated, annotatedWeight)), scoredWeightBesideAnnotation
	} else {
		members = append(members, searches.by(serial, 1))
	}
	for _, b := range []branching{weightedDegree, pick, failureRate, activeVariable} {
		members = append(members, searches.by(b, scored))
	}
	return append(members, searches.by(activity, 1), searches.by(activeChoice, 1), searches.by(quickRestarts, quickWeight), searches.by(unguided, 1))
}
