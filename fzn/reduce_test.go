package fzn_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn"
)

const (
	reducibleText = `var 0..3: x :: output_var; var -1..2: PROBE_0 :: output_var;
var bool: p :: output_var; var bool: q :: output_var;
constraint int_le(PROBE_0, 2);
constraint int_ne(x, PROBE_0); constraint int_le(x, 2) % goes if x is narrowed
;
solve :: int_search([x], input_order, indomain_min, complete) satisfy;`
	reducibleJSON = `{"variables": {"x": {"type": "int", "domain": [[0, 3]]}, "PROBE_0": {"type": "int", "domain": [[-1, 2]]},
"p": {"type": "bool"}, "q": {"type": "bool"}}, "output": ["x", "PROBE_0", "p", "q"],
"constraints": [{"id": "int_le", "args": ["PROBE_0", 2]}, {"id": "int_ne", "args": ["x", "PROBE_0"]}, {"id": "int_le", "args": ["x", 2]}],
"solve": {"method": "satisfy", "ann": [{"id": "int_search", "args": [["x"], "input_order", "indomain_min", "complete"]}]}}`
)

func randomLemma(random *rand.Rand) (lemma engine.Lemma) {
	for range 1 + random.IntN(3) {
		c := model.Linear{Is: model.Comparison(random.IntN(4)), RHS: model.Value(random.IntN(3) * random.IntN(2))}
		for _, x := range random.Perm(4)[:1+random.IntN(2)] {
			c.Terms = append(c.Terms, model.Term{Coef: model.Value(1 - 2*random.IntN(2)), Var: model.Var(x)})
		}
		lemma.AnyOf = append(lemma.AnyOf, c)
	}
	return lemma
}

func TestReducedFileHasExactlyTheSolutionsThatMeetItsLemmas(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 1))
		inst := read(t, []string{reducibleText, reducibleJSON}[seed%2], fzn.Options{Rewrite: true, Trace: true, Guidance: fzn.ByWarmStart})
		m := inst.Model()
		reduced := engine.Reduced{Entailed: []int{0, 2}, Lemmas: []engine.Lemma{randomLemma(random), randomLemma(random)}}
		for x := range model.Var(m.NumVars()) {
			reduced.Domains = append(reduced.Domains, m.Domain(x))
		}
		reduced.Domains[0] = model.Range(0, 2)
		var want []string
		_, err := engine.Solve(t.Context(), m, engine.Options{Enumerate: true}, func(s engine.Solution) bool {
			breaks := func(lemma engine.Lemma) bool {
				return !slices.ContainsFunc(lemma.AnyOf, func(c model.Linear) bool { return c.Holds(s.Values) })
			}
			if !slices.ContainsFunc(reduced.Lemmas, breaks) {
				text := strings.Join(strings.Fields(string(inst.AppendSolution(nil, s.Values))), "")
				want, reduced.Best, reduced.WarmStart = append(want, text), &s, true
			}
			return true
		})
		var text strings.Builder
		if err != nil || inst.WriteReduced(&text, inst.Statable(reduced)) != nil {
			t.Fatal(err)
		}
		slices.Sort(want)
		if diff := cmp.Diff(want, solutions(t, text.String())); diff != "" {
			t.Fatalf("%s\n(-want +got):\n%s", &text, diff)
		}
		again := read(t, text.String(), fzn.Options{}).Model()
		if again.Constraints()[0].Origin.Label != "int_ne" || len(again.Strategy().Phases) != 1 {
			t.Fatalf("an entailed constraint has stayed, or the annotation has gone:\n%s", &text)
		}
		if reduced.WarmStart {
			checkWarmStart(t, again, text.String())
		}
	}
}

// checkWarmStart requires the hints to be a whole solution.
func checkWarmStart(t *testing.T, m *model.Model, text string) {
	t.Helper()
	hinted := make(model.Assignment, m.NumVars())
	for x := range hinted {
		hinted[x] = m.Domain(model.Var(x)).Min()
	}
	for _, hint := range m.Strategy().WarmStart {
		hinted[hint.Var] = hint.Value
	}
	if err := m.Check(hinted); err != nil || len(m.Strategy().WarmStart) < 4 {
		t.Fatalf("the warm start is no solution: %v\n%s", err, text)
	}
}

func TestTheLeadIsSearchedFirstAndLosesNoSolution(t *testing.T) {
	const declarations = `var 0..3: x :: output_var; var bool: p :: output_var; var set of 1..2: s :: output_var; var int: far;
constraint int_lin_le([1, -1], [x, far], 0);
`
	const search = "int_search([x], input_order, indomain_min, complete)"
	for _, text := range []string{
		declarations + "solve minimize x;",
		declarations + "solve :: restart_none % my_search(\n :: " + search + " :: seq_search([" + search + "]) minimize x;",
		`{"variables": {"x": {"type": "int", "domain": [[0, 3]]}, "p": {"type": "bool"}, "s": {"type": "set of int", "domain": [[1, 2]]}, "far": {"type": "int"}},
"output": ["x", "p", "s"], "constraints": [], "solve": {"method": "minimize", "objective": "x",
"ann": [{"id": "int_search", "args": [["x"], "input_order", "indomain_min", "complete"]}]}}`,
	} {
		inst := read(t, text, fzn.Options{Rewrite: true, Trace: true, Guidance: fzn.ByLead})
		m, wanted := inst.Model(), map[string]model.Value{"x": 2, "p": 1, "s{2}": 1, "far": 1 << 40}
		reduced := engine.Reduced{Best: &engine.Solution{}, WarmStart: true}
		for x := range model.Var(m.NumVars()) {
			reduced.Domains, reduced.Best.Values = append(reduced.Domains, m.Domain(x)), append(reduced.Best.Values, wanted[m.Name(x)])
		}
		var written strings.Builder
		if err := inst.WriteReduced(&written, inst.Statable(reduced)); err != nil {
			t.Fatal(err)
		}
		led := read(t, written.String(), fzn.Options{})
		var found []string
		result, err := engine.Solve(t.Context(), led.Model(), engine.Options{Search: engine.SearchFixed, NoPresolve: true}, func(s engine.Solution) bool {
			found = append(found, strings.Join(strings.Fields(string(led.AppendSolution(nil, s.Values))), ""))
			return true
		})
		if err != nil || found[0] != "x=2;p=true;s=2..2;" || result.Best.Objective != 0 {
			t.Errorf("%v, %v from\n%s", found, err, &written)
		}
		if strings.Contains(written.String(), "warm_start") || strings.Contains(written.String(), "1099511627776") {
			t.Errorf("Gecode would complain of\n%s", &written)
		}
	}
}
