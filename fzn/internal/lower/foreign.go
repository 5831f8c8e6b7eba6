package lower

import (
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// foreignRows holds the common native globals of Gecode, Chuffed and OR-Tools.
// Their arguments vary between releases, so a relaxation skips a call that does
// not fit. Gecode has put "gecode_" before more of its names over time.
func foreignRows() []row {
	rows := []row{
		{"all_different_int gecode_all_different_int", 1, plain, allDifferent},
		{"all_equal_int gecode_all_equal_int", 1, plain, chain(model.Equal)},
		{"increasing_int increasing_bool gecode_increasing_int gecode_increasing_bool", 1, plain, chain(model.AtMost)},
		{"decreasing_int decreasing_bool gecode_decreasing_int gecode_decreasing_bool", 1, plain, chain(model.AtLeast)},
		{"array_int_lt array_bool_lt gecode_array_int_lt gecode_array_bool_lt ortools_lex_less_int ortools_lex_less_bool", 2, plain, lex(true)},
		{"array_int_lq array_bool_lq gecode_array_int_lq gecode_array_bool_lq ortools_lex_lesseq_int ortools_lex_lesseq_bool", 2, plain, lex(false)},
		{"chuffed_value_precede", 3, plain, valuePrecede},
		{"gecode_precede", 3, plain, func(c *call) {
			c.post(model.Precedence{Vars: c.intVars(0), Chain: []model.Value{c.integer(1), c.integer(2)}})
		}},
		{"chuffed_seq_precede", 1, plain, sequencePrecede},

		{"count gecode_count ortools_count_eq ortools_count_eq_cst", 3, guarded, count},
		{"at_least_int gecode_at_least_int", 3, plain, func(c *call) { c.compareCount(1, 2, model.AtLeast, c.intVar(0)) }},
		{"at_most_int gecode_at_most_int", 3, plain, func(c *call) { c.compareCount(1, 2, model.AtMost, c.intVar(0)) }},
		{"member_int member_bool gecode_member_int gecode_member_bool", 2, guarded, func(c *call) {
			c.compareCount(0, 1, model.AtLeast, c.builder.Const(1))
		}},
		{"among gecode_among", 3, plain, among},
		{"nvalue gecode_nvalue ortools_nvalue", 2, plain, nValues},
		{"gecode_global_cardinality", 3, plain, cardinality(false)},
		{"gecode_global_cardinality_closed", 3, plain, cardinality(true)},
		{"global_cardinality_low_up gecode_global_cardinality_low_up", 4, plain, boundedCardinality(false)},
		{"global_cardinality_low_up_closed gecode_global_cardinality_low_up_closed", 4, plain, boundedCardinality(true)},

		{"gecode_table_int chuffed_table_int ortools_table_int", 2, guarded, table(syntax.IntType)},
		{"gecode_table_bool ortools_table_bool", 2, guarded, table(syntax.BoolType)},
		{"gecode_regular chuffed_regular ortools_regular", 6, plain, func(c *call) { c.regular(model.Range(1, c.integer(2)), false) }},
		{"ortools_array_var_int_element", 4, plain, shiftedElement(syntax.IntType)},
		{"ortools_array_var_bool_element", 4, plain, shiftedElement(syntax.BoolType)},
		{"gecode_int_pow", 3, plain, power},
		{"chuffed_array_int_maximum", 2, plain, extremum(false)},
		{"chuffed_array_int_minimum", 2, plain, extremum(true)},
		{"gecode_maximum_arg_int_offset gecode_maximum_arg_bool_offset chuffed_maximum_arg_bool", 3, plain, argExtremum(false)},
		{"gecode_minimum_arg_int_offset gecode_minimum_arg_bool_offset", 3, plain, argExtremum(true)},

		{"chuffed_circuit ortools_circuit", 2, plain, circuit(false)},
		{"chuffed_subcircuit ortools_subcircuit", 2, plain, circuit(true)},
		{"gecode_circuit", 2, plain, func(c *call) {
			next := c.intVars(1) // Gecode lets a lone node follow itself
			c.post(model.Circuit{Next: next, Base: c.integer(0), Partial: len(next) == 1})
		}},
		{"ortools_inverse", 4, plain, inverse},
		// Each list is followed by the least of its values, which is the other's first index.
		{"inverse_offsets gecode_inverse_offsets", 4, plain, func(c *call) {
			c.inverse(c.intVars(0), c.intVars(2), c.integer(3), c.integer(1))
		}},

		{"cumulatives gecode_cumulatives chuffed_cumulative chuffed_cumulative_vars", 4, plain, cumulative},
		{"ortools_cumulative_opt", 5, plain, func(c *call) { c.cumulative(c.spans(1, 2), c.whenPresent(3, 0), c.intVar(4)) }},
		{"gecode_schedule_cumulative_optional", 5, plain, func(c *call) { c.cumulative(c.spans(0, 1), c.whenPresent(2, 3), c.intVar(4)) }},
		{"gecode_schedule_unary chuffed_disjunctive_strict", 2, plain, disjunctive(true)},
		{"gecode_schedule_unary_optional", 3, plain, func(c *call) { c.optionalDisjunctive(0, 1, 2) }},
		{"ortools_disjunctive_strict_opt", 3, plain, func(c *call) { c.optionalDisjunctive(1, 2, 0) }},
		{"gecode_nooverlap", 4, plain, func(c *call) { c.rectangles(c.spans(0, 1), c.spans(2, 3), true) }},
		{"gecode_bin_packing_load", 4, plain, binPacking},
		{"ortools_bin_packing_load", 4, plain, func(c *call) {
			c.post(model.BinPacking{Loads: c.intVars(0), Bins: c.intVars(1), Base: c.firstIndex(2), Weights: c.ints(3)})
		}},
	}
	for name, how := range comparisons {
		rows = append(rows, row{"bool_sum_" + name, 2, plain, func(c *call) { c.post(countOf(c.litsOf(0), how, c.intVar(1))) }})
	}
	return rows
}

// chain compares each variable with the next.
func chain(is model.Comparison) func(*call) {
	return func(c *call) {
		vars := c.varsOf(0)
		for i := 1; i < len(vars); i++ {
			c.post(difference(vars[i-1], vars[i], is, 0))
		}
	}
}

func among(c *call) {
	var members []model.Lit
	total, values := c.intVar(0), c.fixedSet(2)
	for _, x := range c.intVars(1) {
		members = append(members, c.define(model.Member{Var: x, Set: values}))
	}
	c.post(countOf(members, comparison{is: model.Equal}, total))
}

// firstIndex reads an index set.
func (c *call) firstIndex(i int) model.Value {
	indices := c.fixedSet(i)
	c.check(len(indices) == 1, "an index set must be a range")
	return indices.Min()
}

// shiftedElement takes the index, the index set, the items and the result.
func shiftedElement(base syntax.Base) func(*call) {
	return func(c *call) { c.element(c.intVar(0), c.firstIndex(1), 2, c.varOf(3, base), base) }
}

// whenPresent returns variables that equal the amounts of the tasks that are
// present, and are 0 for the others.
func (c *call) whenPresent(amounts, presence int) []model.Var {
	c.sameLength(amounts, presence)
	present := c.variables(&c.args[presence], syntax.BoolType)
	products := make([]model.Var, len(present))
	for i, amount := range c.intVars(amounts) {
		products[i] = c.helper(model.Union(append(model.Range(0, 0), c.builder.Domain(amount)...)...))
		c.post(model.Arithmetic{Op: model.OpMul, X: present[i], Y: amount, Result: products[i]})
	}
	return products
}

// optionalDisjunctive gives an absent task the length 0, which is exact only
// if no task that is present can have that length.
func (c *call) optionalDisjunctive(starts, lengths, presence int) {
	spans := c.spans(starts, lengths)
	for i, length := range c.whenPresent(lengths, presence) {
		if domain := c.builder.Domain(spans[i].Length); !domain.IsEmpty() && domain.Min() <= 0 {
			failUnsupported(c.at, "%s is supported only for positive durations", c.origin.Label)
		}
		spans[i].Length = length
	}
	c.post(model.Disjunctive{Spans: spans})
}
