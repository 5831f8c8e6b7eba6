package xcsp

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/model"
)

// example is an instance of testdata/xcsp. Its comments state what to expect.
type example struct {
	*Instance
	name, path, text string
}

func examples(t testing.TB) []example {
	paths, err := filepath.Glob("../testdata/xcsp/*.xml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no instances: %v", err)
	}
	return mapSlice(paths, func(path string) example {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return example{mustRead(t, string(text)), filepath.Base(path), path, string(text)}
	})
}

func (e example) comment(label string) string {
	if found := regexp.MustCompile(`<!-- ` + label + `: (.*) -->`).FindStringSubmatch(e.text); found != nil {
		return found[1]
	}
	return ""
}

func mustRead(t testing.TB, text string) *Instance {
	t.Helper()
	inst, err := Read(t.Context(), "test", strings.NewReader(text), Options{Rewrite: true})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return inst
}

func instanceText(variables, constraints string) string {
	return "<instance format=\"XCSP3\" type=\"CSP\">\n<variables>" + variables + "</variables>\n<constraints>\n" +
		constraints + "\n</constraints>\n</instance>\n"
}

// key tells apart the assignments that differ on the declared variables.
func key(m *model.Model, a model.Assignment) string {
	return fmt.Sprint(mapSlice(m.Outputs(), func(x model.Var) model.Value { return a[x] }))
}

// bruteForce lists the solutions of m that differ on its outputs, by plain backtracking.
func bruteForce(m *model.Model) []model.Assignment {
	due := make([][]model.Constraint, m.NumVars()) // by their last variable
	for _, c := range m.Constraints() {
		last := slices.Max(c.AppendVars([]model.Var{0}))
		due[last] = append(due[last], c)
	}
	var found []model.Assignment
	seen := map[string]bool{}
	a := make(model.Assignment, m.NumVars())
	var extend func(x model.Var)
	extend = func(x model.Var) {
		if int(x) == len(a) {
			if k := key(m, a); !seen[k] {
				seen[k], found = true, append(found, slices.Clone(a))
			}
			return
		}
		for a[x] = range m.Domain(x).Values() {
			if !slices.ContainsFunc(due[x], func(c model.Constraint) bool { return !c.Holds(a) }) {
				extend(x + 1)
			}
		}
	}
	extend(0)
	return found
}

func sortedKeys(m *model.Model, solutions []model.Assignment) []string {
	return slices.Sorted(slices.Values(mapSlice(solutions, func(a model.Assignment) string { return key(m, a) })))
}

func best(m *model.Model, solutions []model.Assignment) model.Assignment {
	objective := m.Objective()
	byCost := func(a, b model.Assignment) int { return int(a[objective.Var] - b[objective.Var]) }
	if objective.Sense == model.Maximize {
		return slices.MaxFunc(solutions, byCost)
	}
	return slices.MinFunc(solutions, byCost)
}
