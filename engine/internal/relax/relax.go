// Package relax bounds the objective by a linear relaxation.
//
// A simplex in floating point proposes multipliers. They are rounded to
// integers, the rows are added up exactly, and that one inequality is propagated
// and explained like any other. It gives the bound, reduced-cost fixing and
// infeasibility, and rounding can make it weaker but never wrong.
package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/linear"
)

type entry struct {
	coef   core.Value
	column int32
}

// row is lo <= sum <= hi. A side that the model does not give is the sum's own limit.
type row struct {
	entries []entry
	lo, hi  core.Value
	scale   float64 // makes the largest coefficient 1
	// magnitude bounds the sum and both sides.
	magnitude float64
	active    bool
}

// Relaxation is the propagator.
type Relaxation struct {
	lp      simplex
	vars    []core.Var // by column; all positive
	columns map[core.Var]int32
	// objective is the row "terms - cost <= -offset" without its cost.
	objective row
	cost      core.Int
	costScale float64
	pool      []row
	active    []*row // in the order of the simplex's rows
	cuts      *linear.Cuts
	sum       []core.Value // by column
	terms     []linear.Term
	id        core.PropagatorID
	// Unfinished is set if the last run ran out of work.
	Unfinished bool
}

const (
	mostColumns = 6000
	// mostCells bounds the tableau.
	mostCells = 600_000
	// rootWork and nodeWork bound one run; the next goes on from its basis.
	rootWork       = 4_000_000
	nodeWork       = 400_000
	pivotsPerReset = 20_000
	rowsPerRound   = 50
)

// New adds a relaxation of the given inequalities to s, where cost equals offset
// plus terms. It returns nil if they are too many, or too large for exact sums.
func New(s *core.Solver, rows []linear.Inequality, cost core.Int, terms []linear.Term, offset core.Value) *Relaxation {
	r := &Relaxation{cost: cost, columns: map[core.Var]int32{}}
	isCost := func(t linear.Term) bool { return t.X.Var.Positive() == cost.Var.Positive() }
	if len(terms) < 2 || slices.ContainsFunc(terms, isCost) || !linear.Fits(s, terms, offset) {
		return nil
	}
	r.objective = r.newRow(s, linear.Inequality{Terms: terms, RHS: -offset})
	for _, inequality := range rows {
		if slices.ContainsFunc(inequality.Terms, isCost) || !linear.Fits(s, inequality.Terms, inequality.RHS) {
			continue
		}
		if added := r.newRow(s, inequality); len(added.entries) > 1 && !r.mergeOpposite(added) {
			r.pool = append(r.pool, added)
		}
		if len(r.vars) > mostColumns {
			return nil
		}
	}
	if len(r.pool) == 0 || len(r.objective.entries) == 0 {
		return nil
	}
	r.setUp(s)
	return r
}

func (r *Relaxation) newRow(s *core.Solver, inequality linear.Inequality) row {
	added := row{hi: inequality.RHS}
	for _, t := range inequality.Terms {
		if s.Fixed(t.X) {
			added.hi -= t.Coef * s.Lower(t.X)
			continue
		}
		added.hi -= t.Coef * t.X.Offset
		v := t.X.Var.Positive()
		if _, known := r.columns[v]; !known {
			r.columns[v], r.vars = int32(len(r.vars)), append(r.vars, v)
		}
		added.entries = append(added.entries, entry{t.Coef * core.Value(1-2*(t.X.Var&1)), r.columns[v]})
	}
	slices.SortFunc(added.entries, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	var largest core.Value
	for _, e := range added.entries {
		x := core.Int{Var: r.vars[e.column]}
		added.lo += min(e.coef*s.Lower(x), e.coef*s.Upper(x))
		added.magnitude += math.Abs(float64(e.coef)) * float64(max(1, s.Upper(x), -s.Lower(x)))
		largest = max(largest, e.coef, -e.coef)
	}
	added.magnitude += math.Abs(float64(added.hi)) + math.Abs(float64(added.lo))
	added.scale = 1 / float64(max(largest, 1))
	return added
}

// mergeOpposite makes the two halves of an equation one row.
func (r *Relaxation) mergeOpposite(added row) bool {
	if len(r.pool) == 0 {
		return false
	}
	last := &r.pool[len(r.pool)-1]
	if !slices.EqualFunc(last.entries, added.entries, func(a, b entry) bool { return a.column == b.column && a.coef == -b.coef }) {
		return false
	}
	last.lo = max(last.lo, -added.hi)
	last.magnitude += math.Abs(float64(added.hi))
	return true
}

func (r *Relaxation) setUp(s *core.Solver) {
	n := len(r.vars)
	r.lp = simplex{
		columns: n, lo: make([]float64, n), hi: make([]float64, n), value: make([]float64, n), place: make([]int32, n),
		reduced: make([]float64, n), costs: make([]float64, n), nonBasic: make([]int32, n),
	}
	r.sum, r.costScale = make([]core.Value, n), r.objective.scale
	for _, e := range r.objective.entries {
		r.lp.costs[e.column] += float64(e.coef) * r.costScale
	}
	r.readBounds(s)
	r.lp.reset()
	r.cuts = linear.NewCuts(s)
	id := s.Register(r, core.Costly)
	r.id = id
	s.WatchLower(r.cost.Neg(), id, core.NoTag)
	for _, v := range r.vars {
		s.WatchBounds(core.Int{Var: v}, id, core.NoTag)
	}
}

func (r *Relaxation) readBounds(s *core.Solver) {
	for j, v := range r.vars {
		r.lp.lo[j], r.lp.hi[j] = float64(s.Min(v)), float64(-s.Min(v.Neg()))
	}
}

func (r *Relaxation) activate(added *row) {
	added.active, r.active = true, append(r.active, added)
	r.lp.addRow(added.entries, added.scale, float64(added.lo)*added.scale, float64(added.hi)*added.scale)
}

// Propagate implements [core.Propagator].
func (r *Relaxation) Propagate(s *core.Solver) bool {
	if s.Level() == 0 && r.Unfinished {
		return true // until Resume, so that the root cannot take unbounded work
	}
	r.readBounds(s)
	budget := int64(nodeWork)
	if r.lp.pivots > pivotsPerReset {
		budget = rootWork
		r.rebuild()
	} else if s.Level() == 0 {
		budget = rootWork
	}
	cutoff := (float64(s.Upper(r.cost)+r.objective.hi) + 0.01) * r.costScale
	result := r.lp.solve(cutoff, budget)
	for result == optimal && r.addViolatedRows(s.Level() == 0) {
		result = r.lp.solve(cutoff, budget)
	}
	r.Unfinished = r.lp.work > budget
	s.Work, r.lp.work = s.Work+r.lp.work+int64(4*len(r.vars)), 0
	return r.propagateSum(s, result == infeasible)
}

// Resume schedules another run.
func (r *Relaxation) Resume(s *core.Solver) {
	r.Unfinished = false
	s.Wake(r.id)
}

// rebuild starts the simplex again with the active rows.
func (r *Relaxation) rebuild() {
	active := r.active
	r.active = r.active[:0]
	r.lp.reset()
	for _, kept := range active {
		r.activate(kept)
	}
}

// addViolatedRows brings in rows of the pool only as the solution breaks them,
// which keeps the tableau small. It reports whether there were any.
func (r *Relaxation) addViolatedRows(atRoot bool) bool {
	room := mostCells/len(r.vars) - len(r.active)
	if len(r.active) == len(r.pool) || room <= 0 || !atRoot && len(r.pool) > 4*len(r.active)+rowsPerRound {
		return false
	}
	room = min(room, rowsPerRound+len(r.active)/4)
	before := len(r.active)
	for i := 0; i < len(r.pool) && len(r.active)-before < room; i++ {
		candidate := &r.pool[i]
		if candidate.active {
			continue
		}
		var sum float64
		for _, e := range candidate.entries {
			sum += float64(e.coef) * r.lp.value[e.column]
		}
		r.lp.work += int64(len(candidate.entries))
		if max(sum-float64(candidate.hi), float64(candidate.lo)-sum)*candidate.scale > 100*feasibilityTolerance {
			r.activate(candidate)
		}
	}
	return len(r.active) > before
}

// EachValue calls visit with each variable that is not fixed, and its value in
// the last solution of the relaxation.
func (r *Relaxation) EachValue(s *core.Solver, visit func(x core.Int, value float64)) {
	s.Work += int64(len(r.vars))
	for j, v := range r.vars {
		if x := (core.Int{Var: v}); !s.Fixed(x) && !math.IsNaN(r.lp.value[j]) {
			visit(x, min(max(r.lp.value[j], float64(s.Lower(x))), float64(s.Upper(x))))
		}
	}
}
