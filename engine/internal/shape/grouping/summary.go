package grouping

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// Census counts the parts of a grouping.
type Census struct{ Loads, ForbiddenPairs, PricedPairs, Rules, Residue int }

// Census counts as rules the limits and costs that are neither on a load nor in the residue.
func (g *Grouping) Census() (c Census) {
	hasClash := map[*Matrix]bool{}
	for _, p := range g.Pairs {
		if _, isKnown := hasClash[p.Matrix]; !isKnown {
			hasClash[p.Matrix] = slices.Contains(p.Clashes, true)
		}
		c.ForbiddenPairs, c.PricedPairs = c.ForbiddenPairs+int(truth(hasClash[p.Matrix])), c.PricedPairs+int(truth(p.Weight != 0))
	}
	for _, n := range g.Nodes[len(g.Items):g.NumLive] {
		switch {
		case n.Group != None:
			c.Loads++
		case n.Kind == Broken:
			c.Residue++
		default:
			c.Rules++
		}
	}
	return c
}

// String describes the grouping to a user.
func (g *Grouping) String() string {
	c := g.Census()
	count := shape.Counted
	text := shape.Enumerate(count(len(g.Items), "item")) + " in " + shape.Enumerate(count(g.NumGroups, "group"))
	if with := shape.Enumerate(count(c.Loads, "load"), count(len(g.Openings), "opening"), count(c.ForbiddenPairs, "forbidden pair"),
		count(c.PricedPairs, "priced pair"), count(c.Rules, "rule"), count(int(truth(g.Grid != nil)), "grid")); with != "" {
		text += ", with " + with
	}
	if c.Residue > 0 {
		text += ", beside " + shape.Enumerate(count(c.Residue, "other constraint"))
	}
	return text
}

// CostRange returns the costs that the objective's domain allows.
func (g *Grouping) CostRange() model.Interval {
	switch objective := g.Objective(); objective.Sense {
	case model.Minimize:
		return model.Interval{Lo: g.Domain(objective.Var).Min(), Hi: g.Domain(objective.Var).Max()}
	case model.Maximize:
		return model.Interval{Lo: -g.Domain(objective.Var).Max(), Hi: -g.Domain(objective.Var).Min()}
	default:
		return model.Interval{}
	}
}

// CostOf returns the objective of a solution as a value to minimise, or 0 if there is none.
func (g *Grouping) CostOf(solution model.Assignment) model.Value {
	switch objective := g.Objective(); objective.Sense {
	case model.Minimize:
		return solution[objective.Var]
	case model.Maximize:
		return -solution[objective.Var]
	default:
		return 0
	}
}

// IsPlain reports whether the model is mostly about items in groups, and not merely one that can be read so.
func (g *Grouping) IsPlain() bool {
	const rulesPerItem, mostResidue = 4, 10
	c, choosers := g.Census(), 0
	for _, it := range g.Items {
		choosers += int(truth(len(it.Groups) > 2))
	}
	return (2*choosers > len(g.Items) || g.Grid != nil) && c.Loads+len(g.Pairs) > 0 && c.Rules <= rulesPerItem*len(g.Items) && c.Residue <= mostResidue
}
