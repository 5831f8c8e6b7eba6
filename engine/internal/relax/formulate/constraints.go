package formulate

import (
	"math/bits"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// mostComparedValues is the largest domain on which two variables are compared value by value.
	mostComparedValues = 32
	// longestParity is the most literals of a parity constraint that is written as clauses.
	longestParity = 3
)

// addConstraints adds what flattening did not put in linear form.
func (b *builder) addConstraints() {
	for i, c := range b.Model.Constraints() {
		holds, fails, known := b.guards(c)
		if r, isReals := c.Relation.(reals.Relation); isReals {
			b.addReals(r)
		} else if !known || !b.hasRoom(0) {
			continue
		}
		switch r := c.Relation.(type) {
		case model.Linear:
			b.addComparison(r, holds, fails)
		case model.Parity:
			b.addParity(r, holds, fails)
		case model.Member:
			b.addMember(holds, r.Var, r.Set)
			b.addMember(fails, r.Var, r.Set.Complement())
		case model.Table:
			b.noteTable(holds, r, r.Forbidden)
			b.noteTable(fails, r, !r.Forbidden)
		default:
			if b.IsTrue(holds) {
				b.addGlobal(i, r)
			}
		}
	}
}

func (b *builder) addGlobal(constraint int, relation model.Relation) {
	switch r := relation.(type) {
	case model.Element:
		b.addElement(r)
	case model.Extremum:
		b.addExtremum(r)
	case model.Abs:
		b.addAbs(r)
	case model.Arithmetic:
		b.addArithmetic(r)
	case model.Circuit:
		b.addCircuit(constraint, r)
	case model.Acyclic:
		b.addRoutes(constraint)
	case model.Reachable:
		b.addSubgraph(r)
	case model.Regular:
		b.addRegular(r)
	case model.Cumulative, model.Disjunctive:
		b.addResource(b.Shape.ResourceAt(constraint))
	}
}

// guards returns a literal under which the relation holds, and one under which it fails.
func (b *builder) guards(c model.Constraint) (holds, fails core.Lit, known bool) {
	if c.Mode == model.Required {
		return core.True, core.False, true
	}
	holds, known = b.Literal(c.Guard)
	if c.Mode == model.Reified {
		return holds, holds.Not(), known
	}
	return holds, core.False, known
}

// views returns the views of variables, if they all have one.
func (b *builder) views(vars ...model.Var) ([]core.Int, bool) {
	views := make([]core.Int, len(vars))
	for i, x := range vars {
		var known bool
		views[i], known = b.View(x)
		if !known {
			return nil, false
		}
	}
	return views, true
}

// hasValueLits reports whether [core.Solver.ValueLit] knows every value of x.
func (b *builder) hasValueLits(x core.Int) bool {
	return b.IsEnumerated(x) || b.IsBool(x.Var) || b.Fixed(x)
}

// is returns the literal x = v, where x has value literals.
func (b *builder) is(x core.Int, v core.Value) core.Lit {
	l, _ := b.ValueLit(x, v)
	return l
}

// addComparison adds the equations and disequations that flattening writes value by value.
func (b *builder) addComparison(r model.Linear, holds, fails core.Lit) {
	if r.Is == model.NotEqual {
		holds, fails = fails, holds
	} else if r.Is != model.Equal {
		return
	}
	if len(r.Terms) == 0 || len(r.Terms) > 2 || num.Abs(r.RHS) > num.MaxValue/4 {
		return
	}
	sides := [2]core.Int{}
	for i, t := range r.Terms {
		x, known := b.View(t.Var)
		if !known || t.Coef != 1 && t.Coef != -1 || !b.hasValueLits(x) {
			return
		}
		sides[i] = x
		if t.Coef < 0 {
			sides[i] = x.Neg()
		}
	}
	x, y := sides[0], sides[1].Neg().Plus(r.RHS)
	if b.Size(x) < b.Size(y) {
		x, y = y, x
	}
	if b.Fixed(y) {
		// A guard that only names the literal needs no row, and so no column.
		if same := b.is(x, b.Lower(y)); same != holds && same != fails.Not() {
			b.clause(holds.Not(), same)
			b.clause(fails.Not(), same.Not())
		}
		return
	}
	if b.strength == Light || b.Size(x) > mostComparedValues || !b.hasRoom(mostTerms/2) {
		return
	}
	for range 2 {
		for v := range b.RootDomain(x).Values() {
			b.clause(holds.Not(), b.is(x, v).Not(), b.is(y, v))
			b.clause(fails.Not(), b.is(x, v).Not(), b.is(y, v).Not())
		}
		x, y = y, x
	}
}

func (b *builder) addParity(r model.Parity, holds, fails core.Lit) {
	if len(r.Lits) > longestParity {
		return
	}
	for trueOnes := range uint(1) << len(r.Lits) {
		lits := []core.Lit{holds.Not()}
		if bits.OnesCount(trueOnes)%2 == 1 {
			lits[0] = fails.Not()
		}
		for i, own := range r.Lits {
			l, known := b.Literal(own)
			if !known {
				return
			}
			lits = append(lits, l^core.Lit(trueOnes>>i&1))
		}
		b.clause(lits...)
	}
}

func (b *builder) addMember(guard core.Lit, own model.Var, set model.Set) {
	x, known := b.View(own)
	if !known || !b.IsOpen(guard) {
		return
	}
	inside := b.RootDomain(x).Intersect(set)
	switch {
	case inside.IsEmpty():
	case b.hasValueLits(x):
		for v := range inside.Values() {
			b.sum.Add(-1, b.truth(b.is(x, v)))
		}
		b.sum.Add(1, b.truth(guard))
		b.nonPositive()
	default:
		b.lessEqualIf(guard, core.Const(inside.Min()), x)
		b.lessEqualIf(guard, x, core.Const(inside.Max()))
	}
}

func (b *builder) lessEqualIf(guard core.Lit, x, y core.Int) {
	b.sum.Add(1, b.number(x)).Add(-1, b.number(y))
	b.nonPositiveIf(guard)
}

func (b *builder) addResource(r shape.Resource) {
	capacity, hasCapacity := b.Amount(r.Capacity)
	if b.strength == Light || len(r.Tasks) < 2 || !hasCapacity {
		return
	}
	resource := Resource{Capacity: b.number(capacity)}
	for _, t := range r.Tasks {
		xs, known := b.views(t.Written.Start, t.Written.Length)
		demand, hasDemand := core.Const(1), true
		if t.Written.Demand != shape.None {
			demand, hasDemand = b.View(t.Written.Demand)
		}
		if known && hasDemand && b.Lower(xs[1]) >= 0 && b.Lower(demand) >= 0 && b.Upper(xs[1]) > 0 && b.Upper(demand) > 0 {
			columns := cuts.Task{Start: b.number(xs[0]), Length: b.number(xs[1]), Demand: b.number(demand)}
			resource.Tasks = append(resource.Tasks, Task{columns, xs[0], xs[1], demand})
		}
	}
	b.Resources = append(b.Resources, resource)
}
