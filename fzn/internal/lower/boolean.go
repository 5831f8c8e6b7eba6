package lower

import "github.com/croque-solver/croque/engine/model"

func booleanRows() []row {
	parity := func(c *call) { c.post(model.Parity{Lits: c.pair(false, false)}) }
	either := func(first, second bool) func(*call) {
		return func(c *call) { c.post(model.Clause{Lits: c.pair(first, second)}) }
	}
	both := func(first, second bool) func(*call) {
		return func(c *call) { c.postAll(c.pair(first, second)) }
	}
	oddCount := func(c *call) { c.post(model.Parity{Lits: c.litsOf(0)}) }
	return []row{
		{"bool_eq", 2, guarded, func(c *call) { c.post(model.Parity{Lits: c.pair(false, true)}) }},
		{"bool_not bool_ne bool_xor", 2, guarded, parity},
		{"bool_xor", 2, defining, parity},
		{"bool_le", 2, guarded, either(true, false)},
		{"bool_ge", 2, guarded, either(false, true)},
		{"bool_lt", 2, guarded, both(true, false)},
		{"bool_gt", 2, guarded, both(false, true)},
		{"bool_or", 2, defining, either(false, false)},
		{"bool_and", 2, defining, both(false, false)},
		{"array_bool_or", 1, defining, func(c *call) { c.post(model.Clause{Lits: c.litsOf(0)}) }},
		{"array_bool_and", 1, defining, func(c *call) { c.postAll(c.litsOf(0)) }},
		{"array_bool_xor", 1, guarded, oddCount},
		{"bool_clause", 2, guarded, func(c *call) {
			positive, negative := c.litsOf(0), negated(c.litsOf(1))
			lits := c.lits.take(len(positive) + len(negative))
			c.post(model.Clause{Lits: append(append(lits, positive...), negative...)})
		}},
	}
}

// pair returns the first two arguments, each negated on request.
func (c *call) pair(negateFirst, negateSecond bool) []model.Lit {
	lits := append(c.lits.take(2), c.lit(0), c.lit(1))
	for i, negate := range [...]bool{negateFirst, negateSecond} {
		if negate {
			lits[i] = lits[i].Not()
		}
	}
	return lits
}

// negated negates lits in place.
func negated(lits []model.Lit) []model.Lit {
	for i, l := range lits {
		lits[i] = l.Not()
	}
	return lits
}

// postAll posts the conjunction of lits, which it takes over, under the call's guard.
func (c *call) postAll(lits []model.Lit) {
	if c.mode == model.Reified {
		c.postUnder(model.Reified, c.guard.Not(), model.Clause{Lits: negated(lits)})
		return
	}
	for i := range lits {
		c.post(model.Clause{Lits: lits[i : i+1 : i+1]})
	}
}

// postEach posts the conjunction of relations under the call's guard.
func (c *call) postEach(relations []model.Relation) {
	if c.mode == model.Reified {
		c.postAll(c.defineEach(relations))
		return
	}
	for _, r := range relations {
		c.post(r)
	}
}

func (c *call) defineEach(relations []model.Relation) []model.Lit {
	lits := make([]model.Lit, len(relations))
	for i, r := range relations {
		lits[i] = c.define(r)
	}
	return lits
}
