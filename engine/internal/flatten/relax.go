package flatten

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/linear"
)

// The relaxation is collected as constraints are posted. It only reads the
// solver, so that a solver with one numbers its variables like all the others.

// number returns a literal as a term, unless it is a bound, which is no variable.
func (b *builder) number(coef core.Value, l core.Lit) (linear.Term, bool) {
	if !b.IsBool(core.Var(l)) {
		return linear.Term{}, false
	}
	return term(coef, b.AsInt(l)), true
}

// relaxRow gives a guard the least weight that switches the row off.
func (b *builder) relaxRow(guard core.Lit, terms []linear.Term, rhs core.Value) {
	if !b.Relax || b.IsFalse(guard) || !linear.Fits(b.Solver, terms, rhs) {
		return
	}
	terms = slices.Clone(terms)
	if !b.IsTrue(guard) {
		excess := -rhs
		for _, t := range terms {
			excess += max(t.Coef*b.Lower(t.X), t.Coef*b.Upper(t.X))
		}
		t, ok := b.number(excess, guard)
		if !ok || excess <= 0 {
			return
		}
		terms, rhs = append(terms, t), rhs+excess
	}
	b.Inequalities = append(b.Inequalities, linear.Inequality{Terms: terms, RHS: rhs})
}

func (b *builder) relaxEqual(guard core.Lit, terms []linear.Term, rhs core.Value) {
	b.relaxRow(guard, terms, rhs)
	negate(terms)
	b.relaxRow(guard, terms, -rhs)
}

// clause adds a clause that is worth having in the relaxation too.
func (b *builder) clause(lits ...core.Lit) {
	if b.Relax && !slices.ContainsFunc(lits, b.IsTrue) {
		b.relaxClause(lits)
	}
	b.AddClause(lits...)
}

func (b *builder) relaxClause(lits []core.Lit) {
	var terms []linear.Term
	for _, l := range lits {
		t, ok := b.number(-1, l)
		if !ok {
			return
		}
		terms = append(terms, t)
	}
	b.relaxRow(core.True, terms, -1)
}

func (b *builder) relaxLookup(picks []core.Lit, values []core.Value, result core.Int) {
	if !b.Relax {
		return
	}
	terms := []linear.Term{term(-1, result)}
	for i, pick := range picks {
		t, ok := b.number(values[i], pick)
		if !ok {
			return
		}
		terms = append(terms, t)
	}
	b.relaxEqual(core.True, terms, 0)
}

// relaxDomains ties together the value literals that the relaxation uses, and
// ties them to their variable if it uses that too.
func (b *builder) relaxDomains() {
	if !b.Relax {
		return
	}
	var domains []core.Finite
	listed, used := map[int32]bool{}, map[core.Var]bool{}
	for _, row := range b.Inequalities {
		for _, t := range row.Terms {
			used[t.X.Var.Positive()] = true
			if f, _, isValue := b.RankOfLit(core.Lit(t.X.Var)); isValue && !listed[f.ID()] {
				listed[f.ID()], domains = true, append(domains, f)
			}
		}
	}
	for _, graph := range b.distinct {
		for _, takers := range graph.Takers {
			takers = slices.DeleteFunc(slices.Clone(takers), func(l core.Lit) bool { return !used[core.Var(l)] })
			b.relaxRow(core.True, b.countOf(takers), 1)
		}
	}
	for _, f := range domains {
		var ones []linear.Term
		values := []linear.Term{term(-1, f.Int)}
		for rank := range b.NumRanks(f) {
			x := b.AsInt(b.RankLit(f, rank))
			ones, values = append(ones, term(1, x)), append(values, term(b.RankValue(f, rank), x))
		}
		if b.relaxEqual(core.True, ones, 1); used[f.Var] {
			b.relaxEqual(core.True, values, 0)
		}
	}
}
