package flatten

import (
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/kernel/propagators"
	"github.com/croque-solver/croque/engine/model"
)

// Counting constraints are sums over value literals, which give learning the
// same literals that the rest of the model uses.

func (b *builder) postCount(r model.Count) {
	var constants []core.Value
	var open []core.Int
	for _, t := range b.ints(r.Targets) {
		if b.Fixed(t) {
			constants = append(constants, b.Lower(t))
		} else {
			open = append(open, t)
		}
	}
	set := model.SetOf(constants...)
	// An equality of two variables is a Boolean, two edges and a propagator.
	const literalsPerEquality, gapsPerLiteral = 3, 2
	if n := int64(len(r.Vars)); len(r.Targets) > 1 && !b.grant(n*int64(literalsPerEquality*len(open)+len(set)/gapsPerLiteral), len(r.Vars)) {
		b.leanCount(b.ints(r.Vars), b.ints(r.Targets), b.intOf(r.Result))
		return
	}
	hits := make([]core.Lit, len(r.Vars))
	for i, x := range b.ints(r.Vars) {
		if b.Stopped() {
			return
		}
		ways := []core.Lit{b.isMember(x, set)}
		for _, t := range open {
			ways = append(ways, b.isEqual(x, t))
		}
		hits[i] = b.or(ways...)
	}
	b.noteCount(b.intOf(r.Result), b.countOf(hits))
	b.defineSum(b.intOf(r.Result), b.countOf(hits))
}

// takers returns the literals x = v.
func (b *builder) takers(xs []core.Int, v core.Value) []core.Lit {
	lits := make([]core.Lit, len(xs))
	for i, x := range xs {
		lits[i] = b.equals(x, v)
	}
	return lits
}

func (b *builder) postCardinality(r model.Cardinality) {
	xs, listed := b.ints(r.Vars), model.SetOf(r.Values...)
	closed := true
	for _, x := range xs {
		if b.Stopped() {
			return
		}
		if r.Closed {
			b.member(core.True, x, listed)
		} else if domain := b.RootDomain(x); domain.Intersect(listed).Size() < domain.Size() {
			closed = false
		}
	}
	if !b.grantValues(xs, int64(4*len(r.Values)), b.pairsOf(xs, len(r.Values)), len(xs)+len(r.Values)) {
		b.leanCardinality(xs, r.Values, b.ints(r.Counts), closed)
		return
	}
	var total []linear.Term
	counted := map[core.Value]bool{}
	for i, v := range r.Values {
		if b.Stopped() {
			return
		}
		count := b.intOf(r.Counts[i])
		b.defineSum(count, b.countOf(b.takers(xs, v)))
		if !counted[v] {
			counted[v], total = true, append(total, term(1, count))
		}
	}
	b.atMost(core.True, total, core.Value(len(xs)))
	if closed {
		b.atLeast(core.True, total, core.Value(len(xs)))
	}
}

func (b *builder) postNValues(r model.NValues) {
	xs, result := b.ints(r.Vars), b.intOf(r.Result)
	if len(xs) > 0 && r.Except.IsEmpty() {
		b.confine(result, 1, core.Value(len(xs)))
	}
	var used []core.Lit
	n := int64(len(xs))
	widest := max(b.LargeDomain, 2*n)
	wide := slices.ContainsFunc(xs, func(x core.Int) bool { return b.size(x) > widest })
	const valuesPerLiteral = 4
	switch {
	case wide && b.grant(2*n*n, len(xs)):
		// Too many values to list: count the variables that are first with theirs.
		for i, x := range xs {
			if b.Stopped() {
				return
			}
			stale := []core.Lit{b.isMember(x, r.Except)}
			for _, earlier := range xs[:i] {
				stale = append(stale, b.isEqual(x, earlier))
			}
			used = append(used, b.or(stale...).Not())
		}
	case !wide && b.grantValues(xs, widest, b.pairsOf(xs, int(widest))/valuesPerLiteral, len(xs)):
		takers, counted := map[core.Value][]core.Lit{}, r.Except.Complement()
		for _, x := range xs {
			for v := range b.RootDomain(x).Intersect(counted).Values() {
				takers[v] = append(takers[v], b.equals(x, v))
			}
		}
		for _, v := range slices.Sorted(maps.Keys(takers)) {
			used = append(used, b.or(takers[v]...))
		}
		b.confine(result, 0, core.Value(len(xs)))
	default:
		propagators.NValues(b.Solver, xs, r.Except, result, b.focus)
		b.uses(InPropagators)
		return
	}
	b.noteCount(result, b.countOf(used))
	b.defineSum(result, b.countOf(used))
}

func (b *builder) postBinPacking(r model.BinPacking) {
	bins := b.ints(r.Bins)
	b.boundBins(r.Weights, b.ints(r.Loads))
	for i, x := range bins {
		bins[i] = b.place(x, r.Base, len(r.Loads))
	}
	if b.Refuted() || !b.grantValues(bins, int64(len(r.Loads)), b.pairsOf(bins, len(r.Loads)), len(bins)+len(r.Loads)) &&
		b.leanBinPacking(bins, r.Weights, b.ints(r.Loads)) {
		return
	}
	inBin := make([][]linear.Term, len(r.Loads))
	var total []linear.Term
	for i, x := range bins {
		if b.Stopped() {
			return
		}
		for bin, pick := range b.picks(x, 0, len(r.Loads)) {
			if !b.IsFalse(pick) {
				inBin[bin] = append(inBin[bin], term(r.Weights[i], b.AsInt(pick)))
			}
		}
		total = append(total, term(-r.Weights[i], core.Const(1)))
	}
	for bin, load := range b.ints(r.Loads) {
		b.defineSum(load, inBin[bin])
		total = append(total, term(1, load))
	}
	// Redundant, but it lets the room left in some bins force items into others.
	b.sumEquals(core.True, total, 0)
}

func (b *builder) postKnapsack(r model.Knapsack) {
	weights, profits := make([]linear.Term, len(r.Amounts)), make([]linear.Term, len(r.Amounts))
	for i, x := range b.ints(r.Amounts) {
		weights[i], profits[i] = term(r.Weights[i], x), term(r.Profits[i], x)
	}
	b.defineSum(b.intOf(r.Weight), weights)
	b.defineSum(b.intOf(r.Profit), profits)
}
