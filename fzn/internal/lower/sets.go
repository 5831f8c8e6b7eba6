package lower

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Set is a constant set, or a set variable held as one Boolean for each value
// that it may contain.
type Set struct {
	Fixed    model.Set
	Universe []model.Value
	Members  []model.Var
}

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

// member returns the Boolean that says whether s contains v.
func (c *call) member(s *Set, v model.Value) model.Var {
	if i, found := slices.BinarySearch(s.Universe, v); found {
		return s.Members[i]
	}
	if s.Fixed.Contains(v) {
		return c.builder.Const(1)
	}
	return c.builder.Const(0)
}

// universe returns in ascending order the values that any of sets may contain.
func (c *call) universe(sets ...*Set) []model.Value {
	var parts []model.Interval
	for _, s := range sets {
		parts = append(parts, s.Where(func(model.Var) bool { return true })...)
	}
	all := model.Union(parts...)
	if limit := min(maxImplicit, c.opts.MaxVariables); all.Size() > int64(limit) {
		failUnsupported(c.at, "%s: its sets span more than the limit of %d values", c.origin.Label, limit)
	}
	return slices.Collect(all.Values())
}

// pointwise relates the first two arguments at each value.
func (c *call) pointwise(relate func(a, b model.Lit) model.Relation) []model.Relation {
	a, b := c.set(0), c.set(1)
	var relations []model.Relation
	for _, v := range c.universe(a, b) {
		relations = append(relations, relate(c.member(a, v).True(), c.member(b, v).True()))
	}
	return relations
}

// setOperation puts a value in the result exactly when relate holds for it or,
// if negate is set, does not.
func setOperation(negate bool, relate func(a, b model.Lit) model.Relation) func(*call) {
	return func(c *call) {
		a, b, result := c.set(0), c.set(1), c.set(2)
		for _, v := range c.universe(a, b, result) {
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
	if c.args[1].Kind == syntax.Set || c.set(1).Members == nil {
		c.post(model.Member{Var: x, Set: c.fixedSet(1)})
		return
	}
	s := c.set(1)
	if o.form == constantForm {
		c.post(model.Clause{Lits: []model.Lit{c.member(s, o.n).True()}})
		return
	}
	relations := []model.Relation{model.Member{Var: x, Set: model.SetOf(s.Universe...)}}
	for i, v := range s.Universe {
		if c.builder.Domain(x).Contains(v) {
			relations = append(relations, implies(c.define(model.Member{Var: x, Set: model.Range(v, v)}), s.Members[i].True()))
		}
	}
	c.postEach(relations)
}

func setCardinality(c *call) {
	s := c.set(0)
	lits := make([]model.Lit, len(s.Members))
	for i, x := range s.Members {
		lits[i] = x.True()
	}
	c.post(countOf(lits, comparison{model.Equal, -model.Value(s.Fixed.Size())}, c.intVar(1)))
}

func setElement(c *call) {
	index, sets, result := c.intVar(0), c.setsOf(1), c.set(2)
	c.post(model.Member{Var: index, Set: model.Range(1, model.Value(len(sets)))})
	for _, v := range c.universe(append(sets, result)...) {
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
	never := c.builder.Const(0).True()
	// Each of these is about the values above v.
	ordered, aGoesOn, bGoesOn := never.Not(), never, never
	if strict {
		ordered = never
	}
	for _, v := range slices.Backward(c.universe(a, b)) {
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
