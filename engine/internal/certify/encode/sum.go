package encode

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Largest bounds every sum of magnitudes in the system, so that no number in the formula overflows.
const Largest Value = 1 << 59

// sum is a linear expression. No variable is in two terms, and none is a constant.
type sum struct {
	terms    []Term
	constant Value
	// magnitude is at least the sum of the magnitudes of all that went into it.
	magnitude Value
}

func checked(magnitude Value) Value {
	if magnitude < 0 || magnitude > Largest {
		panic(tooWide)
	}
	return magnitude
}

func magnitudeProduct(a, b Value) Value {
	high, low := bits.Mul64(uint64(checked(max(a, -a))), uint64(checked(max(b, -b))))
	if high != 0 {
		panic(tooWide)
	}
	return checked(Value(low))
}

func number(v Value) sum { return sum{constant: v, magnitude: checked(max(v, -v))} }

func (s sum) times(factor Value) sum {
	if factor == 0 {
		return sum{}
	}
	scaled := sum{make([]Term, len(s.terms)), s.constant * factor, magnitudeProduct(s.magnitude, factor)}
	for i, t := range s.terms {
		scaled.terms[i] = signed(t.Coef*factor, t.X)
	}
	return scaled
}

func signed(coef Value, x View) Term {
	if coef < 0 {
		return Term{-coef, x.Negated()}
	}
	return Term{coef, x}
}

func (s sum) plus(v Value) sum {
	return sum{s.terms, s.constant + v, checked(s.magnitude + number(v).magnitude)}
}

func (s sum) minus(t sum) sum { return total(s, t.times(-1)) }

func total(parts ...sum) (whole sum) {
	var terms []Term
	for _, part := range parts {
		terms = append(terms, part.terms...)
		whole.constant += part.constant
		whole.magnitude = checked(whole.magnitude + part.magnitude)
	}
	slices.SortFunc(terms, func(a, b Term) int { return cmp.Compare(a.X, b.X) })
	whole.terms = terms[:0]
	for _, t := range terms {
		if last := len(whole.terms) - 1; last >= 0 && whole.terms[last].X.Var() == t.X.Var() {
			previous := whole.terms[last]
			if previous.X != t.X {
				previous.Coef = -previous.Coef
			}
			whole.terms, t = whole.terms[:last], signed(t.Coef+previous.Coef, t.X)
		}
		if t.Coef != 0 {
			whole.terms = append(whole.terms, t)
		}
	}
	return whole
}

func (e *encoder) view(x View) sum {
	lo, hi := e.Lower[x], e.Upper(x)
	if lo == hi {
		return number(lo)
	}
	return sum{terms: []Term{{1, x}}, magnitude: max(-lo, hi)}
}

func (e *encoder) of(x model.Var) sum { return e.view(ViewOf(x)) }

func (e *encoder) all(vars []model.Var) []sum { return each(vars, e.of) }

func each[From, To any](items []From, f func(From) To) []To {
	mapped := make([]To, len(items))
	for i, item := range items {
		mapped[i] = f(item)
	}
	return mapped
}

func (e *encoder) least(s sum) Value {
	least := s.constant
	for _, t := range s.terms {
		least += t.Coef * e.Lower[t.X]
	}
	return least
}

func (e *encoder) most(s sum) Value {
	most := s.constant
	for _, t := range s.terms {
		most += t.Coef * e.Upper(t.X)
	}
	return most
}

// single returns an equal sum of one term at most.
func (e *encoder) single(s sum) sum {
	if len(s.terms) <= 1 {
		return s
	}
	x := e.integer(e.least(s), e.most(s))
	e.balance(e.Always, x, s)
	return x
}

// size counts the values of a sum of one term at most.
func (e *encoder) size(s sum) int64 {
	if len(s.terms) == 0 {
		return 1
	}
	return e.domains[s.terms[0].X.Var()].Size()
}

// values lists the values of a sum of one term at most, in ascending order.
func (e *encoder) values(s sum) []Value {
	if len(s.terms) == 0 {
		return []Value{s.constant}
	}
	t := s.terms[0]
	values := slices.Collect(e.domains[t.X.Var()].Values())
	if t.X.IsNegation() {
		slices.Reverse(values)
		t.Coef = -t.Coef
	}
	return each(values, func(v Value) Value { return t.Coef*v + s.constant })
}
