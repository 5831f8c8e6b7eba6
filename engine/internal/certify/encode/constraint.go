package encode

import (
	"fmt"

	"github.com/croque-solver/croque/engine/model"
)

func (e *encoder) constraint(c model.Constraint) {
	if c.Mode == model.Required {
		e.holdsIf(e.Always, c.Relation)
		return
	}
	guard := e.lit(c.Guard)
	if c.Mode == model.Implied {
		e.holdsIf(guard, c.Relation)
		return
	}
	switch r := c.Relation.(type) {
	case model.Linear:
		if !e.namesValue(guard, r) {
			e.linearIf(guard, r, true)
			e.linearIf(guard.Not(), r, false)
		}
	case model.Clause:
		e.holdsIf(guard, r)
		for _, l := range r.Lits {
			e.clause(guard, e.lit(l).Not())
		}
	case model.Parity:
		e.holdsIf(e.Always, model.Parity{Lits: append([]model.Lit{c.Guard.Not()}, r.Lits...)})
	case model.Member:
		e.memberIf(guard, e.of(r.Var), r.Set)
		e.memberIf(guard.Not(), e.of(r.Var), r.Set.Complement())
	case model.Table:
		e.tableIf(guard, r)
		r.Forbidden = !r.Forbidden
		e.tableIf(guard.Not(), r)
	case model.Formula:
		holds := e.formulaHolds(r)
		e.clause(guard.Not(), holds)
		e.clause(guard, holds.Not())
	default:
		panic(refusal{fmt.Errorf("%T takes no guard", r)})
	}
}

// holdsIf states that a relation holds if the guard is true. The guard of a global one always is.
func (e *encoder) holdsIf(guard Lit, relation model.Relation) {
	switch r := relation.(type) {
	case model.Linear:
		e.linearIf(guard, r, true)
	case model.Clause:
		e.clause(append(each(r.Lits, e.lit), guard.Not())...)
	case model.Parity:
		e.clause(guard.Not(), e.odd(each(r.Lits, e.lit)...))
	case model.Member:
		e.memberIf(guard, e.of(r.Var), r.Set)
	case model.Table:
		e.tableIf(guard, r)
	case model.Formula:
		e.formulaIf(guard, r)
	default:
		e.global(r)
	}
}

func (e *encoder) global(relation model.Relation) {
	switch r := relation.(type) {
	case model.Arithmetic:
		e.arithmetic(r)
	case model.Abs:
		e.atMostIf(e.Always, number(0), e.of(r.Result))
		e.maximize(e.of(r.Result), []sum{e.of(r.X), e.of(r.X).times(-1)})
	case model.Extremum:
		e.maximize(oriented(r.Least, e.of(r.Result))[0], oriented(r.Least, e.all(r.Vars)...))
	case model.ArgExtremum:
		e.argExtremum(r)
	case model.Element:
		e.element(e.of(r.Result), e.places(r.Index, r.Base, len(r.Items)), r.Items)
	case model.Lookup:
		e.lookup(e.of(r.Result), e.places(r.Index, r.Base, len(r.Items)), r.Items)
	case model.MatrixElement:
		e.matrixElement(r)
	case model.Regular:
		e.regular(r)
	case model.AllDifferent:
		e.allDifferent(e.all(r.Vars), r.Except)
	case model.NValues:
		e.nValues(r)
	case model.Count:
		e.countTargets(r)
	case model.Cardinality:
		e.cardinality(r)
	case model.Lex:
		e.lex(r)
	case model.Precedence:
		e.precedence(r)
	case model.Circuit:
		e.circuit(r)
	case model.Inverse:
		e.inverse(r)
	case model.Reachable:
		e.reachable(r)
	case model.Acyclic:
		e.acyclic(r)
	case model.Cumulative:
		e.cumulative(r)
	case model.Disjunctive:
		e.noOverlap(each(r.Spans, func(s model.Span) []model.Span { return []model.Span{s} }), r.Strict)
	case model.NoOverlap:
		e.noOverlap(r.Boxes, r.Strict)
	case model.BinPacking:
		e.binPacking(r)
	case model.Knapsack:
		e.balance(e.Always, weighted(e.all(r.Amounts), r.Weights), e.of(r.Weight))
		e.balance(e.Always, weighted(e.all(r.Amounts), r.Profits), e.of(r.Profit))
	default:
		panic(refusal{fmt.Errorf("%T has no encoding", r)})
	}
}

func weighted(amounts []sum, weights []Value) sum {
	parts := make([]sum, len(amounts))
	for i, amount := range amounts {
		parts[i] = amount.times(weights[i])
	}
	return total(parts...)
}

func (e *encoder) leftSide(r model.Linear) sum {
	return total(each(r.Terms, func(t model.Term) sum { return e.of(t.Var).times(t.Coef) })...)
}

// linearIf states that r holds, or that it does not, if the guard is true.
func (e *encoder) linearIf(guard Lit, r model.Linear, holds bool) {
	left := e.leftSide(r)
	// A limit beyond the range of the sum means the same as the first such.
	right := number(min(max(r.RHS, e.least(left)-1), e.most(left)+1))
	if r.Is == model.AtLeast {
		left, right = right, left
	}
	switch isOrder := r.Is == model.AtMost || r.Is == model.AtLeast; {
	case isOrder && holds:
		e.atMostIf(guard, left, right)
	case isOrder:
		e.atMostIf(guard, right.plus(1), left)
	case holds == (r.Is == model.Equal):
		e.equalIf(guard, left, right)
	default:
		e.differIf(guard, left, right)
	}
}

// namesValue encodes "the guard is true exactly if r holds", if the guard can serve as the literal of a value.
func (e *encoder) namesValue(guard Lit, r model.Linear) bool {
	left := e.leftSide(r)
	if len(left.terms) != 1 || r.Is != model.Equal && r.Is != model.NotEqual {
		return false
	}
	at, inDomain := e.solve(left, r.RHS)
	if _, isKnown := e.equals[at]; !inDomain || isKnown || !e.IsWide(at.X) {
		return false
	}
	if r.Is == model.NotEqual {
		guard = guard.Not()
	}
	e.defineEqual(at, guard)
	return true
}
