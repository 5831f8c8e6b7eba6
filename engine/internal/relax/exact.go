package relax

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/linear"
)

// exactRange is the magnitude that the sum of rows is scaled up to.
const exactRange = 1 << 58

// eachMultiplier visits the rows of the dual solution, or of the proof of
// infeasibility. A positive multiplier is on the row's upper side.
func (r *Relaxation) eachMultiplier(infeasible bool, visit func(*row, float64)) {
	lp := &r.lp
	weights, factor := lp.reduced, -1/r.costScale
	if !infeasible {
		visit(&r.objective, 1)
	} else if weights, factor = lp.tableau[lp.stuck], -lp.stuckSign; int(lp.basic[lp.stuck]) >= lp.columns {
		own := r.active[int(lp.basic[lp.stuck])-lp.columns]
		visit(own, lp.stuckSign*own.scale)
	}
	for i, active := range r.active {
		if place := lp.place[lp.columns+i]; place < 0 && weights[^place] != 0 {
			visit(active, factor*weights[^place]*active.scale)
		}
	}
}

// propagateSum forms the exact sum of rows that the multipliers call for.
func (r *Relaxation) propagateSum(s *core.Solver, infeasible bool) bool {
	magnitude := float64(max(1, s.RootUpper(r.cost), -s.RootLower(r.cost))) + 2*math.Abs(float64(r.cost.Offset))
	r.eachMultiplier(infeasible, func(row *row, multiplier float64) { magnitude += math.Abs(multiplier) * row.magnitude })
	scale := math.Floor(exactRange / magnitude)
	if !(scale >= 1) { // also if the simplex has broken down into NaN
		r.lp.pivots = pivotsPerReset + 1
		return true
	}
	var rhs core.Value
	r.eachMultiplier(infeasible, func(row *row, multiplier float64) {
		// Truncating keeps the sum within the magnitude that was allowed for.
		m := core.Value(multiplier * scale)
		if m > 0 {
			rhs += m * row.hi
		} else {
			rhs += m * row.lo
		}
		for _, e := range row.entries {
			r.sum[e.column] += m * e.coef
		}
		s.Work += int64(len(row.entries))
	})
	r.terms = r.terms[:0]
	if !infeasible {
		r.terms = append(r.terms, linear.Term{Coef: -core.Value(scale), X: r.cost})
	}
	for j, coef := range r.sum {
		if coef != 0 {
			r.terms, r.sum[j] = append(r.terms, linear.Term{Coef: coef, X: core.Int{Var: r.vars[j]}}), 0
		}
	}
	return r.cuts.Propagate(s, r.terms, rhs)
}
