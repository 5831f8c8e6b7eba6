package xcsp

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/xcsp/internal/document"
)

// Senses returns the direction of each integer in a cost. If there are several,
// the model may minimise a weighted sum of them.
func (inst *Instance) Senses() []model.Sense {
	return mapSlice(inst.costs, func(o model.Objective) model.Sense { return o.Sense })
}

// Cost returns the objective of a solution in the instance's own terms: one
// integer, one for each of several objectives, or nothing.
func (inst *Instance) Cost(a model.Assignment) string {
	return strings.Join(mapSlice(inst.costs, func(o model.Objective) string { return fmt.Sprint(a[o.Var]) }), " ")
}

// Costs returns the value of each criterion of the objective.
func (inst *Instance) Costs(a model.Assignment) []model.Value {
	return mapSlice(inst.costs, func(o model.Objective) model.Value { return a[o.Var] })
}

// AppendSolution appends a as an <instantiation> element on one line.
func (inst *Instance) AppendSolution(text []byte, a model.Assignment, optimal bool) []byte {
	if optimal {
		text = append(text, `<instantiation type="optimum"`...)
	} else {
		text = append(text, `<instantiation type="solution"`...)
	}
	if len(inst.costs) > 0 {
		text = fmt.Appendf(text, ` cost="%s"`, inst.Cost(a))
	}
	text = append(text, "> <list> "...)
	for _, d := range inst.declarations {
		text = append(append(append(text, d.id...), strings.Repeat("[]", len(d.sizes))...), ' ')
	}
	text = append(text, "</list> <values> "...)
	for _, d := range inst.declarations {
		for _, x := range d.cells {
			switch {
			case x == hole:
				text = append(text, '*')
			case d.symbolic:
				text = append(text, inst.symbols[a[x]]...)
			default:
				text = strconv.AppendInt(text, int64(a[x]), 10)
			}
			text = append(text, ' ')
		}
	}
	return append(text, "</values> </instantiation>"...)
}

// Named returns the value of each declared variable by its name. A value is a
// [model.Value], or a string for a symbol.
func (inst *Instance) Named(a model.Assignment) map[string]any {
	named := map[string]any{}
	for _, d := range inst.declarations {
		for _, x := range d.cells {
			switch {
			case x == hole:
			case d.symbolic:
				named[inst.model.Name(x)] = inst.symbols[a[x]]
			default:
				named[inst.model.Name(x)] = a[x]
			}
		}
	}
	return named
}

// Instantiation is a solution as some solver wrote it.
type Instantiation struct {
	// Values has the variables that were given a value.
	Values map[model.Var]model.Value
	// Cost is the objective that the solver stated, or empty.
	Cost string
	// Misfits says what does not suit the instance. The rest is read all the same.
	Misfits []error
}

// ReadSolution reads an <instantiation> element. An error starts with a line number, and is the first misfit if there is one.
func (inst *Instance) ReadSolution(text string) (Instantiation, error) {
	l := newLoader(context.Background(), document.NewReader(strings.NewReader(text)), maxVariables)
	l.scope = inst.scope
	solution := Instantiation{Values: map[model.Var]model.Value{}}
	err := catch(func() {
		l.origin = model.Origin{Label: "instantiation", Line: 1}
		if !l.next() || string(l.reader.Name()) != "instantiation" {
			l.fail("this element is missing")
		}
		e := l.element()
		solution.Cost = strings.Join(strings.Fields(e.Attr("cost", "")), " ")
		l.readValues(l.need(e, "list").Text, l.need(e, "values").Text, &solution)
	})
	if err == nil && len(solution.Misfits) > 0 {
		err = solution.Misfits[0]
	}
	return solution, err
}

func (l *loader) readValues(list, valueText string, into *Instantiation) {
	var values []string
	for token := range strings.FieldsSeq(valueText) {
		count := int64(1)
		if startsNumber(token[0]) || token[0] == '*' {
			token, count = l.cutRepeat(token)
		}
		l.growList(len(values), count)
		for range count {
			values = append(values, token)
		}
	}
	tolerate := func(read func()) {
		if err := catch(read); err != nil {
			into.Misfits = append(into.Misfits, err)
		}
	}
	references, listed := strings.Fields(list), 0
	covered := make([]coveredCells, len(references))
	for i, reference := range references {
		tolerate(func() { covered[i] = l.coveredBy(reference) })
		listed += max(1, len(covered[i].cells))
	}
	tolerate(func() { l.checkLengths("<list> and <values>", listed, len(values)) })
	for i, count := range shareValues(references, covered, len(values)) {
		own := values[:min(count, len(values))]
		values = values[len(own):]
		for k, text := range own[:min(len(own), len(covered[i].cells))] {
			if text != "*" {
				tolerate(func() { l.readValue(covered[i].declaration, covered[i].cells[k], text, into.Values) })
			}
		}
	}
}

// coveredCells is what one reference covers.
type coveredCells struct {
	declaration *declaration
	cells       []int
}

func (l *loader) coveredBy(reference string) coveredCells {
	covered := coveredCells{declaration: l.declarationOf(reference)}
	if covered.declaration == nil {
		l.fail("%.40q is not declared", reference)
	}
	l.eachCell(covered.declaration, reference, func(cell int) { covered.cells = append(covered.cells, cell) })
	return covered
}

// shareValues says how many of the values belong to each reference. If they are too many or too few,
// it guesses that they were for an array that is gone, or else that all arrays have changed in proportion.
func shareValues(references []string, covered []coveredCells, values int) []int {
	counts, inArrays, surplus, gone := make([]int, len(references)), 0, values, -1
	for i, reference := range references {
		counts[i] = max(1, len(covered[i].cells))
		surplus -= counts[i]
		if isCompact(reference) && covered[i].cells == nil {
			gone = i
		} else if isCompact(reference) {
			inArrays += counts[i]
		}
	}
	for i, reference := range references {
		if i == gone {
			counts[i] = max(0, counts[i]+surplus)
		} else if gone < 0 && isCompact(reference) {
			counts[i] = max(0, counts[i]+surplus*counts[i]/inArrays)
		}
	}
	return counts
}

func (l *loader) readValue(d *declaration, cell int, text string, into map[model.Var]model.Value) {
	x := d.cells[cell]
	if x == hole {
		l.fail("%s is not a variable, so its value must be *", d.cellName(cell))
	}
	v, known := l.symbolValues[text]
	if !d.symbolic {
		v = l.integer(text)
	} else if !known {
		l.fail("%.40q is not a symbol of %s", text, d.cellName(cell))
	}
	if earlier, given := into[x]; given && earlier != v {
		l.fail("%s is given two values", d.cellName(cell))
	}
	into[x] = v
}
