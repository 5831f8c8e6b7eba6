// Package grouping reads a model as items that go into groups, and the amounts that follow from that.
//
// An item is a decision, written as an integer or as a row of Booleans. Every other variable
// becomes a curve of one node, and most nodes are sums of such curves. So a load is the same
// node whether a packing, a cardinality or a sum of tests spells it, and a chain of helper variables
// shrinks to one table. Whatever depends on one item is then listed by option, and whatever depends
// on two as a matrix. A constraint of no known form is a node that the model's own evaluator judges: the residue.
//
// The reading is exact, but for the variables that the model only bounds, such as "this depot is open".
// They take the value nearest their limits, which may leave out solutions. So it serves search, and no proof.
package grouping

import (
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// None stands for a node, an option or a group where there is none.
const None = shape.None

// Grouping is what has been read. It is not changed afterwards, and may be shared.
type Grouping struct {
	*shape.Shape
	// Items are the first nodes. The next, up to NumLive, are those that Costs and Limits
	// depend on, and the rest only give variables their values. Each reads only earlier ones.
	Items   []Item
	Nodes   []Node
	NumLive int
	Curves  []Curve

	// The cost is Offset, with those of the items, of the pairs and in Costs.
	Offset model.Value
	Costs  []Amount
	Pairs  []Pair
	Limits []Limit

	NumGroups int
	// Openings has the groups on which something depends that changes by a leap with their first item.
	Openings []int32
	// Grid is nil unless the items lie in rows and columns.
	Grid *Grid
	// Work is that of reading, in the solver's units.
	Work int64

	amounts []Amount // by variable
	options Options
	// naming, if there is one, is taken to only number groups that are all alike. It sets no limit, and is met by renaming them.
	naming *model.Precedence
}

// Item is a decision. Its options are numbered from 0.
type Item struct {
	// Var has one of Values, or is None. Then one of Lits is true, or none at an option after the last.
	Var    model.Var
	Values []model.Value
	Lits   []model.Lit
	// Groups has the group of each option, or None where the item alone shows that it cannot be taken.
	Groups []int32
	Costs  []model.Value
}

// Taken returns the option that a solution takes.
func (it *Item) Taken(solution model.Assignment) int {
	for option, v := range it.Values {
		if solution[it.Var] == v {
			return option
		}
	}
	for option, l := range it.Lits {
		if solution.Satisfies(l) {
			return option
		}
	}
	return len(it.Groups) - 1
}

// Amount is Offset plus Scale times a curve at the value of a node. A constant has no node.
type Amount struct {
	Node, Curve   int32
	Scale, Offset model.Value
}

// At returns an amount, given the value of each node.
func (g *Grouping) At(a Amount, values []model.Value) model.Value {
	if a.Node == None {
		return a.Offset
	}
	return g.Of(a, values[a.Node])
}

// Of returns an amount at a value of its own node.
func (g *Grouping) Of(a Amount, v model.Value) model.Value {
	return a.Offset + a.Scale*g.Curves[a.Curve].At(v)
}

// Identity is the number of the curve that changes nothing.
const Identity = 0

// Curve lists a function from one argument on. It is level before its first value and after its last.
type Curve struct {
	From   model.Value
	Values []model.Value
	lo, hi model.Value
}

// At returns the value at v.
func (c *Curve) At(v model.Value) model.Value {
	if len(c.Values) == 0 {
		return v
	}
	return c.Values[min(max(v-c.From, 0), model.Value(len(c.Values)-1))]
}

// Usual returns a value that the curve has all over a range, but for a part that is as short as its level ends allow.
func (c *Curve) Usual(over model.Interval) (usual model.Value, but model.Interval) {
	if len(c.Values) == 0 {
		return 0, over
	}
	end := c.From + model.Value(len(c.Values)-1)
	first, last := c.Values[0], c.Values[len(c.Values)-1]
	switch {
	case first == last:
		return first, model.Interval{Lo: max(over.Lo, c.From+1), Hi: min(over.Hi, end-1)}
	case c.From-over.Lo >= over.Hi-end:
		return first, model.Interval{Lo: max(over.Lo, c.From+1), Hi: over.Hi}
	}
	return last, model.Interval{Lo: over.Lo, Hi: min(over.Hi, end-1)}
}

// Departures calls visit for each option at which an amount of an item differs from its usual value, and returns that value.
func (g *Grouping) Departures(a Amount, visit func(option int, by model.Value)) model.Value {
	curve := &g.Curves[a.Curve]
	usual, but := curve.Usual(g.Nodes[a.Node].Range)
	for option := but.Lo; option <= but.Hi; option++ {
		if by := curve.At(option) - usual; by != 0 {
			visit(int(option), a.Scale*by)
		}
	}
	return a.Offset + a.Scale*usual
}

// Limit keeps an amount within a range.
type Limit struct {
	Amount
	model.Interval
}

// Excess returns how far v lies outside a range.
func Excess(v model.Value, within model.Interval) model.Value {
	return max(within.Lo-v, v-within.Hi, 0)
}

// Pair is all that depends on just two items.
type Pair struct {
	A, B int32
	// Weight multiplies the costs in the matrix.
	Weight model.Value
	*Matrix
}

// Matrix has a row for each option of one item, and a column for each of another. Equal relations share one.
type Matrix struct {
	Width int
	Costs []model.Value
	// Clashes marks the forbidden pairs of options: these are the rows of ONES.
	Clashes []bool
}

func clamp(v model.Value, domain model.Set) model.Value {
	return min(max(v, domain.Min()), domain.Max())
}

func truth(holds bool) model.Value {
	if holds {
		return 1
	}
	return 0
}
