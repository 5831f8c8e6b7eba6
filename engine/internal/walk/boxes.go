package walk

import "github.com/croque-solver/croque/engine/model"

// boxes serves disjunctive and no-overlap constraints. Each overlapping pair
// counts the shortest shift that would part it.
type boxes struct {
	vars   []variable // by box and dimension: start, length
	held   []value
	stride int // slots to a box
	count  int
	strict bool
	degree int64
}

func newBoxes(net *network, all [][]model.Span, strict bool) *boxes {
	g := &boxes{strict: strict, count: len(all)}
	for _, box := range all {
		g.stride = 2 * len(box)
		for _, side := range box {
			g.vars = append(g.vars, side.Start, side.Length)
			g.held = append(g.held, net.values[side.Start], net.values[side.Length])
		}
	}
	for i := range all {
		g.degree += g.faults(i, i)
	}
	net.work += int64(len(all) * len(all) / 4)
	return g
}

func (g *boxes) slope(net *network) float32 {
	lengths := 1.0
	for slot := 1; slot < len(g.vars); slot += 2 {
		lengths += float64(max(min(net.hi[g.vars[slot]], 4*net.lo[g.vars[slot]]), 2))
	}
	return float32(float64(1+len(g.vars)) / (1 + lengths))
}

func (g *boxes) box(i int) []value { return g.held[i*g.stride:][:g.stride] }

func (g *boxes) overlap(a, b []value) int64 {
	if len(a) == 0 {
		return 1
	}
	shortest := value(maxDegree >> 16)
	for d := 0; d+1 < len(a); d += 2 {
		shortest = min(shortest, a[d]+a[d+1]-b[d], b[d]+b[d+1]-a[d])
		if shortest <= 0 || !g.strict && (a[d+1] == 0 || b[d+1] == 0) {
			return 0
		}
	}
	return int64(shortest)
}

// faults counts the negative sides of box i and its overlaps with the boxes below end.
func (g *boxes) faults(i, end int) (degree int64) {
	box := g.box(i)
	for d := 1; d < len(box); d += 2 {
		degree += truth(box[d] < 0)
	}
	for j := range end {
		if j != i {
			degree += g.overlap(box, g.box(j))
		}
	}
	return degree
}

func (g *boxes) update(net *network, slot int, _, to value) {
	g.degree -= g.faults(slot/g.stride, g.count)
	g.held[slot] = to
	g.degree += g.faults(slot/g.stride, g.count)
	net.work += int64(g.count * 2 / 3)
}

func (g *boxes) measure(*network) (value, int64) { return 0, g.degree }

// suggest puts an overlapping box just before or after another.
func (g *boxes) suggest(net *network, _ value) (variable, value) {
	if g.stride == 0 {
		return noVar, 0
	}
	other := -1
	i := net.choose(g.count, func(i int) bool {
		other = net.choose(g.count, func(j int) bool { return j != i && g.overlap(g.box(i), g.box(j)) > 0 })
		return other >= 0
	})
	if i < 0 {
		return noVar, 0
	}
	side := 2 * net.rng.below(g.stride/2)
	mine, theirs := i*g.stride+side, other*g.stride+side
	if !net.open(g.vars[mine]) {
		mine, theirs = theirs, mine
	}
	switch {
	case net.open(g.vars[mine+1]) && net.rng.oneIn(3):
		return g.vars[mine+1], max(g.held[theirs]-g.held[mine], 0)
	case net.rng.oneIn(4):
		theirs = net.rng.below(g.count)*g.stride + side
	}
	if net.rng.oneIn(2) {
		return g.vars[mine], g.held[theirs] + g.held[theirs+1]
	}
	return g.vars[mine], g.held[theirs] - g.held[mine+1]
}
