package model

import "errors"

// Term is Coef times Var.
type Term struct {
	Coef Value
	Var  Var
}

// Comparison relates a sum to a constant.
type Comparison uint8

// The comparisons.
const (
	AtMost Comparison = iota
	Equal
	NotEqual
	AtLeast
)

// Linear compares the sum of Terms with RHS, in exact arithmetic.
type Linear struct {
	Terms []Term
	Is    Comparison
	RHS   Value
}

// Holds implements [Relation].
func (r Linear) Holds(a Assignment) bool {
	var sum exactSum
	for _, t := range r.Terms {
		sum.add(t.Coef, a[t.Var])
	}
	switch sign := sum.compare(r.RHS); r.Is {
	case AtMost:
		return sign <= 0
	case Equal:
		return sign == 0
	case NotEqual:
		return sign != 0
	default:
		return sign >= 0
	}
}

// MapVars implements [Relation].
func (r Linear) MapVars(f func(Var) Var) Relation {
	terms := make([]Term, len(r.Terms))
	for i, t := range r.Terms {
		terms[i] = Term{t.Coef, f(t.Var)}
	}
	return Linear{terms, r.Is, r.RHS}
}

func (r Linear) validate([]Set) error {
	if r.Is > AtLeast {
		return errors.New("unknown comparison")
	}
	tooLow := r.RHS < -Infinity
	for _, t := range r.Terms {
		tooLow = tooLow || t.Coef < -Infinity
	}
	if tooLow {
		return errors.New("-2^63 is outside the integer range")
	}
	return nil
}

// Arithmetic holds if Result is X Op Y, where Op is [OpMul], [OpDiv], [OpMod]
// or [OpPow]. It fails where the operation is undefined.
type Arithmetic struct {
	Op           Op
	X, Y, Result Var
}

// Holds implements [Relation].
func (r Arithmetic) Holds(a Assignment) bool {
	result, defined := r.Op.apply(a[r.X], a[r.Y])
	return defined && result == a[r.Result]
}

// MapVars implements [Relation].
func (r Arithmetic) MapVars(f func(Var) Var) Relation {
	return Arithmetic{r.Op, f(r.X), f(r.Y), f(r.Result)}
}

func (r Arithmetic) validate([]Set) error {
	if r.Op != OpMul && r.Op != OpDiv && r.Op != OpMod && r.Op != OpPow {
		return errors.New("the operation is not one of mul, div, mod and pow")
	}
	return nil
}

// Abs holds if Result is the absolute value of X.
type Abs struct{ X, Result Var }

// Holds implements [Relation].
func (r Abs) Holds(a Assignment) bool { return a[r.Result] == max(a[r.X], -a[r.X]) }

// MapVars implements [Relation].
func (r Abs) MapVars(f func(Var) Var) Relation { return Abs{f(r.X), f(r.Result)} }

func (Abs) validate([]Set) error { return nil }

// Extremum holds if Result is the greatest of Vars, or the least if Least is
// set. It fails on an empty list.
type Extremum struct {
	Vars   []Var
	Result Var
	Least  bool
}

// Holds implements [Relation].
func (r Extremum) Holds(a Assignment) bool {
	return len(r.Vars) > 0 && a[r.Result] == a[r.Vars[firstExtreme(r.Vars, r.Least, a)]]
}

// MapVars implements [Relation].
func (r Extremum) MapVars(f func(Var) Var) Relation {
	return Extremum{mapAll(r.Vars, f), f(r.Result), r.Least}
}

func (Extremum) validate([]Set) error { return nil }

// ArgExtremum holds if Index is the first place, counted from Base, where Vars
// is greatest, or least if Least is set. It fails on an empty list.
type ArgExtremum struct {
	Vars  []Var
	Index Var
	Base  Value
	Least bool
}

// Holds implements [Relation].
func (r ArgExtremum) Holds(a Assignment) bool {
	i, inRange := position(a[r.Index], r.Base, len(r.Vars))
	return inRange && i == firstExtreme(r.Vars, r.Least, a)
}

// MapVars implements [Relation].
func (r ArgExtremum) MapVars(f func(Var) Var) Relation {
	return ArgExtremum{mapAll(r.Vars, f), f(r.Index), r.Base, r.Least}
}

func (r ArgExtremum) validate([]Set) error { return checkBases(r.Base) }

func firstExtreme(vars []Var, least bool, a Assignment) int {
	best := 0
	for i, x := range vars {
		if least && a[x] < a[vars[best]] || !least && a[x] > a[vars[best]] {
			best = i
		}
	}
	return best
}

// Against returns the values that compare so with v.
func (c Comparison) Against(v Value) Set {
	switch c {
	case AtMost:
		return Range(-Infinity, v)
	case AtLeast:
		return Range(v, Infinity)
	case Equal:
		return Range(v, v)
	default:
		return Range(v, v).Complement()
	}
}
