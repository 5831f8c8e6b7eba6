package walk

import "github.com/croque-solver/croque/engine/model"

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

func (n *node) cost(degree int64) float64 {
	if degree == 0 {
		return 0
	}
	return n.weight * (1 + float64(degree-1)*float64(n.slope))
}
