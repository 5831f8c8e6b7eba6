package encode

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

func (e *encoder) arithmetic(r model.Arithmetic) {
	x, y, result := e.of(r.X), e.of(r.Y), e.of(r.Result)
	switch {
	case r.Op == model.OpMul:
		e.multiply(result, x, y)
	case r.Op == model.OpPow && e.size(x) <= mostTuples/e.size(y):
		e.raise(result, x, y, e.never())
	default:
		value, defined := e.partial(r.Op, x, y)
		e.clause(defined)
		e.equalIf(e.Always, result, value)
	}
}

// multiply states that z = x * y.
func (e *encoder) multiply(z, x, y sum) {
	x, y = e.single(x), e.single(y)
	if e.size(x) > e.size(y) {
		x, y = y, x
	}
	if len(x.terms) == 0 {
		e.equalIf(e.Always, z, y.times(x.constant))
		return
	}
	if e.size(x) > e.Listed {
		// Long multiplication, by the last digit of x and the rest.
		lo, radix := e.least(x), Value(e.Listed)
		rest, digit := e.integer(0, (e.most(x)-lo)/radix), e.integer(0, radix-1)
		e.balance(e.Always, x, total(rest.times(radix), digit).plus(lo))
		e.balance(e.Always, z, total(e.product(rest, y).times(radix), e.product(digit, y), y.times(lo)))
		return
	}
	// Once y is shifted so that it is not negative, the product grows with x.
	shift := min(e.least(y), 0)
	z, y = z.minus(x.times(shift)), y.plus(-shift)
	for _, v := range e.values(x) {
		e.row(e.atMost(number(v), x), y.times(v), z)
		e.row(e.atMost(x, number(v)), z, y.times(v))
	}
}

func (e *encoder) product(x, y sum) sum {
	if len(x.terms) == 0 {
		return y.times(x.constant)
	} else if len(y.terms) == 0 {
		return x.times(y.constant)
	}
	var corners []Value
	for _, a := range []Value{e.least(x), e.most(x)} {
		for _, b := range []Value{e.least(y), e.most(y)} {
			corners = append(corners, number(a).times(b).constant)
		}
	}
	z := e.integer(slices.Min(corners), slices.Max(corners))
	e.multiply(z, x, y)
	return z
}

// maximize states that result is the greatest of items.
func (e *encoder) maximize(result sum, items []sum) {
	reaches := make([]Lit, len(items))
	for i, item := range items {
		reaches[i] = e.flag()
		e.atMostIf(e.Always, item, result)
		e.row(reaches[i], result, item)
		e.row(reaches[i].Not(), item.plus(1), result)
	}
	e.clause(reaches...)
}

func (e *encoder) maximum(items ...sum) sum {
	result := e.integer(slices.Max(each(items, e.least)), slices.Max(each(items, e.most)))
	e.maximize(result, items)
	return result
}

// oriented negates the items if the least is wanted, so that it becomes the greatest.
func oriented(least bool, items ...sum) []sum {
	if least {
		return each(items, func(s sum) sum { return s.times(-1) })
	}
	return items
}

func (e *encoder) abs(x sum) sum {
	if e.least(x) >= 0 {
		return x
	}
	result := e.integer(0, max(-e.least(x), e.most(x)))
	e.maximize(result, []sum{x, x.times(-1)})
	return result
}

func (e *encoder) choose(condition Lit, then, otherwise sum) sum {
	if e.IsTrue(condition) {
		return then
	} else if e.isFalse(condition) {
		return otherwise
	}
	result := e.integer(min(e.least(then), e.least(otherwise)), max(e.most(then), e.most(otherwise)))
	e.equalIf(condition, result, then)
	e.equalIf(condition.Not(), result, otherwise)
	return result
}

// partial returns x div y, x mod y or x to the power y. Where that is not defined, the value means nothing.
func (e *encoder) partial(op model.Op, x, y sum) (value sum, defined Lit) {
	x, y = e.single(x), e.single(y)
	if op == model.OpPow {
		return e.power(x, y)
	}
	dividend, divisor := e.abs(x), e.abs(y)
	if e.least(divisor) == 0 {
		divisor = e.maximum(divisor, number(1))
	}
	quotient, remainder := e.integer(0, e.most(dividend)/e.least(divisor)), e.integer(0, e.most(divisor)-1)
	e.balance(e.Always, dividend, total(e.product(quotient, divisor), remainder))
	e.atMostIf(e.Always, remainder.plus(1), divisor)
	value, negative := remainder, e.less(x, number(0))
	if op == model.OpDiv {
		value, negative = quotient, e.odd(e.less(y, number(0)), negative)
	}
	return e.choose(negative, value.times(-1), value), e.is(y, 0).Not()
}

func powerOf(base, exponent Value) (Value, bool) {
	operands := []*model.Expr{{Op: model.OpConst, Value: base}, {Op: model.OpConst, Value: exponent}}
	return (&model.Expr{Op: model.OpPow, Args: operands}).Eval(nil, nil)
}

func (e *encoder) power(x, y sum) (value sum, defined Lit) {
	const mostFactors = 60 // more would pass Largest
	if len(y.terms) == 0 && y.constant >= 0 && y.constant <= mostFactors && e.size(x) > e.Listed {
		value = number(1)
		for range y.constant {
			value = e.product(value, x)
		}
		return value, e.Always
	}
	if e.size(x) > mostTuples/e.size(y) {
		panic(tooWide)
	}
	var lo, hi Value
	for _, base := range e.values(x) {
		for _, exponent := range e.values(y) {
			if v, isDefined := powerOf(base, exponent); isDefined {
				lo, hi = min(lo, v), max(hi, v)
			}
		}
	}
	value, undefined := e.integer(lo, hi), e.flag()
	e.raise(value, x, y, undefined)
	return value, undefined.Not()
}

// raise states that undefined is true exactly if x to the power y is not defined, and that otherwise it is z.
func (e *encoder) raise(z, x, y sum, undefined Lit) {
	for _, base := range e.values(x) {
		for _, exponent := range e.values(y) {
			otherBase, otherExponent := e.is(x, base).Not(), e.is(y, exponent).Not()
			if v, isDefined := powerOf(base, exponent); isDefined {
				e.clause(otherBase, otherExponent, e.is(z, v))
				e.clause(otherBase, otherExponent, undefined.Not())
			} else {
				e.clause(otherBase, otherExponent, undefined)
			}
		}
	}
}
