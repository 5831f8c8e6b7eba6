package fzn_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/fzn"
)

// foreignCalls pairs a peer's global with constraints that mean the same.
var foreignCalls = [][2]string{
	{"all_equal_int([x,y,z])", "int_eq(x,y); int_eq(y,z)"},
	{"decreasing_int([x,y,z])", "int_le(y,x); int_le(z,y)"},
	{"gecode_increasing_bool([a,b])", "bool_le(a,b)"},
	{"array_int_lt([x,y],[z,2])", "int_lin_lt([10,1,-10],[x,y,z],2)"},
	{"gecode_precede([x,y,z],2,1)", "fzn_value_precede_int(2,1,[x,y,z])"},
	{"count_reif([x,y],z,2,a)", "int_lin_eq_reif([1,10,-11],[x,y,z],0,a)"},
	{"at_least_int(2,[x,y],1)", "int_eq(x,1); int_eq(y,1)"},
	{"at_most_int(0,[x,y],1)", "int_ne(x,1); int_ne(y,1)"},
	{"gecode_member_int_reif([1,3],x,a)", "set_in_reif(x,{1,3},a)"},
	{"among(z,[x,y],{2})", "fzn_count_eq([x,y],2,z)"},
	{"bool_sum_lt([a,b],x)", "bool_lin_lt([1,1],[a,b],x)"},
	{"gecode_regular([x,y],2,2,[0,2,2,0],1,{2})", "int_eq(x,2); int_eq(y,1)"},
	{"ortools_array_var_int_element(x,2..3,[y,1],z)", "array_var_int_element(x,[9,y,1],z)"},
	{"gecode_circuit(1,[x,y,z])", "croque_table_int([x,y,z],[2,3,1,3,1,2])"},
	{"inverse_offsets([x,y],2,[z,w],0)", "croque_table_int([x,y,z,w],[2,3,0,1,3,2,1,0])"},
	{"ortools_inverse([x,y],[z,w],0,2)", "croque_table_int([x,y,z,w],[2,3,0,1,3,2,1,0])"},
	{"gecode_nooverlap([x,0],[1,2],[y,0],[1,3])", "int_le_reif(x,1,c); int_eq_imp(y,3,c)"},
	{"ortools_cumulative_opt([a,true],[x,1],[1,2],[2,2],3)", "set_in_imp(x,{0,3},a)"},
	{"gecode_schedule_cumulative_optional([x,1],[1,2],[2,2],[a,true],3)", "set_in_imp(x,{0,3},a)"},
	{"gecode_schedule_unary_optional([x,1],[1,2],[a,true])", "set_in_imp(x,{0,3},a)"},
	{"ortools_disjunctive_strict_opt([a,true],[x,1],[1,2])", "set_in_imp(x,{0,3},a)"},
	{"ortools_bin_packing_load([x,y],[z,w],2..3,[1,2])", "croque_bin_packing_load([x,y],[z,w],[1,2],2)"},
	{"croque_mdd_reif([x,y],2,[1,2],[1..2,{3}],[2,0],a)", "croque_table_int_reif([x,y],[1,3,2,3],a)"},
}

func foreignFile(constraints string) string {
	return `var 0..3: x :: output_var; var 0..3: y :: output_var; var 0..3: z :: output_var; var 0..3: w :: output_var;
var bool: a :: output_var; var bool: b :: output_var; var bool: c;
constraint ` + strings.ReplaceAll(constraints, "; ", ";\nconstraint ") + ";\nsolve satisfy;\n"
}

func TestForeignGlobals(t *testing.T) {
	for _, pair := range foreignCalls {
		want := solutions(t, foreignFile(pair[1]))
		if got := solutions(t, foreignFile(pair[0])); len(want) == 0 || !cmp.Equal(want, got) {
			t.Errorf("%s has %d solutions, which are not the %d of %s", pair[0], len(got), len(want), pair[1])
		}
	}
}

func TestRelaxingSkipsWhatTheModelCannotHold(t *testing.T) {
	inst := read(t, `var 1..3: x; var 0.0..9.0: f :: output_var; var set of int: s;
constraint int2float(x, f); constraint float_le(f, 2.0); constraint float_le(1.0, f);
constraint set_in(x, s); constraint gecode_circuit([x]); constraint int_le(x, 2);
solve minimize f;`, fzn.Options{Relax: true})
	want := map[string]int{"int2float": 1, "float_le": 2, "set_in": 1, "gecode_circuit": 1}
	if diff := cmp.Diff(want, inst.Skipped()); diff != "" || len(inst.Model().Constraints()) != 1 {
		t.Errorf("%d constraints; skipped (-want +got):\n%s", len(inst.Model().Constraints()), diff)
	}
}
