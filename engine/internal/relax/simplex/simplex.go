// Package simplex solves linear programs by the sparse bounded dual simplex method.
//
// It minimises a cost over columns with finite bounds, subject to rows whose sums
// have finite bounds. Since every variable is boxed, any basis is dual feasible
// once each non-basic variable sits at the bound that its reduced cost favours.
// So there is no first phase, and a solve goes on from the last basis whatever
// bounds, costs and rows have changed.
//
// The basis is held as sparse LU factors with Forrest-Tomlin updates. The leaving
// row is chosen by steepest edge, and the ratio test flips bounds and has Harris's
// tolerance. Rows, columns and costs are scaled, and costs are perturbed. Of many
// columns only the cheap ones take part in pivots, and the others are priced in.
//
// All of it is floating point. A caller that needs certainty checks the
// multipliers of [LP.Duals] and [LP.Ray] in arithmetic of its own.
package simplex

import (
	"math"
	"math/rand/v2"
)

// The tolerances apply to the scaled problem.
const (
	// The primal tolerance starts loose. The last refinement tightens it, as far as the size of the values allows.
	loosestTolerance, tightestTolerance = 1e-7, 1e-10
	dualTolerance                       = 1e-9
	// firstPerturbation is the relative change to each cost that keeps ratio tests from tying.
	firstPerturbation = 1e-6
)

// Column is a variable of the program.
type Column struct{ Cost, Lo, Hi float64 }

// variable is a column, or after those the slack of a row, which is minus the row's sum.
type variable struct {
	lo, hi  float64
	value   float64 // if it is not basic
	reduced float64
	// direction is the way that it can move: 1 at its lower bound, -1 at its
	// upper, and 0 if it is basic or fixed.
	direction float64
	row       int32 // where it is basic, or none
}

// basic is the variable that one row of the basis solves for.
type basic struct {
	value, lo, hi float64
	weight        float64 // the squared norm of its row of the inverse
	variable      int32
	listed        bool // in LP.suspects
}

// LP is a linear program with its basis.
type LP struct {
	// Work counts operations of a nanosecond or two, and Pivots the changes of basis.
	Work, Pivots int64

	n             int // columns
	rows, columns lists
	variables     []variable
	basis         []basic
	// suspects lists the rows of the basis that may be outside their bounds.
	suspects []int32
	scanFrom int // where the next choice among them starts
	// A variable's own value is its scale times its value here.
	scale        []float64
	costs        []float64 // as given
	perturbed    []float64 // scaled and perturbed
	costScale    float64
	perturbation float64
	tolerance    float64 // primal
	objective    float64

	pricing
	factors     factors
	elimination elimination
	saved       snapshot
	// refactorCost is the work of the last factorisation, and sinceFactorised that of the solves since.
	refactorCost, sinceFactorised int64
	scaled, factorised            bool

	// moved is the change to the rows' sums that the basic values have yet to make up for.
	moved                     vector
	inverseRow, tableauRow    vector
	enteringColumn, edgeShift vector
	candidates                []candidate
	raySign                   float64
	covered                   []bool
	structural                []int32
	weights                   []float64
}

// New returns a program without rows.
func New(columns []Column) *LP {
	n := len(columns)
	lp := &LP{
		n: n, variables: make([]variable, n), scale: make([]float64, n), costs: make([]float64, n), perturbed: make([]float64, n),
		costScale: 1, perturbation: firstPerturbation, tolerance: loosestTolerance, pricing: pricing{parked: make([]bool, n), parkedAt: math.Inf(-1)},
	}
	for j, c := range columns {
		lp.variables[j], lp.scale[j], lp.costs[j] = variable{lo: c.Lo, hi: c.Hi, value: c.Lo, row: none}, 1, c.Cost
	}
	lp.columns.reset(n)
	return lp
}

// NumRows returns the number of rows.
func (lp *LP) NumRows() int { return len(lp.basis) }

// AddRow adds lo <= sum <= hi as the last row. It may name a column only once.
func (lp *LP) AddRow(entries []Entry, lo, hi float64) {
	var largest float64
	for _, e := range entries {
		largest = max(largest, math.Abs(e.Value)*lp.scale[e.Index])
	}
	i, scale := int32(len(lp.basis)), powerOfTwo(largest)
	lp.rows.spans = append(lp.rows.spans, span{})
	lp.rows.reserve(i, int32(len(entries)))
	for _, e := range entries {
		value := e.Value * lp.scale[e.Index] / scale
		lp.rows.add(i, Entry{e.Index, value})
		if lp.scaled {
			lp.columns.add(e.Index, Entry{i, value})
		}
	}
	lp.inPlay = append(lp.inPlay, 0)
	lp.sortRow(i)
	lp.basis = append(lp.basis, basic{variable: int32(len(lp.variables)), weight: 1})
	lp.variables = append(lp.variables, variable{lo: -hi / scale, hi: -lo / scale, row: i})
	lp.scale, lp.factorised = append(lp.scale, scale), false
	lp.Work += 6 * int64(len(entries))
}

// IsSlack reports whether the sum of a row is basic, so that the row has no part in the bound.
func (lp *LP) IsSlack(row int) bool { return lp.variables[lp.n+row].row != none }

// RemoveRows removes the rows that are marked, all of which must be slack. The others keep their order.
func (lp *LP) RemoveRows(marked []bool) {
	renamed, kept, end := make([]int32, len(marked)), 0, int32(0)
	for i, remove := range marked {
		renamed[i] = none
		if remove {
			continue
		}
		size := int32(copy(lp.rows.items[end:], lp.rows.of(int32(i))))
		lp.rows.spans[kept], end = span{end, end + size, end + size}, end+size
		lp.variables[lp.n+kept], lp.scale[lp.n+kept] = lp.variables[lp.n+i], lp.scale[lp.n+i]
		renamed[i], lp.inPlay[kept] = int32(lp.n+kept), lp.inPlay[i]
		kept++
	}
	lp.rows.spans, lp.rows.items = lp.rows.spans[:kept], lp.rows.items[:end]
	lp.variables, lp.scale, lp.inPlay = lp.variables[:lp.n+kept], lp.scale[:lp.n+kept], lp.inPlay[:kept]
	basis := lp.basis[:0]
	for _, b := range lp.basis {
		if int(b.variable) >= lp.n {
			b.variable = renamed[int(b.variable)-lp.n]
		}
		if b.variable != none {
			lp.variables[b.variable].row, basis = int32(len(basis)), append(basis, b)
		}
	}
	lp.basis, lp.factorised = basis, false
	lp.columns.transpose(&lp.rows, lp.n)
	lp.Work += 4*int64(end) + int64(len(lp.variables))
}

// SetBounds changes the bounds of a column.
func (lp *LP) SetBounds(column int, lo, hi float64) {
	v := &lp.variables[column]
	v.lo, v.hi = lo/lp.scale[column], hi/lp.scale[column]
	isParked := column < lp.n && lp.parked[column]
	switch {
	case !lp.factorised:
	case v.row == none:
		if isParked {
			lp.reprice(int32(column))
		}
		if isParked && lo < hi && math.Abs(v.reduced) <= lp.cheap {
			lp.unpark(int32(column))
		}
		lp.moveTo(int32(column), v.favoursUpper(dualTolerance))
	default:
		lp.basis[v.row].lo, lp.basis[v.row].hi = v.lo, v.hi
		lp.suspect(v.row)
	}
}

// SetRowBounds changes the bounds of a row's sum.
func (lp *LP) SetRowBounds(row int, lo, hi float64) { lp.SetBounds(lp.n+row, -hi, -lo) }

// Refine makes the perturbation of the costs much smaller, so that the next solve
// comes nearer to the true optimum. It reports false if none was left.
func (lp *LP) Refine() bool {
	const step, least = 30, dualTolerance / 10
	if lp.perturbation == 0 {
		return false
	}
	lp.perturbation /= step
	if lp.perturbation < least {
		lp.perturbation, lp.tolerance = 0, lp.finestTolerance()
	}
	lp.perturb()
	return true
}

func (lp *LP) finestTolerance() float64 {
	const precision = 1e-12
	var largest float64
	for _, v := range lp.variables[:lp.n] {
		largest = max(largest, v.hi, -v.lo)
	}
	return min(max(precision*largest, tightestTolerance), loosestTolerance)
}

func (lp *LP) perturb() {
	random := rand.New(rand.NewPCG(1, 2))
	for j, cost := range lp.costs {
		cost *= lp.scale[j] / lp.costScale
		lp.perturbed[j] = cost + math.Copysign((1+math.Abs(cost))*(1+random.Float64())*lp.perturbation, cost)
	}
	lp.factorised = false
}

// Value returns the value of a column in the last basic solution.
func (lp *LP) Value(column int) float64 {
	v := &lp.variables[column]
	if v.row != none {
		return lp.basis[v.row].value * lp.scale[column]
	}
	return v.value * lp.scale[column]
}

// ReducedCost returns what a unit of a column would add to the objective.
func (lp *LP) ReducedCost(column int) float64 {
	return lp.variables[column].reduced * lp.costScale / lp.scale[column]
}

// Objective returns the perturbed cost of the last basic solution. It is a bound once a solve has ended by itself.
func (lp *LP) Objective() float64 { return lp.objective * lp.costScale }

// Duals appends the nonzero multipliers of the rows: the costs plus that sum of
// rows are the reduced costs. A positive multiplier is on a row's upper side.
func (lp *LP) Duals(out []Entry) []Entry {
	for i := range lp.basis {
		if d := lp.variables[lp.n+i].reduced; d != 0 {
			out = append(out, Entry{int32(i), d * lp.costScale / lp.scale[lp.n+i]})
		}
	}
	lp.Work += int64(len(lp.basis))
	return out
}

// Ray appends, after an [Infeasible] solve, the multipliers of a sum of rows that
// no values within the bounds satisfy. A positive one is on a row's upper side.
func (lp *LP) Ray(out []Entry) []Entry { return lp.appendInverseRow(out, lp.raySign) }

// TableauMultipliers appends the multipliers of the sum of rows in which the
// column has the coefficient 1 and the other basic ones 0. It appends nothing if
// the column is not basic. Nothing may have changed since the last solve.
func (lp *LP) TableauMultipliers(column int, out []Entry) []Entry {
	row := lp.variables[column].row
	if row == none {
		return out
	}
	lp.computeInverseRow(row)
	lp.collectWork()
	return lp.appendInverseRow(out, lp.scale[column])
}

func (lp *LP) appendInverseRow(out []Entry, factor float64) []Entry {
	for _, i := range lp.inverseRow.support {
		out = append(out, Entry{i, factor * lp.inverseRow.value[i] / lp.scale[lp.n+int(i)]})
	}
	return out
}
