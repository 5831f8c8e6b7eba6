package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// gecodeForms are constraints in Gecode's dialect. Each # is an integer variable,
// each ? a Boolean and each $ a small constant. Croque does not know sort.
var gecodeForms = []string{
	"int_lt(#,#)", "int_ne(#,#)", "int_lin_eq([1,2,-1],[#,#,#],$)", "int_lin_le_reif([2,-3],[#,#],$,?)", "int_eq_imp(#,#,?)",
	"int_times(#,#,#)", "int_abs(#,#)", "int_max(#,#,#)", "bool_clause([?],[?])", "bool2int(?,#)", "set_in(#,s)", "set_card(s,#)",
	"array_int_element(#,[$,$,$],#)", "array_var_int_element(#,[#,$,#],#)", "all_different_int([a,b,c])", "gecode_circuit(1,[a,b,c])",
	"gecode_table_int([a,d],[$,$,$,$,$,$,$,$])", "count([#,#,#],$,#)", "among(#,[#,#],{$,$})", "nvalue(#,[#,#,#])",
	"cumulatives([a,b,c],[2,1,2],[1,2,2],3)", "gecode_schedule_unary([b,d],[2,3])", "gecode_nooverlap([a,b],[2,3],[c,d],[3,2])",
	"inverse_offsets([a,b],2,[c,d],1)", "array_int_lt([a,b],[c,d])", "gecode_precede([a,b,c],1,2)", "increasing_int([#,#,#])",
	"gecode_maximum_arg_int_offset([a,b,c],1,d)", "gecode_regular([a,b],2,3,[2,0,1,0,2,2],1,{2})", "sort([a,b],[c,d])",
	"gecode_bin_packing_load([a,b],[c,d],[1,2],1)", "global_cardinality_low_up([a,b,c],[1,2],[1,0],[2,1])",
}

func randomGecodeModel(random *rand.Rand, first string) string {
	sketch := "var -1..3: a b; var {0,1,2,4}: c; var 0..3: d; var bool: p q; var set of 2..3: s; " + first
	for range random.IntN(3) {
		sketch += "; " + gecodeForms[random.IntN(len(gecodeForms))]
	}
	choices := map[rune]string{'#': "abcd", '?': "pq", '$': "0123"}
	return flatZinc(strings.Map(func(r rune) rune {
		if from, isHole := choices[r]; isHole {
			return rune(from[random.IntN(len(from))])
		}
		return r
	}, sketch))
}

func TestGecodeFindsTheSameSolutionsAfterProbing(t *testing.T) {
	need(t, "fzn-gecode")
	t.Parallel()
	const rounds = 3
	tightened := 0
	for i := range rounds * len(gecodeForms) {
		before := randomGecodeModel(rand.New(rand.NewPCG(uint64(i), 6)), gecodeForms[i/rounds])
		after := pipeThrough(t, before, "croque", "probe", "-")
		if after != before {
			tightened++
		}
		want := solutionsIn(t, pipeThrough(t, before, "fzn-gecode", "-a", "-"))
		if diff := cmp.Diff(want, solutionsIn(t, pipeThrough(t, after, "fzn-gecode", "-a", "-"))); diff != "" {
			t.Fatal(fmt.Sprint(before, "became\n", after, diff))
		}
	}
	if tightened < len(gecodeForms) {
		t.Errorf("probing changed only %d models", tightened)
	}
}
