package fzn_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/fzn"
)

// smallSets returns a file whose three sets are declared over a universe, and kept within 1..4.
func smallSets(seed uint64, universe int) string {
	r := rand.New(rand.NewPCG(seed, 0))
	var text strings.Builder
	text.WriteString("var 0..5: x :: output_var; var bool: p :: output_var; var 0..2: size; var set of 2..4: narrow :: output_var;\n")
	for _, name := range []string{"a", "b", "c"} {
		fmt.Fprintf(&text, "var set of 1..%d: %s :: output_var;\n", universe, name)
	}
	text.WriteString("constraint set_card(a, size); constraint set_card(b, 2); constraint set_card(narrow, 2);\n")
	text.WriteString("constraint set_subset(a, 1..3); constraint set_subset(b, {1,3,4}); constraint set_superset(1..4, c);\n")
	set := func() string { return []string{"a", "b", "c", "a", "b", "narrow", "{1,3}"}[r.IntN(7)] }
	text.WriteString("constraint " + []string{
		"set_union(" + set() + "," + set(), "set_intersect(" + set() + "," + set(), "set_diff(" + set() + "," + set(),
		"set_symdiff(" + set() + "," + set(), "array_var_set_element(x,[" + set() + "," + set() + "]",
	}[r.IntN(5)] + ",c);\n")
	text.WriteString("constraint " + []string{
		"set_eq_reif(" + set() + "," + set(), "set_ne_reif(" + set() + "," + set(), "set_subset_reif(" + set() + "," + set(),
		"set_le_reif(a,c", "set_lt_reif(c,b", "set_in_reif(x," + set(), "set_in_reif(1," + set(),
	}[r.IntN(7)] + ",p);\nconstraint int_le(x,2);\nsolve satisfy;\n")
	return text.String()
}

func listSolutions(t *testing.T, text string) (solutions []string, vars int) {
	t.Helper()
	inst, err := fzn.Read(t.Context(), "sets", strings.NewReader(text), fzn.Options{})
	if err != nil {
		t.Fatal(err)
	}
	_, err = engine.Solve(t.Context(), inst.Model(), engine.Options{Enumerate: true}, func(s engine.Solution) bool {
		solutions = append(solutions, fmt.Sprint(inst.Values(s.Values)))
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(solutions)
	return solutions, inst.Model().NumVars()
}

func TestSmallSetsOverAWideUniverseMeanTheSameAndCostLittle(t *testing.T) {
	const wide = 100_000
	solvable := 0
	for seed := range uint64(50) {
		want, _ := listSolutions(t, smallSets(seed, 4))
		got, vars := listSolutions(t, smallSets(seed, wide))
		if !slices.Equal(got, want) || vars > wide/50 {
			t.Fatalf("%d solutions and %d variables, want %d solutions:\n%s", len(got), vars, len(want), smallSets(seed, wide))
		}
		solvable += min(len(want), 1)
	}
	if solvable < 35 {
		t.Errorf("only %d files have a solution", solvable)
	}
}
