package xcsp

import (
	"math/bits"

	"github.com/croque-solver/croque/engine/model"
)

// bounds encloses the values of an expression. An end that would overflow is infinite.
type bounds = model.Interval

func valuesIn(b bounds) model.Set { return model.Range(b.Lo, b.Hi) }

func boundsOf(s model.Set) bounds { return bounds{Lo: s.Min(), Hi: s.Max()} }

func (l *loader) bounds(x model.Var) bounds { return boundsOf(l.builder.Domain(x)) }

func hull(a, b bounds) bounds { return bounds{Lo: min(a.Lo, b.Lo), Hi: max(a.Hi, b.Hi)} }

// hullOf encloses the values of all of vars, of which there must be some.
func (l *loader) hullOf(vars []model.Var) bounds {
	b := l.bounds(vars[0])
	for _, x := range vars[1:] {
		b = hull(b, l.bounds(x))
	}
	return b
}

func point(v model.Value) bounds { return bounds{Lo: v, Hi: v} }

func negated(a bounds) bounds { return bounds{Lo: -a.Hi, Hi: -a.Lo} }

func magnitude(a bounds) model.Value { return max(a.Hi, -a.Lo) }

func isFinite(a bounds) bool { return magnitude(a) < model.Infinity }

func plus(a, b bounds) bounds {
	return bounds{Lo: -addUpper(-a.Lo, -b.Lo), Hi: addUpper(a.Hi, b.Hi)}
}

// addUpper adds two upper bounds.
func addUpper(x, y model.Value) model.Value {
	switch {
	case x == model.Infinity || y == model.Infinity || y > 0 && x > model.Infinity-y:
		return model.Infinity
	case y < 0 && x <= -model.Infinity-y:
		return 1 - model.Infinity
	}
	return x + y
}

func times(a, b bounds) bounds {
	p, q, r, s := multiply(a.Lo, b.Lo), multiply(a.Lo, b.Hi), multiply(a.Hi, b.Lo), multiply(a.Hi, b.Hi)
	return bounds{Lo: min(p, q, r, s, model.Infinity-1), Hi: max(p, q, r, s, 1-model.Infinity)}
}

func multiply(x, y model.Value) model.Value {
	high, low := bits.Mul64(uint64(max(x, -x)), uint64(max(y, -y)))
	switch {
	case high == 0 && low < uint64(model.Infinity):
		return x * y
	case x < 0 != (y < 0):
		return -model.Infinity
	}
	return model.Infinity
}

func absolute(a bounds) bounds { return bounds{Lo: max(a.Lo, -a.Hi, 0), Hi: magnitude(a)} }

func least(a, b bounds) bounds { return bounds{Lo: min(a.Lo, b.Lo), Hi: min(a.Hi, b.Hi)} }

func greatest(a, b bounds) bounds { return bounds{Lo: max(a.Lo, b.Lo), Hi: max(a.Hi, b.Hi)} }

func quotient(a, b bounds) bounds {
	switch {
	case b.Lo > 0 && isFinite(a):
		return bounds{Lo: min(a.Lo/b.Lo, a.Lo/b.Hi), Hi: max(a.Hi/b.Lo, a.Hi/b.Hi)}
	case b.Lo >= 0:
		return hull(a, point(0))
	}
	return hull(a, negated(a))
}

func remainder(a, b bounds) bounds {
	limit := max(magnitude(b)-1, 0)
	if !isFinite(b) {
		limit = model.Infinity
	}
	return bounds{Lo: max(min(a.Lo, 0), -limit), Hi: min(max(a.Hi, 0), limit)}
}

func power(base, exponent bounds) bounds {
	limit := model.Value(1)
	for range min(exponent.Hi, 64) {
		limit = multiply(limit, max(magnitude(base), 1))
	}
	if base.Lo >= 0 || exponent.Lo == exponent.Hi && exponent.Lo%2 == 0 {
		return bounds{Lo: 0, Hi: limit}
	}
	return bounds{Lo: -limit, Hi: limit}
}

// estimator bounds the expressions of one formula.
type estimator struct {
	builder *model.Builder
	vars    []model.Var
	// mayBeUndefined is set once a part may divide by zero or overflow.
	mayBeUndefined bool
}

func (s *estimator) bounds(e *model.Expr) bounds {
	switch e.Op {
	case model.OpConst:
		return point(e.Value)
	case model.OpArg:
		return boundsOf(s.builder.Domain(s.vars[e.Value]))
	default:
	}
	b := s.combine(e.Op, mapSlice(e.Args, s.bounds))
	s.mayBeUndefined = s.mayBeUndefined || !isFinite(b)
	return b
}

func (s *estimator) combine(op model.Op, operands []bounds) bounds {
	first, last := operands[0], operands[len(operands)-1]
	switch op {
	case model.OpNeg:
		return negated(first)
	case model.OpAbs:
		return absolute(first)
	case model.OpSub:
		return plus(first, negated(last))
	case model.OpDiv, model.OpMod:
		s.mayBeUndefined = s.mayBeUndefined || absolute(last).Lo == 0
		if op == model.OpDiv {
			return quotient(first, last)
		}
		return remainder(first, last)
	case model.OpPow:
		s.mayBeUndefined = s.mayBeUndefined || absolute(first).Lo == 0 && last.Lo < 0
		return power(first, last)
	case model.OpIf:
		return hull(operands[1], last)
	case model.OpAdd:
		return fold(s.watched(plus), operands)
	case model.OpMul:
		return fold(s.watched(times), operands)
	case model.OpMin:
		return fold(least, operands)
	case model.OpMax:
		return fold(greatest, operands)
	default:
		return bounds{Lo: 0, Hi: 1}
	}
}

// watched notes a partial result that may overflow, even if the whole cannot.
func (s *estimator) watched(combine func(a, b bounds) bounds) func(a, b bounds) bounds {
	return func(a, b bounds) bounds {
		result := combine(a, b)
		s.mayBeUndefined = s.mayBeUndefined || !isFinite(result)
		return result
	}
}

func fold(combine func(a, b bounds) bounds, operands []bounds) bounds {
	result := operands[0]
	for _, b := range operands[1:] {
		result = combine(result, b)
	}
	return result
}
