package assume

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// guardedPigeons has one pigeon more than holes if all its literals are true.
func guardedPigeons(holes int) (*model.Model, []model.Lit) {
	var b model.Builder
	var present []model.Lit
	var places [][]model.Lit
	for range holes + 1 {
		here, own := b.NewBool("").True(), make([]model.Lit, holes)
		for h := range own {
			own[h] = b.NewBool("").True()
		}
		b.Require(model.Clause{Lits: append([]model.Lit{here.Not()}, own...)})
		for _, other := range places {
			for h := range holes {
				b.Require(model.Clause{Lits: []model.Lit{own[h].Not(), other[h].Not()}})
			}
		}
		present, places = append(present, here), append(places, own)
	}
	return sample.Must(&b), present
}

func TestSolverKeepsWhatItLearnt(t *testing.T) {
	m, present := guardedPigeons(6)
	opts := attempt.Defaults()
	opts.Presolve = false
	s := New(m, opts)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if verdict, err := s.Solve(stopped, present...); err != nil || verdict.Status != attempt.Unknown {
		t.Fatalf("stopped: %+v, %v", verdict, err)
	}
	var conflicts []int64
	for range 2 {
		if verdict, err := s.Solve(t.Context(), present...); err != nil || !slices.Equal(verdict.Core, present) {
			t.Fatalf("all pigeons: %+v, %v", verdict, err)
		}
		conflicts = append(conflicts, s.kept.searcher.Conflicts)
	}
	if conflicts[0] == 0 || conflicts[1] != conflicts[0] {
		t.Errorf("conflicts after each call: %v", conflicts)
	}
	if verdict, err := s.Solve(t.Context(), present[1:]...); err != nil || verdict.Status != attempt.Satisfiable || verdict.Values.Satisfies(present[0]) {
		t.Errorf("one fewer: %+v, %v", verdict, err)
	}
	if _, err := s.Solve(t.Context(), model.Var(m.NumVars()).True()); err == nil {
		t.Error("a variable of another model is assumed")
	}
}

func TestAFactHoldsInLaterCallsAndStaysOutOfCores(t *testing.T) {
	m, present := guardedPigeons(3)
	s := New(m, attempt.Defaults())
	s.Assert(present[0])
	if verdict, err := s.Solve(t.Context(), present[1:]...); err != nil || !slices.Equal(verdict.Core, present[1:]) {
		t.Errorf("%+v, %v", verdict, err)
	}
}

func TestASolverGivesUpAfterItsConflicts(t *testing.T) {
	m, present := guardedPigeons(7)
	s := New(m, attempt.Defaults())
	if verdict, err := s.SolveWithin(t.Context(), present, Patience{Conflicts: 1, Work: math.MaxInt64}); !errors.Is(err, ErrImpatient) || verdict.Status != attempt.Unknown {
		t.Errorf("%+v, %v", verdict, err)
	}
}

func TestAStopKeepsWhatWasLearnt(t *testing.T) {
	m, present := guardedPigeons(12)
	s := New(m, attempt.Defaults())
	s.stopGrace = time.Hour
	if verdict, err := s.Solve(t.Context(), present[:2]...); err != nil || verdict.Status != attempt.Satisfiable {
		t.Fatalf("two pigeons: %+v, %v", verdict, err)
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	kept := s.kept
	kept.searcher.Share = func([]core.Lit, int) { stop() }
	if verdict, err := s.Solve(ctx, present...); err != nil || verdict.Status != attempt.Unknown || verdict.Stats.Failures == 0 {
		t.Fatalf("stopped: %+v, %v", verdict, err)
	}
	if verdict, err := s.Solve(t.Context(), present[1:]...); err != nil || verdict.Status != attempt.Satisfiable || s.kept != kept {
		t.Errorf("one fewer: %+v, %v, kept: %v", verdict, err, s.kept == kept)
	}
}

func TestAnAdditionKeepsWhatWasLearnt(t *testing.T) {
	m, present := guardedPigeons(6)
	s := New(m, attempt.Defaults())
	if verdict, err := s.Solve(t.Context(), present...); err != nil || verdict.Stats.Failures == 0 {
		t.Fatalf("%+v, %v", verdict, err)
	}
	b := m.Edit()
	crowded := b.NewBool("").True()
	for _, here := range present {
		b.Require(model.Clause{Lits: []model.Lit{crowded.Not(), here}})
	}
	s.Extend(sample.Must(b))
	verdict, err := s.Solve(t.Context(), crowded)
	if err != nil || !slices.Equal(verdict.Core, []model.Lit{crowded}) || verdict.Stats.Failures > 1 {
		t.Errorf("%+v, %v", verdict, err)
	}
}

func TestAnUnboundedAdditionIsDecidedWithoutARange(t *testing.T) {
	var b model.Builder
	wanted := b.NewBool("").True()
	s := New(sample.Must(&b), attempt.Defaults())
	if verdict, err := s.Solve(t.Context(), wanted); err != nil || verdict.Status != attempt.Satisfiable {
		t.Fatalf("%+v, %v", verdict, err)
	}
	more := s.Model().Edit()
	far := more.NewVar("", model.Range(0, model.Infinity))
	more.Add(model.Constraint{Relation: model.Member{Var: far, Set: model.Range(1<<50, model.Infinity)}, Mode: model.Implied, Guard: wanted})
	s.Extend(sample.Must(more))
	if verdict, err := s.Solve(t.Context(), wanted); err != nil || verdict.Status != attempt.Satisfiable || verdict.Values[far] < 1<<50 {
		t.Errorf("%+v, %v", verdict, err)
	}
}

func TestANewHintIsTheNextSolution(t *testing.T) {
	var b model.Builder
	x, y := b.NewVar("", model.Range(0, 1000)), b.NewVar("", model.Range(0, 1000))
	b.Require(sample.Compare(x, y, model.AtMost, -1))
	s := New(sample.Must(&b), attempt.Defaults())
	for _, want := range []model.Assignment{{300, 700}, {555, 556}} {
		hinted := s.Model().Edit()
		hinted.SetStrategy(model.Strategy{WarmStart: []model.Hint{{Var: x, Value: want[x]}, {Var: y, Value: want[y]}}})
		s.Extend(sample.Must(hinted))
		if verdict, err := s.Solve(t.Context()); err != nil || !slices.Equal(verdict.Values, want) {
			t.Errorf("%v, %v, want %v", verdict.Values, err, want)
		}
	}
}

// withGuardedChain returns m with a chain, and the guards of its links in their order along it.
func withGuardedChain(m *model.Model, n int) (*model.Model, []model.Lit) {
	b, guards := m.Edit(), []model.Lit(nil)
	times, _ := sample.Chain(b, n)
	for i := range times[1:] {
		guards = append(guards, b.NewBool("").True())
		b.Add(model.Constraint{Relation: sample.Compare(times[i], times[i+1], model.AtMost, -1), Mode: model.Implied, Guard: guards[i]})
	}
	return sample.Must(b), guards
}

func TestTheWorkOfAssumingAChainGrowsAsItsLength(t *testing.T) {
	workOn := func(n int) int64 {
		pigeons, present := guardedPigeons(4)
		m, guards := withGuardedChain(pigeons, n)
		s := New(m, attempt.Defaults())
		if verdict, err := s.Solve(t.Context(), slices.Concat(guards, present)...); err != nil || !slices.Equal(verdict.Core, present) {
			t.Fatalf("%d links: %v, %v", n, verdict.Core, err)
		}
		return s.kept.searcher.Work
	}
	if short, long := workOn(1000), workOn(10_000); long > 15*short {
		t.Errorf("work %d for a chain, and %d for one ten times as long", short, long)
	}
}

// The chain has the other assumptions stacked too.
func TestStackedAssumptionsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(100) {
		r, small := rand.New(rand.NewPCG(seed, 0)), sample.ThreeSAT(seed, 12, 35)
		var asked []model.Lit
		for range 1 + r.IntN(6) {
			asked = append(asked, model.Var(r.IntN(12)).True()^model.Lit(r.IntN(2)))
		}
		solutions := sample.Solutions(small)
		admits := func(lits []model.Lit) bool {
			return slices.ContainsFunc(solutions, func(a model.Assignment) bool { return meets(a, lits) })
		}
		m, guards := withGuardedChain(small, 500)
		verdict, err := New(m, attempt.Defaults()).Solve(t.Context(), slices.Concat(guards, asked)...)
		blamed := slices.DeleteFunc(verdict.Core, func(l model.Lit) bool { return slices.Contains(guards, l) })
		if err != nil || (verdict.Status == attempt.Satisfiable) != admits(asked) || verdict.Status != attempt.Satisfiable && admits(blamed) {
			t.Fatalf("seed %d: %v, %v, %v", seed, verdict.Status, blamed, err)
		}
	}
}
