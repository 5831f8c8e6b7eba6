package flatten

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// boundBins adds how many bins must be in use, where that is more than the
// total weight shows.
func (b *builder) boundBins(weights []core.Value, loads []core.Int) {
	var capacity, total core.Value
	for _, load := range loads {
		capacity = max(capacity, b.Upper(load))
	}
	for _, w := range weights {
		total += w
	}
	fewest := shape.FewestBins(weights, capacity)
	if fewest == 0 || fewest <= num.CeilDiv(total, capacity) {
		return
	}
	used := make([]core.Lit, len(loads))
	for i, load := range loads {
		used[i] = b.LitOf(load.AtLeast(1))
	}
	b.atLeast(core.True, b.countOf(used), fewest)
}

// Models count the groups in use in many ways, and none of them is read. Instead each term of a sum is held
// at its least, and propagation shows which groups that empties. The terms that empty one each count them.

// packing says that a literal is true in at least so many of the groups.
type packing struct {
	groups [][]core.Lit
	fewest int
}

// groupsInUse is what flattening leaves for [Problem.BoundGroupsInUse].
type groupsInUse struct {
	packings []packing
	// counts are the sums that nvalue and count have become.
	counts  []GuardedRow
	relaxes bool
}

// noteCount keeps both sides of "total is the sum of terms".
func (b *builder) noteCount(total core.Int, terms []linear.Term) {
	const mostCounts = 16
	if len(b.inUse.counts) < mostCounts {
		row := append(slices.Clone(terms), term(-1, total))
		b.inUse.counts = append(b.inUse.counts, GuardedRow{Terms: row}, GuardedRow{Terms: slices.Clone(row)})
		negate(row)
	}
}

// notePackings takes those whose options have literals, and the largest all-different that may leave values unused.
func (b *builder) notePackings() {
	b.inUse.relaxes = b.Relax
	for _, read := range b.Problem.Shape.Packings() {
		if groups, known := b.memberLits(read.Groups); known {
			b.inUse.packings = append(b.inUse.packings, packing{groups, read.Fewest})
		}
	}
	var clique packing
	for _, group := range b.groups {
		if g := group.graph; g != nil && !g.IsPermutation() && g.NumVars() > clique.fewest {
			clique = packing{g.Takers, g.NumVars()}
		}
	}
	if clique.fewest > 0 {
		b.inUse.packings = append(b.inUse.packings, clique)
	}
}

func (b *builder) memberLits(loads []shape.Load) (groups [][]core.Lit, known bool) {
	for _, load := range loads {
		lits := make([]core.Lit, len(load.Members))
		for i, m := range load.Members {
			if c := m.Choice; c.Var == shape.None {
				lits[i], known = b.Literal(c.Lits[m.Option])
			} else if x, hasView := b.View(c.Var); hasView {
				lits[i], known = b.ValueLit(x, b.Model.Domain(c.Var).Min()+core.Value(m.Option))
			} else {
				known = false
			}
			if !known {
				return nil, false
			}
		}
		groups = append(groups, lits)
	}
	return groups, true
}

// BoundGroupsInUse bounds the objective, and other sums, by the number of groups that each packing needs. The solver must be at its root.
func (p *Problem) BoundGroupsInUse() {
	const mostPackings, leastWork, workPerMember = 8, 200_000, 200
	kept := p.KeepPhases
	p.KeepPhases = true
	defer func() { p.KeepPhases = kept }()
	for _, k := range p.inUse.packings[:min(len(p.inUse.packings), mostPackings)] {
		g := &groupCounter{Problem: p, packing: k, end: p.Work + leastWork, isMember: make([]bool, p.NumCells()/2)}
		for _, lits := range k.groups {
			g.end += workPerMember * int64(len(lits))
			for _, l := range lits {
				g.isMember[l>>1] = true
			}
		}
		if !p.Propagate() {
			return
		} else if len(g.open()) < k.fewest {
			p.AddClause()
			return
		}
		g.boundObjective()
		for _, row := range p.inUse.counts {
			g.boundSum(row.Terms, 0)
		}
		g.boundRows()
	}
	p.inUse = groupsInUse{}
}

type groupCounter struct {
	*Problem
	packing
	// end is the work at which it gives up.
	end      int64
	isMember []bool // by Var halved
}

// open returns the groups that may still get a member.
func (g *groupCounter) open() (open []int) {
	for i, lits := range g.packing.groups {
		first := slices.IndexFunc(lits, func(l core.Lit) bool { return !g.IsFalse(l) })
		if g.Work += int64(1 + first); first >= 0 {
			open = append(open, i)
		} else {
			g.Work += int64(len(lits) / 4)
		}
	}
	return open
}

func (g *groupCounter) goesOn() bool { return g.Work < g.end && !g.Stopped() && g.Propagate() }

// openIf returns the groups that stay open under an assumption. If those are too few, it denies that and returns nil.
func (g *groupCounter) openIf(assumption core.Atom) (open []int) {
	g.Decide(assumption)
	if g.Propagate() {
		open = g.open()
	}
	g.Backtrack(0)
	if len(open) < g.fewest {
		g.Set(assumption.Not(), core.Given)
		return nil
	}
	return open
}

func (g *groupCounter) viewsOf(terms []model.Term, sign core.Value) (views []linear.Term, known bool) {
	for _, t := range terms {
		x, hasView := g.View(t.Var)
		if !hasView {
			return nil, false
		}
		views = append(views, term(sign*t.Coef, x))
	}
	return views, true
}

// boundObjective also bisects each of a few wide terms, one of which may be the greatest index in use.
func (g *groupCounter) boundObjective() {
	const mostBisected = 3
	objective, cost := g.Model.Objective(), g.Shape.Cost()
	terms, known := g.viewsOf(cost.Terms, 1)
	if len(terms) == 0 || !known {
		return
	}
	for i := 0; i < len(terms) && len(terms) <= mostBisected; i++ {
		x := mirrorIf(terms[i].Coef < 0, terms[i].X)[0]
		for enough := g.Upper(x); g.goesOn() && g.Lower(x) < min(enough, g.Upper(x)); {
			if middle := g.Lower(x) + (min(enough, g.Upper(x))-g.Lower(x))/2; g.openIf(x.AtMost(middle)) != nil {
				enough = middle
			}
		}
	}
	total, _ := g.View(objective.Var)
	g.boundSum(append(terms, term(-1, mirrorIf(objective.Sense == model.Maximize, total)[0])), -cost.Offset)
}

// boundRows looks at the rows that are about as long as the groups are many.
func (g *groupCounter) boundRows() {
	const mostOtherTerms = 2
	for _, c := range g.Model.Constraints() {
		row, _ := c.Relation.(model.Linear)
		if c.Mode != model.Required || len(row.Terms) < g.fewest || len(row.Terms) > len(g.packing.groups)+mostOtherTerms {
			continue
		}
		for sign, is := range [2]model.Comparison{model.AtLeast, model.AtMost} {
			if terms, known := g.viewsOf(row.Terms, core.Value(2*sign-1)); known && (row.Is == is || row.Is == model.Equal) {
				g.boundSum(terms, core.Value(2*sign-1)*row.RHS)
			}
		}
	}
}

// counter is a term of two values, and the groups that stay open while it has the lower.
type counter struct {
	place int
	x     core.Int
	open  []int
}

// findCounters gives up on a sum whose first terms empty no group.
func (g *groupCounter) findCounters(terms []linear.Term) (counters []counter) {
	const mostMisses = 8
	misses := 0
	for i, t := range terms {
		x := mirrorIf(t.Coef < 0, t.X)[0]
		if g.NumValues(x) != 2 || int(x.Var>>1) < len(g.isMember) && g.isMember[x.Var>>1] {
			continue
		}
		if misses > mostMisses+len(counters) || !g.goesOn() {
			break
		} else if g.Fixed(x) {
			continue
		}
		before := len(g.open())
		if open := g.openIf(x.AtMost(g.Lower(x))); len(open) == before {
			misses++
		} else if open != nil {
			counters = append(counters, counter{i, x, open})
		}
	}
	return counters
}

// boundSum takes from "the terms add up to at most rhs" the least that its counters come to.
func (g *groupCounter) boundSum(terms []linear.Term, rhs core.Value) {
	if len(terms) < g.fewest || !linear.Fits(g.Solver, terms, rhs) {
		return
	}
	counters := g.findCounters(terms)
	if len(counters) == 0 || !g.Propagate() {
		return
	}
	// Where groups are used in order, a term empties all the later ones too. Each gets one that is its own.
	slices.SortStableFunc(counters, func(a, b counter) int { return len(b.open) - len(a.open) })
	unclaimed, rest := g.open(), slices.Clone(terms)
	var raised []linear.Term
	var steps []core.Value
	for _, c := range counters {
		own := slices.IndexFunc(unclaimed, func(group int) bool {
			_, isOpen := slices.BinarySearch(c.open, group)
			return !isOpen
		})
		if own < 0 || g.Fixed(c.x) {
			continue
		}
		weight := num.Abs(terms[c.place].Coef)
		unclaimed, rest[c.place].Coef, rhs = slices.Delete(unclaimed, own, own+1), 0, rhs-weight*g.Lower(c.x)
		raised, steps = append(raised, term(-1, c.x.Plus(-g.Lower(c.x)))), append(steps, weight*(g.Upper(c.x)-g.Lower(c.x)))
	}
	needed := min(g.fewest-len(unclaimed), len(steps))
	if needed <= 0 {
		return
	}
	slices.Sort(steps)
	for _, step := range steps[:needed] {
		rhs -= step
	}
	g.post(raised, -core.Value(needed))
	g.post(slices.DeleteFunc(rest, func(t linear.Term) bool { return t.Coef == 0 }), rhs)
}

func (g *groupCounter) post(terms []linear.Term, rhs core.Value) {
	if g.inUse.relaxes {
		g.Statements.Rows = append(g.Statements.Rows, GuardedRow{slices.Clone(terms), rhs, core.True})
	}
	g.Rows.Post(g.Solver, core.True, terms, rhs)
}
