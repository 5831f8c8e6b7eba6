package cuts

import (
	"math"
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
)

const (
	// mostDivisors and mostFlips bound the variants of one rounding that are tried.
	mostDivisors = 6
	mostFlips    = 6
	// gomoryMagnitude is what a row of the tableau is scaled up to.
	gomoryMagnitude = 1 << 56
)

// Gomory rounds the row of the tableau in which a basic column has the coefficient 1.
func (s *Separator) Gomory(column Column, rows []Weighted) {
	if !s.load(Round(rows, Scale(rows, 0, gomoryMagnitude), nil)) || len(s.base.items) > 3*s.Longest {
		return
	}
	if i := slices.IndexFunc(s.base.items, func(it item) bool { return it.row == nil && it.column == column }); i >= 0 {
		coef := s.base.items[i].coef
		s.roundBy(num.Abs(coef), Gomory)
	}
}

// Duals rounds the sum of rows that gives the bound. Where the columns in use cost about
// the same, that rounds up how many of them it takes.
func (s *Separator) Duals(rows []Weighted) {
	if s.load(Round(rows, Scale(rows, 0, gomoryMagnitude), nil)) && len(s.base.items) <= 3*s.Longest {
		s.round()
	}
}

// round offers the best mixed-integer rounding of the base that it can find (Marchand and Wolsey, 2001).
func (s *Separator) round() bool {
	k := &s.base
	var divisors []Value
	var inner []int
	isMixed := s.HasReals() && k.hasReals()
	for i, it := range k.items {
		if it.value <= tolerance || it.isReal {
			continue
		}
		if size := num.Abs(it.coef); (size > 1 || isMixed) && len(divisors) < mostDivisors && !slices.Contains(divisors, size) {
			divisors = append(divisors, size)
		}
		if it.row == nil && len(inner) < mostFlips {
			inner = append(inner, i)
		}
	}
	best, depth := Value(0), 0.0
	try := func(divisor Value) bool {
		own := s.depthBy(divisor)
		if own <= depth {
			return false
		}
		best, depth = divisor, own
		return true
	}
	for _, divisor := range divisors {
		try(divisor)
	}
	if best == 0 {
		return false
	}
	for divisor, halvings := best/2, 0; divisor > 1 && halvings < 3; divisor, halvings = divisor/2, halvings+1 {
		try(divisor)
	}
	for _, i := range inner {
		k.flip(i)
		if !try(best) {
			k.flip(i)
		}
	}
	return s.roundBy(best, Rounding)
}

// depthBy estimates the efficacy of rounding the base by a divisor.
func (s *Separator) depthBy(divisor Value) float64 {
	k := &s.base
	quotient := num.FloorDiv(k.rhs, divisor)
	if k.rhs == quotient*divisor {
		return 0
	}
	inverse := 1 / float64(divisor)
	fraction := float64(k.rhs-quotient*divisor) * inverse
	violation, squares, steepness := -float64(quotient), 0.0, 1/(1-fraction)
	for i := range k.items {
		ratio := float64(k.items[i].coef) * inverse
		coef := math.Floor(ratio)
		if k.items[i].isReal {
			coef = min(ratio, 0) * steepness
		} else if beyond := ratio - coef - fraction; beyond > 0 {
			coef += beyond * steepness
		}
		violation, squares = violation+coef*k.items[i].value, squares+coef*coef
	}
	s.Work += 2 * int64(len(k.items))
	if violation < leastViolation {
		return 0
	}
	return violation / math.Sqrt(squares)
}

// roundBy offers the mixed-integer rounding of the base by a divisor. Its
// coefficients are scaled and rounded down, which is valid since no item is negative.
func (s *Separator) roundBy(divisor Value, family Family) bool {
	const (
		// A coefficient that falls short of a multiple by noise is raised to it, at the cost of the right side.
		noise = 1e-6
		// The scale is such that rounding down costs about this share of one unit.
		loss                  = 0.01
		leastScale, mostScale = 600, 1 << 22
	)
	k := &s.base
	if s.HasReals() && k.hasReals() {
		return s.roundMixed(divisor, family)
	}
	rhs, total := k.rhs, 0.0
	raised := func(it *item) Value {
		if short := (num.FloorDiv(it.coef-1, divisor)+1)*divisor - it.coef; float64(short)*float64(it.width) < noise*float64(divisor) {
			return it.coef + short
		}
		return it.coef
	}
	for i := range k.items {
		it := &k.items[i]
		rhs, total = rhs+(raised(it)-it.coef)*it.width, total+it.value
	}
	quotient := num.FloorDiv(rhs, divisor)
	remainder := rhs - quotient*divisor
	if remainder == 0 {
		return false
	}
	scale := min(divisor-remainder, Value(min(max(total/loss, leastScale), mostScale)))
	s.draft.Add(-scale, Constant(quotient))
	for i := range k.items {
		coef := raised(&k.items[i])
		whole := num.FloorDiv(coef, divisor)
		if math.Abs(float64(whole))*float64(scale) > largestCut {
			s.draft.Discard()
			return false
		}
		high, low := bits.Mul64(uint64(max(0, coef-whole*divisor-remainder)), uint64(scale))
		part, _ := bits.Div64(high, low, uint64(divisor-remainder))
		s.addItem(whole*scale+Value(part), &k.items[i])
	}
	s.Work += 20 * int64(len(k.items))
	return s.offer(family)
}
