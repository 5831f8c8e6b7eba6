package walk

import "github.com/croque-solver/croque/engine/model"

// mirrored returns the hurts of r, with rise and fall exchanged if flip is set.
func (r role) mirrored(flip bool) role {
	r &= hurt
	if flip && r != 0 && r != hurt {
		return r ^ hurt
	}
	return r
}

// findPolarities works out which changes of each variable may break a node. A
// monotone node passes the hurts of its target back to its inputs, which is how
// a guard deep inside a positive formula is seen to be free to follow its relation.
func (f *inference) findPolarities() {
	// source is, by variable, one more than the node that alone has it as its target, or -1.
	source := make([]nodeID, len(f.roles))
	for id := range f.nodes {
		switch n := &f.nodes[id]; {
		case n.tie == required:
		case n.tie == implied:
			f.guards[n.target]++
		case source[n.target] == 0 && !f.fixed(n.target):
			source[n.target] = nodeID(id + 1)
		default:
			source[n.target] = -1
			f.roles[n.target] |= hurt
		}
	}
	for id := range f.nodes {
		// Only a guard that has no other node can follow this one.
		if n := &f.nodes[id]; n.tie == implied && source[n.target] != 0 {
			f.roles[n.target] |= hurt
		}
	}
	if goal := f.m.Objective(); goal.Sense != model.Satisfy {
		f.roles[goal.Var] |= hurt
	}
	var pending []nodeID
	for id := range nodeID(len(f.nodes)) {
		for pending = append(pending, id); len(pending) > 0; {
			last := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			for _, t := range f.terms.Of(int(last)) {
				if gained := f.hurtsThrough(&f.nodes[last], t) &^ f.roles[t.x]; gained != 0 {
					f.roles[t.x] |= gained
					if source[t.x] > 0 {
						pending = append(pending, source[t.x]-1)
					}
				}
			}
		}
	}
}

// hurtsThrough returns the changes of a term's variable that may hurt by way of n.
func (f *inference) hurtsThrough(n *node, t term) role {
	switch {
	case n.kind == atMostZero && n.tie == reified:
		// A rising sum lowers the guard.
		return f.roles[n.target].mirrored(n.negated == (t.coef < 0))
	case n.kind == atMostZero:
		return hurtByRise.mirrored(t.coef < 0)
	case n.kind == gauged && n.tie == result && f.lo[n.target] <= f.lo[t.x] && f.hi[t.x] <= f.hi[n.target] && f.holed[n.target] == nil:
		switch g := f.gauges[n.gauge].(type) {
		case *extremum:
			return f.roles[n.target] & hurt
		case interface{ index() variable }:
			if t.x != g.index() {
				return f.roles[n.target] & hurt
			}
		}
	}
	return hurt
}
