package continuous

import (
	"math"
	"math/big"
	"slices"

	"github.com/croque-solver/croque/engine/floats/internal/interval"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// linearisation restates a system without curves in whole coefficients, for the engine's LP. Numbers
// that are short decimals or fractions are kept exactly, and the others are rounded outwards.
type linearisation struct {
	*round
	stated reals.System
	// integers has the columns that come first in stated, and place each column's number there.
	integers []Column
	place    map[Column]int32
	// A column of stated is factors times the one here.
	factors []float64
}

const (
	// farthestBound keeps a column within what the engine's simplex sees.
	farthestBound = 1 << 32
	// A real is counted in tenths, hundredths and so on until its declared bounds are whole, and
	// the others are leastSteps apart. That ends at farthestStep from 0, or at finestFactor.
	leastSteps, farthestStep, finestFactor = 100, 1 << 20, 1e12
)

// linearise returns the system with its cost in the given unit, or else what keeps the LP from it.
func (r *round) linearise(costUnit float64) (l *linearisation, obstacle string) {
	l = &linearisation{round: r, place: map[Column]int32{}}
	rows := slices.Clone(r.plain)
	var cost map[Column]*big.Rat
	var offset interval.Interval
	if r.hasRealCost() {
		rows, cost, offset = r.unfoldCost(rows)
	}
	isUsed := make([]bool, len(r.Columns))
	for i := range r.Rows {
		row := &r.Rows[i]
		for _, t := range row.Terms {
			isUsed[t.Column] = isUsed[t.Column] || r.Columns[t.Column].IsInteger
		}
		if !row.IsGuarded {
			continue
		}
		isUsed[r.columnOf[row.Guard.Var()]] = true
		for _, side := range row.sides() {
			if relaxed, useful := r.bigM(side, r.tight); useful {
				rows = append(rows, relaxed)
			} else if !(side.activity(r.tight).Hi-side.RHS.near <= mostBigM) {
				return nil, "a conditional constraint can be missed by more than 1e6"
			}
		}
	}
	for _, row := range rows {
		for _, t := range row.Terms {
			isUsed[t.Column] = true
		}
	}
	for j := range cost {
		isUsed[j] = true
	}
	for _, ofIntegers := range [...]bool{true, false} {
		for j, v := range r.Columns {
			if !isUsed[j] || v.IsInteger != ofIntegers {
				continue
			} else if !(r.tight[j].Magnitude() < farthestBound) {
				return nil, "a variable has no bounds within ±4e9"
			}
			rows = l.addColumn(Column(j), rows)
		}
	}
	for _, row := range rows {
		l.addRow(row)
	}
	if cost != nil {
		l.setCost(cost, offset, costUnit)
	}
	return l, ""
}

func (s *solver) hasRealCost() bool { return s.sign != 0 && !s.Columns[s.Cost].IsInteger }

// unfoldCost replaces each real of the cost that only one equation names by the rest of that equation.
// The equation goes if it says no more than that. The cost is at least the offset plus the weighted columns.
func (r *round) unfoldCost(plain []*Row) (rows []*Row, weights map[Column]*big.Rat, offset interval.Interval) {
	uses := map[Column][]*Row{}
	for i := range r.Rows {
		for _, t := range r.Rows[i].Terms {
			uses[t.Column] = append(uses[t.Column], &r.Rows[i])
		}
	}
	weights = map[Column]*big.Rat{r.Cost: ratOf(r.sign)}
	isGone := map[*Row]bool{}
	for queue := []Column{r.Cost}; len(queue) > 0; queue = queue[1:] {
		j := queue[0]
		left := slices.DeleteFunc(uses[j], func(row *Row) bool { return isGone[row] })
		if uses[j] = left; len(left) != 1 || weights[j] == nil || r.Columns[j].IsInteger || left[0].IsGuarded || left[0].Is != Equal {
			continue
		}
		row := left[0]
		own := row.Terms[slices.IndexFunc(row.Terms, func(t Term) bool { return t.Column == j })]
		if isGone[row] = r.impliesBounds(row, own); !isGone[row] && j != r.Cost {
			continue
		}
		multiple := new(big.Rat).Quo(weights[j], own.Coef.rat())
		offset = offset.Add(interval.OfRat(multiple).Mul(row.limit()))
		for _, t := range row.Terms {
			part := new(big.Rat).Mul(multiple, t.Coef.rat())
			if weights[t.Column] == nil {
				weights[t.Column] = part.Neg(part)
			} else {
				weights[t.Column].Sub(weights[t.Column], part)
			}
			if isGone[row] {
				queue = append(queue, t.Column)
			}
		}
		delete(weights, j)
	}
	return slices.DeleteFunc(plain, func(row *Row) bool { return isGone[row] }), weights, offset
}

// impliesBounds reports whether an equation keeps one of its columns within the declared domain, rounding aside.
func (r *round) impliesBounds(row *Row, own Term) bool {
	rest := Row{Terms: slices.DeleteFunc(slices.Clone(row.Terms), func(t Term) bool { return t.Column == own.Column })}
	reach, declared := row.RHS.enclosure().Sub(rest.activity(r.tight)).Div(own.Coef.enclosure()), r.whole[own.Column]
	noise := sharedError * min(reach.Magnitude(), farthestBound)
	return declared.Lo <= reach.Lo+noise && reach.Hi-noise <= declared.Hi
}

// addColumn appends to the rows a declared bound that the column's whole ones fall short of.
func (l *linearisation) addColumn(j Column, rows []*Row) []*Row {
	v, x := &l.Columns[j], l.tight[j]
	ends, isDeclared := [2]*big.Rat{ratOf(x.Lo), ratOf(x.Hi)}, [2]bool{v.Lo != nil && x.Lo == l.whole[j].Lo, v.Hi != nil && x.Hi == l.whole[j].Hi}
	for side, declared := range [2]*big.Rat{v.Lo, v.Hi} {
		if isDeclared[side] {
			ends[side] = declared
		}
	}
	factor := 1.0
	scaled := func(side int) *big.Rat { return new(big.Rat).Mul(ends[side], ratOf(factor)) }
	isCoarse := func(side int) bool {
		return !scaled(side).IsInt() && (isDeclared[side] || x.Width()*factor < leastSteps)
	}
	for (isCoarse(0) || isCoarse(1)) && 10*factor*x.Magnitude() < farthestStep && factor < finestFactor {
		factor *= 10
	}
	for side, sign := range [2]int64{-1, 1} {
		if isDeclared[side] && !scaled(side).IsInt() {
			rows = append(rows, &Row{Terms: []Term{{Number{near: float64(sign)}, j}}, RHS: NumberOf(new(big.Rat).Mul(ends[side], big.NewRat(sign, 1)))})
		}
	}
	l.place[j], l.factors = int32(len(l.factors)), append(l.factors, factor)
	l.stated.Columns = append(l.stated.Columns, reals.Column{Lo: floorOf(scaled(0)), Hi: ceilingOf(scaled(1)), Origin: model.Value(v.origin)})
	if v.IsInteger {
		l.integers = append(l.integers, j)
	}
	if l.witnessStands() {
		l.stated.Witness = append(l.stated.Witness, factor*l.witness.point[j].Mid())
	}
	return rows
}

func floorOf(x *big.Rat) model.Value {
	return model.Value(new(big.Int).Div(x.Num(), x.Denom()).Int64())
}

func ceilingOf(x *big.Rat) model.Value { return -floorOf(new(big.Rat).Neg(x)) }

func (l *linearisation) rangeOf(place int32) interval.Interval {
	c := l.stated.Columns[place]
	return interval.Interval{Lo: float64(c.Lo), Hi: float64(c.Hi)}
}

// addRow takes a strict row for one that is not, and leaves out one whose numbers are beyond all scales.
func (l *linearisation) addRow(row *Row) {
	magnitude := row.limit().Magnitude()
	for _, t := range row.Terms {
		place := l.place[t.Column]
		magnitude += math.Abs(t.Coef.near) / l.factors[place] * max(1, l.rangeOf(place).Magnitude())
	}
	if !(magnitude > 1/mostLoaded && magnitude < mostLoaded) {
		return
	}
	mostScale := reals.MostMagnitude / magnitude
	stated, isExact := l.exactRow(row, mostScale)
	if !isExact {
		stated = l.roundedRow(row, cuts.PowerBelow(mostScale))
	}
	if row.Is != Equal {
		stated.Lo = -model.Infinity
	}
	l.stated.Rows = append(l.stated.Rows, stated)
}

// exactRow multiplies a row by its common denominator, if that is small enough.
func (l *linearisation) exactRow(row *Row, mostScale float64) (stated reals.Row, fits bool) {
	if row.Tie.Most > 0 {
		return stated, false
	}
	numbers := make([]*big.Rat, 0, len(row.Terms)+1)
	for _, t := range row.Terms {
		coef := t.Coef.rat()
		if factor := l.factors[l.place[t.Column]]; factor != 1 {
			coef = new(big.Rat).Quo(coef, ratOf(factor))
		}
		numbers = append(numbers, coef)
	}
	numbers = append(numbers, row.RHS.rat())
	scale, part := big.NewInt(1), new(big.Int)
	for _, n := range numbers {
		scale.Mul(scale, part.Quo(n.Denom(), part.GCD(nil, nil, scale, n.Denom())))
		if !scale.IsInt64() || float64(scale.Int64()) > mostScale {
			return stated, false
		}
	}
	whole := func(n *big.Rat) model.Value {
		return model.Value(part.Mul(n.Num(), part.Quo(scale, n.Denom())).Int64())
	}
	for k, t := range row.Terms {
		stated.Terms = append(stated.Terms, reals.Term{Coef: whole(numbers[k]), Column: l.place[t.Column]})
	}
	stated.Hi = whole(numbers[len(row.Terms)])
	stated.Lo = stated.Hi
	return stated, true
}

// roundedRow gives the sides what the rounding of the coefficients may add to the sum. For an upper side alone, that is mostly nothing.
func (l *linearisation) roundedRow(row *Row, scale float64) (stated reals.Row) {
	sides := row.limit().Scale(scale)
	for _, t := range row.Terms {
		place := l.place[t.Column]
		coef, x := t.Coef.enclosure().Scale(scale).Div(interval.Point(l.factors[place])), l.rangeOf(place)
		whole := math.Round(coef.Mid())
		if row.Is != Equal {
			whole = understated(interval.Interval{Lo: math.Floor(coef.Lo), Hi: math.Ceil(coef.Hi)}, x)
		}
		sides = sides.Add(interval.Point(whole).Sub(coef).Mul(x))
		if whole != 0 {
			stated.Terms = append(stated.Terms, reals.Term{Coef: model.Value(whole), Column: place})
		}
	}
	stated.Lo, stated.Hi = model.Value(math.Floor(sides.Lo)), model.Value(math.Ceil(sides.Hi))
	return stated
}

// understated returns the end of a coefficient that makes its term least over most of x.
func understated(coef, x interval.Interval) float64 {
	if x.Mid() < 0 {
		return coef.Hi
	}
	return coef.Lo
}

func (l *linearisation) setCost(weights map[Column]*big.Rat, offset interval.Interval, unit float64) {
	l.stated.Costs, offset = make([]float64, len(l.factors)), offset.Div(interval.Point(unit))
	for j := range Column(len(l.Columns)) {
		if weights[j] == nil {
			continue
		}
		place := l.place[j]
		weight, x := interval.OfRat(weights[j]).Div(interval.Point(unit).Scale(l.factors[place])), l.rangeOf(place)
		l.stated.Costs[place] = understated(weight, x)
		offset = offset.Add(weight.Sub(interval.Point(l.stated.Costs[place])).Mul(x))
	}
	l.stated.CostOffset = offset.Lo
}
