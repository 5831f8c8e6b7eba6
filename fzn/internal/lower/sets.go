package lower

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Set is a constant set, or a set variable held as one Boolean for each value
// that it may contain, or else as a List.
type Set struct {
	List     *List
	Fixed    model.Set
	Universe []model.Value
	Members  []model.Var
}

func (s *Set) isVariable() bool { return s.Members != nil || s.List != nil }

// Where returns the constant set, or the values whose Booleans pass the test.
func (s *Set) Where(in func(model.Var) bool) model.Set {
	if s.Members == nil {
		return s.Fixed
	}
	var values []model.Value
	for i, x := range s.Members {
		if in(x) {
			values = append(values, s.Universe[i])
		}
	}
	return model.SetOf(values...)
}

func setRows() []row {
	return []row{
		{"set_in", 2, guarded, setIn},
		{"set_card", 2, plain, setCardinality},
		{"set_eq", 2, guarded, func(c *call) { c.postEach(c.pointwise(same)) }},
		{"set_ne", 2, guarded, func(c *call) { c.post(model.Clause{Lits: negated(c.defineEach(c.pointwise(same)))}) }},
		{"set_subset", 2, guarded, func(c *call) { c.postEach(c.pointwise(implies)) }},
		{"set_superset", 2, guarded, func(c *call) {
			c.postEach(c.pointwise(func(a, b model.Lit) model.Relation { return implies(b, a) }))
		}},
		{"set_le", 2, guarded, func(c *call) { c.setOrder(false) }},
		{"set_lt", 2, guarded, func(c *call) { c.setOrder(true) }},
		{"set_union", 3, plain, setOperation(false, func(a, b model.Lit) model.Relation { return implies(a.Not(), b) })},
		{"set_intersect", 3, plain, setOperation(true, func(a, b model.Lit) model.Relation { return implies(a, b.Not()) })},
		{"set_diff", 3, plain, setOperation(true, implies)},
		{"set_symdiff", 3, plain, setOperation(true, same)},
		{"array_set_element array_var_set_element", 3, plain, setElement},
	}
}

func same(a, b model.Lit) model.Relation { return model.Parity{Lits: []model.Lit{a, b.Not()}} }

func implies(a, b model.Lit) model.Relation { return model.Clause{Lits: []model.Lit{a.Not(), b}} }

// point is a value at which sets are compared: a constant, or that of an element of a list.
type point struct {
	value     model.Value
	element   model.Var
	isElement bool
}

// member returns the Boolean that says whether s contains the value at a point.
func (c *call) member(s *Set, at point) model.Var {
	switch {
	case s.List != nil && at.isElement:
		return c.lists(s.List, at.element).Var()
	case s.List != nil:
		return c.lists(s.List, c.variable(operand{constantForm, syntax.IntType, at.value}, c.at)).Var()
	case at.isElement && s.Members == nil:
		return c.define(model.Member{Var: at.element, Set: s.Fixed}).Var()
	case at.isElement:
		lacks := c.define(model.Clause{Lits: negated(c.defineEach(c.containing(s, at.element)))})
		return c.define(model.Clause{Lits: []model.Lit{lacks.Not()}}).Var()
	}
	if i, found := slices.BinarySearch(s.Universe, at.value); found {
		return s.Members[i]
	}
	if s.Fixed.Contains(at.value) {
		return c.builder.Const(1)
	}
	return c.builder.Const(0)
}

// points covers the values that any of sets may contain. The constants come first, in ascending order.
func (c *call) points(sets ...*Set) []point {
	var parts []model.Interval
	var elements []point
	for _, s := range sets {
		parts = append(parts, s.Where(func(model.Var) bool { return true })...)
		for i := 0; s.List != nil && i < len(s.List.Elements); i++ {
			elements = append(elements, point{element: s.List.Elements[i], isElement: true})
		}
	}
	all := model.Union(parts...)
	if limit := min(maxImplicit, c.opts.MaxVariables); all.Size() > int64(limit) {
		failUnsupported(c.at, "%s: its sets span more than the limit of %d values", c.origin.Label, limit)
	}
	points := make([]point, 0, int(all.Size())+len(elements))
	for v := range all.Values() {
		points = append(points, point{value: v})
	}
	return append(points, elements...)
}

// telling returns the operands at whose values a relation must be posted. If a value that a list
// lacks is as one that both lack, the other operand is of no account, and may be a wide constant.
func telling(a, b *Set, relate func(a, b model.Lit) model.Relation) []*Set {
	holds := func(in ...model.Value) bool { return relate(model.Var(0).True(), model.Var(1).True()).Holds(in) }
	switch {
	case a.List != nil && holds(0, 1) == holds(0, 0):
		return []*Set{a}
	case b.List != nil && holds(1, 0) == holds(0, 0):
		return []*Set{b}
	}
	return []*Set{a, b}
}

// pointwise relates the first two arguments at each value.
func (c *call) pointwise(relate func(a, b model.Lit) model.Relation) []model.Relation {
	a, b := c.set(0), c.set(1)
	var relations []model.Relation
	for _, v := range c.points(telling(a, b, relate)...) {
		relations = append(relations, relate(c.member(a, v).True(), c.member(b, v).True()))
	}
	return relations
}

// setOperation puts a value in the result exactly when relate holds for it or,
// if negate is set, does not.
func setOperation(negate bool, relate func(a, b model.Lit) model.Relation) func(*call) {
	return func(c *call) {
		a, b, result := c.set(0), c.set(1), c.set(2)
		for _, v := range c.points(append(telling(a, b, relate), result)...) {
			guard := c.member(result, v).True()
			if negate {
				guard = guard.Not()
			}
			c.postUnder(model.Reified, guard, relate(c.member(a, v).True(), c.member(b, v).True()))
		}
	}
}

func setIn(c *call) {
	o, x := c.operand(0, syntax.IntType), c.intVar(0)
	if c.args[1].Kind == syntax.Set || !c.set(1).isVariable() {
		c.post(model.Member{Var: x, Set: c.fixedSet(1)})
		return
	}
	s := c.set(1)
	if o.form == constantForm || s.List != nil {
		c.post(model.Clause{Lits: []model.Lit{c.member(s, point{o.n, x, o.form != constantForm}).True()}})
		return
	}
	c.postEach(c.containing(s, x))
}

// containing returns relations that together say that a set of Booleans has the value of x.
func (c *call) containing(s *Set, x model.Var) []model.Relation {
	relations := []model.Relation{model.Member{Var: x, Set: model.SetOf(s.Universe...)}}
	for i, v := range s.Universe {
		if c.builder.Domain(x).Contains(v) {
			relations = append(relations, implies(c.define(model.Member{Var: x, Set: model.Range(v, v)}), s.Members[i].True()))
		}
	}
	return relations
}

func setCardinality(c *call) {
	s := c.set(0)
	if s.List != nil {
		c.post(difference(s.List.Size, c.intVar(1), model.Equal, 0))
		return
	}
	lits := make([]model.Lit, len(s.Members))
	for i, x := range s.Members {
		lits[i] = x.True()
	}
	c.post(countOf(lits, comparison{model.Equal, -model.Value(s.Fixed.Size())}, c.intVar(1)))
}

func setElement(c *call) {
	index, sets, result := c.intVar(0), c.setsOf(1), c.set(2)
	c.post(model.Member{Var: index, Set: model.Range(1, model.Value(len(sets)))})
	for _, v := range c.points(append(sets, result)...) {
		members := make([]model.Var, len(sets))
		for i, s := range sets {
			members[i] = c.member(s, v)
		}
		c.post(model.Element{Items: members, Index: index, Result: c.member(result, v), Base: 1})
	}
}

// setOrder compares the ascending lists of two sets' elements. At the least value
// on which they differ, the set that has it is the smaller, unless the other
// has nothing beyond.
func (c *call) setOrder(strict bool) {
	if c.opts.Relax {
		// Gecode orders sets otherwise, so what MiniZinc's order rules out may be all that it allows.
		failUnsupported(c.at, "solvers differ on the order of sets")
	}
	a, b := c.set(0), c.set(1)
	if a.List != nil {
		c.post(model.Clause{Lits: []model.Lit{c.listsOrdered(a.List, b.List, strict)}})
		return
	}
	never := c.builder.Const(0).True()
	// Each of these is about the values above v.
	ordered, aGoesOn, bGoesOn := never.Not(), never, never
	if strict {
		ordered = never
	}
	for _, v := range slices.Backward(c.points(a, b)) {
		inA, inB := c.member(a, v).True(), c.member(b, v).True()
		ordered = c.define(model.Clause{Lits: []model.Lit{
			c.defineAll(c.define(same(inA, inB)), ordered),
			c.defineAll(inA, inB.Not(), bGoesOn),
			c.defineAll(inA.Not(), inB, aGoesOn.Not()),
		}})
		aGoesOn, bGoesOn = c.define(implies(inA.Not(), aGoesOn)), c.define(implies(inB.Not(), bGoesOn))
	}
	c.post(model.Clause{Lits: []model.Lit{ordered}})
}
