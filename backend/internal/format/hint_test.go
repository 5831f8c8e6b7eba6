package format

import (
	"fmt"
	"strings"
	"testing"
)

func TestReadHint(t *testing.T) {
	const (
		vars  = "var 0..9: a; var 0..9: b; var 0..9: c; var 0..9: d;\n"
		list  = vars + "var 0..9: n :: output_var; array [1..4] of var int: x :: output_array([1..4]) = [a,b,c,d]; solve minimize n;"
		grid  = vars + "array [1..4] of var int: x :: output_array([0..1,1..2]) = [a,b,c,d]; solve satisfy;"
		anon  = vars + "array [1..4] of var int: X_INTRODUCED_4_ :: output_array([1..4]) = [a,b,c,d]; solve satisfy;"
		set   = "var set of 1..3: s :: output_var; solve satisfy;"
		xcsp  = `<instance format="XCSP3" type="CSP"><variables><array id="x" size="[2]"> 0..9 </array><array id="y" size="[2]"> 0..9 </array></variables></instance>`
		cnf   = "p cnf 3 2\n1 2 0\n3 0\n"
		named = `{"domains": {"x": [1, "two"], "y": [1, 2]}}`
	)
	instantiation := func(list, values string) string {
		return "v <instantiation><list>" + list + "</list><values>" + values + "</values></instantiation>"
	}
	for _, c := range []struct{ name, instance, hint, values, note string }{
		{"the last of a solver's", list, "n = 1; x = [0,0,0,0];\n----------\nn = 5;\nx = array1d(1..4, [1, 2, 3, 4]);\n----------\n==========", "1 2 3 4 5", ""},
		{"no semicolons", list, "Plan:\r\nx = [1, 2, 3, 4]\r\nn = 5\r\n", "1 2 3 4 5", ""},
		{"a part", list, "x = [1, _, 3, _];", "1 3", "the output n has no value"},
		{"outside the domain", list, "n = 12; x = [1, 2, 3, 4];", "1 2 3 4 12", ""},
		{"a new item", list, "n = 5; x = [1, 2, 3];", "1 2 3 5", "3 values for 4 elements"},
		{"the first item is gone", list, "n = 5; x = [0: 7, 1: 1, 2: 2, 3: 3, 4: 4];", "1 2 3 4 5", "the index sets are 1..4, not 0..4"},
		{"a variable is gone", list, "n = 5; m = 2; x = [1, 2, 3, 4];", "1 2 3 4 5", "m is not an output"},
		{"an enum", list, "n = Red; x = [A(1): 1, 'b,c': 2, C: 3, D: 4];", "1 2 3 4", `"Red" is not of type int`},
		{"a column is gone", grid, "x = \n[|    1: 2: 3:\n | 0: 1, 2, 9\n | 1: 3, 4, 9\n |];", "1 2 3 4", "not 0..1,1..3"},
		{"a row is new", grid, "x = array2d(1..1, 1..2, [3, 4]);", "3 4", "the index sets"},
		{"MiniZinc's JSON", grid, "{\n \"x\" : [[1, 2, 9], [3, 4, 9]]\n}\n----------", "1 2 3 4", "6 values for 4 elements"},
		{"the service's JSON", list, `{"status":"SAT","solution":{"n":5,"x":[1,2,3,4]}}`, "1 2 3 4 5", ""},
		{"numbers from a spreadsheet", list, `{"n": 5.0, "x": ["1", 2, 3, 4]}`, "1 2 3 4 5", ""},
		{"a stream", list, `{"event":"solution","solution":{"n":7}}` + "\n" + `{"event":"solution","solution":{"n":5}} {"event":"bound"}`, "5", "x has no value"},
		{"MiniZinc's stream", list, `{"type":"solution","output":{"raw":"n = 5;\nx = [1,2,3,4];"}} {"type":"status","status":"OPTIMAL_SOLUTION"}`, "1 2 3 4 5", ""},
		{"unnamed", anon, "x = [| 1, 2 | 3, 4 |];", "1 2 3 4", ""},
		{"unnamed, and a row is gone", anon, "x = [| 1, 2 | 3, 4 | 9, 9 |];", "1 2 3 4", ""},
		{"unnamed, and a column is gone", anon, "x = [| 1, 2, 9 | 3, 4, 9 |];", "1 2 3 4", ""},
		{"a set in JSON", set, `{"s": {"set": [[2, 3]]}}`, "0 1 1", ""},
		{"a set as a list", set, `{"s": [1, 3]}`, "1 0 1", ""},
		{"XCSP3", xcsp, instantiation("x[] y[]", "1 * 3 4"), "1 3 4", ""},
		{"longer arrays", xcsp, instantiation("x[] y[]", "1 2 9 3 4 9"), "1 2 3 4", "differ in length"},
		{"an array is gone", xcsp, instantiation("x[] z[] y[]", "1 2 9 9 9 3 4"), "1 2 3 4", `"z[]" is not declared`},
		{"XCSP3 in JSON", xcsp, `{"solution": {"x[0]": 1, "x[7]": 9, "y[1]": 4}}`, "1 4", "outside the array"},
		{"DIMACS", cnf, "v -1 2 4 0", "0 1", `"4" is not a literal`},
		{"names", named, `{"x": "three", "y": 2}`, "2", "outside its domain"},
	} {
		t.Run(c.name, func(t *testing.T) {
			inst := load(t, c.instance)
			hint, err := ReadHint(inst, c.hint)
			var values []string
			for _, h := range hint.Values {
				values = append(values, fmt.Sprint(inst.Spell(h.Var, h.Value)))
			}
			notes := strings.Join(hint.Notes, "\n")
			if err != nil || strings.Join(values, " ") != c.values || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("the values are %v and the notes %q, with %v", values, notes, err)
			}
		})
	}
	for _, text := range []string{"", "=====UNKNOWN=====", "no such thing", `{"x": [1,`, `{"status":"UNSAT","solution":null}`} {
		if hint, err := ReadHint(load(t, list), text); err == nil {
			t.Errorf("%q is read as %v", text, hint)
		}
	}
}
