package reduce

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// This file judges lemmas and constraints by the final domains.

const (
	// longestLearnt is the longest learnt clause that is handed over. A receiver
	// without learning pays for each literal with a propagator.
	longestLearnt = 4
	// The lemmas of each part may add one constraint in so many of the model's, within limits.
	constraintsPerLemma           = 4
	leastLemmaRoom, mostLemmaRoom = 200, 2000
)

// chooseLemmas simplifies the lemmas, and keeps the shortest of each part.
func (r *reducer) chooseLemmas() {
	candidates := r.Lemmas[:0]
	for _, lemma := range r.Lemmas {
		if slices.ContainsFunc(lemma.AnyOf, func(c model.Linear) bool { return r.judge(c) == always }) {
			continue
		}
		lemma.AnyOf = slices.DeleteFunc(lemma.AnyOf, func(c model.Linear) bool { return r.judge(c) == never })
		if len(lemma.AnyOf) > 0 && (lemma.Part != PartLearnt || len(lemma.AnyOf) <= longestLearnt) {
			slices.SortStableFunc(lemma.AnyOf, func(a, b model.Linear) int { return cmp.Compare(a.Terms[0].Var, b.Terms[0].Var) })
			candidates = append(candidates, lemma)
		}
	}
	slices.SortStableFunc(candidates, func(a, b Lemma) int { return cmp.Compare(len(a.AnyOf), len(b.AnyOf)) })
	room := min(max(len(r.original.Constraints())/constraintsPerLemma, leastLemmaRoom), mostLemmaRoom)
	seen, counts := map[string]bool{}, map[Part]int{}
	r.Lemmas = nil
	for _, lemma := range candidates {
		// An equality costs the receiver nothing, and may save it a variable.
		if counts[lemma.Part] >= room && lemma.Part != PartEqualities {
			continue
		}
		if key := fmt.Sprint(lemma.AnyOf); !seen[key] {
			r.Lemmas, seen[key] = append(r.Lemmas, lemma), true
			counts[lemma.Part]++
		}
	}
}

// relation states the lemma for the engine.
func (l Lemma) relation() model.Relation {
	if len(l.AnyOf) == 1 {
		return l.AnyOf[0]
	}
	apply := func(op model.Op, args ...*model.Expr) *model.Expr { return &model.Expr{Op: op, Args: args} }
	formula := model.Formula{Expr: apply(model.OpOr)}
	for _, c := range l.AnyOf {
		var terms []*model.Expr
		for _, t := range c.Terms {
			term := &model.Expr{Op: model.OpArg, Value: model.Value(len(formula.Vars))}
			if t.Coef < 0 {
				term = apply(model.OpNeg, term)
			}
			terms, formula.Vars = append(terms, term), append(formula.Vars, t.Var)
		}
		test := apply(model.OpIn, apply(model.OpAdd, terms...))
		test.Set = c.Is.Against(c.RHS)
		formula.Expr.Args = append(formula.Expr.Args, test)
	}
	return formula
}

// truth is how often a relation holds within the domains.
type truth uint8

const (
	sometimes truth = iota // or not known
	always
	never
)

// judge looks at each relation whose truth can be read off the domains.
func (r *reducer) judge(relation model.Relation) truth {
	within := func(values, allowed model.Set) truth {
		switch common := values.Intersect(allowed); {
		case common.IsEmpty():
			return never
		case slices.Equal(common, values):
			return always
		}
		return sometimes
	}
	switch c := relation.(type) {
	case model.Linear:
		if values, known := r.valuesOf(c.Terms); known && num.Abs(c.RHS) < model.Infinity {
			return within(values, c.Is.Against(c.RHS))
		}
	case model.Member:
		return within(r.Domains[c.Var], c.Set)
	case model.Clause:
		if slices.ContainsFunc(c.Lits, r.isTrue) {
			return always
		}
	}
	return sometimes
}

func (r *reducer) isTrue(l model.Lit) bool {
	domain := r.Domains[l.Var()]
	return domain.IsSingleton() && (domain.Min() == 0) == l.Negated()
}

// valuesOf returns a superset of the values of a sum, unless that could overflow.
func (r *reducer) valuesOf(terms []model.Term) (model.Set, bool) {
	const largestSum = 1 << 61
	if len(terms) == 1 && terms[0].Coef == 1 {
		return r.Domains[terms[0].Var], true
	}
	var lo, hi model.Value
	var magnitude float64
	for _, t := range terms {
		domain := r.Domains[t.Var]
		magnitude += math.Abs(float64(t.Coef)) * float64(max(-domain.Min(), domain.Max()))
		lo += min(t.Coef*domain.Min(), t.Coef*domain.Max())
		hi += max(t.Coef*domain.Min(), t.Coef*domain.Max())
	}
	return model.Range(lo, hi), magnitude < largestSum
}

// findEntailed lists the constraints that the domains satisfy, or those of them that it reaches before ctx ends.
func (r *reducer) findEntailed(ctx context.Context) {
	scratch := make(model.Assignment, len(r.Domains))
	for x, domain := range r.Domains {
		scratch[x] = domain.Min()
	}
	for i, c := range r.original.Constraints() {
		if r.Settled || ctx.Err() == nil && r.isEntailed(c, scratch) {
			r.Entailed = append(r.Entailed, i)
		}
	}
}

// mostTriedTuples is the most assignments that are tried to see whether a constraint is entailed.
const mostTriedTuples = 64

// isEntailed takes an assignment that is right for the fixed variables, and may change the others.
func (r *reducer) isEntailed(c model.Constraint, scratch model.Assignment) bool {
	switch holds := r.judge(c.Relation); {
	case c.Mode == model.Implied && r.isTrue(c.Guard.Not()):
		return true
	case holds == always:
		return c.Mode != model.Reified || r.isTrue(c.Guard)
	case holds == never:
		return c.Mode == model.Reified && r.isTrue(c.Guard.Not())
	}
	var open []model.Var
	tuples := int64(1)
	for _, x := range c.AppendVars(nil) {
		if size := r.Domains[x].Size(); size > 1 && !slices.Contains(open, x) {
			open, tuples = append(open, x), tuples*min(size, mostTriedTuples+1)
		}
		if tuples > mostTriedTuples {
			return false
		}
	}
	return r.holdsForAll(c, open, scratch)
}

func (r *reducer) holdsForAll(c model.Constraint, open []model.Var, a model.Assignment) bool {
	if len(open) == 0 {
		return c.Holds(a)
	}
	for a[open[0]] = range r.Domains[open[0]].Values() {
		if !r.holdsForAll(c, open[1:], a) {
			return false
		}
	}
	return true
}
