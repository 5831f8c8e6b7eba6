package sequence

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

func (r *routes) given() []model.Var {
	vars := r.Vars()
	for _, g := range r.gauges {
		vars = append(vars, g.Levels...)
	}
	for _, l := range r.Labels {
		vars = append(vars, l.Levels...)
	}
	return slices.DeleteFunc(vars, func(x model.Var) bool { return x == shape.None })
}

// placesAreFree reports whether any order of visits can be written, if its arcs are allowed and its routes have their labels.
func (r *routes) placesAreFree() bool {
	for k, row := range r.Rows {
		for place := range row {
			if slices.ContainsFunc(r.visits, func(at node) bool {
				return row[place].Option(int(at)) == shape.None && (len(r.Rows) == 1 || r.Labels[0].Values[at].Contains(model.Value(k)))
			}) {
				return false
			}
		}
	}
	return true
}

// writeRows writes the places of all routes, or of those that a move has touched. It returns the number
// of places that may not have their node.
func (r *routes) writeRows(isAll bool, set setter) (misplaced int64) {
	if r.SortsRows() {
		slices.SortStableFunc(r.rows, func(a, b *route) int { return r.CompareRoutes(int(r.next[a.first]), int(r.next[b.first])) })
	}
	for k, rt := range r.rows {
		if isAll || len(r.Rows) == 1 || r.SortsRows() || rt.isTouched || rt.isUnwritten {
			rt.misplaced, rt.isUnwritten = r.writeRow(r.Rows[k], rt, set), rt.isTouched
		}
		misplaced += rt.misplaced
	}
	return misplaced
}

// writeRow writes the whole tour into a sole row, and else one route. Either is padded with the depot that ends it.
func (r *routes) writeRow(row []shape.Pointer, rt *route, set setter) (misplaced int64) {
	at, last := r.next[rt.first], rt.last
	if r.Depots == 0 {
		at, last = r.origin, none
	} else if len(r.Rows) == 1 {
		at, last = r.next[r.Nodes-1], node(r.Nodes-1)
	}
	for place := range row {
		if !row[place].Point(int(at), set) {
			misplaced++
		}
		if at != last {
			at = r.next[at]
		}
	}
	r.work += int64(2 * len(row))
	return misplaced
}

// writeNode writes the arc out of a node, and its levels.
func (r *routes) writeNode(at node, gauges []*gauge, set setter) {
	if k := r.routeOf[at]; !r.HasVehicles() {
		r.WriteArc(int(at), int(r.next[at]), set)
	} else if k == none {
		set = r.WriteLeg(int(at), int(at), int(at), set)
	} else {
		set = r.WriteLeg(int(r.routes[k].first), int(at), int(r.next[at]), set)
	}
	r.writeLevels(at, gauges, set)
}

// writeLevels gives a node the least value of each quantity, and its route's labels.
func (r *routes) writeLevels(at node, gauges []*gauge, set setter) {
	k := r.routeOf[at]
	var value model.Value
	for i, g := range gauges {
		own := min(g.Sign*g.least[at], g.Sign*g.most[at])
		switch {
		case k == none:
		case g.shifts != nil && r.routes[k].first == at && g.shifts.start[k] > g.least[at]:
			own = max(g.arrival[at], g.shifts.start[k])
		case g.shifts != nil && r.routes[k].first != at:
			own = max(g.arrival[at], g.shifts.start[k]+g.shifts.ahead[at])
		case g.Sign > 0:
			own = g.arrival[at]
		case r.routes[k].first == at:
			own = -g.opening[k]
		default:
			own = -g.latest[at]
		}
		// The two signs of an equation follow each other, and the greater of their values meets both.
		if i == 0 || &gauges[i-1].Levels[0] != &g.Levels[0] || own > value {
			value = own
		}
		if x := g.Levels[at]; x != shape.None && !r.Domain(x).IsSingleton() {
			set(x, value)
		}
	}
	for i, l := range r.Labels {
		if k != none && !l.Carries[at] {
			k = r.routeOf[r.prev[at]]
		}
		if x := l.Levels[at]; x != shape.None && k != none && !l.Values[at].IsSingleton() {
			set(x, r.routes[k].labels[i])
		}
	}
}
