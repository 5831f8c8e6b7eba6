package simplex

// ignorableCost is the largest wrong reduced cost that is shifted away, rather
// than made right by moving its variable to the other bound.
const ignorableCost = 100 * dualTolerance

// favoursUpper reports at which bound a non-basic variable belongs. One whose
// reduced cost is within the tolerance stays as near as it can to where it is.
func (v *variable) favoursUpper(tolerance float64) bool {
	return v.reduced < -tolerance || v.reduced <= tolerance && v.hi-v.value < v.value-v.lo
}

func (v *variable) sitAt(upper bool) {
	v.value, v.direction = v.lo, 1
	if upper {
		v.value, v.direction = v.hi, -1
	}
	if v.lo == v.hi {
		v.direction = 0
	}
}

// addColumn adds a multiple of a variable's column to a vector.
func (lp *LP) addColumn(to *vector, j int32, factor float64) {
	if int(j) >= lp.n {
		to.add(j-int32(lp.n), factor)
		return
	}
	to.addScaled(factor, lp.columns.of(j))
	lp.Work += 2 * int64(lp.columns.size(j))
}

// moveTo puts a non-basic variable at a bound. The basic ones follow at the next settle.
func (lp *LP) moveTo(j int32, upper bool) {
	v := &lp.variables[j]
	old := v.value
	v.sitAt(upper)
	if v.value != old {
		lp.objective += v.reduced * (v.value - old)
		lp.addColumn(&lp.moved, j, v.value-old)
	}
}

// settle makes the basic variables follow the moves of the others.
func (lp *LP) settle() {
	if len(lp.moved.support) > 0 {
		lp.factors.solve(&lp.moved, false)
		lp.shiftBasics(&lp.moved, 1)
		lp.moved.clear()
	}
}

func (lp *LP) shiftBasics(column *vector, step float64) {
	for _, i := range column.support {
		lp.basis[i].value -= step * column.value[i]
		lp.suspect(i)
	}
	lp.Work += 2 * int64(len(column.support))
}

func (lp *LP) suspect(row int32) {
	if b := &lp.basis[row]; !b.listed && (b.value < b.lo-lp.tolerance || b.value > b.hi+lp.tolerance) {
		b.listed, lp.suspects = true, append(lp.suspects, row)
	}
}

// refactorise computes the factors, the reduced costs and the values afresh.
func (lp *LP) refactorise() {
	lp.collectWork()
	start, m := lp.Work, len(lp.basis)
	lp.covered, lp.structural, lp.weights = resized(lp.covered, m), lp.structural[:0], resized(lp.weights, len(lp.variables))
	for _, b := range lp.basis {
		lp.weights[b.variable], lp.variables[b.variable].row = b.weight, none
		if int(b.variable) < lp.n {
			lp.structural = append(lp.structural, b.variable)
		} else {
			lp.covered[int(b.variable)-lp.n] = true
		}
	}
	lp.elimination.factorise(&lp.factors, &lp.columns, lp.structural, lp.covered)
	for i, j := range lp.elimination.columnOf {
		if j == none {
			j = int32(lp.n + i)
		}
		v := &lp.variables[j]
		v.row, v.direction, v.reduced = int32(i), 0, 0
		if lp.weights[j] == 0 {
			lp.weights[j] = 1
		}
		lp.basis[i] = basic{lo: v.lo, hi: v.hi, weight: lp.weights[j], variable: j}
	}
	for _, v := range []*vector{&lp.moved, &lp.inverseRow, &lp.enteringColumn, &lp.edgeShift} {
		v.reset(m)
	}
	lp.tableauRow.reset(len(lp.variables))
	lp.computeReducedCosts()
	lp.pricedAt = -1
	lp.computeValues()
	lp.Work += 6 * int64(len(lp.variables))
	lp.collectWork()
	lp.factorised, lp.refactorCost, lp.sinceFactorised = true, lp.Work-start, 0
}

func (lp *LP) computeReducedCosts() {
	duals := &lp.inverseRow
	for i, b := range lp.basis {
		if int(b.variable) < lp.n && lp.perturbed[b.variable] != 0 {
			duals.add(int32(i), lp.perturbed[b.variable])
		}
	}
	lp.factors.solveTransposed(duals, false)
	lp.computeTableauRow(true)
	for j := range lp.variables {
		v := &lp.variables[j]
		if v.row != none {
			continue
		}
		v.reduced = -lp.tableauRow.value[j]
		if j < lp.n {
			v.reduced += lp.perturbed[j]
		}
		v.sitAt(v.favoursUpper(ignorableCost))
		if v.reduced*v.direction < 0 {
			v.reduced = 0
		}
	}
}

func (lp *LP) computeValues() {
	for j := range lp.variables {
		if v := &lp.variables[j]; v.row == none && v.value != 0 {
			lp.addColumn(&lp.moved, int32(j), v.value)
		}
	}
	lp.settle()
	lp.suspects, lp.objective = lp.suspects[:0], 0
	for i := range lp.basis {
		lp.basis[i].listed = false
		lp.suspect(int32(i))
	}
	for j, cost := range lp.perturbed {
		lp.objective += cost * lp.Value(j) / lp.scale[j]
	}
}

func (lp *LP) collectWork() {
	lp.sinceFactorised += int64(lp.factors.work)
	lp.Work += int64(lp.factors.work + lp.elimination.work)
	lp.factors.work, lp.elimination.work = 0, 0
}
