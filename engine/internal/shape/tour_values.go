package shape

import (
	"cmp"
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Vars returns the variables that spell the order of the nodes.
func (t *Tour) Vars() (vars []model.Var) {
	if t.vehicles != nil {
		return t.vehicles.vars()
	}
	successors := t.Successors
	if t.departures != nil {
		successors = successors[:t.Nodes-t.Depots+1]
	}
	for _, p := range slices.Concat(successors, t.Predecessors, slices.Concat(t.Rows...)) {
		if p.Choice != nil {
			vars = p.Choice.AppendVars(vars)
		}
	}
	return vars
}

// Point gives a pointer's variables the values for a node. It reports false if they have none.
func (p *Pointer) Point(to int, set func(model.Var, model.Value)) bool {
	option := p.Option(to)
	if option != None && p.Choice != nil {
		p.Choice.Take(option, set)
	}
	return option != None
}

// WriteArc gives the variables of an arc their values, if the model has any for it.
func (t *Tour) WriteArc(from, to int, set func(model.Var, model.Value)) {
	isDeparture := t.departures != nil && from >= len(t.departures)
	if t.Successors != nil && !isDeparture {
		t.Successors[from].Point(to, set)
	}
	if t.Predecessors != nil {
		t.Predecessors[to].Point(from, set)
	}
	if to < len(t.departures) && t.departures[to] != None {
		set(t.departures[to].Var(), truth(isDeparture != t.departures[to].Negated()))
	}
}

// Taken returns the successor of each node in a solution. Depots that the model does not tell apart come in their order.
func (t *Tour) Taken(solution model.Assignment) []int {
	next, visits := make([]int, t.Nodes), t.Nodes-t.Depots
	for at := range next {
		next[at] = at
	}
	if t.vehicles != nil {
		t.vehicles.taken(solution, next)
		return next
	} else if t.Successors != nil && t.Depots == 0 {
		for at := range next {
			next[at] = t.Successors[at].Taken(solution)
		}
		return next
	}
	var order []int
	depot := visits
	add := func(at int) {
		if at < visits {
			order = append(order, at)
		} else if depot < t.Nodes {
			order, depot = append(order, depot), depot+1
		}
	}
	for _, row := range t.Rows {
		if len(t.Rows) > 1 {
			add(visits)
		}
		for _, p := range row {
			if at := p.Taken(solution); at < visits || len(t.Rows) == 1 && depot < t.Nodes-1 {
				add(at)
			}
		}
	}
	for _, first := range t.firstVisits(solution) {
		add(visits)
		for at := first; at < visits && len(order) < t.Nodes; at = t.Successors[at].Taken(solution) {
			add(at)
		}
	}
	for depot < t.Nodes {
		add(visits)
	}
	for place, at := range order {
		next[at] = order[(place+1)%len(order)]
	}
	return next
}

// firstVisits returns the successors of the depots.
func (t *Tour) firstVisits(solution model.Assignment) (firsts []int) {
	for at, l := range t.departures {
		if l != None && solution.Satisfies(l) {
			firsts = append(firsts, at)
		}
	}
	for at := t.Nodes - t.Depots; at < len(t.Successors) && t.departures == nil; at++ {
		firsts = append(firsts, t.Successors[at].Taken(solution))
	}
	return firsts
}

// SortsRows reports whether a route's row depends on the other routes.
func (t *Tour) SortsRows() bool { return t.rowOrder != 0 }

// CompareRoutes orders two routes by their first nodes, as the rows must have them.
func (t *Tour) CompareRoutes(a, b int) int {
	return int(t.rowOrder) * cmp.Compare(t.Rows[0][0].Option(a), t.Rows[0][0].Option(b))
}

// HasVehicles reports whether the variables of an arc depend on its route.
func (t *Tour) HasVehicles() bool { return t.vehicles != nil }

// WriteLeg is [Tour.WriteArc] where that is so, for the route that begins at a node. It returns the function
// that sets the levels at from, since each vehicle may have its own.
func (t *Tour) WriteLeg(first, from, to int, set func(model.Var, model.Value)) func(model.Var, model.Value) {
	v := t.vehicles
	node, driving := v.original(from), v.owner(first)
	if node == v.depot {
		if from < v.end(0) {
			v.circuits[driving].Successors[node].Point(v.original(to), set)
		}
		return set
	}
	for k, own := range v.circuits {
		if k != driving || !own.Successors[node].Point(v.original(to), set) {
			own.Successors[node].Point(node, set)
		}
	}
	if d := v.drivers[node]; d.Choice != nil && driving == None {
		d.Take(d.idle, set)
	} else if d.Choice != nil {
		d.Take(d.options[driving], set)
	}
	if driving == None || v.levels[driving] == nil {
		return set
	}
	return func(x model.Var, value model.Value) {
		if own, differs := v.levels[driving][x]; differs {
			x = own
		}
		set(x, value)
	}
}

func (v *vehicles) vars() (vars []model.Var) {
	for k, own := range v.circuits {
		vars = append(append(vars, own.Vars()...), slices.Sorted(maps.Values(v.levels[k]))...)
	}
	for _, d := range v.drivers {
		if d.Choice != nil {
			vars = d.AppendVars(vars)
		}
	}
	return vars
}

// taken fills in the successors of the nodes that are visited.
func (v *vehicles) taken(solution model.Assignment, next []int) {
	for k, own := range v.circuits {
		at := v.start(k)
		for node := own.Successors[v.depot].Taken(solution); node != v.depot; node = own.Successors[node].Taken(solution) {
			next[at] = node - int(truth(node > v.depot))
			at = next[at]
		}
		next[at], next[v.end(k)] = v.end(k), v.start((k+1)%len(v.circuits))
	}
}
