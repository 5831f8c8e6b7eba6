package lower

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Output is a variable or array that solutions show.
type Output struct {
	Name string
	// Indices has the index set of each dimension. It is empty for a scalar.
	Indices []model.Interval
	Cells   []Cell
}

// Cell is one value of an output.
type Cell struct {
	Base  syntax.Base
	Var   model.Var // -1 for a constant, a set or a float
	Value model.Value
	Set   *Set
	Float floats.Var
}

func (l *Lowering) show(name string, o operand, annotation *syntax.Expr) {
	output := Output{Name: name}
	elements := &array{elements: []operand{o}}
	if (o.form == arrayForm) != (annotation.Text == "output_array") {
		fail(annotation.Position, "type error: %s does not suit %s, which is %v", annotation.Text, name, o)
	}
	if o.form == arrayForm {
		elements = l.arrays[o.n]
		output.Indices = l.shape(annotation, elements.len())
	}
	output.Cells = make([]Cell, elements.len())
	for i := range output.Cells {
		element := elements.at(i)
		cell := Cell{Base: element.base, Var: -1, Value: element.n}
		switch element.form {
		case constantForm, floatForm:
			if element.base == syntax.FloatType {
				cell.Float = l.floatVariable(element, annotation)
				l.floats.Outputs = append(l.floats.Outputs, cell.Float)
			}
		case variableForm:
			cell.Var = model.Var(element.n)
		case setForm:
			cell.Set = l.sets[element.n]
			if cell.Set.Fixed.Size() > maxImplicit {
				fail(annotation.Position, "the output %s is a set of more than the limit of %d values", name, maxImplicit)
			}
		case opaqueForm:
			if !l.opts.Relax {
				fail(annotation.Position, "the output %s is a set of floats, which Croque cannot show", name)
			}
			return
		default:
		}
		output.Cells[i] = cell
	}
	l.program.Outputs = append(l.program.Outputs, output)
}

// shape reads the index sets of output_array, which must cover length elements.
func (l *Lowering) shape(annotation *syntax.Expr, length int) (indices []model.Interval) {
	if len(annotation.Items) != 1 || len(annotation.Items[0].Items) == 0 {
		fail(annotation.Position, "output_array takes a list of index sets")
	}
	size := 1.0
	for _, index := range annotation.Items[0].Items {
		ends := index.Ints
		if len(ends) == 0 {
			ends = []model.Value{1, 0}
		}
		if index.Kind != syntax.Set || len(ends) != 2 {
			fail(index.Position, "an index set must be a range, such as 1..9")
		}
		size *= float64(l.setOf(ends).Size())
		indices = append(indices, model.Interval{Lo: ends[0], Hi: ends[1]})
	}
	if size != float64(length) {
		fail(annotation.Position, "these index sets do not cover %d elements", length)
	}
	return indices
}

func (o Output) vars() []model.Var {
	var vars []model.Var
	for _, cell := range o.Cells {
		switch {
		case cell.Set != nil && cell.Set.List != nil:
			vars = append(append(vars, cell.Set.List.Size), cell.Set.List.Elements...)
		case cell.Set != nil:
			vars = append(vars, cell.Set.Members...)
		case cell.Var >= 0:
			vars = append(vars, cell.Var)
		}
	}
	return vars
}

// Ranges returns the index sets as in "1..2, 0..3".
func (o Output) Ranges() string {
	ranges := make([]string, len(o.Indices))
	for d, index := range o.Indices {
		ranges[d] = fmt.Sprintf("%d..%d", index.Lo, index.Hi)
	}
	return strings.Join(ranges, ", ")
}

// Append adds the line that shows o in a solution.
func (o Output) Append(text []byte, a model.Assignment) []byte {
	text = append(append(text, o.Name...), " = "...)
	if len(o.Indices) == 0 {
		return append(o.Cells[0].append(text, a), ";\n"...)
	}
	text = fmt.Appendf(text, "array%dd(%s, [", len(o.Indices), o.Ranges())
	for i, cell := range o.Cells {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = cell.append(text, a)
	}
	return append(text, "]);\n"...)
}

func (c Cell) append(text []byte, a model.Assignment) []byte {
	switch c.Base {
	case syntax.SetType:
		return AppendSet(text, c.set(a))
	case syntax.BoolType:
		return strconv.AppendBool(text, c.value(a) == 1)
	case syntax.FloatType:
		return floats.Append(text, c.Float.In(a))
	default:
		return strconv.AppendInt(text, int64(c.value(a)), 10)
	}
}

func (c Cell) value(a model.Assignment) model.Value {
	if c.Var >= 0 {
		return a[c.Var]
	}
	return c.Value
}

func (c Cell) set(a model.Assignment) model.Set {
	if c.Set.List != nil {
		return c.Set.List.In(a)
	}
	return c.Set.Where(func(x model.Var) bool { return a[x] == 1 })
}

// In returns the cell's value in a solution: an integer, a float, a bool or a list of integers.
func (c Cell) In(a model.Assignment) any {
	switch c.Base {
	case syntax.SetType:
		return slices.AppendSeq([]model.Value{}, c.set(a).Values())
	case syntax.BoolType:
		return c.value(a) == 1
	case syntax.FloatType:
		return c.Float.In(a)
	default:
		return c.value(a)
	}
}

// CellName returns the name of a cell as in "x[2,0]".
func (o Output) CellName(cell int) string {
	if len(o.Indices) == 0 {
		return o.Name
	}
	places := make([]string, len(o.Indices))
	for d, index := range slices.Backward(o.Indices) {
		width := int(index.Hi - index.Lo + 1)
		places[d] = fmt.Sprint(index.Lo + model.Value(cell%width))
		cell /= width
	}
	return o.Name + "[" + strings.Join(places, ",") + "]"
}

// AppendSet adds the literal of a set: a range, or else all its values.
func AppendSet(text []byte, s model.Set) []byte {
	if len(s) == 1 {
		return fmt.Appendf(text, "%d..%d", s.Min(), s.Max())
	}
	text = append(text, '{')
	for v := range s.Values() {
		if v != s.Min() {
			text = append(text, ',')
		}
		text = strconv.AppendInt(text, int64(v), 10)
	}
	return append(text, '}')
}
