package formulate

import (
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

func (b *builder) addCircuit(constraint int, r model.Circuit) {
	next, known := b.views(r.Next...)
	arcs := 0
	for _, x := range next {
		known, arcs = known && b.hasValueLits(x), arcs+int(min(b.Size(x), mostTerms))
	}
	if !known || len(next) < 2 || !b.hasRoom(2*arcs) {
		return
	}
	circuit := cuts.Circuit{Nodes: len(next)}
	for from, x := range next {
		for to := range next {
			if l := b.is(x, r.Base+core.Value(to)); !b.IsFalse(l) {
				circuit.Arcs = append(circuit.Arcs, cuts.Arc{From: int32(from), To: int32(to), Taken: b.truth(l)})
			}
		}
	}
	if !r.Partial {
		for _, d := range b.Shape.Dimensions(constraint) {
			if load, binds := b.loadOf(d, circuit.Arcs); binds {
				circuit.Loads = append(circuit.Loads, load)
			}
		}
	}
	b.Circuits = append(b.Circuits, circuit)
}

// loadOf takes the least step out of each node as its demand, and the range of the
// levels as the capacity. It reports false if one stretch could take all the demand.
func (b *builder) loadOf(d shape.Dimension, arcs []cuts.Arc) (cuts.Load, bool) {
	load := cuts.Load{Demands: make([]core.Value, len(d.Steps))}
	for node := range load.Demands {
		load.Demands[node] = cuts.NoDemand
	}
	lo, hi := num.Beyond, -num.Beyond
	ranges := make([]model.Interval, len(d.Levels))
	for node, level := range d.Levels {
		domain := b.Domain(level)
		ranges[node] = model.Interval{Lo: min(d.Sign*domain.Min(), d.Sign*domain.Max()), Hi: max(d.Sign*domain.Min(), d.Sign*domain.Max())}
	}
	for _, arc := range arcs {
		steps := d.Steps[arc.From]
		if steps == nil {
			continue
		}
		if demand := &load.Demands[arc.From]; *demand == cuts.NoDemand || steps[arc.To] < *demand {
			*demand = steps[arc.To]
		}
		lo, hi = min(lo, ranges[arc.From].Lo), max(hi, ranges[arc.To].Hi)
	}
	var total core.Value
	for _, demand := range load.Demands {
		total += max(demand, 0)
	}
	if hi <= lo {
		return load, false
	}
	load.Capacity = hi - lo
	return load, total > load.Capacity
}

// addRoutes is for an acyclic graph, if its paths are routes through a depot.
func (b *builder) addRoutes(constraint int) {
	routes := b.Shape.RoutesAt(constraint)
	if routes == nil || !b.hasRoom(2*len(routes.Arcs)) {
		return
	}
	circuit := cuts.Circuit{Nodes: routes.Nodes, HasDepot: true}
	for _, arc := range routes.Arcs {
		taken, known := b.Literal(arc.Chosen)
		if !known {
			return
		} else if !b.IsFalse(taken) {
			circuit.Arcs = append(circuit.Arcs, cuts.Arc{From: int32(arc.From), To: int32(arc.To), Taken: b.truth(taken)})
		}
	}
	for _, load := range routes.Loads {
		circuit.Loads = append(circuit.Loads, cuts.Load(load))
	}
	b.Circuits = append(b.Circuits, circuit)
}
