package refute

import (
	"github.com/croque-solver/croque/engine/internal/num"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/certify/proof"
)

// inequality is a row without a guard, which holds everywhere. Its step is that very row, bit for bit, so sums of steps cancel as sums of rows do.
type inequality struct {
	terms []term
	max   value
	step  proof.Step
	// magnitude bounds the limit and the terms together, over the variables' whole ranges.
	magnitude float64
}

// adder adds up multiples of terms.
type adder struct {
	coefs []value // by variable
	vars  []int32
	max   value
}

func (a *adder) add(coef value, x view) {
	if x.IsNegation() {
		coef = -coef
	}
	if a.coefs[x.Var()] == 0 {
		a.vars = append(a.vars, int32(x.Var()))
	}
	a.coefs[x.Var()] += coef
}

func (a *adder) addAll(factor value, q *inequality) {
	for _, t := range q.terms {
		a.add(factor*t.Coef, t.X)
	}
	a.max += factor * q.max
}

// take returns the sum, without a step, and starts afresh.
func (s *Solver) take() inequality {
	a := &s.sum
	q := inequality{max: a.max, magnitude: math.Abs(float64(a.max))}
	for _, x := range a.vars {
		t := term{Coef: a.coefs[x], X: view(2 * x)}
		if t.Coef < 0 {
			t = term{Coef: -t.Coef, X: t.X.Negated()}
		}
		if t.Coef != 0 {
			a.coefs[x], q.terms = 0, append(q.terms, t)
			q.magnitude += float64(t.Coef) * s.magnitude(t.X)
		}
	}
	s.work += int64(4 * len(a.vars))
	a.vars, a.max = a.vars[:0], 0
	return q
}

func (s *Solver) magnitude(x view) float64 {
	return float64(max(-s.system.Lower[x], s.system.Upper(x), 1))
}

func (s *Solver) rowOf(q inequality) encode.Row {
	return encode.Row{Guard: s.system.Always, Terms: q.terms, Max: q.max}
}

// rootBound returns the bound of x at the root as an inequality.
func (s *Solver) rootBound(x view) inequality {
	return inequality{terms: []term{{Coef: 1, X: x.Negated()}}, max: -s.root[x], magnitude: 2 * s.magnitude(x)}
}

func (s *Solver) rootBoundStep(x view) proof.Step { return s.asRow(lit{X: x, Min: s.root[x]}) }

// rootExcess returns how far the sum of a row can pass its limit, within the bounds at the root.
func (s *Solver) rootExcess(r *row) value {
	excess := -r.max
	for _, t := range r.terms {
		excess -= t.Coef * s.root[t.X.Negated()]
	}
	return excess
}

// isLinear reports whether the guard of a row is true at the root, or is on a narrow variable.
func (s *Solver) isLinear(r *row) bool {
	return s.root[r.guard.X] >= r.guard.Min || !s.wide[r.guard.X.Var()]
}

// linearRow restates a row that is linear, and that the root has not satisfied. The guard's variable
// becomes a term, with the least coefficient that the root allows.
func (s *Solver) linearRow(r *row) inequality {
	a := &s.sum
	step, plain := r.step, encode.Row{Guard: r.guard, Max: r.max}
	for _, t := range r.terms {
		plain.Terms = append(plain.Terms, t.term)
		a.add(t.Coef, t.X)
	}
	a.max = r.max
	switch excess := s.rootExcess(r); {
	case r.guard == s.system.Always:
	case s.root[r.guard.X] >= r.guard.Min:
		step = s.log.Sum([]proof.Part{{Step: step, Factor: 1}, {Step: s.asClause(r.guard), Factor: r.excess}}, 1)
	default:
		a.add(excess, r.guard.X)
		a.max += excess * r.guard.Min
		if excess < r.excess {
			var ceilings []proof.Part
			for _, t := range r.terms {
				ceilings = append(ceilings, proof.Part{Step: s.rootBoundStep(t.X.Negated()), Factor: t.Coef})
			}
			step = s.log.Split(plain, excess, s.log.Sum(ceilings, 1), excess, r.excess-excess, step)
		}
	}
	q := s.take()
	q.step = step
	return q
}

// leastRise returns the least by which a wide literal of a clause lies above the root's bound, or 1 if there is none.
// It is not positive if the root satisfies the clause.
func (s *Solver) leastRise(lits []lit) value {
	rise := value(math.MaxInt64)
	for _, l := range lits {
		if s.wide[l.X.Var()] || l.Min <= s.root[l.X] {
			rise = min(rise, l.Min-s.root[l.X])
		}
	}
	if rise == math.MaxInt64 {
		return 1
	}
	return rise
}

// linearClause restates a clause: its variables together rise above the root's bounds by its least rise.
// A narrow one counts for all of that.
func (s *Solver) linearClause(lits []lit, step proof.Step) inequality {
	a := &s.sum
	rise := s.leastRise(lits)
	parts := []proof.Part{{Step: step, Factor: rise}}
	a.max = -rise
	for _, l := range lits {
		weight, floor := rise, s.root[l.X]
		if s.wide[l.X.Var()] {
			weight = 1
			rises, excess := s.log.AsRow(l, 0), l.Min-s.system.Floor(l.X)
			if excess > rise {
				row := encode.Row{Guard: l, Terms: []term{{Coef: 1, X: l.X.Negated()}}, Max: -floor - rise}
				rises = s.log.Split(row, rise, s.rootBoundStep(l.X), rise, excess-rise, rises)
			}
			parts = append(parts, proof.Part{Step: rises, Factor: 1})
		}
		a.add(weight, l.X.Negated())
		a.max -= weight * floor
	}
	q := s.take()
	q.step = s.log.Sum(parts, 1)
	return q
}

// reduced divides an inequality by what its coefficients have in common, and rounds its limit down.
func (s *Solver) reduced(q inequality) inequality {
	var common value
	for _, t := range q.terms {
		common = num.GCD(common, t.Coef)
	}
	if common > 1 {
		for i := range q.terms {
			q.terms[i].Coef /= common
		}
		q.max, q.magnitude = num.FloorDiv(q.max, common), q.magnitude/float64(common)+1
		q.step = s.log.Sum([]proof.Part{{Step: q.step, Factor: 1}}, common)
	}
	return q
}

// applyOnce propagates an inequality at this node only, and keeps it as a reason until the node is left.
// It asks for the step only if there is something to deduce.
func (s *Solver) applyOnce(q inequality, step func() proof.Step) (failure reason, failed bool) {
	slack := q.max
	for _, t := range q.terms {
		slack -= t.Coef * s.lower[t.X]
	}
	if slack >= 0 && !slices.ContainsFunc(q.terms, func(t term) bool { return t.Coef*(s.upper(t.X)-s.lower[t.X]) > slack }) {
		return reason{}, false
	}
	index := s.newRow(s.rowOf(q), step())
	s.passing = append(s.passing, passingRow{index, s.level()})
	s.margins[index] = margin{slack: slack, guard: s.system.Always}
	return reason{byRow, index}, !s.propagateRow(index)
}
