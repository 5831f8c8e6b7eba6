package relax

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
)

// The bound on a real objective must be sharp to a dozen digits, which whole multipliers in a machine
// word are not. So its rows are added up in floating point, with a bound on each coefficient's
// error (Neumaier and Shcherbina, 2004), and only the result is rounded to integers, outwards.

// rounded is a number that is off by at most [formulate.Roundoff] times its doubt.
type rounded struct{ value, doubt float64 }

// addProduct allows for the rounding of the factor, of the product and of the sum.
func (x *rounded) addProduct(weight float64, factor core.Value) {
	product := weight * float64(factor)
	x.value += product
	x.doubt += 2*math.Abs(product) + math.Abs(x.value)
}

// errorBound is also enough for one more product or sum.
func (x *rounded) errorBound() float64 { return formulate.Roundoff * (x.doubt + 3*math.Abs(x.value)) }

// sumReals leaves in r.reduced the weights of the cost plus the weighted rows, and returns what the sum of those is at most, beside the cost.
func (r *Relaxation) sumReals() (rest rounded) {
	if r.reduced == nil {
		r.reduced = make([]rounded, len(r.Vars))
	}
	clear(r.reduced[len(r.RealCost.Weights):])
	for c, weight := range r.RealCost.Weights {
		r.reduced[c] = rounded{value: weight}
	}
	rest.value = -r.RealCost.Offset
	for _, w := range r.weighted {
		for _, t := range w.Row.Terms {
			r.reduced[t.Column].addProduct(w.Weight, t.Coef)
		}
		side := w.Row.Lo
		if w.Weight > 0 {
			side = w.Row.Hi
		}
		if side != 0 {
			rest.addProduct(w.Weight, side)
		}
		r.lp.Work += 2*int64(len(w.Row.Terms)) + 10
	}
	r.lp.Work += 4 * int64(len(r.reduced))
	return rest
}

// formRealSum is [Relaxation.formSum] for a real objective.
func (r *Relaxation) formRealSum() (rhs core.Value, fits bool) {
	s, rest := r.solver, r.sumReals()
	// The cost's range shrinks by orders of magnitude with the first solution, and the scale gains as much.
	cost := r.costView()
	magnitude := math.Abs(rest.value) + rest.errorBound() + float64(max(s.RootUpper(cost), -s.RootLower(cost))) + 2*math.Abs(float64(cost.Offset))
	for c := range r.reduced {
		if d := &r.reduced[c]; r.Vars[c] == formulate.Hidden {
			least := r.leastTerm(cuts.Column(c))
			d.value, magnitude = least, magnitude+math.Abs(least)
		} else {
			magnitude += (math.Abs(d.value) + d.errorBound()) * r.Reach(cuts.Column(c))
		}
	}
	if !(magnitude < exactRange) {
		return 0, false
	}
	scale := cuts.PowerBelow(exactRange / max(1, magnitude))
	r.terms = append(r.terms[:0], linear.Term{Coef: -core.Value(scale), X: cost})
	rhs = core.Value(math.Ceil((rest.value + rest.errorBound()) * scale))
	for c, d := range r.reduced {
		if d.value == 0 && d.doubt == 0 {
			continue
		} else if r.Vars[c] == formulate.Hidden {
			rhs -= core.Value(math.Floor(d.value * scale))
			continue
		}
		// A smaller weight says less of a variable that is not negative. What one that is may lose goes to the right side.
		coef := core.Value(math.Floor((d.value - d.errorBound()) * scale))
		rhs -= min(r.Lo[c], 0) * (core.Value(math.Ceil((d.value+d.errorBound())*scale)) - coef)
		if r.Lo[c] == r.Hi[c] {
			rhs -= coef * r.Lo[c]
		} else if coef != 0 {
			r.terms = append(r.terms, linear.Term{Coef: coef, X: core.Int{Var: r.Vars[c]}})
		}
	}
	return rhs, true
}

// leastTerm returns a value that a column's term in the sum is never below.
func (r *Relaxation) leastTerm(c cuts.Column) float64 {
	d := &r.reduced[c]
	lo, hi, doubt := float64(r.Lo[c]), float64(r.Hi[c]), d.errorBound()
	return min(d.value*lo-doubt*math.Abs(lo), d.value*hi-doubt*math.Abs(hi))
}
