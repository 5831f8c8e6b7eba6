package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// paths is an acyclic graph from a source to a sink, in which each other node has one arc in and one out, or else a loop
// that the graph does not list. Its paths are routes from a depot and back. The visits are numbered from 0, and the depot follows.
type paths struct {
	constraint int
	// leaving and entering have the arcs that may be taken, by node.
	leaving, entering [][]model.Arc
}

// readPaths reads the largest such graph.
func (s *Shape) readPaths() *Tour {
	constraint, size := None, fewestNodes+1
	for i, c := range s.Constraints() {
		if r, _ := c.Relation.(model.Acyclic); r.Nodes > size {
			constraint, size = i, r.Nodes
		}
	}
	if constraint == None {
		return nil
	}
	p, hasEnds := s.pathsOf(constraint)
	if !hasEnds {
		return nil
	}
	r, successors := s.readVisits(p)
	if successors == nil {
		return nil
	} else if r.joinEnds(p, successors) {
		r.readSuccessors(successors)
		return r.finish()
	}
	return r.readThroughDepot(p, successors)
}

// readVisits returns the successors of all nodes but the depot, or nil, and a reader that knows no other rows.
func (s *Shape) readVisits(p paths) (r *tourReader, successors []Pointer) {
	r = s.tourReaderOf(s.newReaderOf(slices.All([]model.Constraint(nil))))
	r.paths, r.accounted[p.constraint] = &p, true
	for node := range len(p.leaving) - 1 {
		next, isRead := r.readVisit(p, node)
		if !isRead {
			return r, nil
		}
		successors = append(successors, newPointer(next, len(p.leaving)))
	}
	return r, successors
}

// pathsOf fails unless just one node has no arc into it, and just one has none out of it.
func (s *Shape) pathsOf(constraint int) (p paths, hasEnds bool) {
	graph, _ := s.Constraints()[constraint].Relation.(model.Acyclic)
	if len(graph.Arcs) < graph.Nodes {
		return p, false
	}
	isLeft, isEntered := make([]bool, graph.Nodes), make([]bool, graph.Nodes)
	for _, arc := range graph.Arcs {
		isLeft[arc.From], isEntered[arc.To] = true, true
	}
	source, sink := slices.Index(isEntered, false), slices.Index(isLeft, false)
	if source < 0 || sink < 0 || source == sink || slices.Contains(isEntered[source+1:], false) || slices.Contains(isLeft[sink+1:], false) {
		return p, false
	}
	number := func(node int) int {
		if node == source || node == sink {
			return graph.Nodes - 2
		}
		return node - int(truth(node > source)+truth(node > sink))
	}
	p = paths{constraint, make([][]model.Arc, graph.Nodes-1), make([][]model.Arc, graph.Nodes-1)}
	for _, arc := range graph.Arcs {
		if !s.isSure(arc.Chosen.Not()) {
			arc = model.Arc{From: number(arc.From), To: number(arc.To), Chosen: arc.Chosen}
			p.leaving[arc.From], p.entering[arc.To] = append(p.leaving[arc.From], arc), append(p.entering[arc.To], arc)
		}
	}
	return p, true
}

// isSure reports whether a literal is true by its domain.
func (s *Shape) isSure(l model.Lit) bool {
	return !s.Domain(l.Var()).Contains(truth(l.Negated()))
}

// rowOver finds the constraint that takes exactly one of some arcs, or else one other literal, which is then returned too.
func (s *Shape) rowOver(arcs []model.Arc) (constraint int, lits []model.Lit) {
	for _, arc := range arcs {
		lits = append(lits, arc.Chosen)
	}
	if len(lits) == 0 {
		return None, nil
	}
	sorted := slices.Sorted(slices.Values(lits))
	for _, i := range s.Uses(lits[0].Var()) {
		if size := len(s.Scope(int(i))); size != len(lits) && size != len(lits)+1 {
			continue
		}
		row, _ := s.OneHotOf(s.Constraints()[i])
		slices.Sort(row)
		if others, hasAll := without(row, sorted); hasAll {
			return int(i), append(lits, others...)
		}
	}
	return None, lits
}

// without takes each of some literals out of a list, as often as it occurs among them. Both are sorted.
func without(list, some []model.Lit) (rest []model.Lit, hasAll bool) {
	for _, l := range list {
		if len(some) > 0 && l == some[0] {
			some = some[1:]
		} else {
			rest = append(rest, l)
		}
	}
	return rest, len(some) == 0
}

// readVisit returns the successor of a node. Presolve leaves no row of fewer than three arcs.
func (r *tourReader) readVisit(p paths, node int) (next Function, isRead bool) {
	const shortestRow = 3
	arcs := p.leaving[node]
	out, lits := r.rowOver(arcs)
	in, _ := r.rowOver(p.entering[node])
	if out == None && len(arcs) >= shortestRow || in == None && len(p.entering[node]) >= shortestRow {
		return next, false
	} else if in != None {
		r.accounted[in] = true
	}
	if len(lits) == 1 && !r.isSure(lits[0]) {
		lits = append(lits, lits[0].Not())
	}
	heads := slices.Repeat([]model.Value{model.Value(node)}, max(len(lits), 1))
	for option, arc := range arcs {
		heads[option] = model.Value(arc.To)
	}
	r.MayLeaveOut = r.MayLeaveOut || len(heads) > len(arcs)
	if len(heads) == 1 {
		return constant(heads[0]), true
	}
	choice := &Choice{Var: None, Lits: lits, Size: len(lits), rows: [2]int{out, None}}
	for option, l := range lits {
		r.noteOption(choice, option, l)
	}
	return tabulated(choice, heads), true
}

// noteOption reads a literal, and the one that it copies, as a test for an option, unless they already stand for another.
func (r *reader) noteOption(choice *Choice, option int, l model.Lit) {
	for _, l := range [2]model.Lit{l, r.original(l)} {
		if r.places[0][l.Var()] <= unread {
			r.note(l.Var(), false, test(choice, option, truth(!l.Negated()), truth(l.Negated())), true)
		}
	}
}

// joinEnds does without the depot if it only leads to a start for each vehicle, and is only reached from an end for each.
func (r *tourReader) joinEnds(p paths, successors []Pointer) bool {
	departures, returns := p.leaving[len(successors)], p.entering[len(successors)]
	isOpen := func(arc model.Arc) bool { return !r.isSure(arc.Chosen) }
	if len(returns) == 0 || len(departures) != len(returns) || slices.ContainsFunc(slices.Concat(departures, returns), isOpen) {
		return false
	}
	for k, arc := range returns {
		successors[arc.From] = newPointer(constant(model.Value(departures[(k+1)%len(departures)].To)), len(successors))
	}
	return true
}

func (r *tourReader) readThroughDepot(p paths, successors []Pointer) *Tour {
	depot := len(successors)
	ins, heads := make([]line, depot), map[model.Lit]model.Value{}
	for _, arc := range p.leaving[depot] {
		if arc.To == depot {
			return nil
		}
		ins[arc.To].lits, heads[arc.Chosen] = append(ins[arc.To].lits, arc.Chosen), model.Value(arc.To)
	}
	var returns []model.Lit
	for _, arc := range p.entering[depot] {
		returns = append(returns, arc.Chosen)
	}
	departure, isRead := r.readDepartures(ins, heads)
	if !isRead || len(returns) == 0 {
		return nil
	}
	copies := r.readFleet(departure.Choice, returns)
	r.readSuccessors(append(successors, newPointer(departure, depot+1)))
	t := r.finish()
	t.copyDepot(copies)
	return t
}
