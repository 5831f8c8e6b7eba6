package walk

import "github.com/croque-solver/croque/engine/model"

// circuit counts shared successors, successors that are no node, and all but
// one of the paths and cycles.
type circuit struct {
	*tally
	base    value
	partial bool
	seen    []bool
	node    nodeID
}

func newCircuit(net *network, r model.Circuit) *circuit {
	return &circuit{newTally(net, r.Next, nil), r.Base, r.Partial, make([]bool, len(r.Next)), nodeID(len(net.nodes))}
}

// successor returns -1 if the value of a node's variable is no node.
func (g *circuit) successor(i int) int {
	if j := g.held[i] - g.base; j >= 0 && j < value(len(g.held)) {
		return int(j)
	}
	return -1
}

func (g *circuit) predecessor(i int) int { return int(g.holder(g.base + value(i))) }

func (g *circuit) measure(net *network) (value, int64) {
	clear(g.seen)
	faults, pieces := int64(len(g.repeats.members)), int64(0)
	for start := range g.held {
		if next := g.successor(start); next < 0 || next == start {
			faults += truth(next < 0 || !g.partial)
			continue
		}
		i := start
		if g.seen[i] {
			continue
		}
		for ; i >= 0 && !g.seen[i]; i = g.successor(i) {
			g.seen[i] = true
		}
		pieces += truth(i == start)
	}
	net.work += int64(len(g.held) / 2)
	return 0, faults + max(pieces-1, 0)
}

func (g *circuit) suggest(net *network, _ value) (variable, value) { return g.spread(net) }

// inverse serves where G cannot be computed from F.
type inverse struct{ model.Inverse }

func (g *inverse) unanswered(net *network, i int) bool {
	j, off := place(net.values[g.F[i]], g.GBase, len(g.G))
	return off > 0 || net.values[g.G[j]] != g.FBase+value(i)
}

func (g *inverse) measure(net *network) (_ value, degree int64) {
	for i := range g.F {
		degree += truth(g.unanswered(net, i))
	}
	net.work += int64(len(g.F) / 2)
	return 0, degree
}

func (g *inverse) suggest(net *network, _ value) (variable, value) {
	i := net.choose(len(g.F), func(i int) bool { return g.unanswered(net, i) })
	if i < 0 {
		return noVar, 0
	}
	j, off := place(net.values[g.F[i]], g.GBase, len(g.G))
	if off > 0 || net.rng.oneIn(4) {
		return g.F[i], anyOther
	}
	return g.G[j], g.FBase + value(i)
}
