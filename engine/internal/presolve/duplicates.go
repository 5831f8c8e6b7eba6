package presolve

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// mergeDuplicates drops a linear constraint or clause that repeats another, and
// merges the guards of two that reify the same relation.
func (p *state) mergeDuplicates() {
	// An open-addressed table of constraint numbers, plus one.
	size := 1
	for size < 2*len(p.constraints) {
		size *= 2
	}
	slots := make([]int32, size)
	for i := range p.constraints {
		c := &p.constraints[i]
		if c.Relation != nil {
			p.refresh(c)
		}
		hash, ok := hashOf(c.Relation)
		if !ok {
			continue
		}
		slot := int(hash>>20) & (size - 1)
		for slots[slot] != 0 && !sameRelation(p.constraints[slots[slot]-1].Relation, c.Relation) {
			slot = (slot + 1) & (size - 1)
		}
		if slots[slot] == 0 {
			slots[slot] = int32(i + 1)
		} else {
			p.absorb(p.constraints[slots[slot]-1], c)
		}
	}
}

// absorb simplifies c, given an earlier constraint on the same relation.
func (p *state) absorb(earlier model.Constraint, c *model.Constraint) {
	switch {
	case earlier.Mode == model.Required:
		p.decide(c, true)
	case earlier.Mode == model.Reified && c.Mode == model.Reified:
		c.Relation, c.Mode = equivalence(c.Guard, earlier.Guard), model.Required
		p.changedIn[c.Guard.Var()] = p.round
		p.changes++
	case earlier.Mode == model.Reified && c.Mode == model.Implied:
		c.Relation, c.Mode = model.Clause{Lits: []model.Lit{c.Guard.Not(), earlier.Guard}}, model.Required
	case earlier.Mode == c.Mode && earlier.Guard == c.Guard:
		c.Relation = nil
	}
}

func hashOf(relation model.Relation) (uint64, bool) {
	const multiplier = 0x9e3779b97f4a7c15
	var hash uint64
	switch r := relation.(type) {
	case model.Linear:
		hash = uint64(r.RHS)<<2 | uint64(r.Is)
		for _, t := range r.Terms {
			hash = (hash*multiplier + uint64(t.Var) + uint64(t.Coef)<<32) * multiplier
			hash ^= hash >> 29
		}
	case model.Clause:
		for _, l := range r.Lits {
			hash = (hash + uint64(l) + 1) * multiplier
			hash ^= hash >> 29
		}
	default:
		return 0, false
	}
	return hash * multiplier, true
}

func sameRelation(a, b model.Relation) bool {
	switch r := a.(type) {
	case model.Linear:
		s, ok := b.(model.Linear)
		return ok && r.Is == s.Is && r.RHS == s.RHS && slices.Equal(r.Terms, s.Terms)
	case model.Clause:
		s, ok := b.(model.Clause)
		return ok && slices.Equal(r.Lits, s.Lits)
	}
	return false
}
