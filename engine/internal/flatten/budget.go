package flatten

import "github.com/croque-solver/croque/engine/internal/kernel/core"

// Most constraints have a rich form, with a literal for each value or pair, and a
// lean one whose size is that of the constraint. Rich forms are paid for from one
// budget, counted in literals, in the order of the model. The choice depends on
// nothing but the model and the options, so every worker makes the same one.

// grant takes literals from the budget for a rich form, if it has them. A form
// may exceed one constraint's share only in proportion to that constraint's size.
func (b *builder) grant(literals int64, size int) bool {
	if literals > b.mostGranted(size) {
		b.omitRichForm()
		return false
	}
	b.room -= literals
	return true
}

func (b *builder) omitRichForm() {
	b.Problem.Shape.Omit("the strongest form of some constraints, which get a lean one")
}

func (b *builder) mostGranted(size int) int64 {
	const literalsPerItem = 4
	return min(max(b.room, 0), max(b.ConstraintLiterals, literalsPerItem*int64(size)))
}

// grantValues grants a rich form that has literals of its own and needs xs
// enumerated, and enumerates those that have at most widest values. The wider
// ones are taken to need that many literals.
func (b *builder) grantValues(xs []core.Int, widest, own int64, size int) bool {
	if own+b.missingLiterals(xs, widest) > b.mostGranted(size) {
		b.omitRichForm()
		return false
	}
	for _, x := range xs {
		if !b.enumerateUpTo(x, widest) {
			own += widest
		}
	}
	b.room -= own
	return true
}

// missingLiterals counts the value literals that xs lack, up to most for each.
func (b *builder) missingLiterals(xs []core.Int, most int64) (literals int64) {
	for _, x := range xs {
		if !b.knowsValues(x) {
			literals += min(b.size(x), most)
		}
	}
	return literals
}

// pairsOf estimates, in literals, a sum or a few clauses over the pairs of xs
// and some values. A pair that a domain rules out costs only the time to look at it.
func (b *builder) pairsOf(xs []core.Int, values int) (literals int64) {
	const looksPerLiteral = 64
	for _, x := range xs {
		literals += min(b.size(x), int64(values)) + int64(values/looksPerLiteral)
	}
	return literals
}

// afford takes literals from the budget for optional encodings, if it has them.
func (b *builder) afford(literals int) bool {
	if literals > b.spare {
		return false
	}
	b.spare -= literals
	return true
}
