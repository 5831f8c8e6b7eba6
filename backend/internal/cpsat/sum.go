package cpsat

import (
	"math"
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// largestValue is the engine's limit on the magnitude of a variable.
	largestValue = 1 << 61
	// largestSum is CP-SAT's limit on the magnitude of a variable or a sum.
	largestSum = math.MaxInt64 / 2
)

// sum is a linear expression.
type sum struct {
	terms  []model.Term
	offset model.Value
}

func sumOf(e *message.Expression) sum {
	if e == nil {
		return sum{}
	}
	s := sum{make([]model.Term, 0, len(e.Vars)), model.Value(e.Offset)}
	for i, x := range e.Vars {
		if e.Coeffs[i] != 0 {
			s.terms = append(s.terms, model.Term{Coef: model.Value(e.Coeffs[i]), Var: model.Var(x)})
		}
	}
	return s
}

// sumsOf reads a list that the file has either as variables or as expressions. The variable -i-1 is minus variable i.
func sumsOf(vars []int32, exprs []message.Expression) []sum {
	sums := make([]sum, 0, len(vars)+len(exprs))
	for _, reference := range vars {
		if x := literalOf(reference); x.Negated() {
			sums = append(sums, just(x.Var()).negated())
		} else {
			sums = append(sums, just(x.Var()))
		}
	}
	for i := range exprs {
		sums = append(sums, sumOf(&exprs[i]))
	}
	return sums
}

func just(x model.Var) sum { return sum{terms: []model.Term{{Coef: 1, Var: x}}} }

// countOf is the number of true literals.
func countOf(lits ...model.Lit) sum {
	s := sum{terms: make([]model.Term, len(lits))}
	for i, l := range lits {
		s.terms[i] = model.Term{Coef: 1, Var: l.Var()}
		if l.Negated() {
			s.terms[i].Coef, s.offset = -1, s.offset+1
		}
	}
	return s
}

func (s sum) times(factor model.Value) sum {
	scaled := sum{slices.Clone(s.terms), s.offset * factor}
	for i := range scaled.terms {
		scaled.terms[i].Coef *= factor
	}
	return scaled
}

func (s sum) negated() sum    { return s.times(-1) }
func (s sum) plus(t sum) sum  { return sum{slices.Concat(s.terms, t.terms), s.offset + t.offset} }
func (s sum) minus(t sum) sum { return s.plus(t.negated()) }

// merged has each variable once. It is for short sums.
func (s sum) merged() sum {
	merged := sum{offset: s.offset}
	for _, t := range s.terms {
		if i := slices.IndexFunc(merged.terms, func(u model.Term) bool { return u.Var == t.Var }); i >= 0 {
			merged.terms[i].Coef += t.Coef
		} else {
			merged.terms = append(merged.terms, t)
		}
	}
	merged.terms = slices.DeleteFunc(merged.terms, func(t model.Term) bool { return t.Coef == 0 })
	return merged
}

func literalOf(reference int32) model.Lit {
	if reference < 0 {
		return model.Var(^reference).False()
	}
	return model.Var(reference).True()
}

func literalsOf(references []int32) []model.Lit {
	lits := make([]model.Lit, len(references))
	for i, reference := range references {
		lits[i] = literalOf(reference)
	}
	return lits
}

func negations(lits []model.Lit) []model.Lit {
	negated := make([]model.Lit, len(lits))
	for i, l := range lits {
		negated[i] = l.Not()
	}
	return negated
}

// setOf reads a valid domain.
func setOf(ends []int64) model.Set {
	set := make(model.Set, 0, len(ends)/2)
	for pair := range slices.Chunk(ends, 2) {
		if pair[1] != math.MinInt64 {
			set = append(set, model.Interval{Lo: max(model.Value(pair[0]), -model.Infinity), Hi: model.Value(pair[1])})
		}
	}
	return set
}

// endsOf writes a domain.
func endsOf(set model.Set) []int64 {
	ends := make([]int64, 0, 2*len(set))
	for _, part := range set {
		ends = append(ends, int64(part.Lo), int64(part.Hi))
	}
	return ends
}

// image returns sign × v + offset for each v of a set. What would overflow is cut off.
func image(set model.Set, sign, offset model.Value) model.Set {
	parts := make([]model.Interval, len(set))
	for i, part := range set {
		lo, hi := cappedSum(sign*part.Lo, offset), cappedSum(sign*part.Hi, offset)
		parts[i] = model.Interval{Lo: min(lo, hi), Hi: max(lo, hi)}
	}
	return model.Union(parts...)
}

// cappedSum stops at ±[model.Infinity], and stays there.
func cappedSum(a, b model.Value) model.Value {
	switch {
	case abs(a) == model.Infinity:
		return a
	case abs(b) == model.Infinity:
		return b
	case b > 0 && a > model.Infinity-b:
		return model.Infinity
	case b < 0 && a < -model.Infinity-b:
		return -model.Infinity
	}
	return a + b
}

// cappedProduct stops at ±[model.Infinity].
func cappedProduct(a, b model.Value) model.Value {
	if high, low := bits.Mul64(uint64(abs(a)), uint64(abs(b))); high == 0 && low < math.MaxInt64 {
		return a * b
	} else if (a < 0) == (b < 0) {
		return model.Infinity
	}
	return -model.Infinity
}

func abs(v model.Value) model.Value { return max(v, -v) }

func magnitude(r model.Interval) model.Value { return max(-r.Lo, r.Hi) }

// rangeOf returns the least and the greatest value of a sum, as far as the bounds of its variables show.
func rangeOf(s sum, bounds func(model.Var) model.Interval) model.Interval {
	r := model.Interval{Lo: s.offset, Hi: s.offset}
	for _, t := range s.terms {
		term := productRange(bounds(t.Var), model.Interval{Lo: t.Coef, Hi: t.Coef})
		r = model.Interval{Lo: cappedSum(r.Lo, term.Lo), Hi: cappedSum(r.Hi, term.Hi)}
	}
	return r
}

func productRange(x, y model.Interval) model.Interval {
	a, b, c, d := cappedProduct(x.Lo, y.Lo), cappedProduct(x.Lo, y.Hi), cappedProduct(x.Hi, y.Lo), cappedProduct(x.Hi, y.Hi)
	return model.Interval{Lo: min(a, b, c, d), Hi: max(a, b, c, d)}
}

func gcd(a, b model.Value) model.Value {
	for b != 0 {
		a, b = b, a%b
	}
	return abs(a)
}
