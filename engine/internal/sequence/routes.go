package sequence

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// routes is one tour, as a ring of nodes that the depots cut into routes. A node that is left out is its own successor.
type routes struct {
	*search
	*network
	next, prev []node
	// origin is the node that comes first, in an order of visits that may begin anywhere.
	origin node
	isEnd  []bool
	// routeOf is none for a node that is left out. A depot is on the route that it begins.
	routeOf []int32
	routes  []route
	// rows has the route that each row of places is written from.
	rows []*route
	// total is the cost of all arcs, barred ones too.
	total model.Value
	// followed has the gauges whose levels are kept up to date.
	followed []*gauge
	// journal has the successors that the move on trial has replaced, and touched the routes that it has changed.
	journal []succession
	touched []int32
	broken  int
}

type route struct {
	first, last node
	length      int
	// labels has its value of each label, and loads the capacities that go with those.
	labels    []model.Value
	loads     []load
	isTouched bool
	// isBroken says that a level or a load is out of bounds.
	isBroken bool
	// misplaced counts the places of its row that may not have their node, and isUnwritten says that the judge may have other nodes there.
	misplaced   int64
	isUnwritten bool
}

type load struct {
	*shape.Capacity
	total model.Value
}

type succession struct {
	at, next node
	route    int32
}

func newRoutes(s *search, n *network) *routes {
	r := &routes{search: s, network: n, next: make([]node, n.Nodes), prev: make([]node, n.Nodes), routeOf: make([]int32, n.Nodes), isEnd: make([]bool, n.Nodes)}
	for _, first := range n.depots {
		r.routes, r.isEnd[first] = append(r.routes, route{first: first, last: none}), true
	}
	for k := range n.Rows {
		r.rows = append(r.rows, &r.routes[k])
	}
	r.origin = node(n.Nodes - 1)
	return r
}

// endAt gives a route its last depot, and the labels and capacities that go with both ends.
func (r *routes) endAt(rt *route, last node) {
	rt.last, rt.labels, rt.loads = last, rt.labels[:0], rt.loads[:0]
	for _, l := range r.Labels {
		values := l.Values[rt.first]
		if shared := values.Intersect(l.Values[last]); !l.Carries[rt.first] {
			values = l.Values[last]
		} else if !shared.IsEmpty() {
			values = shared
		}
		rt.labels = append(rt.labels, values.Min())
		for i := range l.Capacities {
			if l.Capacities[i].Label == values.Min() {
				rt.loads = append(rt.loads, load{Capacity: &l.Capacities[i]})
			}
		}
	}
}

// emptyTour returns the successors that leave out every visit.
func (r *routes) emptyTour() []node {
	next := make([]node, r.Nodes)
	for at := range next {
		next[at] = node(at)
	}
	r.orderDepots(next)
	return next
}

// load sets every successor.
func (r *routes) load(next []node) {
	copy(r.next, next)
	r.total = 0
	for at, next := range r.next {
		r.prev[next], r.routeOf[at] = node(at), none
		r.total += r.costs.at(node(at), next)
	}
	for k := range int32(len(r.routes)) {
		rt := &r.routes[k]
		r.routeOf[rt.first], rt.length = k, 0
		at := r.next[rt.first]
		for ; !r.isEnd[at]; at = r.next[at] {
			r.routeOf[at] = k
			rt.length++
		}
		if at != rt.last {
			r.endAt(rt, at)
		}
		r.refresh(k)
	}
	r.keep()
	r.work += int64(r.Nodes)
}

func (r *routes) link(at, next node, k int32) {
	r.journal = append(r.journal, succession{at, r.next[at], r.routeOf[at]})
	r.relink(at, next, k)
}

func (r *routes) relink(at, next node, k int32) {
	r.total += r.costs.at(at, next) - r.costs.at(at, r.next[at])
	if was := r.routeOf[at]; was != k {
		if was != none {
			r.routes[was].length--
		}
		if k != none {
			r.routes[k].length++
		}
	}
	r.next[at], r.prev[next], r.routeOf[at] = next, at, k
}

func (r *routes) touch(k int32) {
	if !r.routes[k].isTouched {
		r.routes[k].isTouched, r.touched = true, append(r.touched, k)
	}
}

// remove leaves a visit out. Its route must be refreshed.
func (r *routes) remove(at node) {
	k := r.routeOf[at]
	r.touch(k)
	r.link(r.prev[at], r.next[at], k)
	r.link(at, at, none)
}

func (r *routes) insert(at, after node) {
	k := r.routeOf[after]
	r.touch(k)
	r.link(at, r.next[after], k)
	r.link(after, at, k)
	r.refresh(k)
}

func (r *routes) keep() {
	for _, k := range r.touched {
		r.routes[k].isTouched = false
	}
	r.journal, r.touched = r.journal[:0], r.touched[:0]
}

func (r *routes) undo() {
	for _, s := range slices.Backward(r.journal) {
		r.relink(s.at, s.next, s.route)
	}
	for _, s := range r.journal {
		r.prev[r.next[s.at]] = s.at
	}
	for _, k := range r.touched {
		r.refresh(k)
	}
	r.work += int64(len(r.journal))
	r.keep()
}

// refresh works out the levels and loads of a route.
func (r *routes) refresh(k int32) {
	rt := &r.routes[k]
	isBroken := false
	for _, g := range r.followed {
		isBroken = !r.follow(g, k) && g.mayBind || isBroken
	}
	for i := range rt.loads {
		l := &rt.loads[i]
		l.total = l.Weights[rt.first]
		for at := r.next[rt.first]; at != rt.last; at = r.next[at] {
			l.total += l.Weights[at]
		}
		isBroken = isBroken || l.total > l.Most
	}
	for at := r.next[rt.first]; len(rt.labels) > 0 && at != rt.last; at = r.next[at] {
		isBroken = isBroken || !r.hasLabels(rt, at)
	}
	if isBroken && !rt.isBroken {
		r.broken++
	} else if !isBroken && rt.isBroken {
		r.broken--
	}
	rt.isBroken = isBroken
	r.work += int64((1 + rt.length) * (len(r.followed) + len(rt.loads)))
}

func (r *routes) hasLabels(rt *route, at node) bool {
	for i, label := range rt.labels {
		if !r.Labels[i].Values[at].Contains(label) {
			return false
		}
	}
	return true
}

// admits reports whether a route has the labels and the room for some visits, and none of their rivals.
func (r *routes) admits(k int32, visits ...node) bool {
	rt := &r.routes[k]
	for _, l := range rt.loads {
		for _, at := range visits {
			l.total += l.Weights[at]
		}
		if l.total > l.Most {
			return false
		}
	}
	for _, at := range visits {
		if !r.hasLabels(rt, at) || slices.ContainsFunc(r.rivals[at], func(rival node) bool { return r.routeOf[rival] == k }) {
			return false
		}
	}
	return true
}

// fits reports whether a visit may come right after a node.
func (r *routes) fits(at, after node) bool {
	next := r.next[after]
	for _, g := range r.followed {
		if g.mayBind && (!g.admitsLevel(at, g.levelAfter(after, at), next) || g.shifts != nil && !g.fitsShift(r.routeOf[after], after, at, next)) {
			return false
		}
	}
	for _, p := range r.waits[at] {
		level := p.levelAfter(after, at)
		if p.late == at && r.routeOf[p.early] != none && level < p.arrival[p.early]+p.lag ||
			p.early == at && r.routeOf[p.late] != none && level > p.arrival[p.late] && next != p.late {
			return false
		}
	}
	return r.admits(r.routeOf[after], at)
}
