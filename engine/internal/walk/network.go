package walk

import (
	"math/bits"

	"github.com/croque-solver/croque/engine/model"
)

type (
	variable = model.Var
	value    = model.Value
	nodeID   int32
)

const (
	noVar  variable = -1
	noNode nodeID   = -1
	// anyOther, as a suggested value, means any but the current one.
	anyOther = model.Any
	// maxDegree keeps sums of degrees far from overflow.
	maxDegree = 1 << 40
)

// kind says what a node computes. All but gauged are rows, which judge a sum
// that the network keeps up to date itself.
type kind uint8

const (
	atMostZero kind = iota
	zero
	nonZero
	odd
	total // the sum is the result
	gauged
)

// tie says how a node's outcome is bound to its target.
type tie uint8

const (
	required tie = iota // no target
	implied             // the target is a guard
	reified
	result // the target equals the node's result
)

// node is a constraint of the walk. One that defines its target sets it instead
// of judging it, and is violated only if the target's domain is in the way.
type node struct {
	sum     value
	degree  int64   // of violation
	weight  float64 // the cost of degree 1
	slope   float32 // the cost of each further degree, as a share of weight
	trial   uint32  // the last trial that saved this node
	next    nodeID  // in the queue of its level
	level   int32   // above the levels of the definitions that it reads
	target  variable
	gauge   int32
	kind    kind
	tie     tie
	negated bool // the guard is true when the target is 0
	defines bool
	queued  bool
}

// term is an input of a node. In a row it adds coef * x or, if it is an
// indicator, coef when x equals match.
type term struct {
	coef, match value
	x           variable
	indicator   bool
}

// A gauge measures a relation that is not a row.
type gauge interface {
	// measure returns the result, if the relation computes one, and the degree
	// of violation apart from that result.
	measure(net *network) (outcome value, degree int64)
	// suggest names an input and a value for it that may bring the result to
	// want, or else make the relation true (1) or false (0). It may return noVar.
	suggest(net *network, want value) (variable, value)
}

// A listener is a gauge that keeps state, and hears of each change to one of
// its slots. A variable in several slots changes them one after another.
type listener interface {
	gauge
	update(net *network, slot int, from, to value)
}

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

	values    model.Assignment
	nodes     []node
	terms     lists[term] // by node
	gauges    []gauge
	listeners []listener
	definer   []nodeID // by variable
	uses      lists[use]
	matches   lists[matchUse] // sorted by match
	slots     lists[slotUse]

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
	uses := net.uses.of(int(x))
	for _, u := range uses {
		net.touch(u.node).sum += u.coef * (to - from)
	}
	net.work += int64(1 + len(uses))
	if matches := net.matches.of(int(x)); len(matches) > 0 {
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
	for _, s := range net.slots.of(int(x)) {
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

// measure returns a node's result and its degree, both regardless of its target.
func (net *network) measure(n *node) (outcome value, degree int64) {
	switch n.kind {
	case atMostZero:
		return 0, int64(min(max(n.sum, 0), maxDegree))
	case zero:
		return 0, distance(n.sum, 0)
	case nonZero:
		return 0, truth(n.sum == 0)
	case odd:
		return 0, int64(^n.sum & 1)
	case total:
		return n.sum, 0
	default:
		net.work++
		outcome, degree = net.gauges[n.gauge].measure(net)
		return outcome, min(degree, maxDegree)
	}
}

func (net *network) guardHolds(n *node) bool { return (net.values[n.target] != 0) != n.negated }

func (net *network) judge(n *node) int64 {
	outcome, degree := net.measure(n)
	switch {
	case n.tie == required:
		return degree
	case n.tie == result:
		return degree + distance(outcome, net.values[n.target])
	case net.guardHolds(n):
		return degree
	default:
		return truth(n.tie == reified && degree == 0)
	}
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

func (n *node) cost(degree int64) float64 {
	if degree == 0 {
		return 0
	}
	return n.weight * (1 + float64(degree-1)*float64(n.slope))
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
	if net.trial++; net.trial == 0 {
		net.trial = 1
		clear(net.changedIn)
		for i := range net.nodes {
			net.nodes[i].trial = 0
		}
	}
}
