package presolve

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// gatherConditionals finds "if c then y = a else y = b", and adds it as an element. The two
// implications say nothing until c is known; the element bounds y, and lets local search compute it.
// MiniZinc writes every index that may be out of range in this way.
func (p *state) gatherConditionals() {
	implied, premises := p.impliedEquations()
	isDefined := map[model.Var]bool{}
	// A variable cannot be computed from a test of itself.
	tested := map[[2]model.Var]bool{}
	for i := 0; i < len(p.constraints) && len(premises) > 0; i++ {
		if r, _ := p.constraints[i].Relation.(model.Linear); len(r.Terms) == 1 && p.constraints[i].Mode == model.Reified && len(implied[p.constraints[i].Guard]) > 0 {
			tested[[2]model.Var{p.constraints[i].Guard.Var(), r.Terms[0].Var}] = true
		}
	}
	for _, c := range premises {
		for _, then := range implied[c.lit] {
			for _, otherwise := range implied[c.lit.Not()] {
				if y, ok := p.commonTarget(then, otherwise); ok && y != c.lit.Var() && !isDefined[y] && !tested[[2]model.Var{c.lit.Var(), y}] {
					items := []model.Var{p.solvedFor(y, otherwise, c.origin), p.solvedFor(y, then, c.origin)}
					p.add(model.Element{Items: items, Index: c.lit.Var(), Result: y}, c.origin)
					isDefined[y], p.changedIn[y] = true, p.round
					p.changes++
				}
			}
		}
	}
}

const (
	// mostBranchEquations bounds the pairs that are compared for one condition.
	mostBranchEquations = 16
	// longestBranch covers an index into a matrix.
	longestBranch = 4
)

// premise is a positive literal that implies an equation, with the origin of the first clause that says so.
type premise struct {
	lit    model.Lit
	origin model.Origin
}

// impliedEquations returns the short equations that each literal implies through a binary clause.
func (p *state) impliedEquations() (implied map[model.Lit][]model.Linear, premises []premise) {
	named := map[model.Lit][]model.Linear{}
	for i := range p.constraints {
		if c := &p.constraints[i]; c.Relation != nil {
			p.refresh(c)
			if guard, r, ok := p.guardedEquation(*c); ok {
				named[guard] = append(named[guard], r)
			}
		}
	}
	implied = map[model.Lit][]model.Linear{}
	for _, c := range p.constraints {
		r, isClause := c.Relation.(model.Clause)
		if !isClause || c.Mode != model.Required || len(r.Lits) != 2 {
			continue
		}
		for i, l := range r.Lits {
			condition := r.Lits[1-i].Not()
			if len(named[l]) == 0 || len(implied[condition]) >= mostBranchEquations {
				continue
			}
			if len(implied[condition]) == 0 && !condition.Negated() {
				premises = append(premises, premise{condition, c.Origin})
			}
			implied[condition] = append(implied[condition], named[l]...)
		}
	}
	return implied, premises
}

// guardedEquation returns a literal and a short equation over modest numbers that it implies.
func (p *state) guardedEquation(c model.Constraint) (guard model.Lit, r model.Linear, ok bool) {
	r, isLinear := c.Relation.(model.Linear)
	isLarge := func(t model.Term) bool {
		return num.Abs(t.Coef) > largestFactor || p.largest(t.Var) > largestListed
	}
	if !isLinear || c.Mode == model.Required || len(r.Terms) == 0 || len(r.Terms) > longestBranch ||
		r.RHS > largestListed || r.RHS < -largestListed || slices.ContainsFunc(r.Terms, isLarge) {
		return guard, r, false
	}
	if t := r.Terms[0]; len(r.Terms) == 1 && t.Coef == 1 {
		// Simplification has turned a test for the least or the greatest value into a bound.
		if only := p.domains[t.Var].Intersect(solutionsOf(r)); only.IsSingleton() {
			r.Is, r.RHS = model.Equal, only.Min()
		}
	}
	if r.Is == model.NotEqual && c.Mode == model.Reified {
		r.Is = model.Equal
		return c.Guard.Not(), r, true
	}
	return c.Guard, r, r.Is == model.Equal
}

// largestFactor keeps a short sum of listed values within the range of a domain.
const largestFactor = 1 << 20

// commonTarget returns the one variable that two equations share, if both can be solved for it and it has more than two values.
func (p *state) commonTarget(a, b model.Linear) (target model.Var, ok bool) {
	count := 0
	for _, t := range a.Terms {
		for _, u := range b.Terms {
			if t.Var == u.Var {
				target, count = t.Var, count+1
				ok = num.Abs(t.Coef) == 1 && num.Abs(u.Coef) == 1
			}
		}
	}
	return target, ok && count == 1 && p.domains[target].Size() > 2
}

// solvedFor returns a variable with the value that an equation would give to target.
func (p *state) solvedFor(target model.Var, r model.Linear, origin model.Origin) model.Var {
	own := slices.IndexFunc(r.Terms, func(t model.Term) bool { return t.Var == target })
	sign, rest := r.Terms[own].Coef, slices.Delete(slices.Clone(r.Terms), own, own+1)
	switch {
	case len(rest) == 0:
		return p.constant(sign * r.RHS)
	case len(rest) == 1 && rest[0].Coef == -sign && r.RHS == 0:
		return rest[0].Var
	}
	witnessed := r.RHS
	for i := 0; i < len(rest) && p.Witness != nil; i++ {
		witnessed -= rest[i].Coef * p.Witness[rest[i].Var]
	}
	value := p.newHelper(model.Range(sign*r.RHS+p.lowSide(rest, -sign).finite, sign*r.RHS-p.lowSide(rest, sign).finite), sign*witnessed)
	r.Terms = slices.Concat(rest, []model.Term{{Coef: sign, Var: value}})
	p.add(r, origin)
	return value
}

// lineariseChoice writes a helper that is one of two constants as a function of its index,
// so that a sum which uses it, and above all the objective, sees through to the index.
func (p *state) lineariseChoice(c *model.Constraint, index, result model.Var, itemAt func(model.Value) model.Set) {
	places := p.domains[index]
	if p.infeasible || p.inTrial || places.Max()-places.Min() != 1 || index == result || !p.isHelper(result) {
		return
	}
	low, high := itemAt(places.Min()), itemAt(places.Max())
	isModest := func(s model.Set) bool { return s.IsSingleton() && max(s.Min(), -s.Min()) <= largestListed }
	if isModest(low) && isModest(high) && p.largest(index) <= largestListed {
		step := high.Min() - low.Min()
		c.Relation = model.Linear{Terms: []model.Term{{Coef: -step, Var: index}, {Coef: 1, Var: result}}, Is: model.Equal, RHS: low.Min() - step*places.Min()}
	}
}
