package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Routes is an acyclic graph whose chosen arcs make paths from a depot and back, in the form that deduction needs: all that it says
// holds in every solution. The depot is the last node. Each other has at most one arc in and one out, and its loop is both.
type Routes struct {
	Nodes int
	Arcs  []model.Arc
	Loads []RouteLoad
}

// RouteLoad says that the demands on a stretch of a route add up to at most Capacity. A node at which the load may fall has the demand [None].
type RouteLoad struct {
	Demands  []model.Value
	Capacity model.Value
}

// RoutesAt returns nil unless a constraint is such a graph.
func (s *Shape) RoutesAt(constraint int) *Routes {
	p, hasEnds := s.pathsOf(constraint)
	if !hasEnds {
		return nil
	}
	routes := &Routes{Nodes: len(p.leaving), Arcs: slices.Concat(p.leaving...)}
	var loops []model.Arc
	areLoopsSure := true
	for node := range routes.Nodes - 1 {
		out, isOneOut := s.loopBeside(p.leaving[node])
		in, isOneIn := s.loopBeside(p.entering[node])
		if !isOneOut || !isOneIn {
			return nil
		}
		areLoopsSure = areLoopsSure && out == in
		if out != None {
			loops = append(loops, model.Arc{From: node, To: node, Chosen: out})
		}
	}
	if areLoopsSure {
		routes.Arcs = append(routes.Arcs, loops...)
	}
	if t := s.Tour(); len(loops) == 0 && t != nil && t.paths != nil && t.paths.constraint == constraint {
		routes.Loads = s.loadsOn(p)
	}
	return routes
}

// loadsOn reads the quantities anew. The tour takes the arcs out of the depot for one choice, which they are not.
func (s *Shape) loadsOn(p paths) (loads []RouteLoad) {
	r, successors := s.readVisits(p)
	r.readSuccessors(append(successors, newPointer(constant(model.Value(len(successors))), len(p.leaving))))
	for i := range r.Quantities {
		if load, binds := p.loadOf(&r.Quantities[i]); binds {
			loads = append(loads, load)
		}
	}
	return loads
}

// loopBeside reports whether at most one of some arcs is taken, and returns the literal that is true instead, or [None].
func (s *Shape) loopBeside(arcs []model.Arc) (loop model.Lit, isAtMostOne bool) {
	row, lits := s.rowOver(arcs)
	if len(lits) > len(arcs) {
		return lits[len(arcs)], true
	}
	return None, row != None || len(lits) < 2 || len(lits) == 2 && s.original(lits[0]) == s.original(lits[1]).Not()
}

// loadOf counts the least rise into each node as its demand, or the least rise out of it, whichever needs more routes.
func (p paths) loadOf(q *Quantity) (best RouteLoad, binds bool) {
	mostRoutes := 1.0
	for _, byHeads := range [2]bool{true, false} {
		load := RouteLoad{Demands: p.leastRises(q, byHeads)}
		lowest, highest, total := model.Infinity, -model.Infinity, 0.0
		for node, demand := range load.Demands {
			if demand == None {
				continue
			}
			// The level before the first node's demand, or after the last one's.
			limits := q.Limits[node]
			if byHeads {
				limits.Lo -= demand
			} else {
				limits.Hi += demand
			}
			lowest, highest, total = min(lowest, limits.Lo), max(highest, limits.Hi), total+float64(demand)
		}
		load.Capacity = highest - lowest
		if total > 0 && total/float64(load.Capacity) > mostRoutes {
			best, binds, mostRoutes = load, true, total/float64(load.Capacity)
		}
	}
	return best, binds
}

// leastRises looks at the arcs between nodes that have a level, and returns [None] for any other node.
func (p paths) leastRises(q *Quantity, byHeads bool) []model.Value {
	depot := len(p.leaving) - 1
	hasLevel := func(node int) bool { return node != depot && q.Levels[node] != None }
	rises := slices.Repeat([]model.Value{model.Infinity}, depot+1)
	for from, arcs := range p.leaving {
		for option, arc := range arcs {
			if !hasLevel(from) || !hasLevel(arc.To) {
				continue
			}
			rise, node := q.Limits[arc.To].Lo-q.Limits[from].Hi, from
			if step := &q.Steps[from]; step.Carries {
				rise = max(rise, step.rise.At(option))
			}
			if byHeads {
				node = arc.To
			}
			rises[node] = min(rises[node], rise)
		}
	}
	for node, rise := range rises {
		if rise < 0 || rise == model.Infinity {
			rises[node] = None
		}
	}
	return rises
}
