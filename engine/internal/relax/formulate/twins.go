package formulate

import (
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// twin says that a variable is offset plus scale times a literal, whose column it shares.
type twin struct {
	scale, offset core.Value
	lit           core.Lit
}

// findTwins spares the columns of the variables that only repeat a literal.
func (b *builder) findTwins(objective *Objective) {
	// No twin is the literal of another, and the cost keeps its own column.
	isTaken := map[core.Var]bool{}
	if objective != nil {
		isTaken[objective.Cost.Var.Positive()] = true
	}
	add := func(v core.Var, t twin) {
		target := core.Var(t.lit).Positive()
		if _, isTwin := b.twins[target]; v != target && !isTwin && !isTaken[v] {
			b.twins[v], isTaken[v], isTaken[target] = t, true, true
		}
	}
	for _, c := range b.Model.Constraints() {
		switch r := c.Relation.(type) {
		case model.Inverse:
			if c.Mode == model.Required {
				b.inverseTwins(r, add)
			}
		case model.Linear:
			links, count := shape.LinksOf(c)
			for i := 0; i < count && c.Mode == model.Required; i++ {
				b.scaledTwin(links[i], add)
			}
		}
	}
	for _, mirror := range slices.Sorted(maps.Keys(b.mirrors)) {
		b.endTwin(mirror, add)
	}
}

// endTwin reads a Boolean for a bound that only the first or the last value of a variable fails or meets.
func (b *builder) endTwin(mirror core.Lit, add func(core.Var, twin)) {
	atom := b.mirrors[mirror]
	x := core.Int{Var: atom.Var}
	if !b.IsOpen(mirror) || !b.IsEnumerated(x) || b.Holds(atom) || b.Holds(atom.Not()) {
		return
	}
	switch first := b.ValueFrom(x, atom.Min); first {
	case b.Upper(x):
		add(core.Var(mirror), twin{scale: 1, lit: b.is(x, first)})
	case b.ValueFrom(x, b.Lower(x)+1):
		add(core.Var(mirror), twin{scale: 1, lit: b.is(x, b.Lower(x)).Not()})
	}
}

// inverseTwins pairs the literals of two inverse permutations.
func (b *builder) inverseTwins(r model.Inverse, add func(core.Var, twin)) {
	f, hasF := b.views(r.F...)
	g, hasG := b.views(r.G...)
	if !hasF || !hasG || len(f) != len(g) || !b.Shape.Fits(len(f)*len(g), mostPlainTerms/8, someRows) {
		return
	}
	for i, x := range f {
		for j, y := range g {
			forth, hasForth := b.ValueLit(x, r.GBase+core.Value(j))
			back, hasBack := b.ValueLit(y, r.FBase+core.Value(i))
			if hasForth && hasBack && b.IsOpen(back) {
				add(core.Var(back).Positive(), twin{scale: 1, lit: forth ^ back&1})
			}
		}
	}
}

// scaledTwin reads a link from a Boolean to a wide variable, such as the length of an optional task.
func (b *builder) scaledTwin(link shape.Link, add func(core.Var, twin)) {
	xs, known := b.views(link.X, link.Y)
	if !known || b.IsBool(xs[0].Var) || !b.IsBool(xs[1].Var) || b.Fixed(xs[1]) {
		return
	}
	if max(link.Scale, link.Offset, xs[0].Offset, b.Upper(xs[1])) > largestFactor || min(link.Scale, link.Offset, xs[0].Offset, b.Lower(xs[1])) < -largestFactor {
		return
	}
	// The Boolean's view is its lower bound plus its own literal.
	t := twin{link.Scale, link.Offset + link.Scale*b.Lower(xs[1]) - xs[0].Offset, core.Lit(xs[1].Var)}
	if xs[0].Var != xs[0].Var.Positive() {
		t.scale, t.offset = -t.scale, -t.offset
	}
	add(xs[0].Var.Positive(), t)
}
