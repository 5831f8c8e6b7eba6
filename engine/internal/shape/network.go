package shape

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// Network is a flow that every solution gives, and that costs no more than a limit. Its nodes are
// rows that add up amounts without weights, such as the values of an all-different or the rows
// and columns of a matrix. Node 0 stands for the world outside, and the other terms of the cost are loops at it.
type Network struct {
	// Supplies has what each node sends out, on balance.
	Supplies []model.Value
	Arcs     []NetworkArc
	Limit    model.Value
	// IsObjective says that the objective's variable is a loop, and no solution's cost falls short of the limit.
	IsObjective bool
}

// NetworkArc carries from Lo to Hi units, each at a cost.
type NetworkArc struct {
	From, To     int32
	Cost, Lo, Hi model.Value
	Carried
}

// Networks returns one for the objective, which comes first, and for each of the largest sums
// that the model bounds, where most of the sum is a cost on a flow. A circuit has bounds of its own.
func (s *Shape) Networks() []Network { return s.networks.get(s.readNetworks) }

func (s *Shape) readNetworks() (networks []Network) {
	if slices.ContainsFunc(s.Constraints(), func(c model.Constraint) bool { _, is := c.Relation.(model.Circuit); return is }) {
		return nil
	}
	budgets := s.budgets()
	if len(budgets) == 0 {
		return nil
	}
	r := s.newAmountReader()
	var costs []amountSum
	for _, b := range budgets {
		if r.isMostlyOnPairs(b) {
			continue
		} else if cost := r.costOf(b); len(cost.shares) >= fewestCharged {
			costs = append(costs, cost)
		}
	}
	if len(costs) == 0 {
		return nil
	}
	rows := r.readRows()
	for _, cost := range costs {
		if network, ok := r.networkOf(cost, rows); ok {
			network.IsObjective = cost.constraint == None
			networks = append(networks, network)
		}
	}
	return networks
}

// isMostlyOnPairs looks at a few terms of a long sum, to spare reading one that is computed from several choices at a time.
func (r *amountReader) isMostlyOnPairs(b budget) bool {
	const looks = 32
	unfit := 0
	for i := 0; i < looks && len(b.terms) > looks; i++ {
		x := b.terms[i*len(b.terms)/looks].Var
		if _, isFunction := r.function(x); !isFunction && r.Definer(x) != None {
			_, isSum := Equation(r.Constraints()[r.Definer(x)])
			unfit += int(truth(!isSum))
		}
	}
	return 4*unfit > 3*looks
}

const (
	// fewestCharged is a choice of two for each of two items.
	fewestCharged = 4
	// mostNodes keeps the cost of any path clear of overflow.
	mostNodes = 1 << 17
	// arcsPerCharge is how much larger than a bounded sum its network may be.
	arcsPerCharge = 4
)

// networkOf takes as nodes the rows that fit together, and reports whether they account for most of the cost.
func (r *amountReader) networkOf(cost amountSum, rows []amountSum) (Network, bool) {
	prices := make([]model.Value, len(r.amounts))
	for _, share := range cost.shares {
		prices[share.amount] = share.coef
	}
	var charged, others []*amountSum
	entries := 0
	for i := range rows {
		if row := &rows[i]; row.constraint != None && row.constraint == cost.constraint {
			continue
		} else if slices.ContainsFunc(row.shares, func(s share) bool { return prices[s.amount] != 0 }) {
			charged, entries = append(charged, row), entries+len(row.shares)
		} else {
			others = append(others, row)
		}
	}
	if cost.constraint != None && entries > 2*arcsPerCharge*len(cost.shares) || 2*entries < 3*len(cost.shares) {
		return Network{}, false
	}
	g := newNodes(len(r.amounts), charged)
	if g.leftOut > 0 {
		// A side constraint that comes first has taken the place of true nodes.
		slices.Reverse(charged[max(0, slices.IndexFunc(charged, func(row *amountSum) bool { return row.constraint != None })):])
		if other := newNodes(len(r.amounts), charged); other.leftOut < g.leftOut {
			g = other
		}
	}
	joined := 0
	for _, share := range cost.shares {
		joined += int(truth(g.ends[share.amount][1].node != 0))
	}
	if 2*joined < len(cost.shares) || 2*g.leftOut > entries {
		return Network{}, false
	}
	for _, row := range others {
		g.add(row)
	}
	network, fits := r.build(g, prices, cost.limits.Hi)
	return network, fits && (cost.constraint == None || len(network.Arcs) <= arcsPerCharge*len(cost.shares))
}

// build keeps the components that have a cost, and reports whether all sums fit a word.
func (r *amountReader) build(g *nodes, prices []model.Value, limit model.Value) (Network, bool) {
	isKept := make([]bool, len(g.rows))
	for amount, ends := range g.ends {
		if root, _ := g.find(ends[0].node); prices[amount] != 0 {
			isKept[root] = true
		}
	}
	network := Network{Supplies: []model.Value{0}, Limit: limit, Arcs: make([]NetworkArc, 0, len(prices)+len(g.rows))}
	numbers, ways := make([]int32, len(g.rows)), make([]model.Value, len(g.rows))
	magnitude := math.Abs(float64(limit))
	addArc := func(a NetworkArc, ends ...end) {
		for _, e := range ends {
			if way := ways[e.node] * model.Value(e.sign); way > 0 {
				a.From = numbers[e.node]
			} else if way < 0 {
				a.To = numbers[e.node]
			}
		}
		network.Arcs = append(network.Arcs, a)
		magnitude += float64(1+num.Abs(a.Cost)) * float64(max(a.Hi, -a.Lo))
	}
	for node := int32(1); int(node) < len(g.rows); node++ {
		root, way := g.find(node)
		if !isKept[root] {
			continue
		}
		numbers[node], ways[node] = int32(len(network.Supplies)), model.Value(way)
		limits, supply := g.limits[node], model.Value(0)
		if limits.Lo > limits.Hi {
			return Network{}, false
		}
		if limits.Lo == limits.Hi {
			supply = ways[node] * limits.Lo
		} else {
			addArc(NetworkArc{Lo: limits.Lo, Hi: limits.Hi, Carried: Carried{Var: None}}, end{node, -1})
		}
		network.Supplies = append(network.Supplies, supply)
		network.Supplies[0] -= supply
		magnitude += math.Abs(float64(supply))
	}
	for amount, ends := range g.ends {
		if prices[amount] != 0 || numbers[ends[0].node] != 0 {
			bounds := r.boundsOf(int32(amount))
			addArc(NetworkArc{Cost: prices[amount], Lo: bounds.Lo, Hi: bounds.Hi, Carried: r.amounts[amount]}, ends[:]...)
		}
	}
	return network, len(network.Supplies) <= mostNodes && magnitude < float64(num.MaxValue/4)
}

// nodes is rows in which each amount occurs at most twice, and then once with each sign, if some rows are turned round.
type nodes struct {
	// These are by node. Node 0 is no row.
	rows   []*amountSum
	limits []model.Interval
	// parents is a forest of the nodes that share amounts. The sign says whether a node is turned against its parent.
	parents []end
	// wanted is the sign that the row at hand needs against each root, or 0.
	wanted []int8
	roots  []int32

	ends [][2]end // by amount
	// leftOut counts the entries of the rows that did not fit.
	leftOut int
}

type end struct {
	node int32
	sign int8
}

func newNodes(amounts int, rows []*amountSum) *nodes {
	g := &nodes{rows: []*amountSum{nil}, limits: []model.Interval{{}}, parents: []end{{0, 1}}, wanted: []int8{0}, ends: make([][2]end, amounts)}
	for _, row := range rows {
		if !g.add(row) {
			g.leftOut += len(row.shares)
		}
	}
	return g
}

func (g *nodes) find(node int32) (root int32, sign int8) {
	parent := g.parents[node]
	if parent.node == node {
		return node, 1
	}
	root, sign = g.find(parent.node)
	g.parents[node] = end{root, sign * parent.sign}
	return root, sign * parent.sign
}

// add makes a node of a row, if it fits.
func (g *nodes) add(row *amountSum) bool {
	if g.merge(row) {
		return true
	}
	for _, root := range g.roots {
		g.wanted[root] = 0
	}
	g.roots = g.roots[:0]
	for _, share := range row.shares {
		ends := g.ends[share.amount]
		if ends[0].node == 0 {
			continue
		}
		root, sign := g.find(ends[0].node)
		sign *= -ends[0].sign * int8(share.coef)
		if ends[1].node != 0 || g.wanted[root] == -sign {
			return false
		} else if g.wanted[root] == 0 {
			g.wanted[root], g.roots = sign, append(g.roots, root)
		}
	}
	node := int32(len(g.rows))
	parent := end{node, 1}
	if len(g.roots) > 0 {
		// The oldest node keeps its direction, so that flow leaves the items.
		oldest := slices.Min(g.roots)
		parent = end{oldest, g.wanted[oldest]}
	}
	for _, root := range g.roots {
		g.parents[root] = end{parent.node, parent.sign * g.wanted[root]}
	}
	g.rows, g.limits, g.parents, g.wanted = append(g.rows, row), append(g.limits, row.limits), append(g.parents, parent), append(g.wanted, 0)
	for _, share := range row.shares {
		ends := &g.ends[share.amount]
		ends[truth(ends[0].node != 0)] = end{node, int8(share.coef)}
	}
	return true
}

// merge narrows the limits of a node that has the same sum as the row, if there is one.
func (g *nodes) merge(row *amountSum) bool {
	for _, e := range g.ends[row.shares[0].amount] {
		turn := e.sign * int8(row.shares[0].coef)
		isMissing := func(s share) bool { return !slices.Contains(g.ends[s.amount][:], end{e.node, turn * int8(s.coef)}) }
		if e.node == 0 || len(g.rows[e.node].shares) != len(row.shares) || slices.ContainsFunc(row.shares, isMissing) {
			continue
		}
		a, b, known := model.Value(turn)*row.limits.Lo, model.Value(turn)*row.limits.Hi, &g.limits[e.node]
		known.Lo, known.Hi = max(known.Lo, min(a, b)), min(known.Hi, max(a, b))
		return true
	}
	return false
}
