package sequence

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape/completion"
	"github.com/croque-solver/croque/engine/model"
)

// followHint goes on from the orders of the model's warm start. Its times and loads need not fit, and
// where it says nothing, the search's own first state stands in.
func (q *Search) followHint() {
	hints := q.Strategy().WarmStart
	if len(hints) == 0 || q.stop() {
		return
	}
	hinted, given := completion.Follow(q.Shape, hints), q.mover.given()
	q.work += q.ProposalWork()
	if !slices.ContainsFunc(given, func(x model.Var) bool { return hinted.IsKnown[x] && !q.Domain(x).IsSingleton() }) {
		return
	}
	if q.cost < model.Infinity {
		q.mover.writeBest(func(x model.Var, v model.Value) {
			if !hinted.IsKnown[x] && q.Domain(x).Contains(v) {
				hinted.Values[x] = v
			}
		})
	}
	if r, isTour := q.mover.(*routing); isTour {
		r.retrace(hinted.Values)
	} else {
		q.mover.adopt(hinted.Values)
	}
	q.restraint = firstRestraint
}

// retrace is adopt for successors that need not make a tour. It finds other places
// for the visits that are not reached, or that no longer fit.
func (r *routing) retrace(values model.Assignment) {
	hinted := r.Taken(values)
	if r.isTour(hinted) {
		r.adopt(values)
	} else {
		r.load(r.trace(hinted))
	}
	for k := range int32(len(r.routes.routes)) {
		r.lighten(k)
	}
	r.out = slices.DeleteFunc(slices.Clone(r.visits), func(at node) bool { return r.routeOf[at] != none || hinted[at] == int(at) && r.allows(at, at) })
	r.recreate(byBulk, 0)
	r.resume(r.next)
}

// isTour reports whether one cycle passes through every depot, and every node that is not left out.
func (r *routing) isTour(next []int) bool {
	isReached := make([]bool, r.Nodes)
	at := int(r.depots[0])
	for at >= 0 && at < r.Nodes && !isReached[at] {
		isReached[at], at = true, next[at]
	}
	for other, to := range next {
		if !isReached[other] && (to != other || r.isEnd[other]) {
			return false
		}
	}
	return at == int(r.depots[0])
}

// trace returns a tour that follows each route as far as it leads. A lone route goes on to the nearest visit that is left.
func (r *routing) trace(hinted []int) []node {
	next := r.emptyTour()
	isOpen := func(at int) bool { return at >= 0 && at < r.Nodes && !r.isEnd[at] && next[at] == node(at) }
	for _, at := range r.depots {
		for last := next[at]; ; {
			to := hinted[at]
			if len(r.depots) == 1 && !r.MayLeaveOut && !isOpen(to) {
				to = r.nearestAmong(at, isOpen)
			}
			if !isOpen(to) {
				break
			}
			next[at], next[to], at = node(to), last, node(to)
		}
	}
	return next
}

// nearestAmong returns the wanted visit that costs least to go to, or [none].
func (r *routing) nearestAmong(from node, isWanted func(int) bool) int {
	r.work += int64(r.Nodes)
	wanted := slices.DeleteFunc(slices.Clone(r.visits), func(at node) bool { return !isWanted(int(at)) })
	if len(wanted) == 0 {
		return none
	}
	return int(slices.MinFunc(wanted, func(a, b node) int { return cmp.Compare(r.guide.at(from, a), r.guide.at(from, b)) }))
}

// lighten mends a broken route. It puts its visits back one after another, and leaves out those that do not fit.
func (r *routing) lighten(k int32) {
	rt := &r.routes.routes[k]
	if !rt.isBroken {
		return
	}
	var visits []node
	for r.next[rt.first] != rt.last {
		visits = append(visits, r.next[rt.first])
		r.remove(r.next[rt.first])
	}
	r.refresh(k)
	after := rt.first
	for _, at := range visits {
		if r.partners[at] == none && r.fits(at, after) {
			r.insert(at, after)
			after = at
		}
	}
}
