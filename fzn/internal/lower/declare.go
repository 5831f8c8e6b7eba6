package lower

import (
	"fmt"
	"slices"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Declared is a variable that the file creates, and where.
type Declared struct {
	Name string
	Base syntax.Base
	Var  model.Var // unless it is a set
	Set  *Set
	// Domain is the span of its type. It is empty for the element of an array
	// that is declared whole, which has no text of its own.
	Domain syntax.Span
	// End is the offset of its semicolon.
	End int
}

var unbounded, booleans = model.Integers(), model.Range(0, 1)

func (l *Lowering) declare(item *syntax.Item) {
	name := l.keep(item.Name)
	var shown *syntax.Expr
	introduced := false
	for i := range item.Annotations {
		switch annotation := &item.Annotations[i]; annotation.Text {
		case "output_var", "output_array":
			shown = annotation
		case "var_is_introduced":
			introduced = true
		default:
			l.warnIfUnknown(annotation)
		}
	}
	l.reserve(l.impliedVariables(item), item.Position)
	var o operand
	switch {
	case item.Value.Kind == syntax.Absent && !item.Type.IsVar:
		fail(item.Position, "the parameter %s has no value", name)
	case item.Type.IsArray:
		l.arrays = append(l.arrays, l.declareArray(item, introduced))
		o = operand{form: arrayForm, n: model.Value(len(l.arrays) - 1)}
	case item.Value.Kind == syntax.Absent:
		o = l.create(item, name, introduced)
	default:
		o = l.conform(l.resolve(&item.Value), item)
	}
	if !l.symbols.define(name, o) {
		fail(item.Position, "%s is declared twice", name)
	}
	if shown != nil {
		l.show(name, o, shown)
	}
}

// impliedVariables returns how many variables the declaration of an array or a
// set would create, if that is not refused for another reason.
func (l *Lowering) impliedVariables(item *syntax.Item) int64 {
	t := &item.Type
	count := max(int64(t.Length), 1)
	switch {
	case item.Value.Kind != syntax.Absent, t.Length > maxImplicit:
		return 0
	case t.Base == syntax.SetType && t.Domain.Kind == syntax.Set:
		if size := l.setOf(t.Domain.Ints).Size(); size <= maxImplicit {
			return count * max(size, 1)
		}
	}
	return count
}

func (l *Lowering) declareArray(item *syntax.Item, introduced bool) *array {
	length := item.Type.Length
	if item.Value.Kind == syntax.Absent {
		if length > maxImplicit {
			fail(item.Position, "%s has more than the limit of %d elements for an array without a value", item.Name, maxImplicit)
		}
		elements := make([]operand, length)
		for i := range elements {
			elements[i] = l.create(item, fmt.Sprintf("%s[%d]", item.Name, i+1), introduced)
		}
		return &array{elements: elements, named: true}
	}
	a := l.arrayOf(&item.Value)
	if model.Value(a.len()) != length {
		fail(item.Value.Position, "%s is declared with %d elements but given %d", item.Name, length, a.len())
	}
	for i := range a.len() {
		l.conform(a.at(i), item)
	}
	if item.Type.Base == syntax.FloatType {
		a = a.asFloats()
	}
	if !a.named && a.ints != nil {
		a.ints = l.shared(a.ints)
	}
	a.named = true
	return a
}

// create makes a new variable of the item's type.
func (l *Lowering) create(item *syntax.Item, name string, introduced bool) operand {
	t := &item.Type
	domain := unbounded
	if t.Base == syntax.BoolType {
		domain = booleans
	}
	if t.Domain.Kind == syntax.Set {
		domain = l.setOf(t.Domain.Ints).Intersect(domain)
	}
	newVar := l.builder.NewVar
	if introduced {
		newVar = l.builder.NewHelper
	}
	declared := Declared{Name: name, Base: t.Base, End: item.Span.End}
	if !t.IsArray {
		declared.Domain = t.Span
	}
	var o operand
	switch tooWide := t.Base == syntax.SetType && domain.Size() > maxImplicit; {
	case t.Base == syntax.FloatType:
		return l.declareFloat(item, name)
	case tooWide && l.opts.Relax:
		l.program.lacksVariables = true
		return operand{form: opaqueForm, base: t.Base}
	case tooWide:
		fail(item.Position, "the set variable %s may hold more than the limit of %d different values: give it tighter bounds", name, maxImplicit)
	case t.Base == syntax.SetType && l.lookahead.isListed(name):
		o = l.addSet(&Set{List: l.newList(item, name, domain, newVar)})
	case t.Base == syntax.SetType:
		declared.Set = &Set{Universe: slices.Collect(domain.Values())}
		for _, v := range declared.Set.Universe {
			declared.Set.Members = append(declared.Set.Members, newVar(fmt.Sprintf("%s{%d}", name, v), booleans))
		}
		o = l.addSet(declared.Set)
	default:
		declared.Var = newVar(name, domain)
		o = operand{variableForm, t.Base, model.Value(declared.Var)}
	}
	if l.opts.Declarations {
		l.program.Declared = append(l.program.Declared, declared)
	}
	return o
}

// conform checks a value against the item's type and confines it to the domain.
func (l *Lowering) conform(o operand, item *syntax.Item) operand {
	t := &item.Type
	switch {
	case t.Base == syntax.FloatType:
		return l.conformFloat(o, item)
	case o.form == arrayForm, t.Base != syntax.Unstated && o.base != t.Base:
		fail(item.Value.Position, "type error: %s is declared as %v but given %v", item.Name, t.Base, o)
	case !t.IsVar && (o.form == variableForm || o.form == setForm && l.sets[o.n].isVariable()):
		fail(item.Value.Position, "type error: the parameter %s is given a variable", item.Name)
	}
	if t.Domain.Kind != syntax.Set {
		return o
	}
	domain := l.setOf(t.Domain.Ints)
	satisfiable := true
	switch o.form {
	case constantForm:
		satisfiable = domain.Contains(o.n)
	case variableForm:
		l.builder.Restrict(model.Var(o.n), domain)
	case setForm:
		set := l.sets[o.n]
		satisfiable = set.Fixed.Intersect(domain.Complement()).IsEmpty()
		for i, x := range set.Members {
			if !domain.Contains(set.Universe[i]) {
				l.builder.Restrict(x, model.Range(0, 0))
			}
		}
	default:
	}
	if !satisfiable {
		origin := model.Origin{Label: "the domain of " + item.Name, Line: item.Line, Column: item.Column}
		l.constraints.add(model.Constraint{Relation: model.Clause{}, Origin: origin})
	}
	return o
}
