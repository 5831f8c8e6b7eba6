package walk

import "slices"

// grid finds the row of a functional table from its inputs, without a search.
type grid struct {
	axes []axis
	rows []int32 // or -1
}

type axis struct {
	column   int
	lo, size value
}

// sparsestGrid is how many cells a grid may have for each row of its table.
const sparsestGrid = 16

// gridOf returns nil if the grid would be too large.
func (l *lowering) gridOf(index *tableIndex, output int) *grid {
	g, asked := index.grids[output]
	if !asked {
		g = l.newGrid(index, output)
		index.grids[output] = g
	}
	return g
}

func (l *lowering) newGrid(index *tableIndex, output int) *grid {
	g, cells, most := &grid{}, value(1), value(sparsestGrid*len(index.cells)/index.arity)
	for i, c := range index.columns {
		if i == output {
			continue
		}
		size := value(distance(c.values[0], c.values[len(c.values)-1])) + 1
		if size > most/cells {
			return nil
		}
		g.axes, cells = append(g.axes, axis{i, c.values[0], size}), cells*size
	}
	if !l.afford(int(cells / 2)) {
		return nil
	}
	g.rows = slices.Repeat([]int32{-1}, int(cells))
	for row := range len(index.cells) / index.arity {
		var cell value
		for _, a := range g.axes {
			cell = cell*a.size + index.cells[row*index.arity+a.column] - a.lo
		}
		g.rows[cell] = int32(row)
	}
	return g
}

// row returns the row that the inputs among vars select, or -1 if there is none or no grid.
func (g *grid) row(net *network, vars []variable) int {
	if g == nil {
		return -1
	}
	var cell value
	for _, a := range g.axes {
		offset := net.values[vars[a.column]] - a.lo
		if offset < 0 || offset >= a.size {
			return -1
		}
		cell = cell*a.size + offset
	}
	net.work++
	return int(g.rows[cell])
}
