package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Tour is a model read as one cycle through nodes, along which quantities build up.
// Several vehicles make one tour, in which their depots follow each other.
type Tour struct {
	Nodes int
	// Successors has, for each node, the choice of the next. A node that is left out is its own.
	// Predecessors is the same backwards, if the model has both.
	Successors, Predecessors []Pointer
	// Rows, in place of those, has the choice of a node for each place in the order of visits. A sole row has the
	// whole tour but for the last depot, if there is any. Of several, each has the route from one depot.
	Rows [][]Pointer
	// Depots counts the last nodes, which stand for one that the model has once or not at all.
	Depots int
	// MayLeaveOut says that nodes need not be visited.
	MayLeaveOut bool
	Quantities  []Quantity
	// Labels are the same all along a route, as the number of its vehicle is.
	Labels []Label
	// Offset plus the costs of the arcs is the part of the cost that is not in the residue.
	Offset model.Value
	Residue

	// outCosts and inCosts have, by node, a function of its successor and of its predecessor.
	outCosts, inCosts []Function
	legCost           func(from, to int) (model.Value, bool)
	// rowOrder is 1 or -1 if the rows are sorted by their first places, upwards or downwards.
	rowOrder model.Value
	// departures has, by visit, the Boolean that says that a route begins with it, or None. All depots then share one successor.
	departures []model.Lit
	// paths is set if the model has the arcs in an acyclic graph.
	paths *paths
	// vehicles is set if the model has a circuit for each.
	vehicles *vehicles
}

// Pointer is a choice among the nodes of a tour. Choice is nil if it is fixed.
type Pointer struct {
	Choice *Choice
	node   Function
	// options is by node, unless node is the option plus a constant.
	options []int32
	// last stands for all later nodes too.
	last int
}

func newPointer(node Function, size int) Pointer {
	p := Pointer{Choice: node.Choice, node: node, last: size - 1}
	if node.Choice != nil && (node.table != nil || node.tested != identity || node.scale != 1) {
		p.options = slices.Repeat([]int32{None}, size)
		for option := range node.Choice.options() {
			if to := node.At(option); to >= 0 && to < model.Value(size) {
				p.options[to] = int32(option)
			}
		}
	}
	return p
}

// Option returns the option that points at a node, or [None] if none may.
func (p *Pointer) Option(node int) int {
	node = min(node, p.last)
	option := node - int(p.node.offset)
	switch {
	case p.options != nil:
		return int(p.options[node])
	case p.Choice == nil && option == 0, p.Choice != nil && option >= 0 && option < p.Choice.Size && p.Choice.Allows(option):
		return option
	}
	return None
}

// Taken returns the node that it points at in a solution.
func (p *Pointer) Taken(solution model.Assignment) int {
	if p.Choice == nil {
		return int(p.node.offset)
	}
	return int(p.node.At(p.Choice.Taken(solution)))
}

// Cost returns the cost of going from one node to another, or false if that is not allowed.
// From a node to itself, it is the cost of leaving the node out.
func (t *Tour) Cost(from, to int) (model.Value, bool) {
	if from == to && !t.MayLeaveOut {
		return 0, false
	} else if t.Rows != nil {
		return t.legCost(from, to)
	}
	out, in := t.Successors[from].Option(to), 0
	if t.Predecessors != nil {
		in = t.Predecessors[to].Option(from)
	}
	if out == None || in == None {
		return 0, false
	}
	return t.outCosts[from].At(out) + t.inCosts[to].At(in), true
}

// Tour returns the model's largest, or nil if it has none.
func (s *Shape) Tour() *Tour { return s.tour.get(s.readTour) }

// fewestNodes is the smallest tour that has an order to choose.
const fewestNodes = 4

// tourReader reads one tour.
type tourReader struct {
	*reader
	Tour
	accounted ledger
	// nodes has the node whose successor each choice is.
	nodes map[*Choice]int
	// numbering has the model's number for each node, if all depots have the same.
	numbering  []model.Value
	lastMatrix struct {
		vars   []model.Var
		values []model.Value
	}
}

func (s *Shape) newTourReader() *tourReader { return s.tourReaderOf(s.newReader()) }

func (s *Shape) tourReaderOf(r *reader) *tourReader {
	return &tourReader{reader: r, accounted: make(ledger, len(s.Constraints())), nodes: map[*Choice]int{}}
}

// readTour tries each spelling. Of two circuits of one size, as on successors and on predecessors, it takes the one that leaves less.
func (s *Shape) readTour() (best *Tour) {
	const mostRivals = 2
	var largest []int
	size := fewestNodes
	for i, c := range s.Constraints() {
		if circuit, isCircuit := c.Relation.(model.Circuit); isCircuit && len(circuit.Next) >= size {
			if len(circuit.Next) > size {
				largest, size = nil, len(circuit.Next)
			}
			largest = append(largest, i)
		}
	}
	if t := s.readVehicles(largest); t != nil {
		return t
	}
	for _, i := range largest[:min(len(largest), mostRivals)] {
		if r := s.newTourReader(); r.readCircuit(i) {
			if t := r.finish(); best == nil || t.Size() < best.Size() {
				best = t
			}
		}
	}
	if len(largest) > 0 {
		return best
	}
	return s.readOtherTours()
}

func (r *tourReader) readCircuit(constraint int) bool {
	circuit := r.Constraints()[constraint].Relation.(model.Circuit)
	r.MayLeaveOut, r.accounted[constraint] = circuit.Partial, true
	return r.readSuccessors(r.pointers(circuit.Next, circuit.Base))
}

// pointers returns nil unless each variable is a function of a choice of its own.
func (r *tourReader) pointers(vars []model.Var, base model.Value) []Pointer {
	pointers, seen := make([]Pointer, len(vars)), map[*Choice]bool{}
	for i, x := range vars {
		f, ok := r.decide(x)
		if !ok || max(base, -base) > LargestAmount || f.Choice != nil && seen[f.Choice] {
			return nil
		}
		pointers[i], seen[f.Choice] = newPointer(f.plus(-base), len(vars)), true
	}
	return pointers
}

func (r *tourReader) readSuccessors(successors []Pointer) bool {
	if successors == nil {
		return false
	}
	r.Nodes, r.Successors = len(successors), successors
	for node, p := range successors {
		if p.Choice != nil {
			r.nodes[p.Choice] = node
			r.accounted.addChoice(p.Choice)
		}
	}
	r.readQuantities()
	return true
}

func (r *tourReader) finish() *Tour {
	if r.Successors != nil {
		r.readPredecessors()
		r.readArcCosts()
		r.readCapacities()
	}
	r.Left = r.leftBy(r.accounted)
	tour := r.Tour
	return &tour
}

// pointsLike reports whether variables are the given pointers, to nodes numbered from base.
func (r *tourReader) pointsLike(vars []model.Var, base model.Value, pointers []Pointer) bool {
	if len(vars) != len(pointers) {
		return false
	}
	for i, x := range vars {
		if !r.isPointer(x, base, &pointers[i]) {
			return false
		}
	}
	return true
}

func (r *tourReader) isPointer(x model.Var, base model.Value, p *Pointer) bool {
	f, ok := r.operand(x)
	if !ok || f.Choice != p.Choice {
		return false
	} else if f.table == nil && p.node.table == nil && f.tested == p.node.tested {
		return f.scale == p.node.scale && f.offset-base == p.node.offset
	}
	for option := range f.Choice.options() {
		if f.At(option)-base != p.node.At(option) {
			return false
		}
	}
	return true
}

// readPredecessors finds the inverse of the successors, and accounts for all that only says that the two are permutations.
func (r *tourReader) readPredecessors() {
	for _, c := range r.Constraints() {
		if vars, base, isInverse := r.inverseIn(c); isInverse && r.Predecessors == nil {
			r.Predecessors = r.pointers(vars, base)
		}
	}
	isEither := func(vars []model.Var, base model.Value) bool {
		return r.pointsLike(vars, base, r.Successors) || r.pointsLike(vars, base, r.Predecessors)
	}
	for i, c := range r.Constraints() {
		switch relation := c.Relation.(type) {
		case model.AllDifferent:
			r.accounted[i] = r.accounted[i] || len(relation.Vars) == r.Nodes && isEither(relation.Vars, r.leastOf(relation.Vars))
		case model.Circuit:
			r.accounted[i] = r.accounted[i] || (relation.Partial || !r.MayLeaveOut) && isEither(relation.Next, relation.Base)
		case model.Inverse:
			r.accounted[i] = r.accounted[i] || isEither(relation.F, relation.GBase) && isEither(relation.G, relation.FBase)
		case model.Element:
			r.accounted[i] = r.accounted[i] || r.isFixed(relation.Result) && r.Predecessors != nil && isEither(relation.Items, relation.Base) || r.repeatsLabel(relation)
		}
	}
}

// repeatsLabel reports whether an element says that a visit has the label of its predecessor.
func (r *tourReader) repeatsLabel(e model.Element) bool {
	return r.Predecessors != nil && slices.ContainsFunc(r.Labels, func(l Label) bool {
		node := slices.Index(l.Levels, e.Result)
		return node >= 0 && l.Carries[node] && r.areSame(l.Levels, e.Items) && r.isPointer(e.Index, e.Base, &r.Predecessors[node])
	})
}

// inverseIn returns the variables that a constraint makes the inverse of the successors, in whole or at one node.
func (r *tourReader) inverseIn(c model.Constraint) ([]model.Var, model.Value, bool) {
	switch relation := c.Relation.(type) {
	case model.Inverse:
		if r.pointsLike(relation.G, relation.FBase, r.Successors) {
			return relation.F, relation.GBase, len(relation.F) == r.Nodes
		}
		return relation.G, relation.FBase, len(relation.G) == r.Nodes && r.pointsLike(relation.F, relation.GBase, r.Successors)
	case model.Element:
		// A label that is fixed at a depot looks alike, but has fewer values than there are nodes.
		node, isVisit := r.visitedFrom(relation)
		isOwnNumber := isVisit && r.isFixed(relation.Result) && r.Domain(relation.Result).Min() == relation.Base+model.Value(node)
		return relation.Items, relation.Base, isOwnNumber && !slices.ContainsFunc(r.Labels, func(l Label) bool { return slices.Equal(l.Levels, relation.Items) })
	}
	return nil, 0, false
}

func (s *Shape) leastOf(vars []model.Var) model.Value {
	least := model.Infinity
	for _, x := range vars {
		least = min(least, s.Domain(x).Min())
	}
	return least
}

// costsByChoice returns the terms of the cost that are functions of the wanted choices, and the others.
func (r *tourReader) costsByChoice(isWanted func(*Choice) bool) (Sum, []model.Term) {
	var functions []Function
	var rest []model.Term
	for _, t := range r.Shape.Cost().Terms {
		f, isFunction := r.function(t.Var)
		f = f.times(t.Coef)
		if isFunction && f.isModest() && (f.Choice == nil || isWanted(f.Choice)) {
			functions = append(functions, f)
		} else {
			rest = append(rest, t)
		}
	}
	return newSum(r.Shape.Cost().Offset, functions), rest
}

func (r *tourReader) readArcCosts() {
	r.outCosts, r.inCosts = make([]Function, r.Nodes), make([]Function, r.Nodes)
	places := map[*Choice]*Function{}
	for node := range r.Nodes {
		if r.Predecessors != nil {
			places[r.Predecessors[node].Choice] = &r.inCosts[node]
		}
		places[r.Successors[node].Choice] = &r.outCosts[node]
	}
	var priced Sum
	priced, r.Unpriced = r.costsByChoice(func(c *Choice) bool { return places[c] != nil })
	r.Offset = priced.Constant
	for _, f := range priced.Terms {
		*places[f.Choice] = f
	}
}
