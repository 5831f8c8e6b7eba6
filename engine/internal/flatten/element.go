package flatten

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/propagators"
	"github.com/croque-solver/croque/engine/model"
)

// picks confines an index to n places from base, and returns a literal for each.
func (b *builder) picks(index core.Int, base core.Value, n int) []core.Lit {
	b.confine(index, base, base+core.Value(n)-1)
	b.enumerateUpTo(index, int64(n))
	picks := make([]core.Lit, n)
	for i := range picks {
		picks[i], _ = b.ValueLit(index, base+core.Value(i))
	}
	return picks
}

// lookup adds "result is the value whose pick is true", as clauses.
func (b *builder) lookup(picks []core.Lit, values []core.Value, result core.Int) {
	var order []int
	for i, pick := range picks {
		if v := values[i]; v < b.Lower(result) || v > b.Upper(result) {
			b.AddClause(pick.Not())
		} else if !b.IsFalse(pick) {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	distinct := make([]core.Value, len(order))
	for k, i := range order {
		distinct[k] = values[i]
	}
	if b.member(core.True, result, model.SetOf(distinct...)); b.Refuted() {
		return
	}
	b.relaxLookup(picks, values, result)
	// A result that nobody needs value by value is spoken of by its bounds alone.
	byValue := b.enumerateUpTo(result, b.TinyDomain)
	for len(order) > 0 {
		v := values[order[0]]
		conditions := []core.Lit{b.LitOf(result.AtLeast(v)), b.LitOf(result.AtMost(v))}
		if byValue {
			conditions = []core.Lit{b.equals(result, v)}
		}
		var support []core.Lit
		for _, l := range conditions {
			support = append(support, l.Not())
		}
		for ; len(order) > 0 && values[order[0]] == v; order = order[1:] {
			support = append(support, picks[order[0]])
			for _, l := range conditions {
				b.AddClause(picks[order[0]].Not(), l)
			}
		}
		b.AddClause(support...)
	}
}

// element adds "result is the item whose pick is true".
func (b *builder) element(picks []core.Lit, items []core.Int, result core.Int) {
	var livePicks []core.Lit
	var live []core.Int
	constant, widest := true, int64(b.Size(result))
	for i, pick := range picks {
		if !b.IsFalse(pick) {
			livePicks, live = append(livePicks, pick), append(live, items[i])
			constant, widest = constant && b.Fixed(items[i]), max(widest, int64(b.Size(items[i])))
		}
	}
	switch {
	case constant:
		values := make([]core.Value, len(live))
		for i, item := range live {
			values[i] = b.Lower(item)
		}
		b.lookup(livePicks, values, result)
	case b.Fixed(result) || len(live) == 1:
		for i, item := range live {
			b.equal(livePicks[i], item, result)
		}
	default:
		// Wide values are mostly times. As edges, their equalities take part in cycle detection.
		if widest > b.TinyDomain && b.afford(16*len(live)) {
			for i, item := range live {
				b.lessEq(livePicks[i], item, result)
				b.lessEq(livePicks[i], result, item)
			}
			propagators.ElementHull(b.Solver, livePicks, live, result)
		} else {
			propagators.Element(b.Solver, livePicks, live, result)
		}
		b.uses(InPropagators)
		// Where the values are labels, bounds say little: compare value by value too.
		if size := len(live) * int(min(widest, b.LargeDomain)); widest > 2 && widest <= b.SmallDomain &&
			int64(size) <= b.LargeDomain && b.IsEnumerated(result) && b.afford(6*size) {
			for i, item := range live {
				b.equalValues(livePicks[i], item, result)
			}
		}
	}
}

func (b *builder) postMatrixElement(r model.MatrixElement) {
	if len(r.Items) == 0 {
		b.AddClause()
		return
	}
	rows := b.picks(b.intOf(r.Row), r.RowBase, len(r.Items)/r.Width)
	columns := b.picks(b.intOf(r.Column), r.ColumnBase, r.Width)
	// A cell is picked when its row and column are, and each of those needs a cell.
	picks := make([]core.Lit, 0, len(r.Items))
	inColumn := make([][]core.Lit, r.Width)
	for _, row := range rows {
		for j, column := range columns {
			picks = append(picks, b.and(row, column))
			inColumn[j] = append(inColumn[j], picks[len(picks)-1])
		}
		b.AddClause(append([]core.Lit{row.Not()}, picks[len(picks)-r.Width:]...)...)
	}
	for j, column := range columns {
		b.AddClause(append(inColumn[j], column.Not())...)
	}
	b.element(picks, b.ints(r.Items), b.intOf(r.Result))
}
