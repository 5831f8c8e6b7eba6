package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// stop is a vehicle's visit to a node of the tour, which for the depot is its start.
type stop struct{ vehicle, node int }

// readVehicleLoads reads the limits on what one vehicle visits. It also accounts for the clauses by which one that goes anywhere leaves the depot.
func (r *vehiclesReader) readVehicleLoads() {
	stops := map[model.Lit]stop{}
	for node := range r.end(0) {
		for k := range r.Labels[0].Values[node].Values() {
			if l := r.visits[k][r.original(node)]; l != None {
				stops[l] = stop{int(k), node}
			}
		}
	}
	for i, c := range r.Constraints() {
		if a, b, isBinary := BinaryClauseOf(c); isBinary {
			for _, lits := range [2][2]model.Lit{{a, b}, {b, a}} {
				visit, isVisit := stops[lits[0].Not()]
				r.accounted[i] = r.accounted[i] || isVisit && lits[1] == r.visits[visit.vehicle][r.depot]
			}
		} else if capacity, isWhole, isRead := r.capacityIn(i, stops); isRead {
			r.Labels[0].Capacities, r.accounted[i] = append(r.Labels[0].Capacities, capacity), isWhole
		}
	}
}

// capacityIn reads a row over the stops of one vehicle, and perhaps a total.
func (r *vehiclesReader) capacityIn(constraint int, stops map[model.Lit]stop) (capacity Capacity, isWhole, isRead bool) {
	c := r.Constraints()[constraint]
	row, _ := c.Relation.(model.Linear)
	if c.Mode != model.Required || len(row.Terms) < 2 || len(row.Terms) > len(r.drivers)+1 {
		return capacity, false, false
	}
	var others []model.Term
	var sign model.Value
	for _, t := range row.Terms {
		if !r.isModestTerm(t) || t.Coef == 0 {
			return capacity, false, false
		}
		at, isStop := stops[t.Var.True()]
		if skipped, isNegated := stops[t.Var.False()]; isNegated && r.owner(skipped.node) == None {
			at, isStop, row.RHS, t.Coef = skipped, true, row.RHS-t.Coef, -t.Coef
		}
		if !isStop || r.owner(at.node) != None {
			others = append(others, t)
			continue
		} else if sign == 0 {
			sign, capacity = t.Coef/num.Abs(t.Coef), Capacity{Label: model.Value(at.vehicle), Weights: make([]model.Value, r.Nodes)}
		}
		if capacity.Label != model.Value(at.vehicle) || sign*t.Coef < 0 {
			return capacity, false, false
		}
		capacity.Weights[at.node] += sign * t.Coef
	}
	if len(others) > 1 {
		return capacity, false, false
	}
	limits, isRead := r.limitsOnRest(row, sign, others)
	// The other term is a total that the row computes, or the room that a vehicle has once it leaves the depot.
	capacity.Most, isWhole = limits.Hi, limits.Lo <= 0 && !slices.ContainsFunc(others, func(t model.Term) bool {
		return r.Definer(t.Var) != constraint && t.Var != r.visits[capacity.Label][r.depot].Var()
	})
	return capacity, isWhole, isRead
}
