package engine

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

// reported returns the solutions of a solve in their order, and its result.
func reported(t *testing.T, m *model.Model, opts Options) (solutions []Solution, result Result) {
	t.Helper()
	result, err := Solve(t.Context(), m, opts, func(s Solution) bool {
		solutions = append(solutions, s)
		return true
	})
	if err != nil {
		t.Fatalf("%v\n%s", err, describe(m))
	}
	return solutions, result
}

func countChanges(values []model.Hint, solution model.Assignment) (changes int) {
	for _, v := range values {
		if solution[v.Var] != v.Value {
			changes++
		}
	}
	return changes
}

func TestAValidHintIsTheFirstSolutionAndChangesNoClaim(t *testing.T) {
	t.Parallel()
	for seed := range 70 * *effort {
		m, solutions := randomModel(seed)
		if len(solutions) == 0 {
			continue
		}
		values, searched := hint.From(m, solutions[int(seed)%len(solutions)]), m
		if seed%4 == 0 {
			searched = withUnboundedVariables(m, seed)
		}
		opts := Options{Hint: values, Seed: seed, Free: seed%3 == 0, Enumerate: seed%2 == 0 && m.Objective().Sense == model.Satisfy}
		found, result := reported(t, searched, opts)
		var outputs []string
		for _, s := range found {
			outputs = append(outputs, outputsOf(m, s.Values))
		}
		if err := contradiction(m, solutions, result, outputs); err != nil || countChanges(values, found[0].Values) > 0 {
			t.Fatalf("seed %d: the first solution for %v is %v: %v\n%s", seed, values, found[0].Values, err, describe(searched))
		}
	}
}

func TestABrokenHintIsRepairedWithTheFewestChanges(t *testing.T) {
	t.Parallel()
	repaired := 0
	for seed := range 80 * *effort {
		m, solutions := randomModel(seed)
		var values []model.Hint
		for x := range model.Var(m.NumVars()) {
			values = append(values, model.Hint{Var: x, Value: model.Value((seed+uint64(x*x))%4) - 1})
		}
		found, result := reported(t, m, Options{Hint: values})
		if err := contradiction(m, solutions, result, nil); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, describe(m))
		} else if len(solutions) == 0 {
			continue
		}
		kept := hint.Of(m, values).Essence()
		nearest := slices.MinFunc(solutions, func(a, b model.Assignment) int { return cmp.Compare(countChanges(kept, a), countChanges(kept, b)) })
		if got, want := countChanges(kept, found[0].Values), countChanges(kept, nearest); got != want {
			t.Fatalf("seed %d: %d changes to %v, where %d will do\n%s", seed, got, kept, want, describe(m))
		} else if want > 0 {
			repaired++
		}
	}
	if repaired < 10 {
		t.Errorf("only %d hints needed a repair", repaired)
	}
}

func TestAHintLeavesSymmetryBreakingOnAndKeepsItsLabels(t *testing.T) {
	const n = 8
	k := sample.NewMaker(0)
	colours, price := k.Vars(n, n), k.NewBool("price")
	k.Require(model.AllDifferent{Vars: colours[1:]})
	k.Require(model.Clause{Lits: []model.Lit{price.True(), k.Test(sample.Compare(colours[0], colours[1], model.NotEqual, 0))}})
	k.SetObjective(model.Objective{Sense: model.Minimize, Var: price})
	var values []model.Hint
	for i, x := range colours {
		values = append(values, model.Hint{Var: x, Value: model.Value(3 * (i + 1) % n)})
	}
	found, result := reported(t, sample.Must(&k.Builder), Options{Hint: append(values, model.Hint{Var: price, Value: 1})})
	if result.Stats.SymmetryConstraints == 0 || result.Status != Optimal || len(found) != 2 || countChanges(values, found[1].Values) > 0 {
		t.Fatalf("%+v after %v", result, found)
	}
}

func TestTheLogSaysWhatIsWrongWithAHint(t *testing.T) {
	k := sample.NewMaker(0)
	vars := k.Vars(4, 3)
	k.Require(sample.Compare(vars[0], vars[1], model.NotEqual, 0))
	var log strings.Builder
	mustSolve(t, sample.Must(&k.Builder), Options{
		Hint: []model.Hint{{Var: 0, Value: 2}, {Var: 1, Value: 2}, {Var: 2, Value: 99}},
		Log:  func(line string) { log.WriteString(line + "\n") }, Names: func(x model.Var) string { return string('a' + rune(x)) },
	})
	for _, want := range []string{"c = 99 is outside its domain", "1 of 4 variables have no value", "with a = 2, b = 2", "repaired by changing 1 of 2 values"} {
		if !strings.Contains(log.String(), want) {
			t.Errorf("%q is not in\n%s", want, &log)
		}
	}
}
