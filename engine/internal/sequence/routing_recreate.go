package sequence

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
)

// mostScanned is the size of tour up to which a visit is tried at every place.
const mostScanned = 4 * mostNear

// nearestFree is enough neighbours to try where no place can be refused.
const nearestFree = 20

type reinsertionOrder uint8

const (
	atRandom reinsertionOrder = iota
	byBulk
	byRemoteness
	byNearness
)

// reinsertionOrders has each as often as it is to be drawn.
var reinsertionOrders = [...]reinsertionOrder{atRandom, atRandom, atRandom, atRandom, byBulk, byBulk, byBulk, byBulk, byRemoteness, byRemoteness, byNearness}

func (r *routing) keyOf(at node, order reinsertionOrder) float64 {
	remoteness := float64(min(r.guide.at(r.depots[len(r.depots)-1], at), r.into.at(r.depots[0], at)))
	switch order {
	case byRemoteness:
		return -remoteness
	case byNearness:
		return remoteness
	case byBulk:
		for _, g := range r.followed {
			if g.mayBind && g.out != nil {
				return -float64(num.Abs(g.out[at]))
			}
		}
	case atRandom:
	}
	return r.rand.Float64()
}

// recreate puts back the visits that are out. Until all have a place, those that have often had none go first half of the time.
func (r *routing) recreate(order reinsertionOrder, blink float64) {
	for _, at := range r.out {
		r.keys[at] = r.keyOf(at, order)
	}
	slices.SortFunc(r.out, func(a, b node) int { return cmp.Compare(r.keys[a], r.keys[b]) })
	if r.present.cost-r.Offset >= r.barred/2 && r.rand.IntN(2) == 0 {
		slices.SortStableFunc(r.out, func(a, b node) int { return cmp.Compare(r.misses[b], r.misses[a]) })
	}
	// Optional visits may pay for a route or a detour together where none does alone, so now and then all are put in.
	const eagerShare = 0.125
	isEager := r.MayLeaveOut && r.best != nil && r.rand.Float64() < eagerShare
	for _, at := range r.out {
		partner := r.partners[at]
		switch {
		case r.routeOf[at] != none:
		case partner == none:
			r.place(at, blink, isEager)
		default:
			r.placePair(at, partner, blink)
		}
	}
	r.out = r.out[:0]
}

// place inserts a visit where it costs least, if that beats leaving it out or the search is eager.
func (r *routing) place(at node, blink float64, isEager bool) {
	into, from := r.into.row(at), r.guide.row(at)
	best, least := node(none), min(from[at], r.barred/2)
	if isEager {
		least = r.barred / 2
	}
	try := func(after node) {
		next := r.next[after]
		if rise := into[after] + from[next] - r.guide.at(after, next); rise < least && r.routeOf[after] != none &&
			r.fits(at, after) && r.rand.Float64() >= blink {
			best, least = after, rise
		}
	}
	switch {
	case r.Nodes > mostScanned:
		near := r.near[at]
		if len(r.followed)+len(r.Labels) == 0 {
			near = near[:min(len(near), nearestFree)]
		}
		for _, other := range near {
			try(other)
			try(r.prev[other])
		}
		for _, depot := range r.depots {
			try(depot)
			try(r.prev[depot])
		}
		r.work += int64(len(near) + len(r.depots))
		if best != none && (len(r.followed) == 0 || r.routes.routes[r.routeOf[best]].length > 0) {
			break
		}
		fallthrough
	default:
		for after := range node(r.Nodes) {
			try(after)
		}
		r.work += int64(r.Nodes * (1 + len(r.followed)) / 2)
	}
	if best != none {
		r.insert(at, best)
	}
}
