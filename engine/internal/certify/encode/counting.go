package encode

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// takers returns, for each value outside except, the literals that give it to one of vars.
// It returns nil if there are so many values that it is better to compare the variables in pairs.
func (e *encoder) takers(vars []sum, except model.Set) byValue {
	if slices.ContainsFunc(vars, func(x sum) bool { return e.size(x) > e.Listed*max(int64(len(vars))/8, 2) }) {
		return nil
	}
	takers := byValue{}
	for _, x := range vars {
		for _, v := range e.values(x) {
			if !except.Contains(v) {
				takers.add(v, e.is(x, v))
			}
		}
	}
	return takers
}

func (e *encoder) allDifferent(vars []sum, except model.Set) {
	takers := e.takers(vars, except)
	if takers == nil {
		for i, x := range vars {
			counts := e.member(x, except).Not()
			for _, earlier := range vars[:i] {
				e.differIf(counts, earlier, x)
			}
		}
		return
	}
	for _, v := range takers.values() {
		e.row(e.Always, e.count(takers[v]), number(1))
		if except.IsEmpty() && len(takers) <= len(vars) { // no value is spare
			e.clause(takers[v]...)
		}
	}
}

func (e *encoder) nValues(r model.NValues) {
	vars := e.all(r.Vars)
	var counted []Lit
	if takers := e.takers(vars, r.Except); takers != nil {
		counted = each(takers.values(), func(v Value) Lit { return e.or(takers[v]...) })
	} else {
		for i, x := range vars {
			repeats := each(vars[:i], func(earlier sum) Lit { return e.equal(earlier, x) })
			counted = append(counted, e.or(append(repeats, e.member(x, r.Except))...).Not())
		}
	}
	e.equalIf(e.Always, e.count(counted), e.of(r.Result))
}

func (e *encoder) countTargets(r model.Count) {
	hits := each(e.all(r.Vars), func(x sum) Lit {
		return e.or(each(e.all(r.Targets), func(target sum) Lit { return e.equal(x, target) })...)
	})
	e.equalIf(e.Always, e.count(hits), e.of(r.Result))
}

func (e *encoder) cardinality(r model.Cardinality) {
	vars, listed := e.all(r.Vars), model.SetOf(r.Values...)
	for i, v := range r.Values {
		e.equalIf(e.Always, e.count(each(vars, func(x sum) Lit { return e.is(x, v) })), e.of(r.Counts[i]))
	}
	if r.Closed {
		for _, x := range vars {
			e.memberIf(e.Always, x, listed)
		}
	}
	if listed.Size() == int64(len(r.Values)) { // no variable is counted twice
		e.row(e.Always, total(e.all(r.Counts)...), number(Value(len(vars))))
	}
}

func (e *encoder) binPacking(r model.BinPacking) {
	places := each(r.Bins, func(bin model.Var) []Lit { return e.places(bin, r.Base, len(r.Loads)) })
	for bin, load := range r.Loads {
		inside := each(places, func(item []Lit) sum { return e.indicator(item[bin]) })
		e.balance(e.Always, weighted(inside, r.Weights), e.of(load))
	}
	e.balance(e.Always, total(each(r.Weights, number)...), total(e.all(r.Loads)...))
}

func (e *encoder) lex(r model.Lex) {
	tied := e.Always // so far
	for i := range min(len(r.Left), len(r.Right)) {
		left, right := e.of(r.Left[i]), e.of(r.Right[i])
		e.atMostIf(tied, left, right)
		tied = e.and(tied, e.atMost(right, left))
	}
	if len(r.Left) > len(r.Right) || len(r.Left) == len(r.Right) && r.Strict {
		e.clause(tied.Not())
	}
}

func (e *encoder) precedence(r model.Precedence) {
	for i := 1; i < len(r.Chain); i++ {
		seen := e.never() // the value before, so far
		for _, x := range e.all(r.Vars) {
			e.clause(e.is(x, r.Chain[i]).Not(), seen)
			seen = e.or(seen, e.is(x, r.Chain[i-1]))
		}
	}
}
