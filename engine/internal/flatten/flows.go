package flatten

import (
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/mincost"
	"github.com/croque-solver/croque/engine/internal/kernel/propagators"
	"github.com/croque-solver/croque/engine/internal/shape"
)

// NetworkArcs returns the arcs of a network for a solver to work on.
func NetworkArcs(network shape.Network) []mincost.Arc {
	arcs := make([]mincost.Arc, len(network.Arcs))
	for i, a := range network.Arcs {
		arcs[i] = mincost.Arc{From: a.From, To: a.To, Cost: a.Cost, Lo: a.Lo, Hi: a.Hi}
	}
	return arcs
}

// addFlows bounds the cost of each network whose tests have literals, or can be granted them.
func (b *builder) addFlows() {
	for _, network := range b.Problem.Shape.Networks() {
		var tested []core.Int
		for i, a := range network.Arcs {
			if a.IsTest && (i == 0 || network.Arcs[i-1].Var != a.Var) {
				tested = append(tested, b.intOf(a.Var))
			}
		}
		const arcsPerLiteral = 4
		size := len(network.Arcs)
		if b.Refuted() || b.Stopped() || !b.grantValues(tested, int64(size), int64(size/arcsPerLiteral), size) {
			continue
		}
		arcs, amounts := NetworkArcs(network), make([]core.Int, size)
		for i, a := range network.Arcs {
			switch {
			case a.Var == shape.None:
				continue
			case a.IsTest:
				amounts[i] = b.AsInt(b.equals(b.intOf(a.Var), a.Value))
			default:
				amounts[i] = b.intOf(a.Var)
			}
			arcs[i].Lo, arcs[i].Hi = b.Lower(amounts[i]), b.Upper(amounts[i])
		}
		b.Flows = append(b.Flows, propagators.LeastCostFlow(b.Solver, network.Supplies, arcs, amounts, network.Limit, b.focus))
	}
}
