package walk

import (
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

type tableKey struct {
	first        *value
	cells, arity int
}

// tableIndex holds, for each column and value, the rows that accept the value.
type tableIndex struct {
	cells      []value
	arity      int
	words      int
	all        []uint64
	columns    []column
	functional map[int]bool  // by column, once asked
	grids      map[int]*grid // the same
}

type column struct {
	values []value  // sorted
	rows   []uint64 // a bitset for each of values, then one for all other values
}

// newTableIndex returns nil if the index would be too large.
func (l *lowering) newTableIndex(cells []value, arity int) *tableIndex {
	rows := len(cells) / arity
	index := &tableIndex{cells: cells, arity: arity, words: (rows + 63) / 64, functional: map[int]bool{}, grids: map[int]*grid{}}
	index.all = make([]uint64, index.words)
	for row := range rows {
		index.all[row>>6] |= 1 << (row & 63)
	}
	values := make([]value, rows)
	for i := range arity {
		for row := range rows {
			values[row] = cells[row*arity+i]
		}
		slices.Sort(values)
		c := column{values: slices.Clone(slices.Compact(values))}
		if !l.afford(max((len(c.values)+1)*index.words-rows, 0)) {
			return nil
		}
		c.rows = make([]uint64, (len(c.values)+1)*index.words)
		for row := range rows {
			c.accepting(cells[row*arity+i], index.words)[row>>6] |= 1 << (row & 63)
		}
		if c.values[0] == model.Any {
			for k := index.words; k < len(c.rows); k++ {
				c.rows[k] |= c.rows[k%index.words]
			}
		}
		index.columns = append(index.columns, c)
	}
	return index
}

func (c *column) accepting(v value, words int) []uint64 {
	i, listed := slices.BinarySearch(c.values, v)
	if !listed {
		i = len(c.values)
	}
	return c.rows[i*words:][:words]
}

// determines reports whether the other columns leave one value for this one. It
// compares hashes: a collision only costs the walk a definition.
func (index *tableIndex) determines(output int) bool {
	if answer, asked := index.functional[output]; asked {
		return answer
	}
	answer := !slices.Contains(index.cells, model.Any)
	seen := map[random]bool{}
	for row := range slices.Chunk(index.cells, index.arity) {
		var hash random
		for i, cell := range row {
			if i != output {
				hash += random(cell)
				hash = random(hash.next())
			}
		}
		answer = answer && !seen[hash]
		if !answer {
			break
		}
		seen[hash] = true
	}
	index.functional[output] = answer
	return answer
}

func (l *lowering) table(r model.Table, mustHold bool) *node {
	if len(r.Cells) == 0 {
		return l.finish(zero, value(truth(!r.Forbidden)))
	}
	// A cost or a helper that the table looks up is worth defining.
	output := -1
	for i, x := range r.Vars {
		derived := l.m.IsHelper(x) || len(r.Vars) > 2 && i == len(r.Vars)-1
		if mustHold && !r.Forbidden && derived && !l.fixed(x) && len(r.Vars) > 1 {
			if index := l.tableIndex(r); index != nil && index.determines(i) {
				output = i
			}
		}
	}
	if output < 0 {
		if n := l.pair(r, r.Vars); n != nil {
			return n
		}
	}
	index := l.tableIndex(r)
	if index == nil {
		return l.opaque(r)
	}
	g := &table{tableIndex: index, vars: r.Vars, output: output, forbidden: r.Forbidden, selected: make([][]uint64, 0, len(r.Vars))}
	if output < 0 {
		return l.add(g, r.Vars...)
	}
	g.grid = l.gridOf(index, output)
	n := l.add(g, slices.Delete(slices.Clone(r.Vars), output, output+1)...)
	n.computes(r.Vars[output])
	return n
}

func (l *lowering) tableIndex(r model.Table) *tableIndex {
	key := tableKey{&r.Cells[0], len(r.Cells), len(r.Vars)}
	index, known := l.tables[key]
	if !known {
		index = l.newTableIndex(r.Cells, len(r.Vars))
		l.tables[key] = index
		l.work += int64(4 * len(r.Cells))
	}
	return index
}

// table is violated by 1 if one change would reach a row, and otherwise by 2.
type table struct {
	*tableIndex
	vars      []variable
	output    int // the column that is the result, or -1
	forbidden bool
	selected  [][]uint64
	grid      *grid // or nil
}

// closest returns a row with the fewest mismatches, counting up to 2. The
// search starts at a random word if vary is set. The output column is compared
// with want, unless that is anyOther.
func (g *table) closest(net *network, want value, vary bool) (row int, mismatches int64) {
	selected := g.selected[:0]
	for i, x := range g.vars {
		if i != g.output {
			selected = append(selected, g.columns[i].accepting(net.values[x], g.words))
		} else if want != anyOther {
			selected = append(selected, g.columns[i].accepting(want, g.words))
		}
	}
	net.work += int64(len(selected) * (2 + g.words/8))
	k, turn := 0, 0
	mismatches = 2
	if vary {
		row = net.rng.below(len(g.cells) / g.arity)
		k, turn = row>>6, row&63
	}
	for range g.words {
		exact, near := g.all[k], g.all[k]
		for _, accepting := range selected {
			near = near&accepting[k] | exact
			exact &= accepting[k]
		}
		if exact != 0 {
			return k<<6 + bits.TrailingZeros64(exact), 0
		}
		if near != 0 && mismatches == 2 {
			row, mismatches = k<<6+(turn+bits.TrailingZeros64(bits.RotateLeft64(near, -turn)))&63, 1
		}
		k++
		if k == g.words {
			k = 0
		}
	}
	return row, mismatches
}

func (g *table) measure(net *network) (value, int64) {
	if row := g.grid.row(net, g.vars); row >= 0 {
		return g.cells[row*g.arity+g.output], 0
	}
	row, mismatches := g.closest(net, anyOther, false)
	switch {
	case g.forbidden:
		return 0, truth(mismatches == 0)
	case g.output >= 0:
		return g.cells[row*g.arity+g.output], mismatches
	}
	return 0, mismatches
}

func (g *table) suggest(net *network, want value) (variable, value) {
	if g.output < 0 && g.forbidden == (want == 1) {
		return noVar, 0
	}
	row, _ := g.closest(net, want, true)
	cells := g.cells[row*g.arity:]
	i := net.choose(g.arity, func(i int) bool {
		return i != g.output && cells[i] != model.Any && cells[i] != net.values[g.vars[i]]
	})
	if i < 0 {
		return noVar, 0
	}
	return g.vars[i], cells[i]
}
