package lower

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// floatPart collects what a file says of floats. It joins the model at the end.
type floatPart struct {
	floats.Model
	constants map[float64]floats.Var
	sets      [][]floatRange
}

func floatConstant(x float64) operand {
	return operand{constantForm, syntax.FloatType, floats.Encode(x)}
}

// literalValue returns the value of a float or integer literal.
func literalValue(e *syntax.Expr) float64 {
	if e.Kind == syntax.Int {
		return integerAsFloat(e.Int)
	}
	x, err := strconv.ParseFloat(e.Text, 64)
	if err != nil {
		fail(e.Position, "%.40s is outside the range of floats", e.Text)
	}
	return x
}

func integerAsFloat(v model.Value) float64 {
	if max(v, -v) == model.Infinity {
		return math.Inf(int(v >> 62))
	}
	return float64(v)
}

// asFloat lets an integer literal stand for a float.
func asFloat(o operand, e *syntax.Expr) operand {
	if o.form == constantForm && o.base == syntax.IntType {
		o = floatConstant(integerAsFloat(o.n))
	}
	if expect(o, syntax.FloatType, e).form == constantForm && math.IsInf(floats.Decode(o.n), 0) {
		failUnsupported(e.Position, "infinity can only be the end of a domain")
	}
	return o
}

func (l *Lowering) newFloat(name string, lo, hi float64) floats.Var {
	l.program.lacksVariables = true
	l.floats.Variables = append(l.floats.Variables, floats.Variable{Name: name, Lo: lo, Hi: hi})
	return floats.Var(len(l.floats.Variables) - 1)
}

// floatVariable returns o, which is e or an element of it, as a float variable.
func (l *Lowering) floatVariable(o operand, e *syntax.Expr) floats.Var {
	o = asFloat(o, e)
	if o.form == floatForm {
		return floats.Var(o.n)
	}
	return l.fixedFloat(floats.Decode(o.n))
}

func (l *Lowering) fixedFloat(value float64) floats.Var {
	x, known := l.floats.constants[value]
	if !known {
		if l.floats.constants == nil {
			l.floats.constants = map[float64]floats.Var{}
		}
		x = l.newFloat(string(floats.Append(nil, value)), value, value)
		l.floats.constants[value] = x
	}
	return x
}

func (l *Lowering) floatVariables(e *syntax.Expr) []floats.Var {
	elements := l.arrayOf(e)
	vars := make([]floats.Var, elements.len())
	for i := range vars {
		vars[i] = l.floatVariable(elements.at(i), e)
	}
	return vars
}

// fixedValue returns o, which is e or an element of it, as a number.
func fixedValue(o operand, e *syntax.Expr) float64 {
	o = asFloat(o, e)
	if o.form != constantForm {
		fail(e.Position, "type error: expected a constant, but %s gives a variable", describe(e))
	}
	return floats.Decode(o.n)
}

// floatRange is a part of a float's domain.
type floatRange struct{ lo, hi float64 }

// rangesOf returns a domain as disjoint ranges, in order.
func rangesOf(domain *syntax.Expr) []floatRange {
	if domain.Kind == syntax.Absent {
		return []floatRange{{math.Inf(-1), math.Inf(1)}}
	}
	var listed []floatRange
	for ends := range slices.Chunk(domain.Ints, 2) {
		listed = append(listed, floatRange{integerAsFloat(ends[0]), integerAsFloat(ends[1])})
	}
	for ends := range slices.Chunk(domain.Items, 2) {
		listed = append(listed, floatRange{literalValue(&ends[0]), literalValue(&ends[1])})
	}
	return disjoint(listed)
}

// disjoint sorts some ranges in place, and returns their union as disjoint ones.
func disjoint(listed []floatRange) (ranges []floatRange) {
	slices.SortFunc(listed, func(a, b floatRange) int { return cmp.Compare(a.lo, b.lo) })
	for _, r := range listed {
		switch last := len(ranges) - 1; {
		case r.lo > r.hi || math.IsInf(r.lo, 1) || math.IsInf(r.hi, -1):
		case last >= 0 && r.lo <= ranges[last].hi:
			ranges[last].hi = max(ranges[last].hi, r.hi)
		default:
			ranges = append(ranges, r)
		}
	}
	return ranges
}

// DeclaredFloat is a float that the file declares by itself, rather than in an array.
type DeclaredFloat struct {
	Var floats.Var
	// Domain is the span of its type, which has no holes if IsRange is set.
	Domain  syntax.Span
	IsRange bool
}

func (l *Lowering) declareFloat(item *syntax.Item, name string) operand {
	x := l.createFloat(item, name)
	if t := &item.Type; l.opts.Declarations && !t.IsArray {
		l.program.DeclaredFloats = append(l.program.DeclaredFloats, DeclaredFloat{x, t.Span, len(rangesOf(&t.Domain)) == 1})
	}
	return operand{floatForm, syntax.FloatType, model.Value(x)}
}

// createFloat makes a variable over the item's domain.
func (l *Lowering) createFloat(item *syntax.Item, name string) floats.Var {
	origin := model.Origin{Label: "the domain of " + name, Line: item.Line, Column: item.Column}
	return l.floatWithin(rangesOf(&item.Type.Domain), name, origin)
}

// floatWithin makes a variable over disjoint ranges.
func (l *Lowering) floatWithin(ranges []floatRange, name string, origin model.Origin) floats.Var {
	if len(ranges) == 0 {
		l.constraints.add(model.Constraint{Relation: model.Clause{}, Origin: origin})
		return l.newFloat(name, 0, 0)
	}
	x := l.newFloat(name, ranges[0].lo, ranges[len(ranges)-1].hi)
	if len(ranges) > 1 && !slices.ContainsFunc(ranges, func(r floatRange) bool { return r.lo < r.hi }) {
		choice := floats.Constraint{Op: floats.Element, Result: x, Origin: origin}
		choice.Integer = l.builder.NewHelper("", model.Range(1, model.Value(len(ranges))))
		for _, r := range ranges {
			choice.Args = append(choice.Args, l.fixedFloat(r.lo))
		}
		l.floats.Constraints = append(l.floats.Constraints, choice)
		return x
	}
	for i, r := range ranges[1:] {
		isBelow := l.builder.NewHelper("", booleans).True()
		l.floats.Constraints = append(l.floats.Constraints,
			floats.Constraint{Op: floats.Linear, Args: []floats.Var{x}, Coefs: []float64{1}, RHS: ranges[i].hi, Mode: model.Implied, Guard: isBelow, Origin: origin},
			floats.Constraint{Op: floats.Linear, Args: []floats.Var{x}, Coefs: []float64{-1}, RHS: -r.lo, Mode: model.Implied, Guard: isBelow.Not(), Origin: origin})
	}
	return x
}

// conformFloat is conform for an item of the type float.
func (l *Lowering) conformFloat(o operand, item *syntax.Item) operand {
	t := &item.Type
	switch {
	case o.form == opaqueForm && o.base == t.Base, o.form == setForm && !l.sets[o.n].isVariable() && l.sets[o.n].Fixed.IsEmpty():
		return o
	case o.form == setForm || o.form == opaqueForm:
		return operand{form: opaqueForm, base: t.Base}
	case o.form == constantForm && o.base == syntax.IntType:
		o = floatConstant(integerAsFloat(o.n))
	case o.base != t.Base:
		fail(item.Value.Position, "type error: %s is declared as %v but given %v", item.Name, t.Base, o)
	case !t.IsVar && o.form == floatForm:
		fail(item.Value.Position, "type error: the parameter %s is given a variable", item.Name)
	}
	if t.Domain.Kind != syntax.Absent {
		name := l.keep(item.Name)
		l.floats.Constraints = append(l.floats.Constraints, floats.Constraint{
			Op: floats.Linear, Args: []floats.Var{l.floatVariable(o, &item.Value), l.createFloat(item, name)}, Coefs: []float64{1, -1}, Is: floats.Equal,
			Origin: model.Origin{Label: "the domain of " + name, Line: item.Line, Column: item.Column},
		})
	}
	return o
}

// setFloatObjective reports false, and does nothing, unless e is a float.
func (l *Lowering) setFloatObjective(sense model.Sense, e *syntax.Expr) bool {
	o := l.resolve(e)
	if o.base == syntax.FloatType {
		l.floats.Objective = floats.Objective{Sense: sense, Var: l.floatVariable(o, e)}
	}
	return o.base == syntax.FloatType
}

// searchFloats reads float_search, which follows so many phases over integers.
func (l *Lowering) searchFloats(args []syntax.Expr, selector model.Selector, choice model.Chooser, after int) {
	l.floats.Phases = append(l.floats.Phases, floats.Phase{
		Vars: l.floatVariables(&args[0]), Precision: fixedValue(l.resolve(&args[1]), &args[1]), Select: selector, After: after,
		UpperFirst: choice == model.InReverseSplit || choice == model.InMax || choice == model.OutMin,
	})
}

// joinFloats adds to a finished program what its file says of floats.
func (l *Lowering) joinFloats(program *Program) (err error) {
	if len(l.floats.Variables)+len(l.floats.Constraints) == 0 {
		return nil
	}
	l.floats.Tolerance = l.opts.FloatTolerance
	program.Floats, err = floats.Compile(program.Model, l.floats.Model)
	if err != nil {
		return err
	}
	if l.opts.Relax {
		err = program.Floats.NarrowIntegers()
	}
	program.Model = program.Floats.Integers
	return err
}

// asFloats returns a copy in which the integer constants are floats.
func (a *array) asFloats() *array {
	elements := make([]operand, a.len())
	for i := range elements {
		elements[i] = a.at(i)
		if o := elements[i]; o.form == constantForm && o.base == syntax.IntType {
			elements[i] = floatConstant(integerAsFloat(o.n))
		}
	}
	return &array{elements: elements}
}
