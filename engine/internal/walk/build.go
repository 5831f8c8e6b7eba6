package walk

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/model"
)

// build returns the network of m, with every variable as near 0 as it can be,
// and the permutations among its moved variables. It returns nil if stop ends
// the work or a domain is empty.
func build(m *model.Model, stop func() bool) (*network, []*group) {
	d, usable := newDomains(m)
	if !usable {
		return nil, nil
	}
	n, constraints := m.NumVars(), m.Constraints()
	net := &network{
		domains: d, trial: 1, stop: stop,
		values: make(model.Assignment, n), definer: make([]nodeID, n), changedIn: make([]uint32, n), pickers: make([]*picker, n),
		nodes: make([]node, 0, len(constraints)),
		terms: ragged.Lists[term]{Start: make([]int32, 1, len(constraints)+1), Items: make([]term, 0, 3*len(constraints))},
	}
	for x := range n {
		net.values[x], net.definer[x] = net.nearest(variable(x), 0), noNode
	}
	net.strew(m)
	l := lowering{network: net, m: m, tables: map[tableKey]*tableIndex{}}
	var pollAt int64
	for i, c := range constraints {
		if done := int64(i+len(net.terms.Items)+l.cells) + net.work; done >= pollAt {
			pollAt = done + 1<<12
			if stop() {
				return nil, nil
			}
		}
		l.lower(c)
	}
	levels := l.inferDefinitions()
	if stop() {
		return nil, nil
	}
	net.queue, net.occupied = slices.Repeat([]nodeID{noNode}, levels), make([]uint64, levels/64+1)
	net.violated = newSparseSet(len(net.nodes))
	net.dropSolvedTerms()
	net.link()
	net.saved = make([]savedNode, 0, len(net.nodes))
	for id := range net.nodes {
		net.scale(nodeID(id))
		net.touch(nodeID(id))
	}
	net.settle()
	net.keep()
	net.work += int64(20*len(net.nodes) + 6*len(net.terms.Items) + 4*n)
	return net, l.groups
}

func (net *network) dropSolvedTerms() {
	kept, from := net.terms.Items[:0], int32(0)
	for id := range net.nodes {
		to := net.terms.Start[id+1]
		for _, t := range net.terms.Items[from:to] {
			if t.coef != 0 || net.nodes[id].kind == gauged {
				kept = append(kept, t)
			}
		}
		from, net.terms.Start[id+1] = to, int32(len(kept))
	}
	net.terms.Items = kept
}

// link lists, for each variable, the nodes that read it.
func (net *network) link() {
	n := len(net.values)
	net.uses = ragged.Gather(n, func(add func(int, use)) {
		for id := range net.nodes {
			for _, t := range net.terms.Of(id) {
				if !t.indicator && !net.isItem(id, t) {
					add(int(t.x), use{t.coef, nodeID(id)})
				}
			}
			if node := &net.nodes[id]; node.tie != required && !node.defines {
				add(int(node.target), use{0, nodeID(id)})
			}
		}
	})
	net.matches = ragged.Gather(n, func(add func(int, matchUse)) {
		for id := range net.nodes {
			for _, t := range net.terms.Of(id) {
				if t.indicator {
					add(int(t.x), matchUse{t.match, t.coef, nodeID(id)})
				}
			}
		}
	})
	for x := range n {
		slices.SortFunc(net.matches.Of(x), func(a, b matchUse) int { return cmp.Compare(a.match, b.match) })
	}
	var listening []int
	for id := range net.nodes {
		if node := &net.nodes[id]; node.kind == gauged {
			if l, listens := net.gauges[node.gauge].(listener); listens {
				net.listeners, listening = append(net.listeners, l), append(listening, id)
			}
		}
	}
	net.slots = ragged.Gather(n, func(add func(int, slotUse)) {
		for i, id := range listening {
			for _, t := range net.terms.Of(id) {
				if !net.isItem(id, t) {
					add(int(t.x), slotUse{int32(i), int32(t.match)})
				}
			}
		}
	})
}

// scale sets a node's slope so that a typical step of one input costs about as
// much as a broken clause, whatever units the modeller chose.
func (net *network) scale(id nodeID) {
	n, terms := &net.nodes[id], net.terms.Of(int(id))
	step := func(x variable) float64 { return math.Sqrt(float64(min(max(net.width(x), 1), 1<<12))) }
	switch {
	case n.kind == gauged && n.tie == result:
		n.slope = float32(1 / step(n.target))
	case n.kind != gauged && len(terms) > 0:
		var steps float64
		for _, t := range terms {
			size := float64(distance(t.coef, 0))
			if !t.indicator {
				size *= step(t.x)
			}
			steps += size
		}
		n.slope = float32(float64(len(terms)) / steps)
	}
}
