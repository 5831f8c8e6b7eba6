package lower

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// floatMembershipRows has the predicates that keep a float within ranges: given ones, or the one around an integer.
func floatMembershipRows() []row {
	return []row{
		{"float_in", 3, guarded, func(c *call) {
			c.floatMember([]floatRange{{floatEnd(c.resolve(&c.args[1]), &c.args[1]), floatEnd(c.resolve(&c.args[2]), &c.args[2])}})
		}},
		{"float_dom", 2, guarded, func(c *call) {
			e := &c.args[1]
			ends := c.arrayOf(e)
			c.check(ends.len()%2 == 0, "the array must have two ends for each range")
			var ranges []floatRange
			for i := 0; i < ends.len(); i += 2 {
				ranges = append(ranges, floatRange{floatEnd(ends.at(i), e), floatEnd(ends.at(i+1), e)})
			}
			c.floatMember(ranges)
		}},
		{"float_set_in", 2, guarded, func(c *call) { c.floatMember(c.floatSet(1)) }},
		{"float_floor", 2, guarded, func(c *call) {
			pair := []floats.Var{c.float(0), c.integerAsFloat(c.intVar(1))}
			c.postConditions(linearCondition(pair, "ge", 0, 1, -1), linearCondition(pair, "lt", 1, 1, -1))
		}},
		{"float_ceil", 2, guarded, func(c *call) {
			pair := []floats.Var{c.float(0), c.integerAsFloat(c.intVar(1))}
			c.postConditions(linearCondition(pair, "le", 0, 1, -1), linearCondition(pair, "gt", -1, 1, -1))
		}},
		{"float_round", 2, guarded, floatRound},
	}
}

// floatRound takes a half away from 0. So the side that faces 0 is closed, and there a sign lifts the strict limit.
func floatRound(c *call) {
	n := c.intVar(1)
	pair := []floats.Var{c.float(0), c.integerAsFloat(n)}
	withSign := func(values model.Set) []floats.Var {
		return append(slices.Clip(pair), c.integerAsFloat(c.define(model.Member{Var: n, Set: values}).Var()))
	}
	c.postConditions(linearCondition(pair, "le", 0.5, 1, -1), linearCondition(withSign(model.Range(-model.Infinity, -1)), "lt", 0.5, 1, -1, -1),
		linearCondition(pair, "ge", -0.5, 1, -1), linearCondition(withSign(model.Range(1, model.Infinity)), "gt", -0.5, 1, -1, 1))
}

func linearCondition(vars []floats.Var, comparison string, rhs float64, coefs ...float64) floats.Constraint {
	return floatComparisons[comparison].of(coefs, vars, rhs)
}

func (c *call) integerAsFloat(x model.Var) floats.Var {
	return c.floatResult(floats.Constraint{Op: floats.FromInteger, Integer: x})
}

// postConditions posts that all of some linear constraints hold, under the call's guard.
func (c *call) postConditions(conditions ...floats.Constraint) {
	if c.mode == model.Reified {
		c.post(model.Clause{Lits: []model.Lit{c.defineConditions(conditions)}})
		return
	}
	for _, r := range conditions {
		c.postFloats(r)
	}
}

// defineConditions returns a new literal that is true exactly when all of some linear constraints hold.
func (c *call) defineConditions(conditions []floats.Constraint) model.Lit {
	holds := make([]model.Lit, len(conditions))
	for i, r := range conditions {
		holds[i] = c.helper(booleans).True()
		c.postFloatsUnder(model.Reified, holds[i], r)
	}
	return c.defineAll(holds...)
}

// floatMember keeps the first argument within the ranges.
func (c *call) floatMember(listed []floatRange) {
	x, ranges := c.float(0), disjoint(listed)
	if c.mode == model.Required {
		c.reserve(1, c.at)
		c.equateFloats(x, c.floatWithin(ranges, c.floats.Variables[x].Name, c.origin))
		return
	}
	var isWithin []model.Lit
	for _, r := range ranges {
		var ends []floats.Constraint
		if !math.IsInf(r.lo, 0) {
			ends = append(ends, linearCondition([]floats.Var{x}, "ge", r.lo, 1))
		}
		if !math.IsInf(r.hi, 0) {
			ends = append(ends, linearCondition([]floats.Var{x}, "le", r.hi, 1))
		}
		isWithin = append(isWithin, c.defineConditions(ends))
	}
	c.post(model.Clause{Lits: isWithin})
}

// floatEnd is fixedValue for the end of a range, which may be infinite.
func floatEnd(o operand, e *syntax.Expr) float64 {
	switch {
	case o.form == constantForm && o.base == syntax.IntType:
		return integerAsFloat(o.n)
	case o.form == constantForm && o.base == syntax.FloatType:
		return floats.Decode(o.n)
	}
	return fixedValue(o, e)
}

// addFloatSet returns the operand of a constant set of floats. It counts them from 1, since 0 is a set that is not held.
func (l *Lowering) addFloatSet(e *syntax.Expr) operand {
	l.floats.sets = append(l.floats.sets, rangesOf(e))
	return operand{opaqueForm, syntax.FloatType, model.Value(len(l.floats.sets))}
}

func (c *call) floatSet(i int) []floatRange {
	o := c.resolve(&c.args[i])
	if o.form == setForm && !c.sets[o.n].isVariable() && c.sets[o.n].Fixed.IsEmpty() {
		return nil
	}
	c.check(o.form == opaqueForm && o.base == syntax.FloatType && o.n > 0, "type error: expected a constant set of floats")
	return c.floats.sets[o.n-1]
}
