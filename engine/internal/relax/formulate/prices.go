package formulate

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/relax/cuts"
)

// unfoldPrices gives the cost of a lookup's result to its picks, if nothing else speaks of the result.
// That spares a row and a column for each item of an assignment, and leaves its cuts only Booleans.
func (b *builder) unfoldPrices() {
	if len(b.Definition.Terms) == 0 || len(b.Resources)+len(b.Products) > 0 || len(b.lookedUp) == 0 {
		return
	}
	rows, uses, lastRow := b.Program.Rows, make([]int32, len(b.Vars)), make([]int, len(b.Vars))
	for i, row := range rows {
		for _, t := range row.Terms {
			uses[t.Column], lastRow[t.Column] = uses[t.Column]+1, i
		}
	}
	addTerms := func(factor cuts.Value, row *cuts.Row) {
		for _, t := range row.Terms {
			b.sum.Add(factor, cuts.Affine{Term: t})
		}
		b.sum.Add(-factor, cuts.Constant(row.Hi))
	}
	addTerms(1, &b.Definition)
	var unfolded []cuts.Column
	for _, t := range b.Costs {
		if !b.lookedUp[t.Column] || uses[t.Column] != 1 {
			continue
		}
		row := &rows[lastRow[t.Column]]
		own := row.Terms[slices.IndexFunc(row.Terms, func(u cuts.Term) bool { return u.Column == t.Column })].Coef
		if row.Lo == row.Hi && t.Coef%own == 0 {
			addTerms(-t.Coef/own, row)
			unfolded = append(unfolded, t.Column)
		}
	}
	if !b.defineCost() {
		return
	}
	for _, c := range unfolded {
		rows[lastRow[c]].Terms, b.Vars[c], b.Lo[c], b.Hi[c] = nil, Hidden, 0, 0
	}
	b.Program.Rows = slices.DeleteFunc(rows, func(row cuts.Row) bool { return row.Terms == nil })
}
