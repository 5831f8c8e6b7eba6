package presolve

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// gatherConditionals finds "if c then y = a else y = b", and adds it as an element. The two
// implications say nothing until c is known; the element bounds y, and lets local search compute it.
func (p *state) gatherConditionals() {
	named := map[model.Lit][]model.Linear{}
	for i := range p.constraints {
		if c := &p.constraints[i]; c.Relation != nil && c.Mode != model.Required {
			p.refresh(c)
			if guard, r, ok := guardedCopy(*c); ok {
				named[guard] = append(named[guard], r)
			}
		}
	}
	implied := map[model.Lit][]model.Linear{}
	var conditions []model.Constraint
	for _, c := range p.constraints {
		r, isClause := c.Relation.(model.Clause)
		if !isClause || c.Mode != model.Required || len(r.Lits) != 2 {
			continue
		}
		for i, l := range r.Lits {
			condition := r.Lits[1-i].Not()
			if len(named[l]) == 0 || len(implied[condition]) >= mostBranchCopies {
				continue
			}
			if len(implied[condition]) == 0 && !condition.Negated() {
				conditions = append(conditions, model.Constraint{Guard: condition, Origin: c.Origin})
			}
			implied[condition] = append(implied[condition], named[l]...)
		}
	}
	for _, c := range conditions {
		for _, then := range implied[c.Guard] {
			for _, otherwise := range implied[c.Guard.Not()] {
				if y, ok := p.commonTarget(then, otherwise); ok && y != c.Guard.Var() {
					p.add(model.Element{Items: []model.Var{p.copied(otherwise, y), p.copied(then, y)}, Index: c.Guard.Var(), Result: y}, c.Origin)
					p.changedIn[y] = p.round
					p.changes++
				}
			}
		}
	}
}

// mostBranchCopies bounds the pairs of equations that are compared for one condition.
const mostBranchCopies = 16

// guardedCopy returns a literal that implies x = y, or x = c.
func guardedCopy(c model.Constraint) (model.Lit, model.Linear, bool) {
	r, isLinear := c.Relation.(model.Linear)
	guard := c.Guard
	if r.Is == model.NotEqual && c.Mode == model.Reified {
		guard, r.Is = guard.Not(), model.Equal
	}
	x, y, isDifference := difference(r)
	isCopy := isDifference && r.RHS == 0 && x != y || len(r.Terms) == 1 && r.Terms[0].Coef == 1 && !isInfinite(r.RHS)
	return guard, r, isLinear && r.Is == model.Equal && isCopy
}

// commonTarget returns the one variable that both copies have, if it has more than two values.
func (p *state) commonTarget(a, b model.Linear) (target model.Var, ok bool) {
	count := 0
	for _, t := range a.Terms {
		if slices.ContainsFunc(b.Terms, func(u model.Term) bool { return u.Var == t.Var }) {
			target, count = t.Var, count+1
		}
	}
	return target, count == 1 && p.domains[target].Size() > 2
}

// copied returns what a copy makes the target equal to.
func (p *state) copied(r model.Linear, target model.Var) model.Var {
	if len(r.Terms) == 1 {
		return p.constant(r.RHS)
	}
	return r.Terms[0].Var + r.Terms[1].Var - target
}

// lineariseChoice writes a helper that is one of two constants as a function of its index,
// so that a sum which uses it, and above all the objective, sees through to the index.
func (p *state) lineariseChoice(c *model.Constraint, index, result model.Var, itemAt func(model.Value) model.Set) {
	places := p.domains[index]
	if p.infeasible || p.inTrial || places.Max()-places.Min() != 1 || index == result || int(result) >= p.source.NumVars() || !p.source.IsHelper(result) {
		return
	}
	low, high := itemAt(places.Min()), itemAt(places.Max())
	isModest := func(s model.Set) bool { return s.IsSingleton() && max(s.Min(), -s.Min()) <= largestListed }
	if isModest(low) && isModest(high) && p.largest(index) <= largestListed {
		step := high.Min() - low.Min()
		c.Relation = model.Linear{Terms: []model.Term{{Coef: -step, Var: index}, {Coef: 1, Var: result}}, Is: model.Equal, RHS: low.Min() - step*places.Min()}
	}
}
