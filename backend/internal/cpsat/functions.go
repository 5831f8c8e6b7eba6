package cpsat

import (
	"slices"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

// compute makes a target the result of a function that is defined everywhere, and whose values are in a range.
func (l *lowering) compute(when condition, target sum, values model.Interval, function func(result model.Var) model.Relation) {
	if len(when) == 0 {
		l.require(function(l.variable(target)))
	} else {
		l.equate(when, target, just(l.define(model.Set{values}, function)))
	}
}

func (l *lowering) maximum(when condition, target sum, operands []sum) {
	if len(operands) == 0 {
		l.clause(when)
		return
	}
	if len(operands) == 2 && operands[0].offset == -operands[1].offset && slices.Equal(operands[0].terms, operands[1].negated().terms) {
		x := l.variable(operands[0])
		l.compute(when, target, model.Interval{Hi: magnitude(l.bounds(x))}, func(result model.Var) model.Relation { return model.Abs{X: x, Result: result} })
		return
	}
	// A minimum arrives as the maximum of the negations.
	isLeast := len(target.terms) > 0 && target.terms[0].Coef < 0
	values := model.Interval{Lo: model.Infinity, Hi: -model.Infinity}
	for i := range operands {
		if isLeast {
			operands[i] = operands[i].negated()
		}
		r := l.rangeOf(operands[i])
		values = model.Interval{Lo: min(values.Lo, r.Lo), Hi: max(values.Hi, r.Hi)}
	}
	if isLeast {
		target = target.negated()
	}
	vars := l.variables(operands)
	l.compute(when, target, values, func(result model.Var) model.Relation {
		return model.Extremum{Vars: vars, Result: result, Least: isLeast}
	})
}

func (l *lowering) product(when condition, target sum, operands []sum) {
	switch len(operands) {
	case 0:
		l.equate(when, target, sum{offset: 1})
		return
	case 1:
		l.equate(when, target, operands[0])
		return
	}
	factors := l.variables(operands)
	product := factors[0]
	for i, factor := range factors[1:] {
		values := productRange(l.bounds(product), l.bounds(factor))
		step := func(result model.Var) model.Relation {
			return model.Arithmetic{Op: model.OpMul, X: product, Y: factor, Result: result}
		}
		if i == len(factors)-2 {
			l.compute(when, target, values, step)
		} else {
			product = l.define(model.Set{values}, step)
		}
	}
}

// division relies on a divisor that is never 0, even where the constraint is not enforced.
func (l *lowering) division(when condition, op model.Op, f message.Function) {
	x, y := l.variable(sumOf(&f.Exprs[0])), l.variable(sumOf(&f.Exprs[1]))
	reach := magnitude(l.bounds(x))
	l.compute(when, sumOf(f.Target), model.Interval{Lo: -reach, Hi: reach}, func(result model.Var) model.Relation {
		return model.Arithmetic{Op: op, X: x, Y: y, Result: result}
	})
}

// partsOf reads either form of an element constraint.
func partsOf(e *message.Element) (index, target sum, items []sum) {
	if len(e.Vars) > 0 {
		return just(model.Var(e.Index)), just(model.Var(e.Target)), sumsOf(e.Vars, nil)
	}
	return sumOf(e.LinearIndex), sumOf(e.LinearTarget), sumsOf(nil, e.Exprs)
}

func (l *lowering) element(when condition, e *message.Element) {
	index, target, items := partsOf(e)
	var constants []model.Value
	values := l.rangeOf(items[0])
	for _, item := range items {
		r := l.rangeOf(item)
		values = (model.Interval{Lo: min(values.Lo, r.Lo), Hi: max(values.Hi, r.Hi)})
		if r.Lo == r.Hi && abs(r.Lo) <= largestValue {
			constants = append(constants, r.Lo)
		}
	}
	// The relation confines its index, so it belongs to this constraint even where it only computes a helper.
	place, result := l.orElse(when, index, 0), model.Var(0)
	if len(when) == 0 {
		result = l.variable(target)
	} else {
		result = l.newHelper(model.Set{values})
		l.equate(when, target, just(result))
	}
	if len(constants) == len(items) {
		l.require(model.Lookup{Items: constants, Index: place, Result: result})
	} else {
		l.require(model.Element{Items: l.variables(items), Index: place, Result: result})
	}
}
