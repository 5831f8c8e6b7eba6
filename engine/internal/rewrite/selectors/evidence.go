package selectors

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Evidence records which groups of a conflict are proved to be needed. The proof for a
// group is an assignment that breaks it alone. It is judged by the constraints as they
// were stated, so it owes nothing to the selectors or to the solver that proposed it.
type Evidence struct {
	model *model.Model
	// owners has the groups of each constraint, and uses the constraints of each variable.
	owners, uses    [][]int
	dropped, needed []bool
}

// NewEvidence starts from a conflict of all the groups, which [Add] has accepted.
func NewEvidence(m *model.Model, groups [][]int) *Evidence {
	e := &Evidence{
		model: m, owners: make([][]int, len(m.Constraints())), uses: make([][]int, m.NumVars()),
		dropped: make([]bool, len(groups)), needed: make([]bool, len(groups)),
	}
	for g, group := range groups {
		for _, i := range group {
			e.owners[i] = append(e.owners[i], g)
		}
	}
	var vars []model.Var
	for i, c := range m.Constraints() {
		vars = c.AppendVars(vars[:0])
		for _, x := range vars {
			if uses := e.uses[x]; len(uses) == 0 || uses[len(uses)-1] != i {
				e.uses[x] = append(uses, i)
			}
		}
	}
	return e
}

// Drop takes a group out of the conflict.
func (e *Evidence) Drop(group int) { e.dropped[group] = true }

// IsNeeded reports whether the rest of the conflict is proved to hold without a group.
func (e *Evidence) IsNeeded(group int) bool { return e.needed[group] }

// Admit takes an assignment as a proof for the one group that it breaks, if there is just one.
// It then repairs that group by changing one variable, which often leaves a proof for another
// (recursive model rotation, Belov and Marques-Silva, 2011). So one solve can settle a whole chain.
func (e *Evidence) Admit(values model.Assignment) {
	for x, v := range values {
		if !e.model.Domain(model.Var(x)).Contains(v) {
			return
		}
	}
	all := make([]int, len(e.owners))
	for i := range all {
		all[i] = i
	}
	e.rotate(slices.Clone(values), all)
}

// Rotation is a shortcut, so it tries only a few variables of a constraint, and every value only of a small domain.
const (
	mostRotatedVariables = 32
	mostRotatedValues    = 8
)

// rotate is given values that can break only the suspected constraints. It leaves them as they were.
func (e *Evidence) rotate(values model.Assignment, suspected []int) {
	group, broken := e.soleBroken(values, suspected)
	if len(broken) == 0 || e.needed[group] {
		return
	}
	e.needed[group] = true
	c := e.model.Constraints()[broken[0]]
	vars := c.AppendVars(nil)
	for _, x := range vars[:min(len(vars), mostRotatedVariables)] {
		before := values[x]
		for _, v := range e.repairs(c, x, values) {
			if values[x] = v; e.model.Domain(x).Contains(v) && c.Holds(values) {
				e.rotate(values, slices.Concat(broken, e.uses[x]))
			}
		}
		values[x] = before
	}
}

// soleBroken returns those of the constraints that the values break, if leaving out one group would excuse them all.
func (e *Evidence) soleBroken(values model.Assignment, constraints []int) (group int, broken []int) {
	isLive := func(g int) bool { return !e.dropped[g] }
	for _, i := range constraints {
		owners := e.owners[i]
		first := slices.IndexFunc(owners, isLive)
		if first < 0 && len(owners) > 0 || e.model.Constraints()[i].Holds(values) {
			continue
		}
		if first < 0 {
			return 0, nil
		} else if len(broken) == 0 {
			group = owners[first]
		}
		if slices.ContainsFunc(owners, func(g int) bool { return g != group && isLive(g) }) {
			return 0, nil
		}
		broken = append(broken, i)
	}
	slices.Sort(broken)
	return group, slices.Compact(broken)
}

// repairs proposes values of x with which c may hold, the tightest first.
func (e *Evidence) repairs(c model.Constraint, x model.Var, values model.Assignment) []model.Value {
	if domain := e.model.Domain(x); domain.Size() <= mostRotatedValues {
		return slices.Collect(domain.Values())
	}
	row, _ := c.Relation.(model.Linear)
	rest, weight := row.RHS, model.Value(0)
	for _, term := range row.Terms {
		if term.Var == x {
			weight += term.Coef
		} else {
			rest -= term.Coef * values[term.Var] // an overflow only spoils a proposal
		}
	}
	if weight == 0 {
		return nil
	}
	return []model.Value{rest / weight, rest/weight - 1, rest/weight + 1}
}
