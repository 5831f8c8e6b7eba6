package refute

import (
	"errors"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/certify/proof"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// The steps are checked by VeriPB, in package engine.

func solverOf(t *testing.T, m *model.Model) *Solver {
	t.Helper()
	system, err := encode.Model(t.Context(), m, encode.DefaultLimits)
	if err != nil {
		t.Fatal(err)
	}
	return New(system, proof.NewLog(system))
}

func never() bool { return false }

func TestConclusionsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(300) {
		m := sample.Random(seed, 4)
		solutions := sample.Solutions(m)
		c, concludes, err := solverOf(t, m).Run(Goal{Climbs: seed%2 == 0, Enough: model.Infinity}, never)
		if err != nil || !concludes || (c.Solution == nil) != (len(solutions) == 0) {
			t.Fatalf("seed %d: %+v, %v; brute force has %d solutions", seed, c, err, len(solutions))
		}
		if c.Solution != nil && (m.Check(c.Solution[:m.NumVars()]) != nil || sample.Cost(m, c.Solution) != sample.Optimum(m, solutions)) {
			t.Fatalf("seed %d: %v is not among the best solutions", seed, c.Solution)
		}
	}
}

func TestAMaximumIsBoundedWithoutSearch(t *testing.T) {
	var b model.Builder
	most := b.NewVar("most", model.Range(0, 99))
	b.Add(model.Constraint{Relation: model.Extremum{Result: most, Vars: []model.Var{b.NewVar("", model.Range(0, 7)), b.NewVar("", model.Range(0, 9))}}})
	s := solverOf(t, sample.Must(&b))
	s.propagate(workBetweenLooks)
	s.findHulls()
	if _, failed := s.propagate(workBetweenLooks); failed || s.upper(encode.ViewOf(most)) != 9 {
		t.Errorf("the maximum is at most %d", s.upper(encode.ViewOf(most)))
	}
}

func TestWhatIsNoSolutionHasNoExtension(t *testing.T) {
	var b model.Builder
	b.Add(model.Constraint{Relation: model.AllDifferent{Vars: []model.Var{b.NewVar("", model.Range(0, 2)), b.NewVar("", model.Range(0, 2))}}})
	if _, _, err := solverOf(t, sample.Must(&b)).Run(Goal{Solution: model.Assignment{1, 1}}, never); !errors.Is(err, ErrExcluded) {
		t.Error(err)
	}
}

func TestTheWorkOnAChainGrowsAsItsLength(t *testing.T) {
	workOn := func(n int) int64 {
		var b model.Builder
		times, links := sample.Chain(&b, n)
		spaced := make(model.Assignment, n)
		for i, link := range links {
			b.Require(link)
			spaced[times[i+1]] = model.Value(2*i + 2)
		}
		s := solverOf(t, sample.Must(&b))
		if c, _, err := s.Run(Goal{Solution: spaced}, never); err != nil || !slices.Equal(c.Solution[:n], spaced) {
			t.Fatalf("%d links: %v", n, err)
		}
		return s.work
	}
	if short, long := workOn(1000), workOn(10_000); long > 15*short {
		t.Errorf("work %d for a chain, and %d for one ten times as long", short, long)
	}
}
