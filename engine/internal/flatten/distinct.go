package flatten

import (
	"iter"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/propagators"
	"github.com/croque-solver/croque/engine/model"
)

// distinctGroup is an all-different without exceptions. Its stronger filters are
// added later, one deduction tier at a time.
type distinctGroup struct {
	xs    []core.Int
	graph *propagators.ValueGraph // nil if the domains are too wide
}

func (b *builder) allDifferent(xs []core.Int, except model.Set) {
	switch {
	case len(xs) < 2:
		return
	case len(xs) == 2 && except.IsEmpty():
		b.notEqual(core.True, xs[0], xs[1])
		return
	}
	b.uses(InPropagators)
	group := distinctGroup{xs: xs}
	if b.enumerateGroup(xs) {
		// A constant only removes its value; the graph holds the rest.
		var open []core.Int
		for i, x := range xs {
			if b.Stopped() {
				return
			}
			if !b.Fixed(x) {
				open = append(open, x)
			} else if v := b.Lower(x); !except.Contains(v) {
				for j, y := range xs {
					if j != i {
						b.AddClause(b.equals(y, v).Not())
					}
				}
			}
		}
		group.graph = propagators.NewValueGraph(b.Solver, open, except)
		propagators.DistinctValues(b.Solver, group.graph)
		b.distinct = append(b.distinct, group.graph)
	} else {
		if b.missingLiterals(xs, b.searchedDomain()) < b.GroupLiterals {
			for _, x := range xs {
				b.expectHoles(x)
			}
		}
		propagators.DistinctWide(b.Solver, xs, except, b.focus)
	}
	if except.IsEmpty() {
		b.groups = append(b.groups, group)
	}
}

// enumerateGroup enumerates xs if they are different variables with small
// domains and the budget allows, and reports whether it did.
func (b *builder) enumerateGroup(xs []core.Int) bool {
	const takersPerLiteral = 16
	var total int64
	vars := make([]core.Var, 0, len(xs))
	for _, x := range xs {
		size := b.size(x)
		total += min(size, b.GroupLiterals)
		if !b.IsEnumerated(x) && size > max(b.LargeDomain/2, int64(2*len(xs))) {
			return false
		}
		if x.Var.Positive() != 0 {
			vars = append(vars, x.Var.Positive())
		}
	}
	slices.Sort(vars)
	return total < b.GroupLiterals && len(slices.Compact(vars)) == len(vars) &&
		b.grantValues(xs, b.GroupLiterals, total/takersPerLiteral, len(xs))
}

// AddHiddenSingles makes each value of a permutation go to some variable, so a
// value with one place left is assigned. Other groups need not use every value.
func (p *Problem) AddHiddenSingles() {
	for takers := range p.PermutedValues() {
		p.AddClause(takers...)
	}
}

// PermutedValues yields, for each value of each permutation, the literals that give it to a variable.
func (p *Problem) PermutedValues() iter.Seq[[]core.Lit] {
	return func(yield func([]core.Lit) bool) {
		for _, group := range p.groups {
			if g := group.graph; g != nil && g.IsPermutation() && slices.ContainsFunc(g.Takers, func(takers []core.Lit) bool { return !yield(takers) }) {
				return
			}
		}
	}
}

// AddNakedSubsets finds k variables that share k values: in intervals by Hall's
// bounds reasoning, and in general by matching.
func (p *Problem) AddNakedSubsets() {
	for _, group := range p.groups {
		isMatched := group.graph != nil && len(group.graph.Takers) <= 4*len(group.xs)
		if !isMatched || !p.areScattered(group.xs) {
			propagators.DistinctBounds(p.Solver, group.xs, p.focus)
		}
		if isMatched {
			propagators.DistinctMatching(p.Solver, group.graph, p.focus)
		}
	}
}

// areScattered reports whether domains are mostly holes, so that their bounds say little.
func (p *Problem) areScattered(xs []core.Int) bool {
	const widthPerValue = 8
	var values, width float64
	for _, x := range xs {
		values, width = values+float64(p.Size(x)), width+float64(p.Upper(x)-p.Lower(x))
	}
	return width > widthPerValue*values
}

// HasGroups reports whether the two tiers above have anything to work on.
func (p *Problem) HasGroups() bool { return len(p.groups)+len(p.inUse.packings) > 0 }

func (b *builder) postCircuit(r model.Circuit) {
	next := b.ints(r.Next)
	n := len(next)
	for i, x := range next {
		next[i] = b.place(x, r.Base, n)
	}
	const arcsPerLiteral = 64
	rich := b.grantValues(next, int64(n), int64(n)*int64(n)/arcsPerLiteral, n)
	for i := 0; i < n && !r.Partial; i++ {
		b.AddClause(b.equals(next[i], core.Value(i)).Not())
	}
	if n < 2 || b.Refuted() {
		return
	}
	b.allDifferent(slices.Clone(next), nil)
	b.uses(InPropagators)
	if rich {
		propagators.Circuit(b.Solver, next, b.focus)
	} else {
		propagators.CircuitByBounds(b.Solver, next)
	}
}

// postInverse needs no all-different for its meaning, since G[j] has one value.
func (b *builder) postInverse(r model.Inverse) {
	f, g := b.ints(r.F), b.ints(r.G)
	square := len(f) == len(g)
	for _, x := range f {
		b.place(x, r.GBase, len(g))
	}
	for j := 0; j < len(g) && square; j++ {
		b.place(g[j], r.FBase, len(f))
	}
	if b.Refuted() {
		return
	}
	const linksPerLiteral = 4
	if !b.grantValues(slices.Concat(g, f), int64(2*len(g)), b.pairsOf(f, len(g))/linksPerLiteral, len(f)+len(g)) {
		b.leanInverse(shifted(f, -r.GBase), shifted(g, -r.FBase))
		return
	}
	for i, x := range f {
		if b.Stopped() {
			return
		}
		for j, pick := range b.picks(x, r.GBase, len(g)) {
			back := b.equals(g[j], r.FBase+core.Value(i))
			b.AddClause(pick.Not(), back)
			if square {
				b.AddClause(pick, back.Not())
			}
		}
	}
	if len(f) > 2 && !b.Refuted() && b.enumerateGroup(f) {
		b.groups = append(b.groups, distinctGroup{f, propagators.NewValueGraph(b.Solver, f, nil)})
	}
}
