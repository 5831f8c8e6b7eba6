package cpsat

import (
	"maps"
	"slices"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// Tightened returns the file with domains, a subset for each variable of the model, in place of its own. Every variable and
// constraint keeps its index. Nil domains give a model without solutions. The result shares its parts with the file.
func (inst *Instance) Tightened(domains []model.Set) *message.Model {
	file := *inst.file
	file.Constraints, file.Symmetry = slices.Clip(file.Constraints), nil
	if domains == nil || slices.ContainsFunc(domains, model.Set.IsEmpty) {
		// An empty domain is not valid.
		file.Constraints = append(file.Constraints, message.Constraint{Body: &message.BoolOr{}})
		return &file
	}
	file.Variables = slices.Clone(file.Variables)
	for x := range file.Variables {
		file.Variables[x].Domain = endsOf(domains[x])
	}
	isNarrowed := func(x model.Var) bool { return !slices.Equal(domains[x], inst.model.Domain(x)) }
	// A split may cut on any variable of a strategy.
	for _, x := range slices.Sorted(maps.Keys(inst.searched)) {
		if s := inst.searched[x]; isNarrowed(x) {
			file.Constraints = append(file.Constraints, message.Constraint{Body: rowOf(s.terms, image(domains[x], 1, -s.offset))})
		}
	}
	if x := inst.model.Objective().Var; file.Objective != nil && int(x) >= len(file.Variables) && isNarrowed(x) {
		o := inst.objective
		sums := image(domains[x], o.sign, -o.sign*o.shift)
		if len(file.Objective.Domain) > 0 {
			sums = sums.Intersect(setOf(file.Objective.Domain))
		}
		if sums.IsEmpty() {
			return inst.Tightened(nil)
		}
		file.Objective = new(*file.Objective)
		file.Objective.Domain = endsOf(sums)
	}
	return &file
}

func rowOf(terms []model.Term, allowed model.Set) *message.Linear {
	row := &message.Linear{Domain: endsOf(allowed)}
	for _, t := range terms {
		row.Vars, row.Coeffs = append(row.Vars, int32(t.Var)), append(row.Coeffs, int64(t.Coef))
	}
	return row
}

// Statable leaves out the lemmas that would need new variables. Entailed constraints stay, so that a program can still change them.
func (inst *Instance) Statable(reduced engine.Reduced) engine.Reduced {
	reduced.Entailed = nil
	reduced.Lemmas = slices.DeleteFunc(slices.Clone(reduced.Lemmas), func(lemma engine.Lemma) bool {
		_, isStatable := inst.constraintOf(lemma)
		return !isStatable
	})
	return reduced
}

// Reduced is [Instance.Tightened] with the lemmas that can be stated, and with the warm start as its hint.
func (inst *Instance) Reduced(reduced engine.Reduced) *message.Model {
	file := inst.Tightened(reduced.Domains)
	// A fractional objective has no domain to take a cutoff.
	if x, terms := inst.model.Objective().Var, inst.objective.terms; terms != nil && reduced.Domains != nil && !slices.Equal(reduced.Domains[x], inst.model.Domain(x)) {
		file.Constraints = append(file.Constraints, message.Constraint{Body: rowOf(terms, reduced.Domains[x])})
	}
	for _, lemma := range reduced.Lemmas {
		if c, isStatable := inst.constraintOf(lemma); isStatable {
			file.Constraints = append(file.Constraints, c)
		}
	}
	if reduced.WarmStart && reduced.Best != nil {
		file.Hint = &message.Hint{Values: inst.Solution(reduced.Best.Values)}
		for x := range file.Variables {
			file.Hint.Vars = append(file.Hint.Vars, int32(x))
		}
	}
	return file
}

// constraintOf can state a lemma on the file's variables of which all comparisons but one are literals.
func (inst *Instance) constraintOf(lemma engine.Lemma) (c message.Constraint, isStatable bool) {
	if slices.ContainsFunc(lemma.Vars(), inst.model.IsHelper) {
		return c, false
	}
	var literals []int32
	for _, comparison := range lemma.AnyOf {
		if reference, isLiteral := inst.literalFor(comparison); isLiteral {
			literals, c.Enforcement = append(literals, reference), append(c.Enforcement, ^reference)
		} else if c.Body != nil {
			return c, false
		} else {
			c.Body = rowOf(comparison.Terms, comparison.Is.Against(comparison.RHS))
		}
	}
	if c.Body == nil {
		c = message.Constraint{Body: &message.BoolOr{Literals: literals}}
	}
	return c, true
}

func (inst *Instance) literalFor(comparison model.Linear) (reference int32, isLiteral bool) {
	if len(comparison.Terms) != 1 || !slices.Equal(inst.model.Domain(comparison.Terms[0].Var), model.Range(0, 1)) {
		return 0, false
	}
	t, allowed := comparison.Terms[0], comparison.Is.Against(comparison.RHS)
	if allowed.Contains(0) {
		return ^int32(t.Var), !allowed.Contains(t.Coef)
	}
	return int32(t.Var), allowed.Contains(t.Coef)
}
