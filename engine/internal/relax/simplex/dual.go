package simplex

import "math"

// Status is how a solve ended. The duals give a bound in every case.
type Status uint8

// The statuses.
const (
	Optimal    Status = iota
	Infeasible        // see [LP.Ray]
	CutOff            // the objective has passed the cutoff
	Unfinished        // the work is used up, or the solve was stopped
)

// Limits end a solve early.
type Limits struct {
	Cutoff float64
	Work   int64
	// Pivots, unless it is 0, makes the solve a trial. That prices no columns in, so its status only suggests.
	Pivots int64
	// Stopped, if set, is asked before each pivot.
	Stopped func() bool
}

const (
	// pivotMismatch is how far, relatively, the pivot by row and by column may differ before the factors are distrusted.
	pivotMismatch = 1e-7
	// leastWeight keeps rounding from making an edge look infinitely steep.
	leastWeight = 1e-4
	// fewestUpdates is how many updates are made before the cost of solves can call for new factors.
	fewestUpdates = 30
	// solvesPerRefactor is the work of solves, in factorisations, after which new factors pay.
	solvesPerRefactor = 8
)

// Solve pivots from the last basis until it is optimal or a limit is reached.
func (lp *LP) Solve(limits Limits) Status {
	start, firstPivot := lp.Work, lp.Pivots
	if !lp.scaled {
		lp.scaleColumns()
	}
	defer lp.collectWork()
	isTrial := limits.Pivots > 0
	for {
		lp.collectWork()
		if updates := len(lp.factors.etas); !lp.factorised || updates >= mostUpdates(len(lp.basis)) ||
			updates >= fewestUpdates && lp.sinceFactorised > solvesPerRefactor*lp.refactorCost {
			if lp.factorised && !isTrial {
				lp.price()
			}
			lp.refactorise()
			if !isTrial {
				lp.park()
			}
		}
		lp.settle()
		row := lp.chooseRow()
		switch {
		case (row == none || lp.Objective() > limits.Cutoff) && !isTrial && lp.price():
		case row == none:
			lp.parkedAt = math.Inf(-1)
			return Optimal
		case lp.Objective() > limits.Cutoff:
			lp.parkedAt = math.Inf(-1)
			return CutOff
		case lp.Work-start > limits.Work || isTrial && lp.Pivots-firstPivot >= limits.Pivots || limits.Stopped != nil && limits.Stopped():
			return Unfinished
		case !lp.iterate(row) && (isTrial || !lp.priceRay()):
			lp.parkedAt = math.Inf(-1)
			return Infeasible
		}
	}
}

// excess returns how far the variable is above its upper bound, or as a negative number below its lower.
func (b *basic) excess() float64 {
	switch {
	case b.value > b.hi:
		return b.value - b.hi
	case b.value < b.lo:
		return b.value - b.lo
	}
	return 0
}

// chooseRow returns the infeasible row with the steepest edge, or none.
func (lp *LP) chooseRow() int32 {
	// Where pivots are cheap beside a long list, a part of it is enough to choose from.
	const leastScanned = 300
	wanted := leastScanned + int(lp.sinceFactorised)/(len(lp.factors.etas)+1)/4
	best, steepest, scanned := none, 0.0, 0
	for k := lp.scanFrom; scanned < min(wanted, len(lp.suspects)); {
		if k >= len(lp.suspects) {
			k = 0
		}
		i := lp.suspects[k]
		b := &lp.basis[i]
		excess := b.excess()
		if !(math.Abs(excess) > lp.tolerance) {
			last := len(lp.suspects) - 1
			b.listed, lp.suspects[k], lp.suspects = false, lp.suspects[last], lp.suspects[:last]
			continue
		}
		if best == none || excess*excess > steepest*b.weight {
			best, steepest = i, excess*excess/b.weight
		}
		k, scanned = k+1, scanned+1
		lp.scanFrom = k
	}
	lp.Work += 3*int64(scanned) + 50
	if scanned < wanted {
		lp.scanFrom = 0
	}
	return best
}

func (lp *LP) computeInverseRow(row int32) {
	lp.inverseRow.clear()
	lp.inverseRow.add(row, 1)
	lp.factors.solveTransposed(&lp.inverseRow, true)
}

// computeTableauRow multiplies inverseRow by the columns in play, or by all.
func (lp *LP) computeTableauRow(isWhole bool) {
	lp.tableauRow.clear()
	for _, i := range lp.inverseRow.support {
		factor, entries := lp.inverseRow.value[i], lp.entriesInPlay(i)
		if isWhole {
			entries = lp.rows.of(i)
		}
		lp.tableauRow.addScaled(factor, entries)
		lp.tableauRow.add(int32(lp.n)+i, factor)
		lp.Work += int64(len(entries)) + 3
	}
}

// iterate takes an infeasible variable out of the basis. It reports false if nothing can replace it.
func (lp *LP) iterate(row int32) bool {
	lp.admit()
	lp.computeInverseRow(row)
	lp.computeTableauRow(false)
	excess := lp.basis[row].excess()
	sign := math.Copysign(1, excess)
	entering, flips := lp.ratioTest(sign, math.Abs(excess))
	if entering == none {
		lp.raySign = -sign
		return false
	}
	column := &lp.enteringColumn
	column.clear()
	lp.addColumn(column, entering, 1)
	lp.factors.solve(column, true)
	pivot, byRow := column.value[row], lp.tableauRow.value[entering]
	if math.Abs(pivot-byRow) > pivotMismatch*math.Abs(byRow) {
		lp.factorised = false
		if len(lp.factors.etas) > 0 {
			return true
		}
		pivot = byRow
	}
	for _, flip := range flips {
		lp.moveTo(flip.variable, lp.variables[flip.variable].direction > 0)
	}
	lp.settle()
	lp.updateWeights(row, pivot)
	lp.exchange(row, entering, pivot, sign > 0)
	lp.factors.update(row, pivot)
	lp.Pivots++
	return true
}

// updateWeights is the recurrence of Forrest and Goldfarb.
func (lp *LP) updateWeights(row int32, pivot float64) {
	shift, column := &lp.edgeShift, &lp.enteringColumn
	shift.clear()
	var weight float64
	for _, i := range lp.inverseRow.support {
		value := lp.inverseRow.value[i]
		shift.value[i], weight = value, weight+value*value
	}
	shift.support = append(shift.support, lp.inverseRow.support...)
	lp.factors.solve(shift, false)
	for _, i := range column.support {
		b, ratio := &lp.basis[i], column.value[i]/pivot
		b.weight += ratio * (ratio*weight - 2*shift.value[i])
		if b.weight < leastWeight {
			b.weight = leastWeight
		}
	}
	lp.basis[row].weight = max(weight/(pivot*pivot), leastWeight)
	lp.Work += 2 * int64(len(column.support)+len(lp.inverseRow.support))
}

// exchange makes the entering variable basic in a row, whose own goes to a bound.
func (lp *LP) exchange(row, entering int32, pivot float64, toUpper bool) {
	b := &lp.basis[row]
	in, out := &lp.variables[entering], &lp.variables[b.variable]
	if in.reduced*in.direction < 0 {
		in.reduced = 0 // wrong within the tolerance; a step backwards could cycle
	}
	out.sitAt(toUpper)
	primalStep, dualStep := (b.value-out.value)/pivot, in.reduced/lp.tableauRow.value[entering]
	lp.objective += in.reduced * primalStep
	lp.shiftBasics(&lp.enteringColumn, primalStep)
	if dualStep != 0 {
		for _, j := range lp.tableauRow.support {
			if v := &lp.variables[j]; v.row == none {
				v.reduced -= dualStep * lp.tableauRow.value[j]
			}
		}
		lp.Work += 2 * int64(len(lp.tableauRow.support))
	}
	b.variable, b.value, b.lo, b.hi = entering, in.value+primalStep, in.lo, in.hi
	in.row, in.reduced, in.direction = row, 0, 0
	out.row, out.reduced = none, -dualStep
	lp.suspect(row)
}
