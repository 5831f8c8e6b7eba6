package symmetry

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/ragged"
	"github.com/croque-solver/croque/engine/model"
)

// Breaking is what [Detect] found.
type Breaking struct {
	// Constraints are to be added to the model. They have no variables of their own.
	Constraints []model.Constraint
	// Variables and Values count the members of the classes that they order.
	Variables, Values int
	// IsPartial is set if the model is too large for the graph that shows symmetries other than swaps.
	IsPartial bool

	order *order
	// The classes, with their variables in the order and their values ascending.
	variableClasses [][]model.Var
	valueClasses    []model.Precedence
	// generators are the symmetries that are no such swaps.
	generators []Generator
}

// Budget is the work of each stage, in units of about 10 ns.
type Budget struct {
	// Swaps take some 30 units for each occurrence of a variable, and drawing the graph about 10.
	Swaps, Drawing int64
	// Search is used up only on a graph in which many variables look alike.
	Search int64
}

// The cells of a matrix all look alike, and each test of two fails slowly. Swaps that exist take less work than this.
const leastSwapWork, swapWorkPerUse = 100_000, 100

// Detect returns the symmetries that it has proved within the budget. stop may be nil.
func Detect(m *model.Model, budget Budget, stop func() bool) Breaking {
	d := &detector{m: m, budget: budget.Swaps, stop: stop}
	if !d.describe() {
		return Breaking{IsPartial: true}
	}
	if found := d.orderColours(); found.Values > 0 {
		return found
	}
	found := Breaking{valueClasses: d.valueClasses()}
	d.budget = min(d.budget, leastSwapWork+swapWorkPerUse*int64(len(d.items)))
	found.variableClasses = d.variableClasses()
	var clique []model.Var
	if len(found.valueClasses) > 0 {
		clique = d.largestClique(found.valueClasses[0].Vars)
	}
	found.order = newOrder(m, clique)
	for _, class := range found.valueClasses {
		slices.SortFunc(class.Vars, found.order.compare)
		found.orderValues(class)
	}
	for _, class := range found.variableClasses {
		slices.SortFunc(class, found.order.compare)
		found.orderVariables(class)
	}
	d.budget = budget.Drawing
	if graph := d.draw(&found); graph != nil {
		d.budget = budget.Search
		found.generators = graph.generators(found.order)
		found.orderImages(m)
	} else {
		found.IsPartial = true
	}
	return found
}

func (b *Breaking) add(r model.Relation) {
	b.Constraints = append(b.Constraints, model.Constraint{Relation: r, Origin: model.Origin{Label: "symmetry"}})
}

// orderValues makes the values first occur in turn, for as long as the variables agree on which is first.
func (b *Breaking) orderValues(class model.Precedence) {
	descending := b.order.descending[class.Vars[0]]
	if end := slices.IndexFunc(class.Vars, func(x model.Var) bool { return b.order.descending[x] != descending }); end >= 0 {
		class.Vars = class.Vars[:end]
	}
	if descending {
		class.Chain = slices.Clone(class.Chain)
		slices.Reverse(class.Chain)
	}
	b.add(class)
	b.Values += len(class.Chain)
}

func (b *Breaking) orderVariables(class []model.Var) {
	for i, y := range class[1:] {
		if x := class[i]; b.order.descending[x] {
			b.add(comparison(y, model.AtMost, x))
		} else {
			b.add(comparison(x, model.AtMost, y))
		}
	}
	b.Variables += len(class)
}

// mostMoves bounds the memory of the generators that rename values, each of which moves a whole family.
const mostMoves = 500_000

// Generators returns the symmetries that were found, with the swaps of neighbours for each class.
func (b *Breaking) Generators() []Generator {
	generators := slices.Clip(b.generators)
	for _, class := range b.variableClasses {
		for i, y := range class[1:] {
			generators = append(generators, b.order.generator([]Move{{Var: class[i], Source: y}, {Var: y, Source: class[i]}}))
		}
	}
	room := mostMoves
	for _, class := range b.valueClasses {
		for i := 1; i < len(class.Chain) && room >= len(class.Vars); i++ {
			v, w := class.Chain[i-1], class.Chain[i]
			moves, swap := make([]Move, len(class.Vars)), Renaming{v: w, w: v}
			for k, x := range class.Vars {
				moves[k] = Move{Var: x, Source: x, Renaming: swap}
			}
			generators, room = append(generators, b.order.generator(moves)), room-len(moves)
		}
	}
	return generators
}

type detector struct {
	m      *model.Model
	budget int64
	polled int64
	stop   func() bool

	// skipped marks the constraints that say nothing about which values are interchangeable.
	skipped map[int]bool

	heads     []head            // by constraint
	items     []item            // of all constraints, one after another
	firstItem []int32           // by constraint
	uses      ragged.Lists[use] // by variable
}

// spend reports whether the budget covers that much more work.
func (d *detector) spend(work int) bool {
	const pollEvery = 1 << 14
	d.budget -= int64(work)
	d.polled += int64(work)
	if d.polled > pollEvery && d.stop != nil {
		d.polled = 0
		if d.stop() {
			d.budget = -1
		}
	}
	return d.budget >= 0
}

func (d *detector) isObjective(x model.Var) bool {
	return d.m.Objective().Sense != model.Satisfy && d.m.Objective().Var == x
}

// comparesByEquality returns the variables of a relation that only asks which
// of them are equal, or nil.
func comparesByEquality(relation model.Relation, vars []model.Var) []model.Var {
	switch r := relation.(type) {
	case model.Linear:
		if (r.Is == model.Equal || r.Is == model.NotEqual) && r.RHS == 0 && len(r.Terms) == 2 && r.Terms[0].Coef == -r.Terms[1].Coef &&
			r.Terms[0].Coef != 0 {
			return append(vars, r.Terms[0].Var, r.Terms[1].Var)
		}
	case model.Formula:
		if r.Expr.Op != model.OpEq && r.Expr.Op != model.OpNe {
			return nil
		}
		for _, arg := range r.Expr.Args {
			if arg.Op != model.OpArg {
				return nil
			}
			vars = append(vars, r.Vars[arg.Value])
		}
		return vars
	}
	return nil
}
