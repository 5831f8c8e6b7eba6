package cuts

import (
	"math"
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
)

// This file has what rounding needs where some columns are reals. Along a path of flows or stocks,
// with each flow replaced by its switch, it finds flow covers and the inequalities of lot sizing.

// mostRealRows is the longest path of rows that is tried.
const mostRealRows = 8

// NoteSwitch keeps a row if it bounds a real by one integer. Such a row is of use to a cut even while the simplex does without it.
func (s *Separator) NoteSwitch(row *Row) {
	if !row.HasReals || len(row.Terms) != 2 {
		return
	}
	for k, t := range row.Terms {
		if !s.IsReal(row.Terms[1-k].Column) {
			s.switches[t.Column] = append(s.switches[t.Column], row)
		}
	}
}

func coefIn(row *Row, c Column) float64 {
	return float64(row.Terms[slices.IndexFunc(row.Terms, func(t Term) bool { return t.Column == c })].Coef)
}

// nearestSwitch returns the switch that a real is nearest to, unless a bound of its own is nearer, and the
// distance. Of a switch and a bound that are as near, it prefers the one whose distance has a positive
// weight in the sum, since rounding then drops it.
func (s *Separator) nearestSwitch(c Column, weight float64) (nearest *Row, distance float64) {
	distance = s.inside(c)
	for _, row := range s.switches[c] {
		slack, upper := s.slack(row)
		coef := coefIn(row, c)
		own, isDropped := slack/math.Abs(coef), weight*coef < 0 == upper
		if own < distance-tolerance || own < distance+tolerance && isDropped {
			nearest, distance = row, own
		}
	}
	return nearest, distance
}

// followReals adds rows to a first one until the sum, of either sign, has a rounding that cuts.
func (a *aggregation) followReals(start *Row) {
	if len(start.Terms) == 2 && len(a.switches[start.Terms[0].Column])+len(a.switches[start.Terms[1].Column]) > 0 {
		return
	}
	path := []Weighted{{start, 1}}
	for len(path) <= mostRealRows {
		multiples, flows := a.realsOf(path)
		if len(flows) > a.Longest {
			return
		}
		if upwards, downwards := a.roundSwitched(path, flows, 1), a.roundSwitched(path, flows, -1); upwards || downwards {
			return
		}
		next, furthest := Weighted{}, tolerance
		for _, f := range flows {
			_, distance := a.nearestSwitch(f.column, 0)
			// A real that weighs little in the sum is in no cut's way.
			if distance *= math.Abs(f.weight) * (1 + a.random.Float64()); distance <= furthest {
				continue
			}
			if o, has := a.tightestRow(f.column, multiples); has {
				next, furthest = Weighted{o.row, -f.weight / float64(o.coef)}, distance
			}
		}
		if next.Row == nil {
			return
		}
		path = append(path, next)
	}
}

// flow is a real with its weight in a sum of rows.
type flow struct {
	column Column
	weight float64
}

// realsOf returns the rows of a path with whole multipliers, and the reals that do not cancel in their sum.
func (a *aggregation) realsOf(path []Weighted) (multiples []Multiple, flows []flow) {
	const cancelled = 1e-9
	for _, w := range path {
		multiples = append(multiples, Multiple{Row: w.Row})
		for _, t := range w.Row.Terms {
			a.dense[t.Column] += w.Weight * float64(t.Coef)
		}
		a.Work += 4 * int64(len(w.Row.Terms))
	}
	for _, w := range path {
		for _, t := range w.Row.Terms {
			if weight := a.dense[t.Column]; a.IsReal(t.Column) && math.Abs(weight) > cancelled*math.Abs(w.Weight*float64(t.Coef)) {
				flows = append(flows, flow{t.Column, weight})
			}
			a.dense[t.Column] = 0
		}
	}
	return multiples, flows
}

// roundSwitched rounds the sum of a path, with each real that is near to a switch replaced by it.
func (a *aggregation) roundSwitched(path []Weighted, flows []flow, sign float64) bool {
	rows := make([]Weighted, len(path), len(path)+len(flows))
	for i, w := range path {
		rows[i] = Weighted{w.Row, sign * w.Weight}
	}
	for _, f := range flows {
		row, _ := a.nearestSwitch(f.column, sign*f.weight)
		if row != nil && !slices.ContainsFunc(path, func(w Weighted) bool { return w.Row == row }) {
			rows = append(rows, Weighted{row, -sign * f.weight / coefIn(row, f.column)})
		}
	}
	a.Work += 20 * int64(len(rows)+len(flows))
	return a.load(Round(rows, Scale(rows, 0, gomoryMagnitude), nil)) && a.round()
}

// roundMixed offers the mixed-integer rounding of a base with reals. It is exact, and has coefficients as large as the base's.
func (s *Separator) roundMixed(divisor Value, family Family) bool {
	// A right side that is all but whole gives a cut that is mostly the simplex's error.
	const leastFraction = 0.005
	k := &s.base
	quotient := num.FloorDiv(k.rhs, divisor)
	remainder := k.rhs - quotient*divisor
	if float64(min(remainder, divisor-remainder)) < leastFraction*float64(divisor) {
		return false
	}
	s.draft.Add(remainder-divisor, Constant(quotient))
	for i := range k.items {
		it := &k.items[i]
		coef := min(it.coef, 0)
		if !it.isReal {
			whole := num.FloorDiv(it.coef, divisor)
			coef = whole*(divisor-remainder) + max(0, it.coef-whole*divisor-remainder)
		}
		s.addItem(coef, it)
	}
	s.Work += 20 * int64(len(k.items))
	return s.offer(family)
}

// shorten divides "the draft is at most 0" until its coefficients suit the simplex. Each is rounded the way
// that costs nothing at the bound that its column is nearer to, or else to 0, and the constant makes up for that.
func (s *Separator) shorten() {
	d := &s.draft
	if !(d.magnitude < MostMagnitude) {
		return
	}
	terms, common := d.merge()
	largest, violation := Value(0), float64(d.constant)
	for _, t := range terms {
		largest, violation = max(largest, num.Abs(t.Coef)), violation+float64(t.Coef)*s.Point[t.Column]
	}
	if d.terms = terms; largest/max(1, num.GCD(d.constant, common)) <= largestCoef {
		return
	}
	divisor := Value(1) << bits.Len64(uint64(largest/largestCoef))
	// A term is dropped if the simplex could hardly tell it from 0, or if it spans a mere sliver of the violation.
	const leastKept, sliver = 8, 1e-3
	for k, t := range terms {
		lo, hi := s.Lo[t.Column], s.Hi[t.Column]
		coef := num.FloorDiv(t.Coef, divisor)
		if num.Abs(coef) < leastKept || math.Abs(float64(t.Coef))*float64(hi-lo) < sliver*violation {
			coef = 0
		} else if 2*s.Point[t.Column] > float64(lo+hi) {
			coef = -num.FloorDiv(-t.Coef, divisor)
		}
		lost := t.Coef - coef*divisor
		d.constant += min(lost*lo, lost*hi)
		terms[k].Coef = coef
	}
	d.constant = num.FloorDiv(d.constant, divisor)
}
