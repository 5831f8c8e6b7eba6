package cpsat

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// parse reads the text form with two short cuts: "(0 3)" is a variable, and "$2" the expression of variable 2.
func parse(t testing.TB, text string) *message.Model {
	t.Helper()
	text = regexp.MustCompile(`\(([^)]*)\)`).ReplaceAllStringFunc(text, func(ends string) string {
		return "variables { domain: [" + strings.Join(strings.Fields(strings.Trim(ends, "()")), ",") + "] } "
	})
	text = regexp.MustCompile(`\$(\d+)`).ReplaceAllString(text, "{ vars: $1 coeffs: 1 }")
	file := new(message.Model)
	if err := message.UnmarshalText([]byte(text), file); err != nil {
		t.Fatal(err)
	}
	return file
}

func lowered(t testing.TB, file *message.Model, opts Options) *Instance {
	t.Helper()
	inst, err := Lower(t.Context(), file, opts)
	if err != nil {
		t.Fatal(err)
	}
	return inst
}

func solutionsOf(t *testing.T, inst *Instance) (solutions []string) {
	t.Helper()
	_, err := engine.Solve(t.Context(), inst.Model(), engine.Options{Enumerate: true}, func(s engine.Solution) bool {
		solutions = append(solutions, fmt.Sprint(inst.Solution(s.Values)))
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(solutions)
	return solutions
}

// bruteForce lists the assignments that are accepted, as solutionsOf does.
func bruteForce(variables []message.Variable, start []int64, accepts func([]int64) bool) (solutions []string) {
	if len(variables) == 0 && accepts(start) {
		return []string{fmt.Sprint(start)}
	} else if len(variables) == 0 {
		return nil
	}
	for v := range setOf(variables[0].Domain).Values() {
		solutions = append(solutions, bruteForce(variables[1:], append(start, int64(v)), accepts)...)
	}
	slices.Sort(solutions)
	return solutions
}

func isOneOf(rows ...[]int64) func([]int64) bool {
	return func(v []int64) bool {
		return slices.ContainsFunc(rows, func(row []int64) bool { return slices.Equal(row, v[:len(row)]) })
	}
}

func never([]int64) bool  { return false }
func always([]int64) bool { return true }

func apart(start, size, otherStart, otherSize int64) bool {
	return start+size <= otherStart || otherStart+otherSize <= start
}

const (
	threeBooleans = "(0 1) (0 1) (0 1)"
	threeIntegers = "(-3 3) (-4 -2 0 3) (1 3)"
	// twoTasks has a task of size 2 that starts at variable 0, and one of size 0 at variable 1 that variable 2 makes optional.
	twoTasks = `(0 2) (0 3) (0 1) constraints { interval { start $0 size { offset: 2 } end { vars: 0 coeffs: 1 offset: 2 } } }
		constraints { enforcement_literal: 2 interval { start $1 size {} end $1 } }`
)

// meanings has the model before a constraint, the constraint's body, and what that says.
var meanings = []struct {
	before, body string
	holds        func(v []int64) bool
}{
	{threeBooleans, "", always},
	{threeBooleans, "bool_or { literals: [0, -2] }", func(v []int64) bool { return v[0] >= v[1] }},
	{threeBooleans, "bool_or {}", never},
	{threeBooleans, "bool_and { literals: [0, -2] }", func(v []int64) bool { return v[0] > v[1] }},
	{threeBooleans, "bool_xor { literals: [0, 0, 1, -3] }", func(v []int64) bool { return v[1] == v[2] }},
	{threeBooleans, "at_most_one { literals: [0, 0, 1, -3] }", func(v []int64) bool { return v[0] == 0 && v[1] <= v[2] }},
	{threeBooleans, "exactly_one { literals: [0, 1, -3] }", func(v []int64) bool { return v[0]+v[1] == v[2] }},
	{threeIntegers, "linear { vars: [0, 1, 0] coeffs: [1, -1, 1] domain: [-9223372036854775808, -2, 1, 1, 4, 5] }",
		func(v []int64) bool { s := 2*v[0] - v[1]; return s <= -2 || s == 1 || s == 4 || s == 5 }},
	{threeIntegers, "linear { vars: [0, 1] coeffs: [1, 1] domain: [-1, 2] }", func(v []int64) bool { return v[0]+v[1] >= -1 && v[0]+v[1] <= 2 }},
	{threeIntegers, "linear { vars: 0 coeffs: 1 }", never},
	{threeIntegers, "int_div { target $0 exprs $1 exprs { vars: 2 coeffs: -1 } }", func(v []int64) bool { return v[0] == v[1]/-v[2] }},
	{threeIntegers, "int_mod { target $0 exprs $1 exprs $2 }", func(v []int64) bool { return v[0] == v[1]%v[2] }},
	{threeIntegers, "int_prod { target $0 exprs $1 exprs $1 exprs { vars: 2 coeffs: 1 offset: -2 } }", func(v []int64) bool { return v[0] == v[1]*v[1]*(v[2]-2) }},
	{threeIntegers, "int_prod { target $0 }", func(v []int64) bool { return v[0] == 1 }},
	{threeIntegers, "lin_max { target $0 exprs $1 exprs { vars: [1, 2] coeffs: [-1, -1] } }", func(v []int64) bool { return v[0] == max(v[1], -v[1]-v[2]) }},
	{threeIntegers, "lin_max { target { vars: 0 coeffs: -1 } exprs $1 exprs { offset: -1 } }", func(v []int64) bool { return -v[0] == max(v[1], -1) }},
	{threeIntegers, "lin_max { target $0 exprs $1 exprs { vars: 1 coeffs: -1 } }", func(v []int64) bool { return v[0] == max(v[1], -v[1]) }},
	{threeIntegers, "lin_max { target $0 }", never},
	{threeIntegers, "all_diff { exprs $0 exprs $1 exprs { vars: [0, 2] coeffs: [1, 1] } }", func(v []int64) bool { return v[0] != v[1] && v[0]+v[2] != v[1] }},
	{threeIntegers, "element { index: 0 target: 1 vars: [2, 0] }", func(v []int64) bool { return v[0] == 0 && v[1] == v[2] || v[0] == 1 && v[1] == 1 }},
	{threeIntegers, "element { linear_index $2 linear_target $1 exprs: [{}, { offset: -3 }, { offset: 2 }] }",
		func(v []int64) bool { return v[2] == 1 && v[1] == -3 || v[2] == 2 && v[1] == 2 }},
	{threeIntegers, "table { vars: [0, 1] values: [1, 2, -9223372036854775808, 3, -3, 0] }", isOneOf([]int64{1, 2}, []int64{-3, 0})},
	{threeIntegers, "table { exprs $0 values: [1, 2] negated: true }", func(v []int64) bool { return v[0] != 1 && v[0] != 2 }},
	{threeIntegers, "table { exprs $0 }", never},
	{threeIntegers, "table { negated: true }", always},
	{threeIntegers, "automaton { vars: [0, 1] starting_state: -5 final_states: 7 transition_tail: [-5, 7, 7] transition_head: [7, 7, -5] transition_label: [1, 3, 0] }",
		isOneOf([]int64{1, 3})},
	{threeIntegers, "automaton { final_states: 1 }", never},
	{"(0 2) (-1 1) (0 1) (0 1)", "inverse { f_direct: [0, 1] f_inverse: [2, 3] }", isOneOf([]int64{0, 1, 0, 1}, []int64{1, 0, 1, 0})},
	{threeBooleans + threeBooleans, "circuit { tails: [-4, -4, 9, 9, -4, 9] heads: [9, 9, -4, 9, -4, 5] literals: [0, 1, 2, 3, 4, 5] }", never},
	{threeBooleans + "(0 1) (0 1)", "circuit { tails: [-4, -4, 9, 9, -4] heads: [9, 9, -4, 9, -4] literals: [0, 1, 2, 3, 4] }",
		isOneOf([]int64{1, 0, 1, 0, 0}, []int64{0, 1, 1, 0, 0}, []int64{0, 0, 0, 1, 1})},
	{threeBooleans + threeBooleans + "(0 1)", "routes { tails: [0, 0, 1, 2, 1, 2, 2] heads: [1, 2, 0, 0, 2, 1, 2] literals: [0, 1, 2, 3, 4, 5, 6] demands: [0, 9, 9] capacity: 1 }",
		isOneOf([]int64{1, 1, 1, 1, 0, 0, 0}, []int64{1, 0, 0, 1, 1, 0, 0}, []int64{0, 1, 1, 0, 0, 1, 0}, []int64{1, 0, 1, 0, 0, 0, 1})},
	{threeIntegers, "interval { start $0 size { vars: 1 coeffs: 1 offset: 4 } end $2 }", func(v []int64) bool { return v[0]+v[1]+4 == v[2] }},
	{twoTasks, "no_overlap { intervals: [0, 1] }", func(v []int64) bool { return v[2] == 0 || apart(v[0], 2, v[1], 0) }},
	{twoTasks, "no_overlap { intervals: [0, 0] }", never},
	{twoTasks, "no_overlap_2d { x_intervals: [0, 1] y_intervals: [0, 0] }", func(v []int64) bool { return v[2] == 0 || apart(v[0], 2, v[1], 0) }},
	{twoTasks, "cumulative { capacity { vars: 1 coeffs: 1 offset: -1 } intervals: [0, 1] demands $0 demands { offset: 9 } }", func(v []int64) bool { return v[0] < v[1] }},
	{"(-1 1) (-1 1) (-2 2) (0 1)", "reservoir { min_level: -1 max_level: 2 time_exprs: [$0, $1] level_changes: [$2, { offset: 3 }] active_literals: [-4, -4] }",
		func(v []int64) bool { return v[3] == 1 || v[0] <= v[1] && v[2] == -1 || v[0] == v[1] && v[2] == -2 }},
}

func TestEachKindMeansWhatItShould(t *testing.T) {
	kinds := map[string]bool{}
	for _, c := range meanings {
		for enforcement := range 3 {
			file := parse(t, c.before+"constraints {"+c.body+"}")
			own, first := &file.Constraints[len(file.Constraints)-1], len(file.Variables)
			for range enforcement {
				own.Enforcement = append(own.Enforcement, ^int32(len(file.Variables)))
				file.Variables = append(file.Variables, message.Variable{Domain: []int64{0, 1}})
			}
			want := bruteForce(file.Variables, nil, func(v []int64) bool { return slices.Contains(v[first:], 1) || c.holds(v) })
			inst := lowered(t, file, Options{})
			if diff := cmp.Diff(want, solutionsOf(t, inst)); diff != "" {
				t.Errorf("%s: %s", inst.Describe(len(file.Constraints)-1), diff)
			}
			kinds[own.Kind()] = true
		}
	}
	if delete(kinds, "empty"); len(kinds) != 22 {
		t.Errorf("only these kinds are tested: %v", slices.Sorted(maps.Keys(kinds)))
	}
}

func TestOnlyAConstraintAndItsNegationBecomeOne(t *testing.T) {
	const row = "linear { vars: [1, 2] coeffs: [1, -1] domain: [0, 9] }"
	for _, c := range []struct {
		first, second string
		areOne        bool
	}{
		{row, "linear { vars: [1, 2] coeffs: [1, -1] domain: [-99, -1] }", true},
		{row, "linear { vars: [1, 2] coeffs: [-1, 1] domain: [1, 9] }", true},
		{row, "linear { vars: [1, 2] coeffs: [1, -1] domain: [-9, 0] }", false},
		{row, "linear { vars: [1, 2] coeffs: [1, -2] domain: [-9, -1] }", false},
		{"bool_and { literals: [1, -3] }", "bool_or { literals: [-2, 2] }", true},
		{"bool_or { literals: [1, -3] }", "bool_or { literals: [1, -3] }", false},
	} {
		file := parse(t, threeBooleans+"constraints { enforcement_literal: 0 "+c.first+"} constraints { enforcement_literal: -1 "+c.second+"}")
		merged, apart := lowered(t, file, Options{}), lowered(t, file, Options{Trace: true})
		if diff := cmp.Diff(solutionsOf(t, apart), solutionsOf(t, merged)); diff != "" || merged.Model().Constraints()[0].Mode == model.Reified != c.areOne {
			t.Errorf("%s and %s: got %v %s", c.first, c.second, merged.Model().Constraints(), diff)
		}
	}
}

// So many thin intervals are no longer kept apart pair by pair.
func TestManyOptionalIntervalsOfSizeZeroStayOutOfOthers(t *testing.T) {
	const absent = "constraints { enforcement_literal: 3 interval { start $1 size {} end $1 } }"
	file := parse(t, twoTasks+"(0 1)"+strings.Repeat(absent, 100)+"constraints { bool_or { literals: -4 } }")
	all := new(message.NoOverlap)
	for i := range int32(102) {
		all.Intervals = append(all.Intervals, i)
	}
	file.Constraints = append(file.Constraints, message.Constraint{Body: all})
	want := bruteForce(file.Variables, nil, func(v []int64) bool { return v[3] == 0 && (v[2] == 0 || apart(v[0], 2, v[1], 0)) })
	if diff := cmp.Diff(want, solutionsOf(t, lowered(t, file, Options{}))); diff != "" {
		t.Error(diff)
	}
}
