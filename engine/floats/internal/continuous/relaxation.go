package continuous

import (
	"slices"

	"github.com/croque-solver/croque/engine/floats/internal/interval"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
)

// relaxation is the propagator that fails where the reals have no solution, or no better one.
type relaxation struct {
	*round
	program *program
	id      core.PropagatorID
	// guards has the atom of each guarded row of the program. Those rows come first.
	guards []core.Atom
	// hasPoint is set if the program's point is optimal for its box, under solvedCeiling.
	hasPoint      bool
	solvedCeiling float64
	reason        []core.Atom
}

func (r *round) newRelaxation() *relaxation {
	x, base := &relaxation{round: r}, slices.Clone(r.outer)
	for _, j := range r.integerColumns {
		base[j] = between(r.core.Lower(r.views[j]), r.core.Upper(r.views[j]))
	}
	var guarded, others []*Row
	for i := range r.Rows {
		row := &r.Rows[i]
		if !row.IsGuarded {
			continue
		}
		guarded, x.guards = append(guarded, row), append(x.guards, r.atomOf(row.Guard))
		for _, side := range row.sides() {
			if relaxed, useful := r.bigM(side, r.tight); useful {
				others = append(others, relaxed)
			}
		}
	}
	r.auditRows("the relaxation of a guarded row on floats", r.tight, others...)
	x.program = r.newProgram(r.appendEnvelopes(slices.Concat(guarded, others, r.required), r.tight), base, r.Cost, r.sign)
	for i := range guarded {
		x.program.setAsleep(i, true)
	}
	if r.sign != 0 {
		// A first solve finds how far out the simplex must look, before a strict row's margin can be blamed for that.
		x.readBounds()
		x.program.solve(x.ceiling, false)
	}
	x.id = r.core.Register(x, core.Costly)
	for _, j := range r.integerColumns {
		r.core.WatchBounds(r.views[j], x.id, core.NoTag)
	}
	return x
}

// Propagate implements core.Propagator.
func (x *relaxation) Propagate(s *core.Solver) bool {
	p := x.program
	stands := x.readBounds() && x.hasPoint && x.solvedCeiling == x.ceiling
	if len(x.Curves) > 0 && !x.admitsCurves() {
		x.hasPoint = false
		return s.Fail(s.Because(x.blameAll()...))
	} else if stands {
		return true
	}
	if p.margin != firstMargin {
		p.setMargin(firstMargin)
	}
	verdict := p.solve(x.ceiling, false)
	x.hasPoint, x.solvedCeiling = verdict == solved, x.ceiling
	if verdict == refuted {
		return s.Fail(s.Because(x.blameProof()...))
	}
	if verdict == solved && x.sign != 0 && s.Level() == 0 && !x.isClipped {
		x.bound = max(x.bound, p.lowerBound(x.bound))
	}
	return true
}

// readBounds brings the program up to date, and reports whether it has only lost values other than its point's.
func (x *relaxation) readBounds() (stands bool) {
	p := x.program
	stands = true
	for _, j := range x.integerColumns {
		if now := between(x.core.Lower(x.views[j]), x.core.Upper(x.views[j])); now != p.box[j] {
			stands = stands && now.Meet(p.box[j]) == now && now.Contains(p.point[j])
			p.confine(j, now)
		}
	}
	for i, guard := range x.guards {
		if holds := x.core.Holds(guard); holds == p.asleep[i] {
			stands = stands && holds && x.isMet(p.rows[i])
			p.setAsleep(i, !holds)
		}
	}
	return stands
}

// isMet reports whether the program's point meets a row.
func (x *relaxation) isMet(r *Row) bool {
	excess, size := r.excess(x.program.point)
	if r.Is == Below {
		excess += firstMargin * x.steepness(r)
	}
	return r.violation(excess) <= sharedError*size
}

// admitsCurves narrows and relaxes afresh, since the program has only the envelopes of the root.
func (x *relaxation) admitsCurves() bool {
	p := x.program
	b, rows := slices.Clone(x.tight), slices.Clone(x.plain)
	for _, j := range x.integerColumns {
		b[j] = p.box[j]
	}
	for i := range x.guards {
		if !p.asleep[i] {
			rows = append(rows, p.rows[i])
		}
	}
	return x.mayHold(b, slices.Clip(rows), 0)
}

// trialDepth is how often a box is split in the hope of refuting many values of the integers at once.
const trialDepth = 4

// mayHold reports false if it refutes a box, which it takes over.
func (x *relaxation) mayHold(b box, rows []*Row, depth int) bool {
	if !x.narrow(b, rows) {
		return false
	}
	p := x.newProgram(x.appendEnvelopes(rows, b), b, x.Cost, x.sign)
	if verdict := p.solve(x.ceiling, false); verdict != solved || depth == trialDepth {
		return verdict != refuted
	}
	j, cut := x.cutOfCurve(p.point, b, depth)
	if j < 0 {
		return true
	}
	near, far := slices.Clone(b), b
	near[j].Hi, far[j].Lo = cut, cut
	if p.point[j] > cut {
		near, far = far, near
	}
	return x.mayHold(near, rows, depth+1) || x.mayHold(far, rows, depth+1)
}

// blameAll returns all that narrowing has assumed.
func (x *relaxation) blameAll() []core.Atom {
	x.reason = x.reason[:0]
	for _, j := range x.linked {
		x.reason = append(x.reason, x.views[j].AtLeast(x.core.Lower(x.views[j])), x.views[j].AtMost(x.core.Upper(x.views[j])))
	}
	for i, guard := range x.guards {
		if !x.program.asleep[i] {
			x.reason = append(x.reason, guard)
		}
	}
	return x.reason
}

// blameProof returns the guards and bounds that the program's proof rests on, less those that its slack can spare.
func (x *relaxation) blameProof() []core.Atom {
	p := x.program
	x.reason = x.reason[:0]
	for _, m := range p.multipliers {
		if int(m.Index) < len(x.guards) {
			x.reason = append(x.reason, x.guards[m.Index])
		}
	}
	// Keeping half of the slack leaves room for the rounding of what is taken from it.
	spare := p.slack / 2
	blame := func(atom core.Atom, rate, from, to float64) {
		if rate <= 0 || from == to {
			return
		}
		if loss := interval.Point(from).Sub(interval.Point(to)).Scale(rate).Magnitude(); loss < spare {
			spare -= loss
		} else {
			x.reason = append(x.reason, atom)
		}
	}
	for _, j := range p.support {
		if view := x.views[j]; x.Columns[j].IsInteger {
			blame(view.AtLeast(x.core.Lower(view)), p.residuals[j].Hi, p.box[j].Lo, p.base[j].Lo)
			blame(view.AtMost(x.core.Upper(view)), -p.residuals[j].Lo, p.box[j].Hi, p.base[j].Hi)
		}
	}
	return x.reason
}
