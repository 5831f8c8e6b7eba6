package sequence

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// gauge is a quantity, with its levels in the present tour.
type gauge struct {
	*shape.Quantity
	// The rise along an arc is that of its first node, unless it is in a matrix.
	out   []model.Value
	rises matrix
	// least and most bound the level at each node, and mayBind says that they can rule out a route.
	least, most []model.Value
	mayBind     bool
	// arrival is the least level at a node, leaving the least that its next arc starts from, and latest the greatest
	// level that the rest of the route allows. A depot's is its bound, as the end of a route, and opening is by route.
	arrival, leaving, latest, opening []model.Value
	// carried is the level that a trial of two visits has come to.
	carried model.Value
	// shifts is nil unless it matters how late a route begins.
	shifts *shifts
}

func (n *network) newGauge(q *shape.Quantity) *gauge {
	levels := func() []model.Value { return make([]model.Value, n.Nodes) }
	g := &gauge{Quantity: q, least: levels(), most: levels(), arrival: levels(), leaving: levels(), latest: levels(), opening: levels()}
	for at, limits := range q.Limits {
		g.least[at], g.most[at] = limits.Lo, limits.Hi
	}
	if !q.IsUniform() {
		g.rises = newMatrix(n.Nodes, func(from, to int) model.Value {
			if !n.allows(node(from), node(to)) {
				return shape.NoRise
			}
			return n.Rise(q, from, to)
		})
	} else {
		g.out = levels()
		for from := range g.out {
			g.out[from] = n.Rise(q, from, from)
		}
	}
	// A level that only falls stays below the highest bound from below.
	highest := slices.Max(g.least)
	for from := range node(n.Nodes) {
		for to := node(0); to < node(n.Nodes) && !g.mayBind; to++ {
			g.mayBind = n.allows(from, to) && (g.leave(from, highest)+g.rise(from, to) > min(g.most[to], highest))
		}
	}
	return g
}

func (g *gauge) rise(from, to node) model.Value {
	if g.out != nil {
		return g.out[from]
	}
	return g.rises.at(from, to)
}

// leave returns the level that the arc out of a node starts from.
func (g *gauge) leave(at node, level model.Value) model.Value {
	if step := &g.Steps[at]; step.Carries {
		return max(level, step.Ready)
	}
	return 0
}

// follow works out one quantity forwards and backwards, and reports whether it stays within bounds.
// No place after a node where it does not can take a visit.
func (r *routes) follow(g *gauge, k int32) bool {
	rt := &r.routes[k]
	fits := true
	at := rt.first
	g.leaving[at] = g.leave(at, g.least[at])
	for leaving := g.leaving[at]; ; {
		next := r.next[at]
		level := max(g.least[next], leaving+g.rise(at, next))
		g.arrival[next], fits, at = level, fits && level <= g.most[next], next
		if at == rt.last {
			break
		}
		leaving = g.leave(at, level)
		g.leaving[at] = leaving
		if !fits {
			g.leaving[at] = num.MaxValue
		}
	}
	latest := g.most[at]
	g.latest[at] = latest
	for {
		before := r.prev[at]
		if g.Steps[before].Carries {
			latest = min(g.most[before], latest-g.rise(before, at))
		} else {
			latest = g.most[before]
		}
		at = before
		if at == rt.first {
			g.opening[k] = latest
			return (g.shifts == nil || r.followShift(g, k)) && fits
		}
		g.latest[at] = latest
	}
}

// levelAfter returns the least level at a visit if it came right after a node.
func (g *gauge) levelAfter(after, at node) model.Value {
	return max(g.least[at], g.leaving[after]+g.rise(after, at))
}

// admitsLevel reports whether a visit may have a level, and the rest of a route follow it.
func (g *gauge) admitsLevel(at node, level model.Value, next node) bool {
	return level <= g.most[at] && g.leave(at, level)+g.rise(at, next) <= g.latest[next]
}

// shifts has what it takes to tell in constant time how far a level must rise between the ends of a route,
// if the route may begin as late as it likes. That is its duration, where the level is the time.
type shifts struct {
	// longest has the limit on that rise, by route.
	longest []model.Value
	// isPaid says that the cost falls as a route begins later.
	isPaid bool
	// ahead and behind are the sums of the rises on a node's route, before it and after it.
	ahead, behind []model.Value
	// startBy is the latest start that the route up to a node allows, and endFrom the earliest end that the rest allows.
	startBy, endFrom []model.Value
	// start has the level that each route begins at.
	start []model.Value
}

func newShifts(nodes int) *shifts {
	levels := func() []model.Value { return make([]model.Value, nodes) }
	return &shifts{
		longest: slices.Repeat([]model.Value{num.MaxValue}, nodes),
		ahead:   levels(), behind: levels(), startBy: levels(), endFrom: levels(), start: levels(),
	}
}

// followShift reports whether a route can be short enough, and chooses its start.
func (r *routes) followShift(g *gauge, k int32) bool {
	s, rt := g.shifts, &r.routes[k]
	s.ahead[rt.first], s.startBy[rt.first] = 0, g.most[rt.first]
	at := rt.first
	for next := r.next[at]; next != rt.last; at, next = next, r.next[next] {
		s.ahead[next] = s.ahead[at] + g.rise(at, next)
		s.startBy[next] = min(s.startBy[at], g.most[next]-s.ahead[next])
	}
	whole, end := s.ahead[at]+g.rise(at, rt.last), g.arrival[rt.last]
	s.behind[rt.last], s.endFrom[rt.last] = 0, g.least[rt.last]
	for ; at != rt.first; at = r.prev[at] {
		s.behind[at] = whole - s.ahead[at]
		s.endFrom[at] = max(s.endFrom[r.next[at]], g.leave(at, g.least[at])+s.behind[at])
	}
	s.start[k] = max(g.least[rt.first], end-s.longest[k])
	// A depot that only ends a route begins none that could start late.
	if s.isPaid && g.Steps[rt.first].Carries {
		s.start[k] = max(s.start[k], min(g.opening[k], end-whole))
	}
	return max(whole, end-g.opening[k]) <= s.longest[k]
}

// fitsShift reports whether route k can be short enough with a visit between two neighbours.
func (g *gauge) fitsShift(k int32, after, at, next node) bool {
	s := g.shifts
	ahead, behind := s.ahead[after]+g.rise(after, at), g.rise(at, next)+s.behind[next]
	start := min(s.startBy[after], min(g.most[at], g.latest[next]-g.rise(at, next))-ahead)
	end := max(s.endFrom[next], g.leave(at, g.levelAfter(after, at))+behind)
	return max(ahead+behind, end-start) <= s.longest[k]
}
