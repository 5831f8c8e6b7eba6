package lower

import (
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// call is the constraint being lowered. Its methods read the arguments by
// position, and post relations under its guard.
type call struct {
	*Lowering
	at      syntax.Position
	args    []syntax.Expr
	origin  model.Origin
	mode    model.Mode
	guard   model.Lit
	foreign bool
}

func (l *Lowering) constrain(item *syntax.Item) {
	c := &l.call
	*c = call{Lowering: l, at: item.Position, args: item.Args}
	overloads := predicates()[item.Name]
	if overloads == nil {
		failUnsupported(item.Position, "unknown predicate %s", item.Name)
	}
	p := &overloads[0]
	for i := range overloads {
		if overloads[i].arity == len(item.Args) {
			p = &overloads[i]
		}
	}
	c.foreign = p.foreign
	if p.arity != len(item.Args) {
		fail(item.Position, "%s takes %d arguments, not %d", p.name, p.arity, len(item.Args))
	}
	c.origin = model.Origin{Label: p.name, Line: item.Line, Column: item.Column}
	if p.mode != model.Required {
		last := p.arity - 1
		if guard := c.operand(last, syntax.BoolType); guard.form != constantForm || guard.n == 0 {
			c.mode, c.guard = p.mode, c.variable(guard, c.at).True()
		}
	}
	p.lower(c)
	for i := range item.Annotations {
		if x, defines := l.definedVar(&item.Annotations[i]); defines {
			l.builder.MarkDefined(x)
		} else {
			l.warnIfUnknown(&item.Annotations[i])
		}
	}
}

// post adds r under the call's guard.
func (c *call) post(r model.Relation) { c.postUnder(c.mode, c.guard, r) }

// require adds r whatever the guard.
func (c *call) require(r model.Relation) { c.postUnder(model.Required, 0, r) }

func (c *call) postUnder(mode model.Mode, guard model.Lit, r model.Relation) {
	if err := c.checkRoom(expansion{constraints: 1}, c.at); err != nil {
		panic(refusal{Error: err})
	}
	c.posted++
	c.constraints.add(model.Constraint{Relation: r, Origin: c.origin, Mode: mode, Guard: guard})
}

// define returns a new literal that is true exactly when r holds.
func (c *call) define(r model.Relation) model.Lit {
	holds := c.helper(booleans).True()
	c.postUnder(model.Reified, holds, r)
	return holds
}

// defineAll returns a new literal that is true exactly when all of lits are.
func (c *call) defineAll(lits ...model.Lit) model.Lit {
	return c.define(model.Clause{Lits: negated(lits)}).Not()
}

func (c *call) helper(domain model.Set) model.Var {
	c.reserve(1, c.at)
	return c.builder.NewHelper("", domain)
}

// check refuses a call whose arguments do not fit together.
func (c *call) check(ok bool, problem string) {
	if !ok {
		fail(c.at, "%s: %s", c.origin.Label, problem)
	}
}

// sameLength checks that the array arguments at the given positions are equally long.
func (c *call) sameLength(first int, others ...int) {
	for _, i := range others {
		if a, b := c.arrayOf(&c.args[first]).len(), c.arrayOf(&c.args[i]).len(); a != b {
			fail(c.args[i].Position, "%s: this array has %d elements, but argument %d has %d", c.origin.Label, b, first+1, a)
		}
	}
}

func (c *call) operand(i int, base syntax.Base) operand { return c.typed(&c.args[i], base) }

func (c *call) varOf(i int, base syntax.Base) model.Var {
	return c.variable(c.operand(i, base), c.args[i].Position)
}

func (c *call) intVar(i int) model.Var { return c.varOf(i, syntax.IntType) }

func (c *call) lit(i int) model.Lit { return c.varOf(i, syntax.BoolType).True() }

func (c *call) intVars(i int) []model.Var { return c.variables(&c.args[i], syntax.IntType) }

// varsOf reads an array of either integers or Booleans.
func (c *call) varsOf(i int) []model.Var { return c.variables(&c.args[i], syntax.Unstated) }

func (c *call) litsOf(i int) []model.Lit {
	var lits []model.Lit
	c.each(&c.args[i], syntax.BoolType,
		func(n int) { lits = c.lits.take(n) },
		func(_ int, o operand) { lits = append(lits, c.variable(o, c.at).True()) })
	return lits
}

func (c *call) integer(i int) model.Value { return c.constant(&c.args[i], syntax.IntType) }

func (l *Lowering) constant(e *syntax.Expr, base syntax.Base) model.Value {
	o := l.typed(e, base)
	if o.form != constantForm {
		fail(e.Position, "type error: expected a constant, but %s is a variable", describe(e))
	}
	return o.n
}

// transient reads an array of constants that lasts only for this call.
func (c *call) transient(i int, base syntax.Base) (values []model.Value, lasting bool) {
	e := &c.args[i]
	if e.Kind == syntax.IntArray && base != syntax.BoolType {
		return e.Ints, false
	}
	a := c.arrayOf(e)
	values, constant := a.constants(base, e)
	if !constant {
		fail(e.Position, "type error: expected constants, but %s has a variable", describe(e))
	}
	return values, a.named && a.ints != nil
}

// values reads an array of constants that the model may keep.
func (c *call) values(i int, base syntax.Base) []model.Value {
	values, lasting := c.transient(i, base)
	if lasting {
		return values
	}
	return c.shared(values)
}

func (c *call) ints(i int) []model.Value { return c.values(i, syntax.IntType) }

// fixedSet reads a constant set.
func (c *call) fixedSet(i int) model.Set {
	if e := &c.args[i]; e.Kind == syntax.Set {
		return c.setOf(e.Ints)
	}
	return c.fixed(c.set(i))
}

func (c *call) fixed(s *Set) model.Set {
	c.check(!s.isVariable(), "type error: expected a constant set, not a variable")
	return s.Fixed
}

func (c *call) set(i int) *Set { return c.sets[c.operand(i, syntax.SetType).n] }

func (c *call) setsOf(i int) []*Set {
	var sets []*Set
	c.each(&c.args[i], syntax.SetType, func(int) {}, func(_ int, o operand) { sets = append(sets, c.sets[o.n]) })
	return sets
}
