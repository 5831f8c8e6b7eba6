package walk

import "github.com/croque-solver/croque/engine/model"

type element struct{ model.Element }

func (g *element) index() variable { return g.Index }

func (g *element) measure(net *network) (value, int64) {
	i, off := place(net.values[g.Index], g.Base, len(g.Items))
	if off > 0 {
		return 0, off
	}
	return net.values[g.Items[i]], 0
}

func (g *element) suggest(net *network, want value) (variable, value) {
	i, off := place(net.values[g.Index], g.Base, len(g.Items))
	if off == 0 && net.open(g.Items[i]) && (!net.open(g.Index) || net.rng.oneIn(2)) {
		return g.Items[i], want
	}
	return g.Index, net.closestIndex(g.Index, g.Base, len(g.Items), want, func(i int) value { return net.values[g.Items[i]] })
}

type lookup struct{ model.Lookup }

func (g *lookup) measure(net *network) (value, int64) {
	i, off := place(net.values[g.Index], g.Base, len(g.Items))
	if off > 0 {
		return 0, off
	}
	return g.Items[i], 0
}

func (g *lookup) suggest(net *network, want value) (variable, value) {
	return g.Index, net.closestIndex(g.Index, g.Base, len(g.Items), want, func(i int) value { return g.Items[i] })
}

type matrixElement struct{ model.MatrixElement }

func (g *matrixElement) cell(net *network) (row, column int, off int64) {
	if len(g.Items) == 0 {
		return 0, 0, 1
	}
	row, rowOff := place(net.values[g.Row], g.RowBase, len(g.Items)/g.Width)
	column, columnOff := place(net.values[g.Column], g.ColumnBase, g.Width)
	return row, column, rowOff + columnOff
}

func (g *matrixElement) measure(net *network) (value, int64) {
	row, column, off := g.cell(net)
	if off > 0 {
		return 0, off
	}
	return net.values[g.Items[row*g.Width+column]], 0
}

func (g *matrixElement) suggest(net *network, want value) (variable, value) {
	row, column, off := g.cell(net)
	switch {
	case off > 0:
		return noVar, 0
	case net.open(g.Items[row*g.Width+column]) && net.rng.oneIn(3):
		return g.Items[row*g.Width+column], want
	case net.fixed(g.Column) || !net.fixed(g.Row) && net.rng.oneIn(2):
		return g.Row, net.closestIndex(g.Row, g.RowBase, len(g.Items)/g.Width, want,
			func(i int) value { return net.values[g.Items[i*g.Width+column]] })
	}
	return g.Column, net.closestIndex(g.Column, g.ColumnBase, g.Width, want,
		func(i int) value { return net.values[g.Items[row*g.Width+i]] })
}

// closestIndex samples new values for an index, and returns the one whose item
// is closest to want.
func (net *network) closestIndex(index variable, base value, n int, want value, item func(i int) value) value {
	const maxSamples = 24
	lo, hi := max(net.lo[index], base), min(net.hi[index], base+value(n)-1)
	best, gap := anyOther, int64(maxDegree+1)
	for samples := min(hi-lo+1, maxSamples); samples > 0 && gap > 0; samples-- {
		net.work++
		v := net.rng.between(lo, hi)
		if d := distance(item(int(v-base)), want); d < gap && v != net.values[index] && net.contains(index, v) {
			best, gap = v, d
		}
	}
	return best
}
