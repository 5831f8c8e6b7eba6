package lns

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// Reduced is a neighbourhood as a model of its own: the free variables, and the
// constraints on them with every other variable at its value in a base solution.
type Reduced struct {
	Model *model.Model
	// Guide is the base solution in terms of Model. It need not meet the limit on the cost.
	Guide model.Assignment
	// Work is what choosing and cutting took.
	Work int64

	base     model.Assignment
	original []model.Var // of the free variables, which come first
	kind     *neighbourhood
}

// Lift turns a solution of the reduced model into one of the whole.
func (r *Reduced) Lift(values model.Assignment) model.Assignment {
	whole := slices.Clone(r.base)
	for i, x := range r.original {
		whole[x] = values[i]
	}
	return whole
}

// closure is the variables and constraints that the free decisions reach.
type closure struct {
	vars        []model.Var
	constraints []int32
	local       []model.Var // by variable: its number in the reduced model, or none
	touched     []bool      // by constraint
	occurrences int64
}

func (c *closure) add(x model.Var) {
	if c.local[x] == none {
		c.local[x], c.vars = model.Var(len(c.vars)), append(c.vars, x)
	}
}

func (c *closure) reset() {
	for _, x := range c.vars {
		c.local[x] = none
	}
	for _, i := range c.constraints {
		c.touched[i] = false
	}
	c.vars, c.constraints, c.occurrences = c.vars[:0], c.constraints[:0], 0
}

// close gathers all that the selected decisions can move.
func (r *Reducer) close() {
	c := &r.closure
	c.reset()
	c.add(r.model.Objective().Var)
	for i, x := range r.vars {
		if r.free[i] {
			c.add(x)
		}
	}
	for k := 0; k < len(c.vars); k++ {
		for _, i := range r.model.Uses(c.vars[k]) {
			if c.touched[i] {
				continue
			}
			c.touched[i], c.constraints = true, append(c.constraints, i)
			c.occurrences += int64(len(r.model.Scope(int(i))))
			for _, x := range r.menu.followers.Of(int(i)) {
				c.add(x)
			}
		}
	}
	// The model's own order is what presolve and the branchers expect.
	slices.Sort(c.vars)
	slices.Sort(c.constraints)
	for i, x := range c.vars {
		c.local[x] = model.Var(i)
	}
}

// workPerOccurrence is the cost of copying one mention of a variable.
const workPerOccurrence = 15

// cut builds the closure as a model whose cost may be at most limit.
func (r *Reducer) cut(limit model.Value, realCuts []reals.Row) (*Reduced, error) {
	c, m := &r.closure, r.model
	reduced := &Reduced{base: r.base, original: slices.Clone(c.vars), Work: r.work + workPerOccurrence*c.occurrences}
	var b model.Builder
	for _, x := range c.vars {
		if m.IsHelper(x) {
			b.NewHelper("", m.Domain(x))
		} else {
			b.NewVar("", m.Domain(x))
		}
		reduced.Guide = append(reduced.Guide, r.base[x])
	}
	rename := func(x model.Var) model.Var {
		if c.local[x] != none {
			return c.local[x]
		}
		constant := b.Const(r.base[x])
		if int(constant) == len(reduced.Guide) {
			reduced.Guide = append(reduced.Guide, r.base[x])
		}
		return constant
	}
	for _, i := range c.constraints {
		constraint := m.Constraints()[i].MapVars(rename)
		if relation, isReals := constraint.Relation.(reals.Relation); isReals {
			constraint.Relation = relation.With(realCuts)
		}
		b.Add(constraint)
	}
	objective := m.Objective()
	objective.Var = c.local[objective.Var]
	if objective.Sense == model.Minimize {
		b.Restrict(objective.Var, model.Range(-model.Infinity, limit))
	} else {
		b.Restrict(objective.Var, model.Range(-limit, model.Infinity))
	}
	b.SetObjective(objective)
	b.SetStrategy(model.Strategy{Phases: r.freePhases()})
	var err error
	reduced.Model, err = b.Build()
	return reduced, err
}

// freePhases returns the model's search phases over the free variables.
func (r *Reducer) freePhases() []model.Phase {
	var phases []model.Phase
	for _, phase := range r.model.Strategy().Phases {
		var vars []model.Var
		for _, x := range phase.Vars {
			if local := r.closure.local[x]; local != none {
				vars = append(vars, local)
			}
		}
		if len(vars) > 0 {
			phases = append(phases, model.Phase{Vars: vars, Select: phase.Select, Choose: phase.Choose})
		}
	}
	return phases
}
