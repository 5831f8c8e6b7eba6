package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// row returns the comparison of a sum, given as coefficients and variables in turn, with rhs.
func row(is model.Comparison, rhs model.Value, terms ...any) model.Linear {
	r := model.Linear{Is: is, RHS: rhs}
	for pair := range slices.Chunk(terms, 2) {
		r.Terms = append(r.Terms, model.Term{Coef: model.Value(pair[0].(int)), Var: pair[1].(model.Var)})
	}
	return r
}

func implies(b *model.Builder, guard model.Lit, r model.Relation) {
	b.Add(model.Constraint{Relation: r, Guard: guard, Mode: model.Implied})
}

// multiple returns a variable equal to factor*x, by two rows from neither of which presolve can infer a bound.
func multiple(b *model.Builder, x model.Var, factor int) model.Var {
	next, slack := b.NewVar("", model.Integers()), b.NewHelper("", model.Integers())
	b.Require(row(model.Equal, 0, 1, next, 1, slack, -factor, x))
	b.Require(row(model.Equal, 0, 1, next, -1, slack, -factor, x))
	return next
}

// scaledUp returns a variable that is 1000^times as large as x.
func scaledUp(b *model.Builder, x model.Var, times int) model.Var {
	for range times {
		x = multiple(b, x, 1000)
	}
	return x
}

func TestNoClaimRestsOnARange(t *testing.T) {
	maximise := func(b *model.Builder, x model.Var) { b.SetObjective(model.Objective{Sense: model.Maximize, Var: x}) }
	cases := map[string]struct {
		build     func(b *model.Builder, x, y model.Var)
		status    Status
		objective model.Value
	}{
		"guarded rows": {func(b *model.Builder, x, _ model.Var) {
			n, dear := b.NewVar("n", model.Range(0, 100_000)), b.NewBool("dear")
			implies(b, dear.True(), row(model.Equal, 0, 1, x, -3_000_000, n))
			implies(b, dear.False(), row(model.Equal, 0, 1, x, -7, n))
			maximise(b, x)
		}, Optimal, 3e11},
		"a chain of disjunctions": {func(b *model.Builder, x, y model.Var) {
			for _, step := range [][2]model.Var{{y, b.NewVar("n", model.Range(1, 9))}, {x, y}} {
				var ways model.Clause
				for _, factor := range []int{2, 5_000_000, 70} {
					ways.Lits = append(ways.Lits, b.NewBool("").True())
					implies(b, ways.Lits[len(ways.Lits)-1], row(model.Equal, 0, 1, step[0], -factor, step[1]))
				}
				b.Require(ways)
			}
			maximise(b, x)
		}, Optimal, 9 * 25e12},
		"a solution beyond the first range": {func(b *model.Builder, _, _ model.Var) {
			scaledUp(b, b.NewVar("", model.Range(1, 3)), 5)
		}, Satisfiable, 0},
		"an optimum beyond the first range": {func(b *model.Builder, _, _ model.Var) {
			small := b.NewVar("", model.Range(0, 3))
			scaledUp(b, small, 5)
			maximise(b, small)
		}, Optimal, 3},
		"a solution beyond every range": {func(b *model.Builder, _, _ model.Var) {
			scaledUp(b, b.NewVar("", model.Range(1, 3)), 7)
		}, Unknown, 0},
		"an optimum beyond every range": {func(b *model.Builder, _, _ model.Var) {
			small := b.NewVar("", model.Range(0, 3))
			scaledUp(b, small, 7)
			maximise(b, small)
		}, Satisfiable, 0},
		"a cycle": {func(b *model.Builder, x, y model.Var) {
			b.Require(sample.Compare(x, y, model.AtMost, -1))
			b.Require(sample.Compare(y, x, model.AtMost, -1))
		}, Unsatisfiable, 0},
		"a clash beside a product": {func(b *model.Builder, x, y model.Var) {
			pigeons := []model.Var{b.NewVar("", model.Range(0, 1)), b.NewVar("", model.Range(0, 1)), b.NewVar("", model.Range(0, 1))}
			b.Require(model.AllDifferent{Vars: pigeons})
			b.Require(model.Arithmetic{Op: model.OpMul, X: x, Y: y, Result: pigeons[0]})
		}, Unsatisfiable, 0},
		"a square that its own value bounds": {func(b *model.Builder, x, y model.Var) {
			b.Require(model.Arithmetic{Op: model.OpMul, X: x, Y: x, Result: y})
			b.Require(model.Member{Var: x, Set: model.Range(-model.Infinity, -3)})
			b.SetObjective(model.Objective{Sense: model.Minimize, Var: y})
		}, Optimal, 9},
		"a ray": {func(b *model.Builder, x, y model.Var) {
			b.Require(row(model.Equal, 1, 2, x, -3, y))
			b.Require(model.AllDifferent{Vars: []model.Var{x, y, b.Const(4)}})
			maximise(b, x)
		}, Unbounded, 0},
		"a finite end past the limit": {func(b *model.Builder, x, _ model.Var) {
			b.Restrict(x, model.Range(0, 1<<62))
			maximise(b, x)
		}, Satisfiable, 1 << 61},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			var b model.Builder
			c.build(&b, b.NewVar("x", model.Integers()), b.NewVar("y", model.Integers()))
			m := sample.Must(&b)
			got := mustSolve(t, m, Options{})
			isOpen := c.status == Unknown || c.status == Satisfiable && m.Objective().Sense != model.Satisfy
			if got.Status != c.status || isOpen != (len(got.Clipped) > 0) || c.status != Unbounded && got.Best != nil && got.Best.Objective != c.objective {
				t.Errorf("%+v with %+v", got, got.Best)
			}
			if isOpen && got.HasBound && got.Bound <= c.objective {
				t.Errorf("the bound %d rests on the range", got.Bound)
			}
		})
	}
}

func TestEnumerationGoesOnBeyondTheFirstRange(t *testing.T) {
	for name, enlarge := range map[string]func(*model.Builder, model.Var) model.Var{
		"provably all": func(b *model.Builder, x model.Var) model.Var { return multiple(b, x, 1e12) },
		"perhaps more": func(b *model.Builder, x model.Var) model.Var { return scaledUp(b, x, 4) },
	} {
		var b model.Builder
		large := enlarge(&b, b.NewVar("", model.Range(0, 3)))
		var got []model.Value
		result, err := Solve(t.Context(), sample.Must(&b), Options{Enumerate: true}, func(s Solution) bool {
			got = append(got, s.Values[large])
			return true
		})
		slices.Sort(got)
		if err != nil || !slices.Equal(got, []model.Value{0, 1e12, 2e12, 3e12}) || (result.Status == Exhausted) != (name == "provably all") {
			t.Errorf("%s: %v, status %v after %v", name, err, result.Status, got)
		}
	}
}

func TestDomainPastTheLimitIsRefusedByName(t *testing.T) {
	var b model.Builder
	x := b.NewVar("huge", model.Range(0, 1<<62))
	b.Require(sample.Compare(x, b.Const(1<<62-4), model.AtLeast, 0))
	_, err := Solve(t.Context(), sample.Must(&b), Options{}, nil)
	if err == nil || errors.Is(err, ErrInternal) || !strings.Contains(err.Error(), "2^61") {
		t.Errorf("got %v", err)
	}
}

// unbind makes a variable unbounded, and keeps it in its domain by constraints alone.
func unbind(g *gen, x model.Var, domain model.Set) {
	if g.flip() {
		var ways model.Clause
		for v := range domain.Values() {
			ways.Lits = append(ways.Lits, g.NewHelper("", model.Range(0, 1)).True())
			implies(&g.Builder, ways.Lits[len(ways.Lits)-1], row(model.Equal, v, 1, x))
		}
		g.Require(ways)
		return
	}
	// No row alone bounds anything, but their sums do.
	slack := g.NewHelper("", model.Integers())
	for _, sign := range []int{1, -1} {
		g.Require(row(model.AtMost, domain.Max(), 1, x, sign, slack))
		g.Require(row(model.AtLeast, domain.Min(), 1, x, sign, slack))
	}
	g.Require(model.Member{Var: x, Set: domain.Complement().Intersect(model.Range(domain.Min(), domain.Max())).Complement()})
}

// withUnboundedVariables returns a model with the same solutions as m, in which
// some variables have no domain and others have huge multiples.
func withUnboundedVariables(m *model.Model, seed uint64) *model.Model {
	g := newGen(seed)
	var unbound []model.Var
	for x := range model.Var(m.NumVars()) {
		domain := m.Domain(x)
		if !domain.IsEmpty() && (domain.Min() < 0 || domain.Max() > 1) && domain.Size() < 10 && g.IntN(3) == 0 {
			unbound, domain = append(unbound, x), model.Integers()
		}
		g.NewVar("", domain)
	}
	g.SetConstraints(m.Constraints())
	g.SetOutputs(m.Outputs())
	g.SetObjective(m.Objective())
	for _, x := range unbound {
		unbind(g, x, m.Domain(x))
		if g.flip() {
			g.Require(row(model.Equal, 0, 1<<(20+g.IntN(30)), x, -1, g.NewHelper("", model.Integers())))
		}
	}
	return sample.Must(&g.Builder)
}

func TestRandomModelsWithUnboundedVariables(t *testing.T) {
	t.Parallel()
	models, claims := 100**effort, uint64(0)
	for seed := range models {
		bounded, solutions := randomModel(seed)
		m := withUnboundedVariables(bounded, seed)
		opts := Options{Seed: seed, NoPresolve: seed%3 == 0, Enumerate: seed%2 == 0 && m.Objective().Sense == model.Satisfy}
		var outputs []string
		result, err := Solve(t.Context(), m, opts, func(s Solution) bool {
			outputs = append(outputs, outputsOf(m, s.Values))
			return true
		})
		if err == nil {
			err = contradiction(bounded, solutions, result, outputs)
		}
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, describe(m))
		}
		if len(result.Clipped) == 0 {
			claims++
		}
	}
	if claims < models*8/10 {
		t.Errorf("only %d of %d models were decided", claims, models)
	}
}

// contradiction holds a result, which may claim nothing if it names a range, to the solutions of m.
func contradiction(m *model.Model, solutions []model.Assignment, result Result, outputs []string) error {
	slices.Sort(outputs)
	sense := m.Objective().Sense
	switch {
	case result.Status == Unbounded,
		result.Status == Unknown && len(result.Clipped) == 0,
		result.Status == Unsatisfiable && len(solutions) > 0,
		result.Status == Optimal && sample.Cost(m, result.Best.Values) != sample.Optimum(m, solutions),
		result.Status == Exhausted && !slices.Equal(outputs, projected(m, solutions)),
		result.HasBound && slices.ContainsFunc(solutions, func(a model.Assignment) bool { return sense.Prefers(a[m.Objective().Var], result.Bound) }):
		return fmt.Errorf("%+v, but brute force has %d solutions", result, len(solutions))
	}
	return nil
}
