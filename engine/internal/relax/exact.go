package relax

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
	"github.com/croque-solver/croque/engine/internal/relax/simplex"
)

// exactRange is the magnitude that the sum of rows is scaled up to.
const exactRange = 1 << 59

// exact is what it takes to turn multipliers into an inequality.
type exact struct {
	store       *linear.Cuts
	sum         cuts.Sum
	multipliers []simplex.Entry
	weighted    []cuts.Weighted
	multiples   []cuts.Multiple
	columnTerms []cuts.Term
	terms       []linear.Term
	reduced     []rounded
}

// weigh pairs the multipliers with their rows.
func (r *Relaxation) weigh() {
	r.weighted = r.weighted[:0]
	for _, m := range r.multipliers {
		r.weighted = append(r.weighted, cuts.Weighted{Row: &r.active[m.Index].Row, Weight: m.Value})
	}
}

// propagateSum propagates the exact sum of rows that the simplex calls for. It is
// sharp if it proves about as much as the simplex claims.
func (r *Relaxation) propagateSum() (alive, sharp bool) {
	s, isBound := r.solver, r.status != simplex.Infeasible
	switch {
	case !isBound:
		r.multipliers = r.lp.Ray(r.multipliers[:0])
	case r.isOptimising():
		r.multipliers = r.lp.Duals(r.multipliers[:0])
	default:
		return true, true
	}
	r.weigh()
	r.noteUse()
	if isBound && r.RealCost.Weights != nil {
		rhs, fits := r.formRealSum()
		alive = !fits || r.store.Propagate(s, r.terms, rhs)
		return alive, !alive || r.Objective() <= float64(r.ceiling)
	}
	if isBound && len(r.Definition.Terms) > 0 {
		r.weighted = append(r.weighted, cuts.Weighted{Row: &r.Definition, Weight: 1})
	}
	scale := cuts.Scale(r.weighted, 0, exactRange)
	rhs, slack, fits := r.formSum(scale)
	if !fits {
		return true, true
	}
	alive = r.store.Propagate(s, r.terms, rhs)
	if !alive || !isBound {
		return alive, true
	}
	// A bound that rounds up to what the simplex claims has lost nothing.
	const noise = 0.05
	proved := float64(r.ceiling) - float64(slack)/scale
	return true, r.status != simplex.CutOff && math.Ceil(proved) >= r.Objective()-noise
}

// formSum leaves in r.terms the sum of the weighted rows over the solver's variables.
// It returns its right side, and its slack where the cost is at its upper bound.
func (r *Relaxation) formSum(scale float64) (rhs, slack core.Value, fits bool) {
	s := r.solver
	r.multiples = cuts.Round(r.weighted, scale, r.multiples[:0])
	r.columnTerms, fits = r.sum.Of(r.multiples, cuts.MostMagnitude, r.columnTerms[:0])
	if !fits {
		return 0, 0, false
	}
	for _, m := range r.multiples {
		rhs += max(m.Factor*m.Row.Lo, m.Factor*m.Row.Hi)
		r.lp.Work += 2*int64(len(m.Row.Terms)) + 10
	}
	r.terms = r.terms[:0]
	for _, t := range r.columnTerms {
		v := r.Vars[t.Column]
		if v == formulate.Hidden || r.Lo[t.Column] == r.Hi[t.Column] {
			rhs -= min(t.Coef*r.Lo[t.Column], t.Coef*r.Hi[t.Column])
			continue
		}
		r.terms = append(r.terms, linear.Term{Coef: t.Coef, X: core.Int{Var: v}})
		slack -= min(t.Coef*s.Min(v), -t.Coef*s.Min(v.Neg()))
	}
	s.Work += int64(len(r.columnTerms))
	return rhs, slack + rhs, true
}

// roundCeiling lowers the cost's upper bound to a value that its terms can add up to. Root level only.
func (r *Relaxation) roundCeiling() bool {
	if len(r.Definition.Terms) == 0 {
		return true
	}
	step, base := core.Value(0), r.CostOffset
	for _, t := range r.Costs {
		if x := (core.Int{Var: r.Vars[t.Column]}); r.solver.Fixed(x) {
			base += t.Coef * r.solver.Lower(x)
		} else {
			step = num.GCD(step, t.Coef)
		}
	}
	cost := r.costView()
	return step <= 1 || r.solver.SetUpper(cost, base+step*num.FloorDiv(r.solver.Upper(cost)-base, step), core.Given)
}
