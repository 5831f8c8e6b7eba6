package formulate

import (
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
)

// addStatements adds what flattening has noted, the most useful first in case not all of it fits.
func (b *builder) addStatements() {
	for _, row := range b.Statements.Rows {
		if b.IsTrue(row.Guard) {
			b.addRow(row)
		}
	}
	for _, l := range b.Statements.Lookups {
		b.define(l.Result, func() { b.addLookup(l) })
	}
	for _, group := range b.Statements.Distinct {
		for _, takers := range group.Takers {
			b.addAtMostOne(takers, group.IsPermutation)
		}
	}
	for _, lits := range b.Statements.Clauses {
		if b.hasRoom(mostTerms / 2) {
			b.clause(lits...)
		}
	}
	for _, row := range b.Statements.Rows {
		if b.IsOpen(row.Guard) && (b.strength == Full || len(row.Terms) == 1) && b.hasRoom(mostTerms/3) {
			b.addRow(row)
		}
	}
}

func (b *builder) addRow(row flatten.GuardedRow) {
	if !b.hasPlainRoom(len(row.Terms)) {
		return
	}
	for _, t := range row.Terms {
		b.sum.Add(t.Coef, b.number(t.X))
	}
	b.sum.Add(-1, cuts.Constant(row.RHS))
	b.nonPositiveIf(row.Guard)
}

func (b *builder) addAtMostOne(lits []core.Lit, exactly bool) {
	if !b.hasPlainRoom(len(lits)) {
		return
	}
	for _, l := range lits {
		b.sum.Add(1, b.truth(l))
	}
	b.sum.Add(-1, cuts.Constant(1))
	if exactly {
		b.zero()
	} else {
		b.nonPositive()
	}
}

func (b *builder) addLookup(l flatten.Lookup) {
	least := b.Lower(l.Result)
	for i, pick := range l.Picks {
		if !b.IsFalse(pick) {
			b.sum.Add(l.Values[i]-least, b.truth(pick))
		}
	}
	result := b.number(l.Result.Plus(-least))
	b.sum.Add(-1, result)
	b.zero()
	if result.Coef != 0 && !b.IsBool(b.Vars[result.Column]) {
		b.lookedUp[result.Column] = true
	}
}

// addLookupValues ties the value literals of a lookup's result to its picks, if other rows use them.
func (b *builder) addLookupValues() {
	for _, l := range slices.Backward(b.Statements.Lookups) {
		if !b.byValue[l.Result.Var.Positive()] || !b.hasRoom(2*len(l.Picks)) {
			continue
		}
		picksOf := map[core.Value][]core.Lit{}
		for i, pick := range l.Picks {
			picksOf[l.Values[i]] = append(picksOf[l.Values[i]], pick)
		}
		for _, v := range slices.Sorted(maps.Keys(picksOf)) {
			if has, known := b.ValueLit(l.Result, v); known {
				for _, pick := range picksOf[v] {
					b.sum.Add(1, b.truth(pick))
				}
				b.sum.Add(-1, b.truth(has))
				b.zero()
			}
		}
	}
}
