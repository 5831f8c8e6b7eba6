package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// A model may give each vehicle a circuit of its own over all the nodes, in which those that it does not visit take their loops.
// They make one tour of the visits, then a start for each vehicle, and then an end for each. Its successors have no variables.

// vehicles has what it takes to write that tour into the circuits, and to read it from them.
type vehicles struct {
	// circuits has each vehicle's own tour, in the model's numbers for the nodes.
	circuits []*Tour
	depot    int
	// drivers has, by node, the choice of its vehicle, if there is one.
	drivers []driver
	// levels has, by vehicle, its own variable for each level that the tour has at a visit, where they differ.
	levels []map[model.Var]model.Var
}

// driver is the choice of a vehicle for a node.
type driver struct {
	*Choice
	// options is by vehicle, with [None] for one that cannot come. idle is the option that leaves the node out, or None.
	options []int
	idle    int
}

// mostVehicles bounds the passes over the model.
const mostVehicles = 100

type vehiclesReader struct {
	*tourReader
	vehicles
	// visits has the literal that says that a vehicle comes to a node, or None.
	visits [][]model.Lit
}

// readVehicles returns nil unless the circuits share out their nodes, and differ only in their depots, capacities and skills.
func (s *Shape) readVehicles(constraints []int) *Tour {
	if len(constraints) < 2 || len(constraints) > mostVehicles {
		return nil
	}
	r := &vehiclesReader{tourReader: s.newTourReader()}
	for _, i := range constraints {
		circuit := s.Constraints()[i].Relation.(model.Circuit)
		own := &Tour{Nodes: len(circuit.Next), Successors: r.pointers(circuit.Next, circuit.Base), MayLeaveOut: true}
		if own.Successors == nil || !circuit.Partial {
			return nil
		}
		r.circuits, r.visits = append(r.circuits, own), append(r.visits, r.visitsOf(circuit))
	}
	if !r.readDrivers() {
		return nil
	}
	for k, own := range r.circuits {
		r.accounted[constraints[k]] = true
		if k == 0 || len(r.circuits[0].Quantities) > 0 {
			each := r.tourReaderOf(r.reader)
			each.accounted = r.accounted
			each.readSuccessors(own.Successors)
			own.Quantities, own.Labels = each.Quantities, each.Labels
		}
	}
	r.layOut()
	if !r.joinCosts() || !r.joinQuantities() {
		return nil
	}
	r.readVehicleLoads()
	r.Tour.vehicles, r.Left = &r.vehicles, r.leftBy(r.accounted)
	return new(r.Tour)
}

func (r *vehiclesReader) visitsOf(circuit model.Circuit) []model.Lit {
	visits := slices.Repeat([]model.Lit{None}, len(circuit.Next))
	for node, x := range circuit.Next {
		for _, i := range r.Uses(x) {
			c := r.Constraints()[i]
			if t, isTie := r.tieOf(c, x); isTie && c.Mode == model.Reified && t.to == None && t.offset == circuit.Base+model.Value(node) {
				visits[node] = t.when.Not()
			}
		}
	}
	return visits
}

// mayVisit reports whether a vehicle can come to a node.
func (v *vehicles) mayVisit(k, node int) bool {
	p := &v.circuits[k].Successors[node]
	return p.Choice != nil || p.Option(node) == None
}

// readDrivers finds the row of each node's vehicles. The depot is the one node that several may visit without a row.
func (r *vehiclesReader) readDrivers() bool {
	r.depot, r.drivers = None, make([]driver, r.circuits[0].Nodes)
	for node := range r.drivers {
		d, comers := driver{options: slices.Repeat([]int{None}, len(r.circuits)), idle: None}, 0
		for k, own := range r.circuits {
			comers += int(truth(r.mayVisit(k, node)))
			if r.visits[k][node] == None {
				continue
			}
			if f, _ := r.literal(r.visits[k][node]); f.isTest() && f.Choice != own.Successors[node].Choice && f.At(f.tested) == 1 && (d.Choice == nil || d.Choice == f.Choice) {
				d.Choice, d.options[k], comers = f.Choice, f.tested, comers-1
			}
		}
		switch {
		case d.Choice != nil && comers == 0:
			for option := range d.Choice.options() {
				if !slices.Contains(d.options, option) {
					d.idle, r.MayLeaveOut = option, true
				}
			}
			r.drivers[node] = d
			r.accounted.addChoice(d.Choice)
		case d.Choice == nil && comers <= 1:
			r.MayLeaveOut = r.MayLeaveOut || r.mayAllSkip(node)
		case d.Choice == nil && r.depot == None:
			r.depot = node
		default:
			return false
		}
	}
	return r.depot != None
}

func (v *vehicles) mayAllSkip(node int) bool {
	return !slices.ContainsFunc(v.circuits, func(own *Tour) bool { return own.Successors[node].Option(node) == None })
}

func (v *vehicles) numVisits() int  { return len(v.drivers) - 1 }
func (v *vehicles) start(k int) int { return v.numVisits() + k }
func (v *vehicles) end(k int) int   { return v.numVisits() + len(v.circuits) + k }

// original returns the model's number for a node of the tour.
func (v *vehicles) original(node int) int {
	if node >= v.numVisits() {
		return v.depot
	}
	return node + int(truth(node >= v.depot))
}

// owner returns the vehicle of a start or an end, or [None] for a visit.
func (v *vehicles) owner(node int) int {
	if node < v.numVisits() {
		return None
	}
	return (node - v.numVisits()) % len(v.circuits)
}

// optionOf returns the option of a vehicle's own successor that stands for an arc of the tour, or [None].
func (v *vehicles) optionOf(k, from, to int) int {
	if from == to || from >= v.numVisits() && from != v.start(k) || to >= v.numVisits() && to != v.end(k) {
		return None
	}
	return v.circuits[k].Successors[v.original(from)].Option(v.original(to))
}

// layOut gives the tour its successors, and a label for the vehicle.
func (r *vehiclesReader) layOut() {
	fleet := len(r.circuits)
	r.Nodes = r.end(fleet)
	label := Label{Levels: slices.Repeat([]model.Var{None}, r.Nodes)}
	for from := range r.Nodes {
		var comers []model.Value
		for k := range fleet {
			if r.owner(from) == k || r.owner(from) == None && r.mayVisit(k, r.original(from)) {
				comers = append(comers, model.Value(k))
			}
		}
		label.Values, label.Carries = append(label.Values, model.SetOf(comers...)), append(label.Carries, from < r.end(0))
		next := constant(model.Value(r.start((r.owner(from) + 1) % fleet)))
		if from < r.end(0) {
			next = Function{Choice: r.newSuccessor(from), scale: 1, tested: identity, hi: model.Value(r.Nodes - 1)}
		}
		r.Successors = append(r.Successors, newPointer(next, r.Nodes))
	}
	r.Labels = []Label{label}
}

func (r *vehiclesReader) newSuccessor(from int) *Choice {
	choice := &Choice{Var: None, Size: r.Nodes, rows: [2]int{None, None}, barred: slices.Repeat([]bool{true}, r.Nodes)}
	for to := range r.Nodes {
		for k := 0; k < len(r.circuits) && choice.barred[to]; k++ {
			choice.barred[to] = r.optionOf(k, from, to) == None
		}
	}
	if node := r.original(from); node != r.depot {
		choice.barred[from] = !r.mayAllSkip(node) || r.drivers[node].Choice != nil && r.drivers[node].idle == None
	}
	return choice
}

// joined returns an amount for each arc out of a node, given what it is for each vehicle. It fails if two that may take an arc differ.
func (r *vehiclesReader) joined(from int, otherwise model.Value, amount func(k, option int) model.Value) (table []model.Value, areAlike bool) {
	table = slices.Repeat([]model.Value{otherwise}, r.Nodes)
	for to := range table {
		isSet := false
		for k := range r.circuits {
			if option := r.optionOf(k, from, to); option != None {
				if isSet && table[to] != amount(k, option) {
					return nil, false
				}
				table[to], isSet = amount(k, option), true
			}
		}
	}
	return table, true
}

// joinCosts counts each arc for what it adds to the cost of its vehicle's loop.
func (r *vehiclesReader) joinCosts() bool {
	costs := map[*Choice]Function{}
	for node, d := range r.drivers {
		costs[d.Choice] = Function{}
		for _, own := range r.circuits {
			costs[own.Successors[node].Choice] = Function{}
		}
	}
	var priced Sum
	priced, r.Unpriced = r.costsByChoice(func(c *Choice) bool {
		_, isWanted := costs[c]
		return isWanted
	})
	r.Offset, r.outCosts, r.inCosts = priced.Constant, make([]Function, r.Nodes), make([]Function, r.Nodes)
	for _, f := range priced.Terms {
		costs[f.Choice] = f
	}
	costAt := func(c *Choice, option int) model.Value {
		if f := costs[c]; option != None {
			return f.At(option)
		}
		return 0
	}
	for from := range r.end(0) {
		node, loops := r.original(from), make([]model.Value, len(r.circuits))
		for k, own := range r.circuits {
			if p := &own.Successors[node]; r.owner(from) == None || r.owner(from) == k {
				loops[k] = costAt(p.Choice, p.Option(node))
				r.Offset += loops[k]
			}
		}
		d := r.drivers[node]
		table, areAlike := r.joined(from, 0, func(k, option int) model.Value {
			cost := costAt(r.circuits[k].Successors[node].Choice, option) - loops[k]
			if d.Choice != nil {
				cost += costAt(d.Choice, d.options[k])
			}
			return cost
		})
		if !areAlike {
			return false
		} else if d.Choice != nil {
			table[from] = costAt(d.Choice, d.idle)
		}
		r.outCosts[from] = tabulated(r.Successors[from].Choice, table)
	}
	return true
}

// joinQuantities takes the vehicles to have theirs in the same order.
func (r *vehiclesReader) joinQuantities() bool {
	count := len(r.circuits[0].Quantities)
	if slices.ContainsFunc(r.circuits, func(own *Tour) bool { return len(own.Quantities) != count || len(own.Labels) > 0 }) {
		return false
	}
	r.levels = make([]map[model.Var]model.Var, len(r.circuits))
	for i := range count {
		q, areAlike := r.joinQuantity(i)
		if !areAlike {
			return false
		} else if i > 0 && slices.Equal(q.Levels, r.Quantities[i-1].Levels) {
			q.Levels = r.Quantities[i-1].Levels
		}
		r.Quantities = append(r.Quantities, q)
	}
	return true
}

func (r *vehiclesReader) joinQuantity(i int) (q Quantity, areAlike bool) {
	q.Sign = r.circuits[0].Quantities[i].Sign
	for from := range r.Nodes {
		node, first := r.original(from), 0
		if comers := r.Labels[0].Values[from]; !comers.IsEmpty() {
			first = int(comers.Min())
		}
		typical := &r.circuits[first].Quantities[i]
		step := typical.Steps[node]
		for k := range r.Labels[0].Values[from].Values() {
			own := &r.circuits[k].Quantities[i]
			if own.Sign != q.Sign || own.Limits[node] != typical.Limits[node] || own.Steps[node].Carries != step.Carries ||
				(own.Levels[node] == None) != (typical.Levels[node] == None) {
				return q, false
			} else if own.Levels[node] != typical.Levels[node] {
				if r.levels[k] == nil {
					r.levels[k] = map[model.Var]model.Var{}
				}
				r.levels[k][typical.Levels[node]] = own.Levels[node]
			}
		}
		rises, areAlike := r.joined(from, NoRise, func(k, option int) model.Value { return r.circuits[k].Quantities[i].Steps[node].rise.At(option) })
		if !areAlike {
			return q, false
		}
		step.Carries, step.rise = step.Carries && from < r.end(0), tabulated(r.Successors[from].Choice, rises)
		q.Levels, q.Limits, q.Steps = append(q.Levels, typical.Levels[node]), append(q.Limits, typical.Limits[node]), append(q.Steps, step)
	}
	return q, true
}
