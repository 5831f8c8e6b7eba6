package problem

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	json "github.com/go-json-experiment/json/v1"
	"github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/engine/model"
)

func load(p Problem, text string) (*model.Model, error) {
	if err := Decode([]byte(text), p); err != nil {
		return nil, err
	}
	return p.Build()
}

// bruteForce lists the solutions as sorted JSON. It tests each constraint once
// its variables have values, and uses nothing of the solver.
func bruteForce(p Problem, m *model.Model) []string {
	due := make([][]model.Constraint, m.NumVars()+1)
	for _, c := range m.Constraints() {
		last := slices.Max(append(c.AppendVars(nil), -1))
		due[last+1] = append(due[last+1], c)
	}
	var found []string
	values := make(model.Assignment, m.NumVars())
	var extend func(x int)
	extend = func(x int) {
		if slices.ContainsFunc(due[x], func(c model.Constraint) bool { return !c.Holds(values) }) {
			return
		}
		if x == len(values) {
			text, _ := json.Marshal(p.Solution(values))
			found = append(found, string(text))
			return
		}
		for values[x] = range m.Domain(model.Var(x)).Values() {
			extend(x + 1)
		}
	}
	extend(0)
	slices.Sort(found)
	return found
}

func TestSolutionSets(t *testing.T) {
	for _, test := range []struct {
		problem Problem
		text    string
		want    []string
	}{
		{new(Coloring), `{"adjacency": [[1,2],[0],[]], "n_colors": 2}`, []string{"[0,1,1]", "[1,0,0]"}},
		{new(Coloring), `{"adjacency": [[0]], "n_colors": 2}`, nil},
		{new(Queens), `{"n": 4}`, []string{"[1,3,0,2]", "[2,0,3,1]"}},
		{new(Queens), `{"n": 3}`, nil},
		{new(Sudoku), `{"grid": [1,0,0,0, 0,0,0,2, 0,0,4,0, 0,3,0,0]}`, []string{"[1,2,3,4,3,4,1,2,2,1,4,3,4,3,2,1]"}},
		{new(Sudoku), `{"grid": [1,0,0,0, 0,1,0,0, 0,0,0,0, 0,0,0,0]}`, nil},
		{new(SAT), `{"clauses": [[1,-3],[3]]}`, []string{"[1,-2,3]", "[1,2,3]"}},
		{new(SAT), `{"clauses": [[1],[]]}`, nil},
		{new(Schedule), `{"tasks": ["a","b"], "conflicts": [["a","b"],["b","a"]], "slots": 2}`,
			[]string{`{"a":0,"b":1}`, `{"a":1,"b":0}`}},
		{new(CSP), `{"domains": {"a": [1,2], "b": ["red","blue"]}, "ones": [["a",1,"b","red"], ["b","blue","a",2]], "allowed": null}`,
			[]string{`{"a":1,"b":"blue"}`, `{"a":2,"b":"red"}`}},
		{new(CSP), `{"domains": {"a": [0,1,2], "b": [-1,1]}, "linear": [{"sum": {"a": 2, "b": -1}, "at_least": 1, "at_most": 3}, {"sum": {"b": 1}, "equals": 1}]}`,
			[]string{`{"a":1,"b":1}`, `{"a":2,"b":1}`}},
		{new(CSP), `{"domains": {"a": [0,"0"], "b": [0,"0"]}, "all_different": [["a","b"]]}`,
			[]string{`{"a":"0","b":0}`, `{"a":0,"b":"0"}`}},
		{new(CSP), `{"domains": {"a": [-5,"x"], "b": [-1,"y"]}, "allowed": [{"variables": ["b","a"], "tuples": [[-1,"x"],["y",-5]]}]}`,
			[]string{`{"a":"x","b":-1}`, `{"a":-5,"b":"y"}`}},
		{new(CSP), `{"domains": {"a": []}}`, nil},
	} {
		m, err := load(test.problem, test.text)
		if err != nil {
			t.Fatalf("%s: %v", test.text, err)
		}
		if diff := cmp.Diff(test.want, bruteForce(test.problem, m)); diff != "" {
			t.Errorf("%s:\n%s", test.text, diff)
		}
	}
}

func TestFaultsNameTheirField(t *testing.T) {
	for _, test := range []struct {
		problem    Problem
		text, want string
	}{
		{new(Coloring), `{"adjacency": [[1],[2]], "n_colors": 2}`, "adjacency[1][0]: there is no vertex 2"},
		{new(Coloring), `{"adjacency": [[1],[0]]}`, "n_colors: a number from 1"},
		{new(Coloring), `{"adjacency": [[1],[null]], "n_colors": 2}`, "adjacency[1][0]: null"},
		{new(Coloring), `{"n_colors": 2}`, "adjacency: this field is required"},
		{new(Queens), `{"n": "8"}`, "n: expected an integer"},
		{new(Queens), `{"n": 8.5}`, "n: expected an integer"},
		{new(Queens), `{"n": 99999999999999999999}`, "n: the number is too large"},
		{new(Queens), `{"N": 8}`, "N: there is no such field; the fields are n"},
		{new(Queens), "{\n\"n\": 8,\n}", "2:7: invalid JSON"},
		{new(Queens), `{"n": 8`, "1:8: the JSON ends early"},
		{new(Queens), `{"n": 8} {}`, "1:10: invalid JSON"},
		{new(Queens), `[8]`, "expected an object"},
		{new(Sudoku), `{"grid": [1,2,3,4]}`, "grid: 4 cells make no Sudoku"},
		{new(Sudoku), `{"grid": [2]}`, "grid[0]: 2 is not from 0 to 1"},
		{new(SAT), `{"clauses": [[1,0]]}`, "clauses[0][1]: 0 is no literal"},
		{new(SAT), `{"clauses": [[-2147483648]]}`, "clauses[0][0]: -2147483648 is past the limit"},
		{new(Schedule), `{"tasks": ["a","a"], "slots": 1}`, `tasks[1]: "a" is listed twice`},
		{new(Schedule), `{"tasks": ["a"], "conflicts": [["a","b"]], "slots": 1}`, `conflicts[0][1]: "b" is not in tasks`},
		{new(Schedule), `{"tasks": ["a"], "conflicts": [["a"]], "slots": 1}`, "conflicts[0]: expected a list of 2 items"},
		{new(CSP), `{"domains": {"a": [1], "a": [2]}}`, "domains.a: this name is given twice"},
		{new(CSP), `{"domains": {"a": [1, 2.5]}}`, "domains.a[1]: expected a string, or an integer"},
		{new(CSP), `{"domains": {"a": 3}}`, "domains.a: expected a list"},
		{new(CSP), `{"domains": [[1]]}`, "domains: expected an object"},
		{new(CSP), `{"domains": {"a": [1]}, "ones": [["a",1,"c",1]]}`, `ones[0][2]: "c" is not a variable`},
		{new(CSP), `{"domains": {"a": [1], "b": ["x"]}, "ones": [["a",1,"b",2]]}`, `ones[0][3]: 2 is not in the domain of "b"`},
		{new(CSP), `{"domains": {"a": [1]}, "ones": [["a",1,"a",1,1]]}`, "ones[0]: expected a list of 4 items"},
		{new(CSP), `{"domains": {"a": [1]}, "allowed": [{"variables": ["a"], "tuples": [[1,1]]}]}`, "allowed[0].tuples[0]: expected 1 values"},
		{new(CSP), `{"domains": {"a": [1]}, "all_different": [["a","z"]]}`, `all_different[0][1]: "z" is not a variable`},
		{new(CSP), `{"domains": {"a": [1]}, "linear": [{"sum": {"a": 1}}]}`, "linear[0]: give at_least"},
		{new(CSP), `{"domains": {"a": [1]}, "linear": [{"sum": {"a": 1.5}, "equals": 1}]}`, "linear[0].sum.a: expected an integer"},
		{new(CSP), `{"domains": {"a": [1,"x"]}, "minimize": {"a": 1}}`, `minimize: "a" has the value "x"`},
		{new(CSP), `{"domains": {"a": [4]}, "maximize": {"a": 4611686018427387904}}`, "maximize: the sum may lie beyond"},
		{new(CSP), `{"domains": {"a": [1]}, "minimize": {}, "maximize": {}}`, "maximize: give minimize or maximize"},
		{new(CSP), `{"domains": {"a": [1]}, "minimize": {"a": 1}, "solutions": 2}`, "solutions: a problem with an objective"},
		{new(CSP), `{"domains": {}, "solutions": -1}`, "solutions: give a positive number"},
	} {
		if _, err := load(test.problem, test.text); err == nil || !strings.HasPrefix(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %s", test.text, err, test.want)
		}
	}
}

func TestQueensGrowLinearly(t *testing.T) {
	const n = 10_000
	m, err := (&Queens{N: n}).Build()
	if err != nil {
		t.Fatal(err)
	}
	if m.NumVars() > 3*n || len(m.Constraints()) > 3*n {
		t.Errorf("%d variables and %d constraints", m.NumVars(), len(m.Constraints()))
	}
}

// FuzzCSP holds that a problem without the least value of its first variable
// is read back with exactly the solutions that do not use that value.
func FuzzCSP(f *testing.F) {
	f.Add(`{"domains": {"a": [1,2], "b": ["red","blue"]}, "ones": [["a",1,"b","red"],["a",2,"b","blue"]], "solutions": 0}`)
	f.Add(`{"domains": {"<\"": ["x",7], "é": [7,"x"]}, "all_different": [["<\"","é"]],
		"allowed": [{"variables": ["<\""], "tuples": [[7]]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		original := new(CSP)
		m, err := load(original, text)
		if err != nil || m.NumVars() == 0 || m.NumVars() > 5 || len(text) > 200 || m.Domain(0).IsEmpty() {
			return
		}
		edited := m.Edit()
		edited.Restrict(0, model.Range(m.Domain(0).Min()+1, model.Infinity))
		want, _ := edited.Build()
		domains := make([]model.Set, m.NumVars())
		for x := range domains {
			domains[x] = want.Domain(model.Var(x))
		}
		var written bytes.Buffer
		if err := original.Narrowed(domains).Write(&written); err != nil {
			t.Fatal(err)
		}
		narrowed := new(CSP)
		got, err := load(narrowed, written.String())
		if err != nil {
			t.Fatalf("%s: %v", &written, err)
		}
		if diff := cmp.Diff(bruteForce(original, want), bruteForce(narrowed, got)); diff != "" {
			t.Errorf("%s:\n%s", &written, diff)
		}
	})
}
