package encode

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

func (e *encoder) lit(l model.Lit) Lit {
	if l.Negated() {
		return Lit{ViewOf(l.Var()), 1}.Not()
	}
	return Lit{ViewOf(l.Var()), 1}
}

// or returns a literal that is true exactly if one of lits is.
func (e *encoder) or(lits ...Lit) Lit {
	lits = slices.DeleteFunc(slices.Clone(lits), e.isFalse)
	switch {
	case slices.ContainsFunc(lits, e.IsTrue):
		return e.Always
	case len(lits) == 0:
		return e.never()
	case len(lits) == 1:
		return lits[0]
	}
	if len(lits) == 2 && e.either[[2]Lit(lits)] != (Lit{}) {
		return e.either[[2]Lit(lits)]
	}
	some := e.flag()
	if len(lits) == 2 {
		e.either[[2]Lit(lits)] = some
	}
	for _, l := range lits {
		e.clause(l.Not(), some)
	}
	e.clause(append(lits, some.Not())...)
	return some
}

func (e *encoder) and(lits ...Lit) Lit { return e.or(each(lits, Lit.Not)...).Not() }

// odd returns a literal that is true exactly if an odd number of lits are.
func (e *encoder) odd(lits ...Lit) Lit {
	odd := e.never()
	for _, l := range lits {
		switch {
		case e.isFalse(odd):
			odd = l
		case e.IsTrue(odd):
			odd = l.Not()
		default:
			next := e.flag()
			e.clause(odd.Not(), l.Not(), next.Not())
			e.clause(odd, l, next.Not())
			e.clause(odd, l.Not(), next)
			e.clause(odd.Not(), l, next)
			odd = next
		}
	}
	return odd
}

// indicator is 1 if l is true, and otherwise 0.
func (e *encoder) indicator(l Lit) sum {
	switch {
	case e.IsTrue(l):
		return number(1)
	case e.isFalse(l):
		return number(0)
	case e.IsWide(l.X):
		same := e.flag()
		e.clause(l.Not(), same)
		e.clause(l, same.Not())
		l = same
	}
	return e.view(l.X).plus(-e.Lower[l.X])
}

func (e *encoder) count(lits []Lit) sum { return total(each(lits, e.indicator)...) }

// shortSum is a sum of two or three terms, as the key of a map.
type shortSum struct {
	terms    [3]Term
	constant Value
}

// atMost returns a literal that is true exactly if a <= b.
func (e *encoder) atMost(a, b sum) Lit {
	s := a.minus(b)
	switch {
	case e.most(s) <= 0:
		return e.Always
	case e.least(s) > 0:
		return e.never()
	case len(s.terms) == 1:
		x := s.terms[0].X
		return Lit{x, e.Lower[x] + -e.least(s)/s.terms[0].Coef + 1}.Not()
	}
	key := shortSum{constant: s.constant}
	isShort := copy(key.terms[:], s.terms) == len(s.terms)
	if known, isKnown := e.compared[key]; isShort && isKnown {
		return known
	}
	holds := e.flag()
	e.row(holds, a, b)
	e.row(holds.Not(), b.plus(1), a)
	if isShort {
		e.compared[key] = holds
	}
	return holds
}

func (e *encoder) less(a, b sum) Lit { return e.atMost(a.plus(1), b) }

// atMostIf states that a <= b if the guard is true.
func (e *encoder) atMostIf(guard Lit, a, b sum) {
	if s := a.minus(b); len(s.terms) <= 1 {
		e.clause(guard.Not(), e.atMost(a, b))
	} else {
		e.row(guard, a, b)
	}
}

// solve returns x and w such that a sum of one term is v exactly if x is w, if w is in the domain of x.
func (e *encoder) solve(s sum, v Value) (at Lit, inDomain bool) {
	t := s.terms[0]
	if v < e.least(s) || v > e.most(s) || (v-s.constant)%t.Coef != 0 {
		return Lit{}, false
	}
	at = Lit{t.X, (v - s.constant) / t.Coef}
	if t.X.IsNegation() {
		at = Lit{t.X.Negated(), -at.Min}
	}
	return at, e.domains[at.X.Var()].Contains(at.Min)
}

// is returns a literal that is true exactly if a sum of one term at most is v.
func (e *encoder) is(s sum, v Value) Lit {
	if len(s.terms) == 0 {
		if s.constant == v {
			return e.Always
		}
		return e.never()
	}
	at, inDomain := e.solve(s, v)
	switch {
	case !inDomain:
		return e.never()
	case !e.IsWide(at.X) && at.Min == e.Upper(at.X):
		return at
	case !e.IsWide(at.X):
		return Lit{at.X, at.Min + 1}.Not()
	}
	if _, isKnown := e.equals[at]; !isKnown {
		e.defineEqual(at, e.flag())
	}
	return e.equals[at]
}

// defineEqual makes l the literal of at.X = at.Min.
func (e *encoder) defineEqual(at, l Lit) {
	above := Lit{at.X, at.Min + 1}
	e.clause(l.Not(), at)
	e.clause(l.Not(), above.Not())
	e.clause(l, at.Not(), above)
	e.equals[at] = l
}

// tieValues states, if each value of a variable has a literal, that one of them is true and gives the value.
func (e *encoder) tieValues(x sum) {
	if len(x.terms) == 0 {
		return
	}
	view := x.terms[0].X
	var lits []Lit
	var parts []sum
	for v := range e.domains[view.Var()].Values() {
		l, isKnown := e.equals[Lit{view, v}]
		if !isKnown {
			return
		}
		lits, parts = append(lits, l), append(parts, e.indicator(l).times(v-e.least(x)))
	}
	e.redundantly(e.count(lits), number(1))
	e.redundantly(total(parts...).plus(e.least(x)), x)
}

// sides splits a sum of two terms, so that it is 0 exactly if the sides are equal. The first has fewer values.
func (e *encoder) sides(s sum) (fewer, more sum) {
	fewer, more = e.view(s.terms[0].X).times(s.terms[0].Coef).plus(s.constant), e.view(s.terms[1].X).times(-s.terms[1].Coef)
	if e.size(fewer) > e.size(more) {
		return more, fewer
	}
	return fewer, more
}

// equalIf states that a = b if the guard is true.
func (e *encoder) equalIf(guard Lit, a, b sum) {
	s := a.minus(b)
	if len(s.terms) <= 1 {
		e.clause(guard.Not(), e.is(s, 0))
		return
	}
	e.balance(guard, a, b)
	if len(s.terms) == 2 {
		// Rows carry only bounds across. These clauses carry single values, at a price that only few values are worth.
		if x, y := e.sides(s); e.size(x) > 2 && e.size(y) <= e.Listed/4 {
			e.shareValues(guard, x, y)
		}
	}
}

func (e *encoder) shareValues(guard Lit, x, y sum) {
	for _, pair := range [][2]sum{{x, y}, {y, x}} {
		for _, v := range e.values(pair[0]) {
			e.clause(guard.Not(), e.is(pair[0], v).Not(), e.is(pair[1], v))
		}
	}
}

// differIf states that a != b if the guard is true.
func (e *encoder) differIf(guard Lit, a, b sum) {
	s := a.minus(b)
	if len(s.terms) <= 1 {
		e.clause(guard.Not(), e.is(s, 0).Not())
		return
	}
	if len(s.terms) == 2 {
		if x, y := e.sides(s); e.size(x) <= e.Listed/2 {
			for _, v := range e.values(x) {
				e.clause(guard.Not(), e.is(x, v).Not(), e.is(y, v).Not())
			}
			return
		}
	}
	e.clause(guard.Not(), e.less(a, b), e.less(b, a))
}

// equal returns a literal that is true exactly if a = b.
func (e *encoder) equal(a, b sum) Lit {
	if s := a.minus(b); len(s.terms) <= 1 {
		return e.is(s, 0)
	}
	same := e.flag()
	e.equalIf(same, a, b)
	e.differIf(same.Not(), a, b)
	return same
}

// memberIf states that a sum of one term at most is in a set, if the guard is true.
func (e *encoder) memberIf(guard Lit, s sum, set model.Set) {
	set = set.Intersect(model.Range(e.least(s), e.most(s)))
	if set.IsEmpty() {
		e.clause(guard.Not())
		return
	}
	e.atMostIf(guard, number(set.Min()), s)
	e.atMostIf(guard, s, number(set.Max()))
	for i := 1; i < len(set); i++ {
		e.clause(guard.Not(), e.atMost(s, number(set[i-1].Hi)), e.atMost(number(set[i].Lo), s))
	}
	if len(set) > 1 && e.size(s) <= e.Listed {
		some := []Lit{guard.Not()}
		for _, v := range e.values(s) {
			if set.Contains(v) {
				some = append(some, e.is(s, v))
			} else {
				e.clause(guard.Not(), e.is(s, v).Not())
			}
		}
		e.clause(some...)
	}
}

// member returns a literal that is true exactly if a sum of one term at most is in a set.
func (e *encoder) member(s sum, set model.Set) Lit {
	if set.IsEmpty() {
		return e.never()
	}
	inside := e.flag()
	e.memberIf(inside, s, set)
	e.memberIf(inside.Not(), s, set.Complement())
	return inside
}

// places states that index is one of n places from base, and returns the literal of each.
func (e *encoder) places(index model.Var, base Value, n int) []Lit {
	e.memberIf(e.Always, e.of(index), model.Range(base, base+Value(n)-1))
	lits := make([]Lit, n)
	for i := range lits {
		lits[i] = e.is(e.of(index), base+Value(i))
	}
	e.clause(lits...)
	return lits
}
