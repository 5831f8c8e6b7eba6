package engine

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// stageOf returns the first variables of m, with those of its first constraints that need no others.
func stageOf(m *model.Model, constraints int) *model.Model {
	var vars []model.Var
	for _, c := range m.Constraints()[:constraints] {
		vars = c.AppendVars(vars)
	}
	var b model.Builder
	growTo(&b, m, int(slices.Max(append(vars, -1)))+1)
	b.SetConstraints(m.Constraints()[:constraints])
	return sample.Must(&b)
}

func growTo(b *model.Builder, m *model.Model, vars int) {
	for x := model.Var(b.NumVars()); int(x) < vars; x++ {
		b.NewVar("", m.Domain(x))
	}
}

func someAssumptions(r *rand.Rand, m *model.Model) (lits []model.Lit) {
	for x := range model.Var(m.NumVars()) {
		if domain := m.Domain(x); !domain.IsEmpty() && domain.Min() >= 0 && domain.Max() <= 1 && r.IntN(3) == 0 {
			lits = append(lits, x.True()^model.Lit(r.IntN(2)))
		}
	}
	return lits
}

func withTrue(m *model.Model, lits []model.Lit) *model.Model {
	b := m.Edit()
	for _, l := range lits {
		b.Require(model.Clause{Lits: []model.Lit{l}})
	}
	return sample.Must(b)
}

// agreesWithAFreshSolve asks the solver both of its questions.
func agreesWithAFreshSolve(s *Solver, assumptions []model.Lit) error {
	ctx, m := context.Background(), withTrue(s.Model(), assumptions)
	// Naming an order keeps the series from using a kept solver of its own.
	fresh, want, freshErr := collect(m, Options{VarOrder: VarOrderWDeg})
	verdict, solveErr := s.Solve(ctx, assumptions...)
	var found []model.Assignment
	got, core, err := s.Optimize(ctx, Options{}, func(s Solution) bool { found = append(found, s.Values); return true }, assumptions...)
	if err := errors.Join(freshErr, solveErr, err); err != nil {
		return err
	}
	if (verdict.Status == Unsatisfiable) != (want.Best == nil) || (got.Status == Unsatisfiable) != (want.Best == nil) {
		return fmt.Errorf("the verdict is %v and the result %v, but afresh %v", verdict.Status, got.Status, want.Status)
	}
	if want.Best == nil {
		for _, core := range [][]model.Lit{core, verdict.Core} {
			isForeign := func(l model.Lit) bool { return !slices.Contains(assumptions, l) }
			if _, result, err := collect(withTrue(s.Model(), core), Options{}); result.Status != Unsatisfiable || slices.ContainsFunc(core, isForeign) {
				return errors.Join(err, fmt.Errorf("%v is no core of %v", core, assumptions))
			}
		}
		return nil
	}
	if front, wanted := bestCosts(m, found), bestCosts(m, fresh); !slices.EqualFunc(front, wanted, slices.Equal) || len(m.Objectives()) > 0 && got.Status != Optimal {
		return fmt.Errorf("status %v with %v, but afresh %v", got.Status, front, wanted)
	}
	return errors.Join(m.Check(verdict.Values), m.Check(got.Best.Values))
}

func TestAGrowingSolverAgreesWithFreshSolves(t *testing.T) {
	t.Parallel()
	for seed := range 150 * *effort {
		whole, _ := randomModel(seed)
		r, opts := newRand(seed), Options{Seed: seed, NoPresolve: seed%3 == 0, Flatten: []FlattenMode{FlattenAuto, FlattenNone}[seed/3%2]}
		if seed%5 == 0 {
			opts.limits = cramped(seed).limits
		}
		posted := r.IntN(len(whole.Constraints()) + 1)
		s, err := NewSolver(stageOf(whole, posted), opts)
		for err == nil {
			if err = agreesWithAFreshSolve(s, someAssumptions(r, s.Model())); err != nil || posted == len(whole.Constraints()) {
				break
			}
			next := stageOf(whole, min(posted+1+r.IntN(3), len(whole.Constraints())))
			err = s.Extend(func(b *model.Builder) {
				growTo(b, whole, next.NumVars())
				b.SetConstraints(next.Constraints()[posted:])
				if next.NumVars() == 0 {
					return
				}
				if b.SetObjective(model.Objective{}); r.IntN(3) > 0 {
					goals := withGoals(next, r.Uint64())
					b.SetObjectives(goals.Combination(), goals.Objectives()...)
				}
				if x := model.Var(r.IntN(next.NumVars())); r.IntN(3) == 0 {
					b.Restrict(x, model.SetOf(model.Value(r.IntN(4))).Complement())
				}
			})
			posted = len(next.Constraints())
		}
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, describe(s.Model()))
		}
	}
}

// Tiny models teach a solver next to nothing, so this one has it search between the additions.
func TestASolverThatHasLearntTakesEveryKindOfAddition(t *testing.T) {
	t.Parallel()
	const queens, solutions = 7, 40
	s, err := NewSolver(sample.Queens(queens), Options{})
	if err != nil {
		t.Fatal(err)
	}
	rows := s.Model().Outputs()
	for count := 0; ; count++ {
		verdict, err := s.Solve(t.Context())
		if err != nil || verdict.Status != Satisfiable {
			if err != nil || count != solutions {
				t.Errorf("%d solutions, %v", count, err)
			}
			return
		}
		err = s.Extend(func(b *model.Builder) {
			var moved []model.Lit
			for i, x := range rows {
				differs, v := b.NewBool("").True(), b.Const(verdict.Values[x])
				tests := []model.Relation{
					sample.Compare(x, v, model.NotEqual, 0),
					model.Member{Var: x, Set: model.SetOf(verdict.Values[x]).Complement()},
					model.Table{Vars: []model.Var{x}, Cells: verdict.Values[x : x+1], Forbidden: true},
				}
				b.Add(model.Constraint{Relation: tests[(count+i)%len(tests)], Mode: model.Implied, Guard: differs})
				moved = append(moved, differs)
			}
			b.Require(model.Clause{Lits: moved})
			b.Require(model.AllDifferent{Vars: rows})
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestAMalformedExtensionLeavesTheModelAsItWas(t *testing.T) {
	m := sample.Queens(4)
	s, _ := NewSolver(m, Options{})
	for _, change := range []func(*model.Builder){
		func(b *model.Builder) { b.Require(model.Clause{Lits: []model.Lit{model.Var(99).True()}}) },
		func(b *model.Builder) { _, _ = b.Build() },
	} {
		if err := s.Extend(change); err == nil || s.Model() != m {
			t.Errorf("error %v, same model: %v", err, s.Model() == m)
		}
	}
}
