package formulate

import (
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/model"
)

// mostHidden bounds the hidden columns of a program.
const mostHidden = 60_000

// table says that if guard is true, the views match one of the rows, or none if they are forbidden.
type table struct {
	xs        []core.Int
	cells     []core.Value
	guard     core.Lit
	forbidden bool
}

func (b *builder) noteTable(guard core.Lit, r model.Table, forbidden bool) {
	if xs, known := b.views(r.Vars...); known && !b.IsFalse(guard) {
		b.tables = append(b.tables, table{xs, r.Cells, guard, forbidden})
	}
}

// addTables comes after the other constraints, so that it knows whose value literals they use.
func (b *builder) addTables() {
	tablesOf := map[core.Var]int{}
	for _, t := range b.tables {
		for _, x := range t.xs {
			tablesOf[x.Var.Positive()]++
		}
	}
	for _, t := range b.tables {
		if !b.hasRoom(mostTerms/4 + len(t.cells)) {
			continue
		}
		b.Work += 10 * int64(len(t.cells))
		rows := b.liveRows(t)
		switch key := b.keyOf(t, rows); {
		case key >= 0:
			b.linkRows(t, rows, b.keyLiterals(t, rows, key), tablesOf)
		case b.strength == Light:
		case t.forbidden:
			b.forbidRows(t, rows)
		case len(t.xs) == 2 && b.hasValueLits(t.xs[0]) && b.hasValueLits(t.xs[1]):
			b.addSupports(t, rows, 0)
			b.addSupports(t, rows, 1)
		case b.Shape.Fits(len(b.Vars)-len(b.columnOf)+len(rows), mostHidden, someRows):
			b.linkRows(t, rows, b.selectors(t, rows), tablesOf)
		}
	}
}

// liveRows returns the rows whose cells are all in their domains.
func (b *builder) liveRows(t table) (rows [][]core.Value) {
	domains := make([]model.Set, len(t.xs))
	for i, x := range t.xs {
		domains[i] = b.RootDomain(x)
	}
	for row := range slices.Chunk(t.cells, len(t.xs)) {
		live := true
		for i, cell := range row {
			live = live && (cell == model.Any || domains[i].Contains(cell))
		}
		if live {
			rows = append(rows, row)
		}
	}
	return rows
}

// keyOf returns a variable whose value says which row is taken, or -1.
func (b *builder) keyOf(t table, rows [][]core.Value) int {
	for i, x := range t.xs {
		if t.forbidden || !b.IsTrue(t.guard) || !b.hasValueLits(x) || int(b.Size(x)) != len(rows) {
			continue
		}
		if groups := rowsByCell(rows, i); len(groups) == len(rows) && groups[model.Any] == nil {
			return i
		}
	}
	return -1
}

func rowsByCell(rows [][]core.Value, i int) map[core.Value][]int {
	groups := map[core.Value][]int{}
	for k, row := range rows {
		groups[row[i]] = append(groups[row[i]], k)
	}
	return groups
}

func (b *builder) keyLiterals(t table, rows [][]core.Value, key int) []cuts.Affine {
	taken := make([]cuts.Affine, len(rows))
	for k, row := range rows {
		taken[k] = b.truth(b.is(t.xs[key], row[key]))
	}
	return taken
}

// selectors returns a hidden column for each row. If the guard is true, that of the first row to match is 1.
func (b *builder) selectors(t table, rows [][]core.Value) []cuts.Affine {
	taken := make([]cuts.Affine, len(rows))
	for k := range taken {
		taken[k] = b.hidden()
	}
	guard := b.truth(t.guard)
	b.addAll(1, taken)
	b.sum.Add(-1, guard)
	b.zero()
	b.completers = append(b.completers, func(valueOf Valuation, columns []core.Value) {
		first := slices.IndexFunc(rows, func(row []core.Value) bool {
			return slices.EqualFunc(row, t.xs, func(cell core.Value, x core.Int) bool { return cell == model.Any || cell == valueOf(x) })
		})
		if first >= 0 && (guard == cuts.Constant(1) || guard.Coef*columns[guard.Column]+guard.Offset == 1) {
			columns[taken[first].Column] = 1
		}
	})
	return taken
}

// linkRows ties each variable to the row that is taken: by value if others speak
// of its values, and else by one sum, as suits a cost.
func (b *builder) linkRows(t table, rows [][]core.Value, taken []cuts.Affine, tablesOf map[core.Var]int) {
	for i, x := range t.xs {
		groups, v := rowsByCell(rows, i), x.Var.Positive()
		exact := b.IsTrue(t.guard) && groups[model.Any] == nil
		if !b.hasValueLits(x) || exact && !b.byValue[v] && tablesOf[v] == 1 {
			b.linkBySum(x, rows, i, taken)
			continue
		}
		for _, cell := range slices.Sorted(maps.Keys(groups)) {
			if cell == model.Any {
				continue
			}
			for _, k := range groups[cell] {
				b.sum.Add(1, taken[k])
			}
			b.sum.Add(-1, b.truth(b.is(x, cell)))
			if exact {
				b.zero()
			} else {
				b.nonPositive()
			}
		}
		if !exact {
			b.needSupport(t.guard, x, groups, taken)
		}
	}
}

// needSupport says that a value needs a row with it or with a star, unless the guard is false.
func (b *builder) needSupport(guard core.Lit, x core.Int, groups map[core.Value][]int, taken []cuts.Affine) {
	if int(b.Size(x)) > mostComparedValues {
		return
	}
	for v := range b.RootDomain(x).Values() {
		for _, k := range slices.Concat(groups[v], groups[model.Any]) {
			b.sum.Add(-1, taken[k])
		}
		b.sum.Add(1, b.truth(b.is(x, v))).Add(-1, b.truth(guard.Not()))
		b.nonPositive()
	}
}

func (b *builder) linkBySum(x core.Int, rows [][]core.Value, i int, taken []cuts.Affine) {
	for _, sign := range [2]core.Value{1, -1} {
		end := b.Lower(x)
		if sign < 0 {
			end = b.Upper(x)
		}
		for k, row := range rows {
			if row[i] != model.Any {
				b.sum.Add(sign*(row[i]-end), taken[k])
			}
		}
		b.sum.Add(-sign, b.number(x.Plus(-end)))
		b.nonPositive()
	}
}

func (b *builder) forbidRows(t table, rows [][]core.Value) {
	if slices.ContainsFunc(t.xs, func(x core.Int) bool { return !b.hasValueLits(x) }) {
		return
	}
	for _, row := range rows {
		lits := []core.Lit{t.guard.Not()}
		for i, cell := range row {
			if cell != model.Any {
				lits = append(lits, b.is(t.xs[i], cell).Not())
			}
		}
		b.clause(lits...)
	}
}

// addSupports says that the values of one side of a binary table that have the same supports need one of them.
func (b *builder) addSupports(t table, rows [][]core.Value, side int) {
	x, y := t.xs[side], t.xs[1-side]
	groups := rowsByCell(rows, side)
	if groups[model.Any] != nil {
		return
	}
	supports := map[core.Value][]core.Value{}
	values := slices.Sorted(maps.Keys(groups))
	for _, v := range values {
		for _, k := range groups[v] {
			supports[v] = append(supports[v], rows[k][1-side])
		}
		slices.Sort(supports[v])
		supports[v] = slices.Compact(supports[v])
	}
	slices.SortStableFunc(values, func(v, w core.Value) int { return slices.Compare(supports[v], supports[w]) })
	for k, v := range values {
		own := supports[v]
		if own[0] == model.Any || len(own) == int(b.Size(y)) {
			continue
		}
		b.sum.Add(1, b.truth(b.is(x, v)))
		if k+1 < len(values) && slices.Equal(own, supports[values[k+1]]) {
			continue
		}
		for _, w := range own {
			b.sum.Add(-1, b.truth(b.is(y, w)))
		}
		b.sum.Add(-1, b.truth(t.guard.Not()))
		b.nonPositive()
	}
}
