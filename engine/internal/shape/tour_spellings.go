package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// readOtherTours reads a tour that has no circuit constraint: paths through an acyclic graph, successors with a rising
// quantity to rule out subtours, as a permutation or as a Boolean for each arc, or else an order of visits.
func (s *Shape) readOtherTours() *Tour {
	if t := s.readPaths(); t != nil {
		return t
	}
	if constraint, vars := s.largestPermutation(); constraint != None {
		if r := s.newTourReader(); r.readSuccessors(r.pointers(vars, s.leastOf(vars))) && len(r.Quantities) > 0 && r.risesEverywhere() {
			return r.finish()
		}
	}
	if t := s.readRows(); t != nil {
		return t
	}
	if t := s.readOpenRoutes(); t != nil {
		return t
	}
	return s.readArcBooleans()
}

// readOpenRoutes reads successors that are all different but for one value, the depot. There is one for
// each visit and one for each vehicle's start, and the model may have either kind first.
func (s *Shape) readOpenRoutes() (best *Tour) {
	constraint, all := None, model.AllDifferent{}
	for i, c := range s.Constraints() {
		if r, _ := c.Relation.(model.AllDifferent); r.Except.IsSingleton() && len(r.Vars) > max(fewestNodes, len(all.Vars)) {
			constraint, all = i, r
		}
	}
	if constraint == None || slices.ContainsFunc(all.Vars, func(x model.Var) bool { return !s.isModest(x) }) {
		return nil
	}
	values := model.Interval{Lo: s.leastOf(all.Vars), Hi: -LargestAmount}
	for _, x := range all.Vars {
		values.Hi = max(values.Hi, s.Domain(x).Max())
	}
	visits, depot := int(values.Hi-values.Lo), all.Except.Min()
	if visits < fewestNodes || visits >= len(all.Vars) || depot != values.Lo && depot != values.Hi {
		return nil
	}
	starts := len(all.Vars) - visits
	for _, vars := range [2][]model.Var{all.Vars, slices.Concat(all.Vars[starts:], all.Vars[:starts])} {
		r := s.newTourReader()
		r.Depots, r.accounted[constraint] = starts, true
		for node := range model.Value(len(vars)) {
			r.numbering = append(r.numbering, values.Lo+node+truth(depot == values.Lo))
			if node >= model.Value(visits) {
				r.numbering[node] = depot
			}
		}
		if !r.readSuccessors(r.openPointers(vars)) || len(r.Quantities) == 0 {
			continue
		}
		r.readReturns()
		// The depots share one variable, which is high enough for every return if no route starts from it.
		for _, q := range r.Quantities {
			for node := visits; node < r.Nodes && !q.Steps[node].Carries; node++ {
				q.Limits[node].Lo = q.Limits[node].Hi
			}
		}
		if t := r.finish(); best == nil || t.Size() < best.Size() {
			best = t
		}
	}
	return best
}

// readReturns accounts for the counts of the depot among the successors, which is that of the vehicles in any tour.
func (r *tourReader) readReturns() {
	loads := r.readLoads()
	for i, load := range loads {
		isAlone := (i == 0 || loads[i-1].Constraint != load.Constraint) && (i+1 == len(loads) || loads[i+1].Constraint != load.Constraint)
		isOther := slices.ContainsFunc(load.Members, func(m Member) bool {
			node, isSuccessor := r.nodes[m.Choice]
			return !isSuccessor || m.Weight != 1 || m.Option != r.Successors[node].Option(r.Nodes-1)
		})
		if fleet := model.Value(r.Depots); isAlone && !isOther && load.IsWhole && len(load.Members) == r.Nodes && load.Limits.Lo <= fleet && fleet <= load.Limits.Hi {
			r.accounted[load.Constraint] = true
		}
	}
}

// openPointers is pointers, for nodes that go by the reader's numbering.
func (r *tourReader) openPointers(vars []model.Var) []Pointer {
	visits := model.Value(len(vars) - r.Depots)
	pointers := r.pointers(vars, r.numbering[0])
	for i, p := range pointers {
		if p.Choice == nil {
			return nil
		}
		nodes := make([]model.Value, p.Choice.Size)
		for option := range nodes {
			nodes[option] = p.node.At(option)
			if nodes[option] < 0 {
				nodes[option] = visits
			}
		}
		pointers[i] = newPointer(tabulated(p.Choice, nodes), int(visits)+1)
	}
	return pointers
}

// risesEverywhere tells successors from a permutation that only indexes an array.
func (t *Tour) risesEverywhere() bool {
	return slices.ContainsFunc(t.Quantities, func(q Quantity) bool {
		rising := 0
		for _, step := range q.Steps {
			rising += int(truth(step.Carries && step.rise.hi > 0))
		}
		return 2*rising >= t.Nodes
	})
}

// largestPermutation returns variables that take each value of a range once.
func (s *Shape) largestPermutation() (constraint int, vars []model.Var) {
	constraint = None
	for i, c := range s.Constraints() {
		var candidate []model.Var
		switch r := c.Relation.(type) {
		case model.AllDifferent:
			if r.Except.IsEmpty() {
				candidate = r.Vars
			}
		case model.Inverse:
			candidate = r.F
		}
		if len(candidate) < max(fewestNodes, len(vars)+1) {
			continue
		}
		least := s.leastOf(candidate)
		if !slices.ContainsFunc(candidate, func(x model.Var) bool {
			return !s.isModest(x) || s.Domain(x).Max()-least >= model.Value(len(candidate))
		}) {
			constraint, vars = i, candidate
		}
	}
	return constraint, vars
}

// rowsOfArcs reads a square of Booleans with one in each row and column. The nodes
// are in the order of the rows, which the model is taken to have written in that of the columns.
func (r *tourReader) rowsOfArcs() []Pointer {
	if r.rows < fewestNodes {
		return nil
	}
	var columns []Load
	for _, load := range r.readLoads() {
		if load.Limits == (model.Interval{Lo: 1, Hi: 1}) && load.IsWhole {
			columns = append(columns, load)
		}
	}
	var choices []*Choice
	nodes := map[*Choice][]model.Value{}
	for to, column := range columns {
		for _, m := range column.Members {
			if nodes[m.Choice] == nil {
				choices, nodes[m.Choice] = append(choices, m.Choice), slices.Repeat([]model.Value{None}, m.Choice.Size)
			}
			nodes[m.Choice][m.Option] = model.Value(to)
		}
		r.accounted[column.Constraint] = true
	}
	if len(choices) != len(columns) || len(choices) < fewestNodes {
		return nil
	}
	slices.SortFunc(choices, func(a, b *Choice) int { return a.rows[0] - b.rows[0] })
	pointers := make([]Pointer, len(choices))
	for from, c := range choices {
		pointers[from] = newPointer(tabulated(c, nodes[c]), len(choices))
	}
	return pointers
}
