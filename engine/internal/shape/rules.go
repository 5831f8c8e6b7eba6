package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// comparison relates early plus a lag to late. A variable that is None stands for 0.
type comparison struct {
	early, late model.Var
	lag         Sum
	is          model.Comparison // never AtLeast
}

// mirrored returns the other half of an equality.
func (c comparison) mirrored() comparison { return comparison{c.late, c.early, c.lag.negated(), c.is} }

func (c comparison) negated() comparison {
	switch c.is {
	case model.Equal:
		c.is = model.NotEqual
	case model.NotEqual:
		c.is = model.Equal
	default:
		c = c.mirrored()
		c.lag.Constant++
	}
	return c
}

// rule is the normal form of logic over differences: one of the comparisons must
// hold, unless one of the conditions is not 0. A constraint is a conjunction of rules.
type rule struct {
	unless []Function
	either []comparison
}

const (
	// mostRules bounds the rules of one constraint, since conjunctions within a clause multiply.
	mostRules = 32
	// longestRule is the most literals of a rule: a pair of tasks needs two comparisons and a few conditions.
	longestRule = 12
)

// rulesOf returns the rules of a constraint, or false if it says more than rules can. A
// definition of a guard has none: it is read where the guard is used.
func (r *reader) rulesOf(constraint int, rules []rule) ([]rule, bool) {
	c := r.Constraints()[constraint]
	e := expansion{reader: r, rules: rules}
	switch {
	case c.Mode == model.Required:
		ok := e.relation(c.Relation, true, nil, rule{})
		return e.rules, ok
	case r.definesGuard(constraint):
		return rules, false
	}
	ok := e.relation(c.Relation, true, []model.Lit{c.Guard.Not()}, rule{})
	if c.Mode == model.Reified {
		ok = ok && e.relation(c.Relation, false, []model.Lit{c.Guard}, rule{})
	}
	return e.rules, ok
}

// definesGuard reports whether a guarded constraint only gives its guard a meaning.
func (r *reader) definesGuard(constraint int) bool {
	c := r.Constraints()[constraint]
	return r.Definer(c.Guard.Var()) == constraint || c.Mode == model.Implied && r.isSelector(c.Guard)
}

// isSelector reports whether l only implies relations, and is only wanted by clauses. It then stands for those relations.
func (s *Shape) isSelector(l model.Lit) bool {
	uses := s.Uses(l.Var())
	if s.Definer(l.Var()) != None || len(uses) > longestRule {
		return false
	}
	implies := false
	for _, i := range uses {
		c := s.Constraints()[i]
		clause, isClause := c.Relation.(model.Clause)
		if c.Mode == model.Implied && c.Guard == l {
			implies = true
		} else if !isClause || c.Mode == model.Reified || !slices.Contains(clause.Lits, l) {
			return false
		}
	}
	return implies
}

// expansion multiplies a constraint out into rules.
type expansion struct {
	*reader
	rules []rule
	steps int
}

// relation adds the rules of "the relation has that truth, or a pending literal is true, or the partial rule holds".
func (e *expansion) relation(relation model.Relation, holds bool, pending []model.Lit, partial rule) bool {
	switch r := relation.(type) {
	case model.Clause:
		if holds {
			return e.literals(slices.Concat(pending, r.Lits), partial)
		}
		return !slices.ContainsFunc(r.Lits, func(l model.Lit) bool { return !e.literals(append(slices.Clip(pending), l.Not()), partial) })
	case model.Linear:
		c, ok := e.comparisonOf(r)
		if !ok {
			atMost, atLeast, hasSlack := e.withoutSlack(r)
			return hasSlack && holds && e.relation(atMost, true, pending, partial) && e.relation(atLeast, true, pending, partial)
		} else if !holds {
			c = c.negated()
		}
		return e.literals(pending, e.extended(partial, c))
	case model.Table, model.Member, model.Element:
		condition, ok := e.truthOf(r)
		if !holds {
			condition = condition.times(-1).plus(1)
		}
		partial.unless = append(slices.Clip(partial.unless), condition)
		return ok && e.literals(pending, partial)
	}
	return false
}

// withoutSlack returns what an equation says of its other terms, if one is a variable that only takes up the difference, as a wait does.
func (r *reader) withoutSlack(row model.Linear) (atMost, atLeast model.Linear, ok bool) {
	own := slices.IndexFunc(row.Terms, func(t model.Term) bool {
		return num.Abs(t.Coef) == 1 && len(r.Uses(t.Var)) == 1 && len(r.Domain(t.Var)) == 1 && r.isModest(t.Var) && !r.isFixed(t.Var) && !r.isObjective(t.Var)
	})
	if own < 0 || row.Is != model.Equal || len(row.Terms) > longestComparison || num.Abs(row.RHS) > LargestAmount {
		return atMost, atLeast, false
	}
	slack, rest := r.signedRange(row.Terms[own].Coef, row.Terms[own].Var), slices.Delete(slices.Clone(row.Terms), own, own+1)
	return model.Linear{Terms: rest, Is: model.AtMost, RHS: row.RHS - slack.Lo}, model.Linear{Terms: rest, Is: model.AtLeast, RHS: row.RHS - slack.Hi}, true
}

func (e *expansion) literals(pending []model.Lit, partial rule) bool {
	e.steps++
	if len(e.rules) == mostRules || len(pending)+len(partial.unless)+len(partial.either) > longestRule || e.steps > mostRules*longestRule {
		return false
	} else if len(pending) == 0 {
		e.rules = append(e.rules, partial)
		return true
	}
	l, rest := e.original(pending[0]), pending[1:]
	if definer := e.Definer(l.Var()); definer != None {
		if c := e.Constraints()[definer]; c.Mode == model.Reified && !e.testsChoice(c) {
			return e.relation(c.Relation, l == c.Guard, rest, partial)
		}
	} else if e.isSelector(l) {
		return !slices.ContainsFunc(e.Uses(l.Var()), func(i int32) bool {
			c := e.Constraints()[i]
			return c.Mode == model.Implied && c.Guard == l && !e.relation(c.Relation, true, rest, partial)
		})
	}
	condition, ok := e.literal(l)
	partial.unless = append(slices.Clip(partial.unless), condition)
	return ok && e.literals(rest, partial)
}

// testsChoice reports whether a reified constraint is better read as a condition than taken apart.
func (r *reader) testsChoice(c model.Constraint) bool {
	switch relation := c.Relation.(type) {
	case model.Clause:
		return false
	case model.Linear:
		if len(relation.Terms) != 1 {
			return false
		}
		_, isFunction := r.function(relation.Terms[0].Var)
		return isFunction
	}
	return true
}

// extended adds a comparison to a rule. A Boolean with a large weight, which switches the comparison off, becomes a condition.
func (r *reader) extended(partial rule, c comparison) rule {
	for i := len(c.lag.Terms) - 1; i >= 0 && c.is == model.AtMost && (c.early != None || c.late != None); i-- {
		f := c.lag.Terms[i]
		_, longest := c.lag.Range()
		if f.isTest() && r.rangeOf(c.early).Hi+longest-(f.hi-f.lo) <= r.rangeOf(c.late).Lo {
			partial.unless = append(slices.Clip(partial.unless), test(f.Choice, f.tested, truth(f.scale < 0), truth(f.scale > 0)))
			c.lag = Sum{c.lag.Constant + f.hi, slices.Delete(slices.Clone(c.lag.Terms), i, i+1)}
		}
	}
	partial.either = append(slices.Clip(partial.either), c)
	return partial
}

func (s *Shape) rangeOf(x model.Var) model.Interval {
	if x == None {
		return model.Interval{}
	}
	return model.Interval{Lo: s.Domain(x).Min(), Hi: s.Domain(x).Max()}
}

// longestComparison keeps the sums over a whole model from passing for lags.
const longestComparison = 64

// comparisonOf reads a row whose terms, but for one with 1 and one with -1, are functions of choices.
func (r *reader) comparisonOf(row model.Linear) (comparison, bool) {
	return r.comparisonWithin(row, longestComparison)
}

func (r *reader) comparisonWithin(row model.Linear, mostTerms int) (comparison, bool) {
	if len(row.Terms) > mostTerms || num.Abs(row.RHS) > LargestAmount {
		return comparison{}, false
	}
	var room [2]model.Term
	lag, plain, ok := r.terms(row.Terms, false, room[:0])
	lag.Constant -= row.RHS
	c := comparison{None, None, lag, row.Is}
	for _, t := range plain {
		switch {
		case !r.isModest(t.Var):
			ok = false
		case t.Coef == 1 && c.early == None:
			c.early = t.Var
		case t.Coef == -1 && c.late == None:
			c.late = t.Var
		default:
			ok = false
		}
	}
	if row.Is == model.AtLeast {
		c = c.mirrored()
		c.is = model.AtMost
	}
	return c, ok
}

// eachRule visits the rules of each wanted constraint that has some. A maximum or a minimum gives
// the comparisons of its operands with its result, which say all of it only of a result that is as near as it can be.
func (r *reader) eachRule(isWanted func(model.Constraint) bool, visit func(constraint int, rules []rule)) {
	var rules []rule
	for i, c := range r.Constraints() {
		ok := isWanted(c)
		if !ok {
			continue
		}
		if extremum, isExtremum := c.Relation.(model.Extremum); isExtremum {
			rules, ok = r.rulesOfExtremum(extremum, rules[:0])
		} else {
			rules, ok = r.rulesOf(i, rules[:0])
		}
		if ok {
			visit(i, rules)
		}
	}
}

func (r *reader) rulesOfExtremum(e model.Extremum, rules []rule) ([]rule, bool) {
	is := model.AtMost
	if e.Least {
		is = model.AtLeast
	}
	for _, x := range e.Vars {
		c, ok := r.comparisonOf(model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: e.Result}}, Is: is})
		if !ok {
			return rules, false
		}
		rules = append(rules, rule{either: []comparison{c}})
	}
	return rules, true
}

// asCondition reads a comparison of decisions as a sum that [comparison.holdsAt] can judge by their options.
func (r *reader) asCondition(c comparison) (comparison, bool) {
	for sign, x := range [2]model.Var{c.early, c.late} {
		if x == None {
			continue
		}
		f, ok := r.operand(x)
		if !ok || f.Choice != nil && f.Choice.Size > mostCompared {
			return c, false
		}
		c.lag = c.lag.plus(newSum(0, []Function{f.times(model.Value(1 - 2*sign))}))
	}
	c.early, c.late = None, None
	return c, true
}

// holdsAt judges a comparison without plain variables.
func (c comparison) holdsAt(taken func(*Choice) int) bool {
	switch lag := c.lag.At(taken); c.is {
	case model.Equal:
		return lag == 0
	case model.NotEqual:
		return lag != 0
	default:
		return lag <= 0
	}
}
