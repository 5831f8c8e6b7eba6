package sequence

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// sides has the constraints of the residue that an insertion can heed. The judge still has the last word on them.
type sides struct {
	// partners has the visit that must be on the same route as each, or none.
	partners []node
	// rivals has, by visit, those that must be on other routes.
	rivals [][]node
	// waits has, by visit, the precedences that it is in.
	waits [][]precedence
}

// precedence says that a quantity is at least lag higher at one visit than at another.
type precedence struct {
	*gauge
	early, late node
	lag         model.Value
}

func (n *network) findSides(s *shape.Shape) {
	n.sides = sides{slices.Repeat([]node{none}, n.Nodes), make([][]node, n.Nodes), make([][]precedence, n.Nodes)}
	for _, l := range n.Labels {
		// An equation between two labels passes for a definition, and is not in the residue.
		n.findCompany(&l, s.Constraints())
	}
	for _, g := range n.gauges {
		n.findWaits(s, g)
		n.findShifts(s, g)
	}
}

// holdersOf returns the one of some nodes that each level belongs to.
func holdersOf(levels []model.Var, nodes []node) map[model.Var]node {
	holders := map[model.Var]node{}
	for _, at := range nodes {
		holders[levels[at]] = at
	}
	delete(holders, shape.None)
	return holders
}

// findCompany reads which visits have the same label, and which have different ones.
func (n *network) findCompany(l *shape.Label, constraints []model.Constraint) {
	holders := holdersOf(l.Levels, n.visits)
	for _, at := range n.visits {
		if other, isHeld := holders[l.Levels[at]]; isHeld && !l.Values[at].IsSingleton() {
			n.pair(at, other)
		}
	}
	for _, c := range constraints {
		if c.Mode != model.Required {
			continue
		}
		row, _ := c.Relation.(model.Linear)
		all, isAllDifferent := c.Relation.(model.AllDifferent)
		if x, y, isOpposed := shape.Opposed(row); isOpposed && row.RHS == 0 {
			all.Vars = []model.Var{x, y}
		}
		var held []node
		for _, x := range all.Vars {
			if at, isHeld := holders[x]; isHeld {
				held = append(held, at)
			}
		}
		if isAllDifferent && all.Except.IsEmpty() || row.Is == model.NotEqual {
			for _, at := range held {
				n.rivals[at] = append(n.rivals[at], held...)
			}
		} else if !isAllDifferent && row.Is == model.Equal && len(held) == 2 {
			n.pair(held[0], held[1])
		}
	}
}

func (n *network) pair(a, b node) {
	if a != b && n.partners[a] == none && n.partners[b] == none {
		n.partners[a], n.partners[b] = b, a
	}
}

// findWaits reads the precedences between visits. Two that can only be on the same route are partners too.
func (n *network) findWaits(s *shape.Shape, g *gauge) {
	if !g.mayBind {
		return
	}
	holders := holdersOf(g.Levels, n.visits)
	for _, i := range n.Left {
		d, isDifference := g.differenceOf(s.Constraints()[i])
		late, hasLate := holders[d.Late]
		if !isDifference || !hasLate {
			continue
		}
		if early, lag, hasEarly := g.holderBefore(s, holders, d.Early, longestStay); hasEarly && early != late && d.Lag+lag >= 0 {
			p := precedence{g, early, late, d.Lag + lag}
			n.waits[early], n.waits[late] = append(n.waits[early], p), append(n.waits[late], p)
			if slices.ContainsFunc(n.Labels, func(l shape.Label) bool {
				return l.Values[early].IsSingleton() && slices.Equal(l.Values[early], l.Values[late])
			}) || len(n.depots) == 1 {
				n.pair(early, late)
			}
		}
	}
}

// differenceOf reads a constraint in the direction in which the gauge rises.
func (g *gauge) differenceOf(c model.Constraint) (shape.Difference, bool) {
	d, isDifference := shape.DifferenceOf(c)
	if g.Sign < 0 {
		d.Early, d.Late = d.Late, d.Early
	}
	return d, isDifference && c.Mode == model.Required
}

// longestStay is the differences from an arrival to its departure: a wait and a service.
const longestStay = 2

// holderBefore returns the visit whose level is x, or is below x by a few differences, and their lag.
func (g *gauge) holderBefore(s *shape.Shape, holders map[model.Var]node, x model.Var, steps int) (node, model.Value, bool) {
	if at, isHeld := holders[x]; isHeld || steps == 0 {
		return at, 0, isHeld
	}
	for _, i := range s.Uses(x) {
		if d, isDifference := g.differenceOf(s.Constraints()[i]); isDifference && d.Late == x {
			if at, lag, isHeld := g.holderBefore(s, holders, d.Early, steps-1); isHeld {
				return at, lag + d.Lag, true
			}
		}
	}
	return none, 0, false
}

// findShifts reads the limits on the difference between the levels at the ends of a route, and whether a late start pays.
func (n *network) findShifts(s *shape.Shape, g *gauge) {
	if g.Sign < 0 {
		return
	}
	found, isFound := newShifts(n.Nodes), false
	for k, first := range n.depots {
		start, end := g.Levels[first], g.Levels[n.depots[(k+1)%len(n.depots)]]
		if start == shape.None || end == shape.None || !g.Steps[first].Carries || g.least[first] == g.most[first] {
			continue
		}
		for _, i := range s.Uses(start) {
			if longest, total, isLimit := limitOnRise(s, s.Constraints()[i], start, end); isLimit {
				found.longest[k], isFound = min(found.longest[k], longest), true
				found.isPaid = found.isPaid || total != shape.None
			}
		}
		if slices.ContainsFunc(n.Unpriced, func(t model.Term) bool { return t.Var == start && t.Coef < 0 }) {
			found.isPaid, isFound = true, true
		}
	}
	if isFound {
		g.shifts, g.mayBind = found, true
	}
}

// limitOnRise reads a row that bounds end less start, by a constant or by one other variable, the total.
func limitOnRise(s *shape.Shape, c model.Constraint, start, end model.Var) (limit model.Value, total model.Var, ok bool) {
	row, _ := c.Relation.(model.Linear)
	own := slices.IndexFunc(row.Terms, func(t model.Term) bool { return t.Var == end })
	if own < 0 || c.Mode != model.Required || len(row.Terms) > 3 || num.Abs(row.RHS) > shape.LargestAmount {
		return 0, shape.None, false
	}
	sign := row.Terms[own].Coef
	ok = slices.Contains(row.Terms, model.Term{Coef: -sign, Var: start}) &&
		(sign == 1 && row.Is == model.AtMost || sign == -1 && row.Is == model.AtLeast || num.Abs(sign) == 1 && row.Is == model.Equal)
	limit, total = sign*row.RHS, shape.None
	for _, t := range row.Terms {
		if t.Var != start && t.Var != end {
			total = t.Var
			limit += max(num.Product(-sign*t.Coef, s.Domain(total).Min()), num.Product(-sign*t.Coef, s.Domain(total).Max()))
		}
	}
	return min(limit, shape.LargestAmount), total, ok
}
