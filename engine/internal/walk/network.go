package walk

import (
	"math/bits"

	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/model"
)

type (
	use struct {
		coef value
		node nodeID
	}
	matchUse struct {
		match, coef value
		node        nodeID
	}
	slotUse struct{ listener, slot int32 }
	change  struct {
		x variable
		v value
	}
	savedNode struct {
		sum    value
		degree int64
		id     nodeID
	}
)

// network holds a complete assignment and the violation of every node under
// it. Changes are made within a trial, which is then kept or undone.
type network struct {
	domains
	rng  random
	work int64
	// stop ends the set-up, and the loops that change every variable.
	stop func() bool
	// strewn says that the first values are random on purpose.
	strewn bool

	values    model.Assignment
	nodes     []node
	terms     ragged.Lists[term] // by node
	gauges    []gauge
	listeners []listener
	definer   []nodeID // by variable
	uses      ragged.Lists[use]
	matches   ragged.Lists[matchUse] // sorted by match
	slots     ragged.Lists[slotUse]
	pickers   []*picker // by variable: the first that picks it

	queue    []nodeID // by level
	occupied []uint64 // the levels whose queue is not empty
	waiting  int
	judges   []nodeID // queued nodes that define nothing

	trial     uint32
	changedIn []uint32 // by variable: the last trial that changed it
	journal   []change // the values to restore
	saved     []savedNode
	delta     float64 // the trial's change in weighted violation
	violated  sparseSet
}

// set changes a variable and queues its readers. Call settle afterwards.
func (net *network) set(x variable, to value) {
	from := net.values[x]
	if from == to {
		return
	}
	net.values[x], net.changedIn[x] = to, net.trial
	net.journal = append(net.journal, change{x, from})
	uses := net.uses.Of(int(x))
	for _, u := range uses {
		net.touch(u.node).sum += u.coef * (to - from)
	}
	net.work += int64(1 + len(uses))
	for g := net.pickers[x]; g != nil; g = g.next {
		net.touch(g.node)
		net.work++
	}
	if matches := net.matches.Of(int(x)); len(matches) > 0 {
		net.count(matches, from, -1)
		net.count(matches, to, 1)
	}
	net.notify(x, from, to)
}

// count adds or removes the indicators of one value.
func (net *network) count(matches []matchUse, v, sign value) {
	lo, hi := 0, len(matches)
	for lo < hi {
		if middle := (lo + hi) / 2; matches[middle].match < v {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	for ; lo < len(matches) && matches[lo].match == v; lo++ {
		net.touch(matches[lo].node).sum += sign * matches[lo].coef
		net.work++
	}
	net.work++
}

func (net *network) notify(x variable, from, to value) {
	for _, s := range net.slots.Of(int(x)) {
		net.listeners[s.listener].update(net, int(s.slot), from, to)
		net.work++
	}
}

// touch saves a node for undoing and queues it.
func (net *network) touch(id nodeID) *node {
	n := &net.nodes[id]
	if n.queued {
		return n
	}
	n.queued = true
	if n.trial != net.trial {
		n.trial = net.trial
		net.saved = append(net.saved, savedNode{n.sum, n.degree, id})
	}
	if n.defines {
		n.next, net.queue[n.level] = net.queue[n.level], id
		net.occupied[n.level>>6] |= 1 << (n.level & 63)
		net.waiting++
	} else {
		net.judges = append(net.judges, id)
	}
	return n
}

// settle lets the defined variables follow, lowest level first so that each is
// computed once, and then judges the other queued nodes.
func (net *network) settle() {
	for word := 0; net.waiting > 0; {
		if net.occupied[word] == 0 {
			word++
			continue
		}
		level := word<<6 + bits.TrailingZeros64(net.occupied[word])
		net.occupied[word] &= net.occupied[word] - 1
		for id := net.queue[level]; id != noNode; id = net.nodes[id].next {
			net.waiting--
			net.define(&net.nodes[id])
		}
		net.queue[level] = noNode
	}
	for _, id := range net.judges {
		n := &net.nodes[id]
		n.queued = false
		if degree := net.judge(n); degree != n.degree {
			net.setDegree(n, degree)
		}
	}
	net.judges = net.judges[:0]
}

func (net *network) define(n *node) {
	n.queued = false
	net.work++
	outcome, degree := net.measure(n)
	if n.tie != result {
		outcome = value(truth((degree == 0) != n.negated))
	}
	allowed := net.nearest(n.target, outcome)
	net.set(n.target, allowed)
	switch {
	case n.tie == result:
		degree += distance(outcome, allowed)
	case allowed == outcome:
		degree = 0
	default:
		degree = net.judge(n)
	}
	if degree != n.degree {
		net.setDegree(n, degree)
	}
}

func (net *network) setDegree(n *node, degree int64) {
	net.delta += n.cost(degree) - n.cost(n.degree)
	n.degree = degree
}

// keep ends the trial and leaves its changes in place.
func (net *network) keep() {
	for _, s := range net.saved {
		if broken := net.nodes[s.id].degree > 0; broken && s.degree == 0 {
			net.violated.add(int32(s.id))
		} else if !broken && s.degree > 0 {
			net.violated.remove(int32(s.id))
		}
	}
	net.endTrial()
}

// undo ends the trial and takes its changes back.
func (net *network) undo() {
	for i := len(net.journal) - 1; i >= 0; i-- {
		c := net.journal[i]
		from := net.values[c.x]
		net.values[c.x] = c.v
		net.notify(c.x, from, c.v)
	}
	for _, s := range net.saved {
		n := &net.nodes[s.id]
		n.sum, n.degree = s.sum, s.degree
	}
	net.endTrial()
}

func (net *network) endTrial() {
	net.work += int64(1 + len(net.saved)/2)
	net.journal, net.saved, net.delta = net.journal[:0], net.saved[:0], 0
	net.trial++
	if net.trial == 0 {
		net.trial = 1
		clear(net.changedIn)
		for i := range net.nodes {
			net.nodes[i].trial = 0
		}
	}
}
