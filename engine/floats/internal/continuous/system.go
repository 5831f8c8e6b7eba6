package continuous

import (
	"math"
	"math/big"

	"github.com/croque-solver/croque/engine/floats/internal/interval"
	"github.com/croque-solver/croque/engine/model"
)

// Column indexes [System.Columns].
type Column int32

// Variable is a real from Lo to Hi, where nil is an open end, or else an integer of the model.
type Variable struct {
	Lo, Hi *big.Rat
	// LoTie and HiTie are how far those lie beyond the rounded ends that were given. A solution goes there only if it must.
	LoTie, HiTie float64
	IsInteger    bool
	Integer      model.Var
	// origin is the whole number from which a solver measures the column.
	origin float64
}

// Number is a rational, with the float that is nearest to it.
type Number struct {
	near  float64
	exact *big.Rat // nil if near is exact
}

// NumberOf returns r as a number.
func NumberOf(r *big.Rat) Number {
	near, isExact := r.Float64()
	if isExact {
		return Number{near: near}
	}
	return Number{interval.Interval{Lo: -math.MaxFloat64, Hi: math.MaxFloat64}.Clamp(near), r}
}

func wholeNumber(v model.Value) Number { return NumberOf(new(big.Rat).SetInt64(int64(v))) }

func (n Number) enclosure() interval.Interval {
	if n.exact == nil {
		return interval.Point(n.near)
	}
	return interval.Interval{Lo: math.Nextafter(n.near, -inf), Hi: math.Nextafter(n.near, inf)}
}

func (n Number) rat() *big.Rat {
	if n.exact == nil {
		return ratOf(n.near)
	}
	return n.exact
}

func ratOf(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

var inf = math.Inf(1)

// Term is Coef times a column.
type Term struct {
	Coef   Number
	Column Column
}

// Comparison relates a row's sum to its right side.
type Comparison uint8

// The comparisons.
const (
	AtMost Comparison = iota
	Below
	Equal
)

// Row is a linear constraint, which names no column twice. A guarded one holds if its guard is true.
type Row struct {
	Terms     []Term
	Is        Comparison
	RHS       Number
	IsGuarded bool
	Guard     model.Lit
	Tie       Tie
}

// Tie is how near to its right side a sum counts as equal to it, because the row's numbers were rounded before
// they were given. It does so within Least, and may do so within Most. Both are 0 if the numbers are exact.
type Tie struct{ Least, Most float64 }

// limit encloses the right side as a proof must take it.
func (r *Row) limit() interval.Interval {
	switch {
	case r.Tie.Most == 0:
		return r.RHS.enclosure()
	case r.Is == Below:
		return r.RHS.enclosure().Sub(interval.Point(r.Tie.Least))
	}
	return r.RHS.enclosure().Add(interval.Interval{Lo: -r.Tie.Most, Hi: r.Tie.Most})
}

// excess returns the sum at a point less the right side, and the size that its rounding is relative to.
func (r *Row) excess(point []float64) (excess, size float64) {
	excess, size = -r.RHS.near, max(1, math.Abs(r.RHS.near))
	for _, t := range r.Terms {
		term := t.Coef.near * point[t.Column]
		excess, size = excess+term, max(size, math.Abs(term))
	}
	return excess, size
}

// violation returns how far an excess is from meeting the row, were it not strict.
func (r *Row) violation(excess float64) float64 {
	if r.Is == Equal {
		return math.Abs(excess)
	}
	return max(excess, 0)
}

func (r *Row) activity(b box) interval.Interval {
	var sum interval.Interval
	for _, t := range r.Terms {
		sum = sum.Add(b[t.Column].Mul(t.Coef.enclosure()))
	}
	return sum
}

// Shape is the kind of a [Curve].
type Shape uint8

// The shapes.
const (
	Product    Shape = iota // Z is X times Y
	Power                   // Z is X to the power Y
	Elementary              // Z is Function of X, and Y is X
)

// Curve is a constraint that is not linear. Its columns are distinct, save as its shape says.
type Curve struct {
	Shape    Shape
	Function *interval.Function
	X, Y, Z  Column
}

// Phase asks that columns be split until none is wider than Precision.
type Phase struct {
	Columns    []Column
	Precision  float64
	Select     model.Selector
	UpperFirst bool
}

// System is an integer model with reals.
type System struct {
	// Integers has the outputs and the search phases. Its objective is not read.
	Integers *model.Model
	Columns  []Variable
	Rows     []Row
	Curves   []Curve
	// Cost is the column to optimise, unless Sense is [model.Satisfy].
	Cost  Column
	Sense model.Sense
	// Shown are the reals on which two solutions may differ.
	Shown  []Column
	Phases []Phase

	columnOf map[model.Var]Column
}

// Add returns a new column.
func (s *System) Add(v Variable) Column {
	s.Columns = append(s.Columns, v)
	return Column(len(s.Columns) - 1)
}

// Equate states that two columns are equal.
func (s *System) Equate(a, b Column) {
	var sum Sum
	sum.Add(big.NewRat(1, 1), a)
	sum.Add(big.NewRat(-1, 1), b)
	s.Rows = append(s.Rows, Row{Terms: sum.Terms(), Is: Equal})
}

// Twin returns a new column that equals j.
func (s *System) Twin(j Column) Column {
	twin := s.Add(Variable{})
	s.Equate(j, twin)
	return twin
}

// ColumnOf returns the one column of an integer variable.
func (s *System) ColumnOf(x model.Var) Column {
	if _, known := s.columnOf[x]; !known {
		if s.columnOf == nil {
			s.columnOf = map[model.Var]Column{}
		}
		s.columnOf[x] = s.Add(Variable{IsInteger: true, Integer: x})
	}
	return s.columnOf[x]
}

// box has an interval for each column.
type box []interval.Interval

// declared returns the outward-rounded domains.
func (s *System) declared() box {
	b := make(box, len(s.Columns))
	for j, v := range s.Columns {
		b[j] = interval.All
		if v.IsInteger {
			b[j] = hullOf(s.Integers.Domain(v.Integer), model.Value(v.origin))
		}
		if v.Lo != nil {
			b[j].Lo = interval.OfRat(v.Lo).Lo
		}
		if v.Hi != nil {
			b[j].Hi = interval.OfRat(v.Hi).Hi
		}
	}
	return b
}

func hullOf(domain model.Set, origin model.Value) interval.Interval {
	if domain.IsEmpty() {
		return interval.Empty
	}
	return between(moved(domain.Min(), -origin), moved(domain.Max(), -origin))
}

// moved adds to an end of a domain, unless that is open.
func moved(end, by model.Value) model.Value {
	if end <= -model.Infinity || end >= model.Infinity {
		return end
	}
	return end + by
}

func between(lo, hi model.Value) interval.Interval {
	x := interval.All
	if lo > -model.Infinity {
		x.Lo = interval.OfInt(int64(lo)).Lo
	}
	if hi < model.Infinity {
		x.Hi = interval.OfInt(int64(hi)).Hi
	}
	return x
}

// isSettled reports whether x is as narrow as rounding lets a single number be.
func isSettled(x interval.Interval) bool {
	const rounding = 1e-15
	return x.IsBounded() && x.Width() <= rounding*x.Magnitude()
}
