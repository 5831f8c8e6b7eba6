package lower

import (
	"fmt"
	"strconv"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Output is a variable or array that solutions show.
type Output struct {
	Name string
	// Ranges holds the index sets of an array as "1..2, 0..3", and is empty for a scalar.
	Ranges     string
	Dimensions int
	Cells      []Cell
}

// Cell is one value of an output.
type Cell struct {
	Base  syntax.Base
	Var   model.Var // -1 for a constant or a set
	Value model.Value
	Set   *Set
}

func (l *Lowering) show(name string, o operand, annotation *syntax.Expr) {
	output := Output{Name: name}
	elements := &array{elements: []operand{o}}
	if (o.form == arrayForm) != (annotation.Text == "output_array") {
		fail(annotation.Position, "type error: %s does not suit %s, which is %v", annotation.Text, name, o)
	}
	if o.form == arrayForm {
		elements = l.arrays[o.n]
		output.Ranges, output.Dimensions = l.shape(annotation, elements.len())
	}
	output.Cells = make([]Cell, elements.len())
	for i := range output.Cells {
		element := elements.at(i)
		cell := Cell{Base: element.base, Var: -1, Value: element.n}
		switch element.form {
		case variableForm:
			cell.Var = model.Var(element.n)
		case setForm:
			cell.Set = l.sets[element.n]
		case opaqueForm:
			if !l.opts.Relax {
				fail(annotation.Position, "the output %s is a float, but Croque solves only over integers, Booleans and sets", name)
			}
			return
		default:
		}
		output.Cells[i] = cell
	}
	l.program.Outputs = append(l.program.Outputs, output)
}

// shape reads the index sets of output_array, which must cover length elements.
func (l *Lowering) shape(annotation *syntax.Expr, length int) (ranges string, dimensions int) {
	if len(annotation.Items) != 1 || len(annotation.Items[0].Items) == 0 {
		fail(annotation.Position, "output_array takes a list of index sets")
	}
	size := 1.0
	for i, index := range annotation.Items[0].Items {
		ends := index.Ints
		if len(ends) == 0 {
			ends = []model.Value{1, 0}
		}
		if index.Kind != syntax.Set || len(ends) != 2 {
			fail(index.Position, "an index set must be a range, such as 1..9")
		}
		if size *= float64(l.setOf(ends).Size()); i > 0 {
			ranges += ", "
		}
		ranges += fmt.Sprintf("%d..%d", ends[0], ends[1])
	}
	if size != float64(length) {
		fail(annotation.Position, "the index sets %s do not cover %d elements", ranges, length)
	}
	return ranges, len(annotation.Items[0].Items)
}

func (o Output) vars() []model.Var {
	var vars []model.Var
	for _, cell := range o.Cells {
		if cell.Set != nil {
			vars = append(vars, cell.Set.Members...)
		} else if cell.Var >= 0 {
			vars = append(vars, cell.Var)
		}
	}
	return vars
}

// Append adds the line that shows o in a solution.
func (o Output) Append(text []byte, a model.Assignment) []byte {
	text = append(append(text, o.Name...), " = "...)
	if o.Dimensions == 0 {
		return append(o.Cells[0].append(text, a), ";\n"...)
	}
	text = fmt.Appendf(text, "array%dd(%s, [", o.Dimensions, o.Ranges)
	for i, cell := range o.Cells {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = cell.append(text, a)
	}
	return append(text, "]);\n"...)
}

func (c Cell) append(text []byte, a model.Assignment) []byte {
	v := c.Value
	if c.Var >= 0 {
		v = a[c.Var]
	}
	switch c.Base {
	case syntax.SetType:
		return AppendSet(text, c.Set.Where(func(x model.Var) bool { return a[x] == 1 }))
	case syntax.BoolType:
		return strconv.AppendBool(text, v == 1)
	default:
		return strconv.AppendInt(text, int64(v), 10)
	}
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
