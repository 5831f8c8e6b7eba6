package relax

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/simplex"
)

const (
	// A slack row leaves the simplex once it has had no multiplier for this many runs. A run at the root counts for rootAge.
	retirementAge, rootAge = 60, 12
	// leastBatch is how many violated rows may enter at once, besides a share of those already in.
	leastBatch = 200
	// mostIdleTerms bounds the terms of the cuts that are kept outside the simplex.
	mostIdleTerms = 150_000
	// mostEagerTerms bounds the equations that are in the simplex from the start.
	mostEagerTerms = 200_000
)

// pooled is a row that is in the simplex only while it matters.
type pooled struct {
	cuts.Row
	norm float64
	// used is the pool's clock when it last had a multiplier.
	used  int64
	isCut bool
	// isLevel marks a rounding of the objective, which the next one replaces.
	isLevel bool
}

type pool struct {
	active []*pooled // in the order of the simplex's rows
	idle   []*pooled
	clock  int64
	// retiredAt is the clock at the last retirement. scanDue is the simplex's work
	// from which the idle rows may be scanned again, away from the root.
	retiredAt, scanDue int64
	entries            []simplex.Entry
	// degrees counts the model's rows of each column.
	degrees []int32
	// levelled is the cost's upper bound that was last rounded.
	levelled core.Value
}

func (r *Relaxation) fillPool() {
	eager := 0
	r.degrees = make([]int32, len(r.Vars))
	for _, row := range r.Rows {
		p := &pooled{Row: row, norm: row.Norm()}
		r.audit(&p.Row, "row")
		for _, t := range row.Terms {
			r.degrees[t.Column]++
		}
		r.separator.NoteSwitch(&p.Row)
		if row.Lo == row.Hi && eager < mostEagerTerms {
			eager += len(row.Terms)
			r.activate(p)
		} else {
			r.idle = append(r.idle, p)
		}
	}
	r.Rows = nil
}

func (r *Relaxation) activate(p *pooled) {
	r.entries = r.entries[:0]
	for _, t := range p.Terms {
		r.entries = append(r.entries, simplex.Entry{Index: int32(t.Column), Value: float64(t.Coef)})
	}
	reach := farthest * p.norm * float64(len(p.Terms))
	r.lp.AddRow(r.entries, max(float64(p.Lo), min(-reach, float64(p.Hi))), min(float64(p.Hi), max(reach, float64(p.Lo))))
	p.used, r.active = r.clock, append(r.active, p)
}

func (r *Relaxation) addCuts(found []cuts.Cut) {
	for _, cut := range found {
		r.Cuts[cut.Family]++
		r.activate(&pooled{Row: cut.Row, norm: cut.Norm(), isCut: true})
	}
}

// addViolatedRows brings in the idle rows that the point breaks most, and reports
// whether there were any. In search it takes no more work than the simplex does.
func (r *Relaxation) addViolatedRows() bool {
	const leastViolation = 1e-5
	// No propagator stands behind a row of reals, so a point that looks like a solution is always scanned.
	if r.solver.Level() > 0 && r.lp.Work < r.scanDue && (!r.HasReals() || len(r.fractional) > 0) {
		return false
	}
	type violated struct {
		place int
		depth float64
	}
	var found []violated
	var work int64
	for i, p := range r.idle {
		sum := p.At(r.point)
		if excess := max(sum-float64(p.Hi), float64(p.Lo)-sum); excess > leastViolation*p.norm {
			found = append(found, violated{i, excess / p.norm})
		}
		work += int64(len(p.Terms)) + 4
	}
	r.lp.Work += work + 20*int64(len(found))
	if len(found) == 0 {
		before := r.separator.Work
		r.separateGraphs()
		r.separateProducts()
		subtours := r.separator.Select(leastBatch, mostIdleTerms)
		r.addCuts(subtours)
		r.scanDue = r.lp.Work + 2*(work+r.separator.Work-before)
		return len(subtours) > 0
	}
	r.scanDue = r.lp.Work + work
	if batch := leastBatch + len(r.active)/2; len(found) > batch {
		r.random.Shuffle(len(found), func(i, j int) { found[i], found[j] = found[j], found[i] })
		slices.SortStableFunc(found, func(a, b violated) int { return cmp.Compare(b.depth, a.depth) })
		found = found[:batch]
	}
	for _, v := range found {
		r.activate(r.idle[v.place])
		r.idle[v.place] = nil
	}
	r.idle = slices.DeleteFunc(r.idle, func(p *pooled) bool { return p == nil })
	return true
}

// BoundLevels gives the pool the roundings of the cost's upper bound, if that has fallen. Root level only.
func (r *Relaxation) BoundLevels() {
	if len(r.Definition.Terms) == 0 || r.solver.Upper(r.costView()) == r.levelled {
		return
	}
	r.levelled = r.solver.Upper(r.costView())
	r.idle = slices.DeleteFunc(r.idle, func(p *pooled) bool { return p.isLevel })
	for _, row := range r.Levels(r.Costs, r.levelled-r.CostOffset) {
		r.audit(&row, "rounding of the objective")
		r.idle = append(r.idle, &pooled{Row: row, norm: row.Norm(), isLevel: true})
	}
	r.solver.Work += 40*int64(len(r.Costs)) + int64(len(r.idle))
}

// noteUse keeps young the rows that have multipliers.
func (r *Relaxation) noteUse() {
	for _, m := range r.multipliers {
		r.active[m.Index].used = r.clock
	}
}

// retireRows moves the rows that have long been of no use out of the simplex.
func (r *Relaxation) retireRows() {
	r.clock++
	if r.solver.Level() == 0 && r.status == simplex.Optimal {
		r.clock += rootAge
	}
	if r.clock >= r.retiredAt+retirementAge/2 {
		r.retire(retirementAge)
	}
}

// ShedCuts moves every cut that is slack at the last solution out of the simplex.
func (r *Relaxation) ShedCuts() {
	r.clock++
	r.retire(0)
}

func (r *Relaxation) retire(cutAge int64) {
	r.retiredAt = r.clock
	marked, kept := make([]bool, len(r.active)), r.active[:0]
	for i, p := range r.active {
		if !r.lp.IsSlack(i) {
			p.used = r.clock
		}
		marked[i] = p.isCut && p.used < r.clock-cutAge || p.Lo != p.Hi && p.used < r.clock-retirementAge
		if marked[i] {
			r.idle = append(r.idle, p)
		} else {
			kept = append(kept, p)
		}
	}
	if len(kept) < len(marked) {
		r.active = kept
		r.lp.RemoveRows(marked)
	}
}

// DropHeavyCuts starts the simplex again without any cuts, if they make up much of it. Root level only.
func (r *Relaxation) DropHeavyCuts() {
	const heavyShare = 3 // one term in this many
	if model, cut := r.activeTerms(); heavyShare*cut < model+cut {
		return
	}
	isCut := func(p *pooled) bool { return p.isCut }
	old, rows := r.lp, slices.DeleteFunc(r.active, isCut)
	r.lp, r.active, r.idle = r.newSimplex(), nil, slices.DeleteFunc(r.idle, isCut)
	r.lp.Work, r.lp.Pivots, r.status = old.Work, old.Pivots, simplex.Unfinished
	for _, p := range rows {
		r.activate(p)
	}
	r.solver.Wake(r.id)
}

// activeTerms counts the terms in the simplex.
func (r *Relaxation) activeTerms() (model, cut int) {
	for _, p := range r.active {
		if p.isCut {
			cut += len(p.Terms)
		} else {
			model += len(p.Terms)
		}
	}
	return model, cut
}

// forgetCuts drops the idle cuts beyond the pool's room, those longest idle first.
func (r *Relaxation) forgetCuts() {
	terms := 0
	for i, p := range slices.Backward(r.idle) {
		if p.isCut {
			terms += len(p.Terms)
			if terms > mostIdleTerms {
				r.idle[i] = nil
			}
		}
	}
	r.idle = slices.DeleteFunc(r.idle, func(p *pooled) bool { return p == nil })
}
