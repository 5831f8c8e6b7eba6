package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// Value is an exact integer.
type Value = model.Value

// Column numbers a variable, which is an integer unless the [Box] says that it is a real.
type Column int32

// Term is Coef times a column.
type Term struct {
	Coef   Value
	Column Column
}

// Row says that the sum of Terms, which are in the order of their columns, lies
// between Lo and Hi. A side that says nothing is the sum's own limit.
type Row struct {
	Terms  []Term
	Lo, Hi Value
	// Magnitude bounds the size of both sides and of every partial sum.
	Magnitude float64
	// HasReals is set if the sum need not be whole.
	HasReals bool
}

// MostMagnitude leaves room in a machine word for the difference of two sums.
const MostMagnitude = 1 << 60

// At returns the sum of the row's terms at the given values.
func (r *Row) At(values []float64) float64 {
	var sum float64
	for _, t := range r.Terms {
		sum += float64(t.Coef) * values[t.Column]
	}
	return sum
}

// Holds reports whether values within the box satisfy the row.
func (r *Row) Holds(values []Value) bool {
	var sum Value
	for _, t := range r.Terms {
		sum += t.Coef * values[t.Column]
	}
	return r.Lo <= sum && sum <= r.Hi
}

// Norm returns the Euclidean length of the coefficients.
func (r *Row) Norm() float64 {
	var squares float64
	for _, t := range r.Terms {
		squares += float64(t.Coef) * float64(t.Coef)
	}
	return math.Sqrt(squares)
}

// Box holds bounds that each column keeps in every solution.
type Box struct {
	Lo, Hi []Value
	// reals may end early.
	reals []bool
}

// MarkReal lets a column take any value between its bounds. It must be the last so far.
func (b *Box) MarkReal(c Column) {
	b.reals = append(append(b.reals, make([]bool, int(c)-len(b.reals))...), true)
}

// IsReal reports whether a column has been marked as one.
func (b *Box) IsReal(c Column) bool { return int(c) < len(b.reals) && b.reals[c] }

// HasReals reports whether any has.
func (b *Box) HasReals() bool { return b.reals != nil }

// Reach returns the greatest size that a column can have, and at least 1.
func (b *Box) Reach(c Column) float64 { return float64(max(1, b.Hi[c], -b.Lo[c])) }

func (b *Box) isBinary(c Column) bool { return b.Hi[c]-b.Lo[c] == 1 && !b.IsReal(c) }

// Affine is Offset plus Coef times a column; with a Coef of 0 it is a constant.
type Affine struct {
	Term
	Offset Value
}

// Constant returns the expression that is always v.
func Constant(v Value) Affine { return Affine{Offset: v} }

// Neg returns -x.
func (x Affine) Neg() Affine { return Affine{Term{-x.Coef, x.Column}, -x.Offset} }

// Not returns 1 - x.
func (x Affine) Not() Affine { return Affine{Term{-x.Coef, x.Column}, 1 - x.Offset} }

// At returns the value of x at a point.
func (x Affine) At(values []float64) float64 {
	if x.Coef == 0 {
		return float64(x.Offset)
	}
	return float64(x.Offset) + float64(x.Coef)*values[x.Column]
}

// Range returns the least and the greatest value of x.
func (b *Box) Range(x Affine) (lo, hi Value) {
	if x.Coef == 0 {
		return x.Offset, x.Offset
	}
	lo, hi = x.Coef*b.Lo[x.Column], x.Coef*b.Hi[x.Column]
	return x.Offset + min(lo, hi), x.Offset + max(lo, hi)
}

// Draft is a sum under construction. It notices if it grows too large to be exact.
type Draft struct {
	*Box
	terms     []Term
	constant  Value
	magnitude float64
}

// Add adds coef times x.
func (d *Draft) Add(coef Value, x Affine) *Draft {
	size := math.Abs(float64(x.Offset))
	d.constant += coef * x.Offset
	if x.Coef != 0 {
		size += math.Abs(float64(x.Coef)) * d.Reach(x.Column)
		d.terms = append(d.terms, Term{coef * x.Coef, x.Column})
	}
	d.magnitude += math.Abs(float64(coef)) * size
	return d
}

// Most returns the greatest value of the sum so far, or false if that may overflow.
func (d *Draft) Most() (Value, bool) {
	most := d.constant
	for _, t := range d.terms {
		most += max(t.Coef*d.Lo[t.Column], t.Coef*d.Hi[t.Column])
	}
	return most, d.magnitude < MostMagnitude
}

// Discard empties the draft.
func (d *Draft) Discard() { d.terms, d.constant, d.magnitude = d.terms[:0], 0, 0 }

// NonPositive empties the draft into the row "the sum is at most 0". It reports
// false if that is too large, or holds throughout the box.
func (d *Draft) NonPositive() (Row, bool) { return d.finish(false) }

// Zero is [Draft.NonPositive] for the row "the sum is 0".
func (d *Draft) Zero() (Row, bool) { return d.finish(true) }

func (d *Draft) finish(equation bool) (Row, bool) {
	defer d.Discard()
	if !(d.magnitude < MostMagnitude) {
		return Row{}, false
	}
	terms, divisor := d.merge()
	if len(terms) == 0 {
		return Row{}, false
	}
	hasReals := d.HasReals() && slices.ContainsFunc(terms, func(t Term) bool { return d.IsReal(t.Column) })
	if hasReals {
		divisor = num.GCD(d.constant, divisor)
	}
	row := Row{Terms: slices.Clone(terms), Hi: num.FloorDiv(-d.constant, divisor), HasReals: hasReals}
	var most Value
	for k, t := range terms {
		t.Coef /= divisor
		row.Terms[k] = t
		lo, hi := t.Coef*d.Lo[t.Column], t.Coef*d.Hi[t.Column]
		row.Lo, most = row.Lo+min(lo, hi), most+max(lo, hi)
		row.Magnitude += math.Abs(float64(t.Coef)) * d.Reach(t.Column)
	}
	row.Lo = min(row.Lo, row.Hi)
	if equation {
		row.Lo = row.Hi
	}
	row.Magnitude = max(row.Magnitude, math.Abs(float64(row.Hi)))
	return row, equation || most > row.Hi
}

// merge sorts the terms, joins those of one column and folds those that are
// fixed. It returns them with their greatest common divisor.
func (d *Draft) merge() (merged []Term, divisor Value) {
	slices.SortFunc(d.terms, func(a, b Term) int { return cmp.Compare(a.Column, b.Column) })
	merged = d.terms[:0]
	for k := 0; k < len(d.terms); {
		sum := Term{Column: d.terms[k].Column}
		for ; k < len(d.terms) && d.terms[k].Column == sum.Column; k++ {
			sum.Coef += d.terms[k].Coef
		}
		if d.Lo[sum.Column] == d.Hi[sum.Column] {
			d.constant += sum.Coef * d.Lo[sum.Column]
		} else if sum.Coef != 0 {
			merged, divisor = append(merged, sum), num.GCD(sum.Coef, divisor)
		}
	}
	return merged, divisor
}

// Tighten lowers each coefficient of an integer that is larger than it takes to satisfy a row
// of one side. That keeps the integer solutions, and gives a big-M its least value.
func (b *Box) Tighten(row *Row) {
	var least, most Value
	for _, t := range row.Terms {
		lo, hi := t.Coef*b.Lo[t.Column], t.Coef*b.Hi[t.Column]
		least, most = least+min(lo, hi), most+max(lo, hi)
	}
	if row.Lo > least && row.Hi >= most {
		row.Negate()
		least, most = -most, -least
	}
	excess := most - row.Hi
	if row.Lo > least || excess <= 0 {
		return
	}
	row.Lo = 0
	for k, t := range row.Terms {
		coef, lo, hi := min(max(t.Coef, -excess), excess), b.Lo[t.Column], b.Hi[t.Column]
		if b.IsReal(t.Column) {
			coef = t.Coef
		}
		row.Hi += max(coef*lo, coef*hi) - max(t.Coef*lo, t.Coef*hi)
		row.Lo += min(coef*lo, coef*hi)
		row.Terms[k].Coef = coef
	}
	row.Lo = min(row.Lo, row.Hi)
}

// Negate turns the row into the same statement about minus its sum.
func (r *Row) Negate() {
	for k := range r.Terms {
		r.Terms[k].Coef *= -1
	}
	r.Lo, r.Hi = -r.Hi, -r.Lo
}

// Hash is equal for rows with equal terms.
func (r *Row) Hash() uint64 {
	const multiplier = 0x9e3779b97f4a7c15
	var hash uint64
	for _, t := range r.Terms {
		hash = (hash ^ hash>>29 + uint64(t.Column)) * multiplier
		hash = (hash ^ hash>>29 + uint64(t.Coef)) * multiplier
	}
	return hash
}
