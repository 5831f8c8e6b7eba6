package lower

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// List is a small set over a wide universe: its first Size elements, which ascend. The others are the least of the universe.
type List struct {
	Size     model.Var
	Elements []model.Var
	Universe model.Set
	// present says of each element whether it is among the first.
	present []model.Lit
}

const (
	// narrowestListed is the universe from which Booleans begin to cost megabytes.
	narrowestListed = 2048
	// valuesPerPair is how many Booleans a comparison of two elements is worth. An operation compares all pairs.
	valuesPerPair = 16
)

// planLists returns the most elements of each wide set that the last items of a file declare. It returns
// nil unless all of those are small, and used only in ways that a list can serve.
func (l *Lowering) planLists(items []*syntax.Item) map[string]int64 {
	if l.opts.Relax || l.opts.Declarations || l.opts.Trace {
		return nil // these speak of each Boolean
	}
	p := listPlan{Lowering: l, most: map[string]int64{}, isWide: map[string]bool{}}
	var wide []*syntax.Item
	for _, item := range items {
		if item.Kind != syntax.Declaration {
			continue
		} else if p.mentionsWide(item.Value) && item.Type.Domain.Kind != syntax.Absent {
			return nil
		}
		isNew := item.Type.Base == syntax.SetType && !item.Type.IsArray && item.Value.Kind == syntax.Absent && l.impliedVariables(item) >= narrowestListed
		if isNew {
			wide = append(wide, item)
		}
		p.isWide[item.Name], p.most[item.Name] = isNew || p.mentionsWide(item.Value), p.declaredMost(item)
	}
	if len(wide) == 0 || slices.ContainsFunc(items, p.needsBooleans) {
		return nil
	}
	// A file may define a set before those that it is made of, so the limits take a few rounds to spread.
	const rounds = 8
	for range rounds {
		for _, item := range items {
			p.narrow(item)
		}
	}
	sizes := map[string]int64{}
	for _, item := range wide {
		most := min(max(p.most[item.Name], 0), maxImplicit)
		if valuesPerPair*most*most > l.impliedVariables(item) {
			return nil
		}
		sizes[item.Name] = most
	}
	return sizes
}

type listPlan struct {
	*Lowering
	// most has the greatest size of each set, or of the sets in an array, and the greatest value of each integer.
	most   map[string]int64
	isWide map[string]bool
}

func (p *listPlan) mentionsWide(e syntax.Expr) bool {
	return p.isWide[e.Text] || slices.ContainsFunc(e.Items, p.mentionsWide)
}

func (p *listPlan) needsBooleans(item *syntax.Item) bool {
	isNoList := func(e syntax.Expr) bool {
		return e.Kind != syntax.Name || p.lookahead.members[e.Text] < narrowestListed || !p.isWide[e.Text]
	}
	switch {
	case item.Kind == syntax.Solve:
		return slices.ContainsFunc(item.Annotations, p.mentionsWide)
	case !slices.ContainsFunc(item.Args, p.mentionsWide):
		return false
	case strings.HasPrefix(item.Name, "set_l"): // only two lists can be ordered
		return len(item.Args) < 2 || slices.ContainsFunc(item.Args[:2], isNoList)
	}
	return !strings.HasPrefix(item.Name, "set_") && item.Name != "array_var_set_element" && item.Name != "array_set_element"
}

func (p *listPlan) declaredMost(item *syntax.Item) int64 {
	if item.Type.Domain.Kind != syntax.Set {
		return maxImplicit
	}
	domain := p.setOf(item.Type.Domain.Ints)
	if item.Type.Base == syntax.SetType || domain.IsEmpty() {
		return min(domain.Size(), maxImplicit)
	}
	return min(int64(domain.Max()), maxImplicit)
}

// mostOf is [listPlan.most] for any argument, which may have been lowered already.
func (p *listPlan) mostOf(e syntax.Expr) (most int64) {
	switch e.Kind {
	case syntax.Int:
		return min(int64(e.Int), maxImplicit)
	case syntax.Set:
		return min(p.setOf(e.Ints).Size(), maxImplicit)
	case syntax.Array:
		for _, item := range e.Items {
			most = max(most, p.mostOf(item))
		}
		return most
	default:
	}
	if most, isWaiting := p.most[e.Text]; isWaiting {
		return most
	}
	switch o, _ := p.symbols.lookup(e.Text); {
	case o.base == syntax.IntType && o.form == constantForm:
		return min(int64(o.n), maxImplicit)
	case o.base == syntax.IntType && o.form == variableForm && !p.builder.Domain(model.Var(o.n)).IsEmpty():
		return min(int64(p.builder.Domain(model.Var(o.n)).Max()), maxImplicit)
	case o.form == setForm:
		return min(p.sets[o.n].Fixed.Size()+int64(len(p.sets[o.n].Members)), maxImplicit)
	}
	return maxImplicit
}

// narrow passes on the limits on size that an item implies.
func (p *listPlan) narrow(item *syntax.Item) {
	limit := func(e syntax.Expr, most int64) {
		if known, isWaiting := p.most[e.Text]; isWaiting && e.Kind == syntax.Name {
			p.most[e.Text] = min(known, most)
		}
	}
	if item.Kind == syntax.Declaration && item.Value.Kind != syntax.Absent {
		limit(syntax.Expr{Kind: syntax.Name, Text: item.Name}, p.mostOf(item.Value))
	}
	if item.Kind != syntax.Constraint || len(item.Args) < 2 {
		return
	}
	a, b, last := item.Args[0], item.Args[1], item.Args[len(item.Args)-1]
	switch item.Name {
	case "set_card", "set_subset":
		limit(a, p.mostOf(b))
	case "set_superset":
		limit(b, p.mostOf(a))
	case "set_eq":
		limit(a, p.mostOf(b))
		limit(b, p.mostOf(a))
	case "set_intersect":
		limit(last, min(p.mostOf(a), p.mostOf(b)))
	case "set_diff":
		limit(last, p.mostOf(a))
	case "set_union":
		limit(last, p.mostOf(a)+p.mostOf(b))
		limit(a, p.mostOf(last))
		limit(b, p.mostOf(last))
	case "set_symdiff":
		limit(last, p.mostOf(a)+p.mostOf(b))
	case "array_set_element", "array_var_set_element":
		limit(last, p.mostOf(b))
	}
}

func (l *Lowering) newList(item *syntax.Item, name string, universe model.Set, newVar func(string, model.Set) model.Var) *List {
	c, most := &l.call, l.lookahead.listed[name]
	*c = call{Lowering: l, at: item.Position, origin: model.Origin{Label: "the set " + name, Line: item.Line, Column: item.Column}}
	list := &List{Size: newVar("card("+name+")", model.Range(0, model.Value(most))), Universe: universe}
	for i := range most {
		x := newVar(fmt.Sprintf("element %d of %s", i+1, name), universe)
		present := c.define(model.Member{Var: list.Size, Set: model.Range(model.Value(i+1), model.Infinity)})
		c.postUnder(model.Implied, present.Not(), model.Member{Var: x, Set: model.SetOf(universe.Min())})
		if i > 0 {
			c.postUnder(model.Implied, present, difference(list.Elements[i-1], x, model.AtMost, -1))
		}
		list.Elements, list.present = append(list.Elements, x), append(list.present, present)
	}
	return list
}

// In returns the set in a solution.
func (s *List) In(a model.Assignment) model.Set {
	values := make([]model.Value, a[s.Size])
	for i := range values {
		values[i] = a[s.Elements[i]]
	}
	return model.SetOf(values...)
}

// lists returns a literal that says whether a list has the value of x.
func (c *call) lists(s *List, x model.Var) model.Lit {
	var places []model.Lit
	for i, element := range s.Elements {
		if element == x {
			places = append(places, s.present[i])
		} else {
			places = append(places, c.defineAll(s.present[i], c.define(difference(element, x, model.Equal, 0))))
		}
	}
	return c.define(model.Clause{Lits: places})
}

// listsOrdered returns a literal that says whether one list comes before another, or is equal where that may be.
func (c *call) listsOrdered(a, b *List, strict bool) model.Lit {
	shorter := difference(a.Size, b.Size, model.AtMost, 0)
	if strict {
		shorter.RHS = -1
	}
	byLength := c.define(shorter)
	ordered := byLength
	for i := min(len(a.Elements), len(b.Elements)) - 1; i >= 0; i-- {
		both, x, y := c.defineAll(a.present[i], b.present[i]), a.Elements[i], b.Elements[i]
		ordered = c.define(model.Clause{Lits: []model.Lit{
			c.defineAll(both.Not(), byLength),
			c.defineAll(both, c.define(difference(x, y, model.AtMost, -1))),
			c.defineAll(both, c.define(difference(x, y, model.AtMost, 0)), ordered),
		}})
	}
	return ordered
}
