package flatten

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/propagators"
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
	if b.worthEnumerating(xs) {
		// A constant only removes its value; the graph holds the rest.
		var open []core.Int
		for i, x := range xs {
			if !b.Fixed(x) {
				open = append(open, x)
			} else if v := b.Lower(x); !except.Contains(v) {
				for j, y := range xs {
					if b.enumerateUpTo(y, b.GroupLiterals); j != i {
						b.AddClause(b.equals(y, v).Not())
					}
				}
			}
		}
		group.graph = propagators.NewValueGraph(b.Solver, open, except)
		propagators.DistinctValues(b.Solver, group.graph)
		b.distinct = append(b.distinct, group.graph)
	} else {
		propagators.DistinctWide(b.Solver, xs, except)
	}
	if except.IsEmpty() {
		b.groups = append(b.groups, group)
	}
}

// worthEnumerating reports whether xs are different variables with small domains.
func (b *builder) worthEnumerating(xs []core.Int) bool {
	var total int64
	vars := make([]core.Var, 0, len(xs))
	for _, x := range xs {
		size := b.size(x)
		if total += min(size, b.GroupLiterals); !b.IsEnumerated(x) && size > max(b.LargeDomain/2, int64(2*len(xs))) {
			return false
		}
		if x.Var.Positive() != 0 {
			vars = append(vars, x.Var.Positive())
		}
	}
	slices.Sort(vars)
	return total < b.GroupLiterals && len(slices.Compact(vars)) == len(vars)
}

// AddHiddenSingles makes each value of a permutation go to some variable, so a
// value with one place left is assigned. Other groups need not use every value.
func (p *Problem) AddHiddenSingles() {
	for _, group := range p.groups {
		if g := group.graph; g != nil && g.IsPermutation() {
			for _, takers := range g.Takers {
				p.AddClause(takers...)
			}
		}
	}
}

// AddNakedSubsets finds k variables that share k values: in intervals by Hall's
// bounds reasoning, and in general by matching.
func (p *Problem) AddNakedSubsets() {
	for _, group := range p.groups {
		propagators.DistinctBounds(p.Solver, group.xs)
		if g := group.graph; g != nil && len(g.Takers) <= 4*len(group.xs) {
			propagators.DistinctMatching(p.Solver, g)
		}
	}
}

// HasGroups reports whether the two tiers above have anything to work on.
func (p *Problem) HasGroups() bool { return len(p.groups) > 0 }

func (b *builder) postCircuit(r model.Circuit) {
	next := b.ints(r.Next)
	for i, x := range next {
		if loop := b.picks(x, r.Base, len(next))[i]; !r.Partial {
			b.AddClause(loop.Not())
		}
		next[i] = x.Plus(-r.Base)
	}
	if len(next) > 1 && !b.Refuted() {
		b.allDifferent(slices.Clone(next), nil)
		propagators.Circuit(b.Solver, next)
		b.uses(InPropagators)
	}
}

// postInverse needs no all-different for its meaning, since G[j] has one value.
func (b *builder) postInverse(r model.Inverse) {
	f, g := b.ints(r.F), b.ints(r.G)
	square := len(f) == len(g)
	for _, y := range g {
		if square {
			b.confine(y, r.FBase, r.FBase+core.Value(len(f))-1)
		}
		b.enumerateUpTo(y, int64(2*len(g)))
	}
	for i, x := range f {
		if b.Stopped() {
			return
		}
		for j, pick := range b.picks(x, r.GBase, len(g)) {
			back := b.equals(g[j], r.FBase+core.Value(i))
			if b.AddClause(pick.Not(), back); square {
				b.AddClause(pick, back.Not())
			}
		}
	}
	if len(f) > 2 && !b.Refuted() && b.worthEnumerating(f) {
		b.groups = append(b.groups, distinctGroup{f, propagators.NewValueGraph(b.Solver, f, nil)})
	}
}
