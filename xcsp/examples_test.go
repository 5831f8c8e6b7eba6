package xcsp

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

func TestExamplesMeanWhatTheyState(t *testing.T) {
	for _, e := range examples(t) {
		solutions := bruteForce(e.Model())
		label, got := "solutions", strconv.Itoa(len(solutions))
		if len(e.Senses()) > 0 {
			label, got = "optimum", e.Cost(best(e.Model(), solutions))
		}
		if want := e.comment(label); got != want {
			t.Errorf("%s: %s: %s, want %s", e.name, label, got, want)
		}
	}
}

func TestEveryConstraintHasAnExample(t *testing.T) {
	all := examples(t)
	for name := range lowerings {
		if !slices.ContainsFunc(all, func(e example) bool { return strings.Contains(e.text, "<"+name) }) {
			t.Errorf("no instance in testdata/xcsp has <%s>", name)
		}
	}
}

// solve returns every solution that the engine finds, or only the best.
func solve(t *testing.T, e example) []model.Assignment {
	var found []model.Assignment
	result, err := engine.Solve(t.Context(), e.Model(), engine.Options{Enumerate: len(e.Senses()) == 0}, func(s engine.Solution) bool {
		found = append(found, slices.Clone(s.Values))
		return true
	})
	if err != nil {
		t.Errorf("%s: %v", e.name, err)
	}
	if result.Status == engine.Optimal {
		return found[len(found)-1:]
	}
	return found
}

func TestEngineSolvesExamples(t *testing.T) {
	for _, e := range examples(t) {
		found := solve(t, e)
		if len(e.Senses()) > 0 {
			if len(found) != 1 || e.Cost(found[0]) != e.comment("optimum") {
				t.Errorf("%s: got %v, want the optimum %s", e.name, found, e.comment("optimum"))
			}
		} else if got, want := sortedKeys(e.Model(), found), sortedKeys(e.Model(), bruteForce(e.Model())); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", e.name, got, want)
		}
	}
}

func TestSolutionsReadBack(t *testing.T) {
	for _, e := range examples(t) {
		solutions := bruteForce(e.Model())
		for _, a := range solutions[:min(len(solutions), 3)] {
			text := string(e.AppendSolution(nil, a, false))
			read, err := e.ReadSolution(text)
			if err != nil || read.Cost != e.Cost(a) || len(read.Values) != len(e.Model().Outputs()) {
				t.Fatalf("%s: %s reads as %v, %v", e.name, text, read, err)
			}
			for x, v := range read.Values {
				if v != a[x] {
					t.Errorf("%s: %s reads as %d in %s", e.name, e.Model().Name(x), v, text)
				}
			}
		}
	}
}
