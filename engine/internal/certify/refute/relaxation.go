package refute

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/certify/proof"
	"github.com/croque-solver/croque/engine/internal/relax/simplex"
)

// relaxation is a linear program over the rows and clauses that its solutions have broken so far.
// Floating point only suggests multipliers. Their sum of rows is worked out exactly, and propagates like any row.
type relaxation struct {
	*Solver
	lp        *simplex.LP
	columnOf  []int32 // by variable, or none if the root had fixed it
	columns   []column
	included  []inequality // by row of the program
	redundant []row
	point     []float64 // by variable: the last solution
	isSolved  bool      // point is the optimum at this node

	// solving and separating are the work of each so far.
	solving, separating int64
	entries             []simplex.Entry
}

type column struct {
	x      view
	lo, hi value
}

const (
	// mostColumns is where a solve at each node would cost more than it could save.
	mostColumns = 100_000
	// simplexWork is how many operations of the simplex count as one of propagation.
	simplexWork = 3
	// longestSolve, in operations of the simplex, keeps a hard program from holding up the other searches.
	longestSolve = 20_000_000
	// tolerance is the distance by which a point must break a row, or a value miss a whole number.
	tolerance = 1e-4
	// rowsPerRound is the least number of broken rows that one round may add. A larger program may double.
	rowsPerRound = 300
	// longestLearnt is the most literals of a learnt clause that may become a row.
	longestLearnt = 10
	// roomyMagnitude leaves a row room to be multiplied.
	roomyMagnitude = 1 << 44
)

// newRelaxation returns nil if there are too many open variables.
func (s *Solver) newRelaxation() *relaxation {
	n := s.system.NumVars()
	x := &relaxation{Solver: s, columnOf: slices.Repeat([]int32{none}, n), point: make([]float64, n)}
	cost, optimises := s.system.Cost()
	var columns []simplex.Column
	for v := view(0); v.Var() < n; v += 2 {
		x.point[v.Var()] = float64(s.lower[v])
		if s.isFixed(v) && (!optimises || v.Var() != cost.Var()) {
			continue
		}
		c := simplex.Column{Lo: float64(s.lower[v]), Hi: float64(s.upper(v))}
		if optimises && v.Var() == cost.Var() {
			// The cost keeps loose bounds, so that the multipliers say what holds it up.
			width := float64(s.system.Upper(v)-s.system.Lower[v]) + 1
			c = simplex.Column{Cost: float64(1 - 2*(cost&1)), Lo: c.Lo - width, Hi: c.Hi + width}
		}
		x.columnOf[v.Var()], columns = int32(len(columns)), append(columns, c)
		x.columns = append(x.columns, column{v, s.lower[v], s.upper(v)})
	}
	if len(columns) > mostColumns || len(columns) == 0 {
		return nil
	}
	x.lp = simplex.New(columns)
	for i, r := range s.system.Rows {
		if r.Redundant {
			x.redundant = append(x.redundant, s.rows.rows[s.newRow(r, s.log.Row(i))])
		}
	}
	return x
}

func (x *relaxation) valueOf(y view) float64 {
	if y.IsNegation() {
		return -x.point[y.Var()]
	}
	return x.point[y.Var()]
}

func (x *relaxation) include(q inequality) {
	entries, limit, least := x.entries[:0], float64(q.max), 0.0
	for _, t := range q.terms {
		if j := x.columnOf[t.X.Var()]; j == none {
			limit -= float64(t.Coef * x.root[t.X])
		} else {
			entries = append(entries, simplex.Entry{Index: j, Value: float64(t.Coef) * float64(1-2*(t.X&1))})
			least += float64(t.Coef * (3*x.system.Lower[t.X] - 2*x.system.Upper(t.X) - 2)) // too low to matter, even for the cost
		}
	}
	if len(entries) > 0 && q.magnitude < roomyMagnitude {
		x.lp.AddRow(entries, min(least, limit)-1, limit)
		x.included = append(x.included, q)
	}
	x.entries = entries
}

// solve solves the program within the bounds of this node.
func (x *relaxation) solve() simplex.Status {
	cost, optimises := x.system.Cost()
	limits, before := simplex.Limits{Cutoff: math.Inf(1), Work: longestSolve}, x.lp.Work
	if optimises {
		limits.Cutoff = float64(x.upper(cost)) + 1
	}
	for j := range x.columns {
		c := &x.columns[j]
		if lo, hi := x.lower[c.x], x.upper(c.x); (lo != c.lo || hi != c.hi) && (!optimises || c.x.Var() != cost.Var()) {
			c.lo, c.hi = lo, hi
			x.lp.SetBounds(j, float64(lo), float64(hi))
		}
	}
	status := simplex.Optimal
	if len(x.included) > 0 {
		status = x.lp.Solve(limits)
	}
	x.isSolved = status == simplex.Optimal
	for j := 0; x.isSolved && j < len(x.columns); j++ {
		x.point[x.columns[j].x.Var()] = x.lp.Value(j)
	}
	work := (x.lp.Work-before)/simplexWork + int64(len(x.columns)) + 1
	x.work, x.solving = x.work+work, x.solving+work
	return status
}

// tighten solves the program, adds rows that its solution breaks if that is due, and propagates the sum of rows that bounds it.
func (x *relaxation) tighten() (failure reason, failed bool) {
	status := x.solve()
	for x.isSolved && x.level() > 0 && 2*x.separating < x.solving && x.separate() {
		status = x.solve()
	}
	q, parts := x.combination(status)
	return x.applyOnce(q, func() proof.Step { return x.log.Sum(parts, 1) })
}

// combination returns the sum of rows that the last solve suggests, with whole multipliers.
func (x *relaxation) combination(status simplex.Status) (inequality, []proof.Part) {
	switch {
	case len(x.included) == 0:
		return inequality{}, nil
	case status == simplex.Infeasible:
		x.entries = x.lp.Ray(x.entries[:0])
	default:
		x.entries = x.lp.Duals(x.entries[:0])
	}
	multipliers := slices.DeleteFunc(x.entries, func(e simplex.Entry) bool { return !(e.Value > 0) })
	var plain, weighted float64
	for _, e := range multipliers {
		plain, weighted = plain+x.included[e.Index].magnitude, weighted+e.Value*x.included[e.Index].magnitude
	}
	// Rounding then costs a hundredth of a unit at most. With many small divisors, most multipliers need none.
	const smooth, precision = 5040, 64
	scale := float64(smooth)
	for scale < precision*plain {
		scale *= 2
	}
	for scale*weighted+plain > float64(encode.Largest) && scale > 0 {
		scale /= 2
	}
	var parts []proof.Part
	for _, e := range multipliers {
		if factor := math.Round(e.Value * scale); factor >= 1 {
			parts = append(parts, proof.Part{Step: x.included[e.Index].step, Factor: value(factor)})
			x.sum.addAll(value(factor), &x.included[e.Index])
		}
	}
	return x.take(), parts
}

// breach is a row or a clause that the point breaks by some distance.
type breach struct {
	distance float64
	row      *row
	clause   *clause
}

// separate includes the rows and clauses that the point breaks most, and reports whether there were any.
func (x *relaxation) separate() bool {
	before, count := x.work, len(x.included)
	var broken []breach
	note := func(b breach) {
		if b.distance > tolerance {
			broken = append(broken, b)
		}
	}
	for i := range x.rows.rows {
		if r := &x.rows.rows[i]; r.attached {
			note(breach{distance: x.rowBreach(r), row: r})
		}
	}
	for i := range x.redundant {
		note(breach{distance: x.rowBreach(&x.redundant[i]), row: &x.redundant[i]})
	}
	for i := range x.clauses.clauses {
		if c := &x.clauses.clauses[i]; !c.dropped && (c.glue <= 1 || len(c.lits) <= longestLearnt) {
			note(breach{distance: x.clauseBreach(c.lits), clause: c})
		}
	}
	slices.SortStableFunc(broken, func(a, b breach) int { return cmp.Compare(b.distance, a.distance) })
	for _, b := range broken[:min(len(broken), max(rowsPerRound, count))] {
		if b.row != nil {
			x.include(x.reduced(x.linearRow(b.row)))
		} else {
			x.include(x.linearClause(b.clause.lits, b.clause.step))
		}
	}
	x.work++
	x.separating += x.work - before
	return len(x.included) > count
}

// rowBreach returns how far the point lies beyond [Solver.linearRow].
func (x *relaxation) rowBreach(r *row) float64 {
	x.work += int64(len(r.terms))
	if !x.isLinear(r) {
		return 0
	}
	over, norm := -float64(r.max), 0.0
	for _, t := range r.terms {
		over, norm = over+float64(t.Coef)*x.valueOf(t.X), norm+float64(t.Coef)*float64(t.Coef)
	}
	if x.root[r.guard.X] < r.guard.Min && over > 0 {
		excess := float64(x.rootExcess(r))
		if excess <= 0 {
			return 0
		}
		over, norm = over-excess*(float64(r.guard.Min)-x.valueOf(r.guard.X)), norm+excess*excess
	}
	if over > rowTolerance {
		return max(over/math.Sqrt(norm), 2*tolerance)
	}
	return 0
}

// rowTolerance is how far the sum of a row, which is a whole number in a solution, may pass its limit.
const rowTolerance = 0.01

// clauseBreach returns how far the point lies beyond [Solver.linearClause].
func (x *relaxation) clauseBreach(lits []lit) float64 {
	x.work += int64(len(lits))
	rise := float64(x.leastRise(lits))
	short, norm := rise, 0.0
	for _, l := range lits {
		weight := rise
		if x.wide[l.X.Var()] {
			weight = 1
		}
		short, norm = short-weight*(x.valueOf(l.X)-float64(x.root[l.X])), norm+weight*weight
		if short <= rowTolerance || rise <= 0 || rise*x.magnitude(l.X) > roomyMagnitude/float64(len(lits)) {
			return 0
		}
	}
	return short / math.Sqrt(norm)
}

// dropSlackRows keeps the program small. A row comes back when it is broken again.
func (x *relaxation) dropSlackRows() {
	slack, kept := make([]bool, len(x.included)), x.included[:0]
	for i, q := range x.included {
		room := float64(q.max)
		for _, t := range q.terms {
			room -= float64(t.Coef) * x.valueOf(t.X)
		}
		slack[i] = x.lp.IsSlack(i) && room > rowTolerance
		if !slack[i] {
			kept = append(kept, q)
		}
	}
	x.lp.RemoveRows(slack)
	x.included = kept
}

// strengthen adds rows and cuts at the root. It is done once none is broken or cuts have stopped paying,
// and is not if the work runs out first, or if the root has something new to propagate.
func (x *relaxation) strengthen(untilWork int64, stopped func() bool) (isDone bool) {
	const patience = 3 // rounds of cuts without a gain
	reached, idle := math.Inf(-1), 0
	for x.work < untilWork && !stopped() {
		switch status := x.solve(); {
		case status == simplex.Unfinished:
		case status != simplex.Optimal:
			return true
		case x.separate():
		case x.cutSubtours():
			if x.contradiction != 0 || !x.isSettled() {
				return false
			}
		default:
			idle++
			if x.lp.Objective() > reached+rowTolerance {
				reached, idle = x.lp.Objective(), 0
			}
			if idle == patience || !x.cut() {
				x.dropSlackRows()
				return true
			}
		}
	}
	return false
}

// mostActiveFractional returns a literal that cuts the point off, on the most active variable that is not whole there.
func (x *relaxation) mostActiveFractional() (l lit, found bool) {
	most := -1.0
	x.work += int64(len(x.columns))
	for _, c := range x.columns {
		v := x.point[c.x.Var()]
		split := lit{X: c.x, Min: value(math.Ceil(v))}
		if activity := x.scores[c.x.Var()].activity; math.Abs(v-math.Round(v)) > tolerance && activity > most && !x.isTrue(split) && !x.isFalse(split) {
			l, found, most = split, true, activity
			if math.Round(v) < v {
				l = split.Not()
			}
		}
	}
	return l, found
}
