package sequence

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// pairing is where two partners may go on one route: the second comes after the first, or after a later node.
type pairing struct {
	first, second           node
	firstAfter, secondAfter node
	rise                    model.Value
}

// placePair inserts two partners where they cost least together, if that beats leaving both out.
// Neither can be placed alone, since one may take off the load that the other has put on.
func (r *routing) placePair(a, b node, blink float64) {
	best := pairing{firstAfter: none, rise: min(r.guide.at(a, a)+r.guide.at(b, b), r.barred/2)}
	for k := range int32(len(r.routes.routes)) {
		r.work += 2
		if !r.admits(k, a, b) {
			continue
		}
		for _, p := range [2]pairing{{first: a, second: b}, {first: b, second: a}} {
			if !slices.ContainsFunc(r.waits[p.first], func(w precedence) bool { return w.early == p.second }) {
				r.improvePairing(&best, p, k, blink)
			}
		}
	}
	if best.firstAfter == none {
		return
	}
	k := r.routeOf[best.firstAfter]
	r.insert(best.first, best.firstAfter)
	r.insert(best.second, best.secondAfter)
	// The length of a shift is only known now.
	if r.routes.routes[k].isBroken {
		r.remove(a)
		r.remove(b)
		r.refresh(k)
	}
}

// improvePairing tries each place of a route for the first, and carries its levels on to each later place for the second.
func (r *routing) improvePairing(best *pairing, p pairing, k int32, blink float64) {
	rt := &r.routes.routes[k]
	for p.firstAfter = rt.first; ; p.firstAfter = r.next[p.firstAfter] {
		next := r.next[p.firstAfter]
		r.work += 2
		if firstRise := r.detour(p.firstAfter, p.first, next); firstRise < best.rise || !r.allows(p.first, next) && r.allows(p.firstAfter, p.first) {
			for _, g := range r.followed {
				g.carried = g.leaving[p.firstAfter]
			}
			for from, at := p.firstAfter, p.first; r.carry(from, at); from, at, next = at, next, r.next[next] {
				p.secondAfter, p.rise = at, firstRise+r.detour(at, p.second, next)
				if p.rise < best.rise && r.fitsCarried(at, p.second, next) && r.rand.Float64() >= blink {
					*best = p
				}
				if next == rt.last {
					break
				}
			}
		}
		if r.next[p.firstAfter] == rt.last {
			return
		}
	}
}

func (r *routing) detour(from, by, to node) model.Value {
	return r.guide.at(from, by) + r.guide.at(by, to) - r.guide.at(from, to)
}

// carry takes the levels of a trial along one more arc, and reports whether they are within bounds there.
func (r *routes) carry(from, to node) bool {
	r.work += int64(2 + len(r.followed))
	for _, g := range r.followed {
		level := max(g.least[to], g.carried+g.rise(from, to))
		if g.mayBind && level > g.most[to] {
			return false
		}
		g.carried = g.leave(to, level)
	}
	return true
}

// fitsCarried reports whether the trial can go on by one more visit, and then rejoin its route.
func (r *routes) fitsCarried(from, at, next node) bool {
	return !slices.ContainsFunc(r.followed, func(g *gauge) bool {
		return g.mayBind && !g.admitsLevel(at, max(g.least[at], g.carried+g.rise(from, at)), next)
	})
}
