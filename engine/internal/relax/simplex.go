package relax

import "math"

// simplex is a dense bounded dual simplex. Its variables are the columns, and
// after them one for each row's sum. All are boxed, so any basis is dual feasible
// once each non-basic variable sits at the bound that its reduced cost favours;
// backtracking therefore needs no undoing.
//
// It works in floating point, and nothing that it says is trusted: its
// multipliers only choose which exact sum of rows to form.
type simplex struct {
	columns int
	lo, hi  []float64
	value   []float64
	// tableau[i] gives basic[i] in terms of the non-basic variables, and reduced the objective.
	tableau  [][]float64
	reduced  []float64
	basic    []int32
	nonBasic []int32
	// place is a variable's index in basic, or the complement of its index in nonBasic.
	place []int32
	costs []float64
	// stuck is the row that proved infeasibility, with the sign of its excess.
	stuck     int
	stuckSign float64
	pivots    int
	work      int64
}

const (
	feasibilityTolerance = 1e-6
	pivotTolerance       = 1e-7
	dualTolerance        = 1e-9
)

type status uint8

const (
	optimal status = iota
	infeasible
	unfinished // the objective is still a valid bound
)

// reset starts again from no rows, which also clears the rounding errors.
func (lp *simplex) reset() {
	n := lp.columns
	lp.lo, lp.hi, lp.value, lp.place = lp.lo[:n], lp.hi[:n], lp.value[:n], lp.place[:n]
	lp.tableau, lp.basic, lp.pivots = lp.tableau[:0], lp.basic[:0], 0
	copy(lp.reduced, lp.costs)
	for j := range n {
		lp.nonBasic[j], lp.place[j], lp.value[j] = int32(j), ^int32(j), lp.lo[j]
	}
}

// addRow adds a basic variable for a sum of columns.
func (lp *simplex) addRow(entries []entry, scale, lo, hi float64) {
	i := len(lp.tableau)
	if i < cap(lp.tableau) {
		lp.tableau = lp.tableau[:i+1]
	} else {
		lp.tableau = append(lp.tableau, nil)
	}
	if lp.tableau[i] == nil {
		lp.tableau[i] = make([]float64, lp.columns)
	}
	row, sum := lp.tableau[i], 0.0
	clear(row)
	for _, e := range entries {
		coef := float64(e.coef) * scale
		sum += coef * lp.value[e.column]
		if place := lp.place[e.column]; place < 0 {
			row[^place] += coef
		} else {
			addScaled(row, coef, lp.tableau[place])
			lp.work += int64(lp.columns / 8)
		}
	}
	lp.basic, lp.place = append(lp.basic, int32(len(lp.value))), append(lp.place, int32(i))
	lp.lo, lp.hi, lp.value = append(lp.lo, lo), append(lp.hi, hi), append(lp.value, sum)
}

func addScaled(to []float64, factor float64, from []float64) {
	from = from[:len(to)]
	for ; len(to) >= 4 && len(from) >= 4; to, from = to[4:], from[4:] {
		to[0] += factor * from[0]
		to[1] += factor * from[1]
		to[2] += factor * from[2]
		to[3] += factor * from[3]
	}
	for j := range to {
		to[j] += factor * from[j]
	}
}

// move sets a non-basic variable, and the basic ones follow.
func (lp *simplex) move(j int, to float64) {
	v := lp.nonBasic[j]
	if step := to - lp.value[v]; step != 0 {
		lp.value[v] = to
		for i, row := range lp.tableau {
			lp.value[lp.basic[i]] += row[j] * step
		}
		lp.work += int64(len(lp.tableau))
	}
}

func (lp *simplex) objective() float64 {
	var sum float64
	for j, cost := range lp.costs {
		sum += cost * lp.value[j]
	}
	return sum
}

// solve pivots until the basis is optimal, the objective passes cutoff, or the work passes the budget.
func (lp *simplex) solve(cutoff float64, budget int64) status {
	for j, v := range lp.nonBasic {
		if d := lp.reduced[j]; d < -dualTolerance || d <= dualTolerance && lp.value[v] >= lp.hi[v] {
			lp.move(j, lp.hi[v])
		} else {
			lp.move(j, lp.lo[v])
		}
	}
	for {
		lp.work += int64(lp.columns + 2*len(lp.basic))
		i, sign := lp.mostViolated()
		switch {
		case i < 0:
			return optimal
		case lp.work > budget || lp.objective() > cutoff:
			return unfinished
		}
		j := lp.entering(lp.tableau[i], sign)
		if j < 0 {
			lp.stuck, lp.stuckSign = i, sign
			return infeasible
		}
		leaving, bound := lp.basic[i], lp.lo[lp.basic[i]]
		if sign > 0 {
			bound = lp.hi[leaving]
		}
		lp.move(j, lp.value[lp.nonBasic[j]]+(bound-lp.value[leaving])/lp.tableau[i][j])
		lp.value[leaving] = bound
		lp.pivot(i, j)
	}
}

// mostViolated returns the row furthest outside its bounds, or -1, and 1 if it is above them.
func (lp *simplex) mostViolated() (int, float64) {
	worst, sign, excess := -1, 0.0, feasibilityTolerance
	for i, v := range lp.basic {
		if above := lp.value[v] - lp.hi[v]; above > excess {
			worst, sign, excess = i, 1, above
		} else if below := lp.lo[v] - lp.value[v]; below > excess {
			worst, sign, excess = i, -1, below
		}
	}
	return worst, sign
}

// entering is the ratio test. Among near ties it takes the largest pivot.
func (lp *simplex) entering(row []float64, sign float64) int {
	best, bestRatio, bestSize := -1, math.Inf(1), 0.0
	for j, coef := range row {
		size := math.Abs(coef)
		if size < pivotTolerance {
			continue
		}
		v := lp.nonBasic[j]
		if atLower := lp.value[v] <= lp.lo[v]; lp.lo[v] == lp.hi[v] || atLower == (coef*sign > 0) {
			continue
		}
		ratio := math.Abs(lp.reduced[j]) / size
		if ratio < bestRatio-dualTolerance || ratio < bestRatio+dualTolerance && size > bestSize {
			best, bestRatio, bestSize = j, ratio, size
		}
	}
	return best
}

func (lp *simplex) pivot(i, j int) {
	lp.pivots++
	pivotRow := lp.tableau[i]
	inverse := 1 / pivotRow[j]
	for k := range pivotRow {
		pivotRow[k] *= -inverse
	}
	pivotRow[j] = inverse
	substitute := func(row []float64) {
		const negligible = 1e-12
		factor := row[j]
		if row[j] = 0; math.Abs(factor) > negligible {
			addScaled(row, factor, pivotRow)
			lp.work += int64(len(row) / 8)
		}
	}
	for k, row := range lp.tableau {
		if k != i {
			substitute(row)
		}
	}
	substitute(lp.reduced)
	lp.basic[i], lp.nonBasic[j] = lp.nonBasic[j], lp.basic[i]
	lp.place[lp.basic[i]], lp.place[lp.nonBasic[j]] = int32(i), ^int32(j)
}
