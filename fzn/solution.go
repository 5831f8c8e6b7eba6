package fzn

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/lower"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Stated is what a solution says of the variables.
type Stated struct {
	floats.Stated
	// Misfits says what is missing from it or does not suit the file. The rest is read all the same.
	Misfits []error
}

// UnmatchedError is the misfit of an output that has no value, or of a value for what is no output.
type UnmatchedError struct {
	Name              string
	IsOutput, IsArray bool
}

// Error says which it is.
func (e UnmatchedError) Error() string {
	if e.IsOutput {
		return "the output " + e.Name + " has no value"
	}
	return fmt.Sprintf("%.40s is not an output of the instance", e.Name)
}

// ReadSolution returns the values that the last solution in a solver's output gives to the model's
// variables. It must state every output of the file: the error is the first misfit, if there is one.
func (inst *Instance) ReadSolution(output string) (Stated, error) {
	text, err := LastSolution(output)
	if err != nil {
		return Stated{}, err
	}
	values := &statedValues{Stated: Stated{Stated: floats.Stated{Integers: map[model.Var]model.Value{}, Floats: map[floats.Var]float64{}}}}
	if inst.Floats() != nil {
		values.tolerance = inst.Floats().Tolerance
	}
	stated := map[string]string{}
	for _, item := range assignment.FindAllStringSubmatch(text, -1) {
		name, assigns, value := strings.TrimSpace(item[1]), item[2] != "", item[3]
		if !assigns && name != "" {
			return Stated{}, fmt.Errorf(`expected "name = value;", found %.40q`, name)
		} else if _, repeated := stated[name]; repeated {
			return Stated{}, fmt.Errorf("%s is given twice", name)
		} else if assigns {
			stated[name] = withoutSpaces(value)
		}
	}
	inst.readOutputs(stated, values)
	if len(values.Misfits) > 0 {
		err = values.Misfits[0]
	}
	return values.Stated, err
}

func (inst *Instance) readOutputs(stated map[string]string, values *statedValues) {
	for _, o := range inst.program.Outputs {
		if value, given := stated[o.Name]; given {
			values.readOutput(o, value)
		} else {
			values.Misfits = append(values.Misfits, UnmatchedError{Name: o.Name, IsOutput: true, IsArray: len(o.Indices) > 0})
		}
	}
	for _, o := range inst.program.Outputs {
		delete(stated, o.Name)
	}
	// MiniZinc adds this line with --output-objective.
	if objective, cost := inst.Model().Objective(), stated["_objective"]; cost != "" && objective.Sense != model.Satisfy {
		cell := lower.Cell{Base: syntax.IntType, Var: objective.Var}
		if inst.HasFloatObjective() {
			cell = lower.Cell{Base: syntax.FloatType, Float: inst.Floats().Objective.Var}
		}
		values.readOutput(lower.Output{Name: "_objective", Cells: []lower.Cell{cell}}, cost)
		delete(stated, "_objective")
	} else if inst.relaxed { // which has left the goal out
		delete(stated, "_objective")
	}
	for _, name := range slices.Sorted(maps.Keys(stated)) {
		values.Misfits = append(values.Misfits, UnmatchedError{Name: name})
	}
}

// quoted matches a quoted name or a string, within which % and ; mean nothing.
const quoted = `'[^'\n]*'|"(?:[^"\\\n]|\\.)*"`

var (
	beforeComment = regexp.MustCompile(`^(?:` + quoted + `|[^%])*`)
	assignment    = regexp.MustCompile(`((?:` + quoted + `|[^=;])*)(=?)((?:` + quoted + `|[^;])*)`)
)

// LastSolution returns the text before the last line of dashes, or all of it if
// there is no such line, without comments.
func LastSolution(output string) (string, error) {
	var current strings.Builder
	last, found, marker := "", false, ""
	for line := range strings.Lines(output) {
		line = strings.TrimSpace(beforeComment.FindString(line))
		switch {
		case Marker(line) == Separator:
			last, found = current.String(), true
			current.Reset()
		case strings.HasPrefix(line, markerStart):
			marker = line
		case line != "":
			current.WriteString(line + " ")
		}
	}
	switch {
	case found:
		return last, nil
	case current.Len() > 0:
		return current.String(), nil
	case marker != "":
		return "", fmt.Errorf("the answer is %s, with no solution to check", marker)
	}
	return "", errors.New("there is no solution to check")
}

type statedValues struct {
	Stated
	tolerance float64
}

func (values *statedValues) misfit(format string, args ...any) {
	values.Misfits = append(values.Misfits, fmt.Errorf(format, args...))
}

func (values *statedValues) readOutput(o lower.Output, text string) {
	elements := []string{text}
	if len(o.Indices) > 0 {
		a, isArray := parseArray(text)
		switch {
		case !isArray:
			values.misfit("%s: %.40q is not an array", o.Name, text)
			return
		case len(o.Cells) > 0 && a.isNumberedOtherwise(o.Indices):
			values.misfit("%s: the index sets are %s, not %.40s", o.Name, o.Ranges(), a.ranges())
		case len(a.cells) != len(o.Cells):
			values.misfit("%s: %d values for %d elements", o.Name, len(a.cells), len(o.Cells))
		}
		elements = a.over(o.Indices)
	}
	for i, cell := range o.Cells {
		if elements[i] == noValue {
			values.misfit("%s has no value", o.CellName(i))
		} else if err := values.readCell(cell, elements[i]); err != nil {
			values.misfit("%s: %w", o.Name, err)
		}
	}
}

func (values *statedValues) readCell(cell lower.Cell, text string) error {
	if cell.Base == syntax.SetType {
		return values.readSet(cell.Set, text)
	}
	if cell.Base == syntax.FloatType {
		return values.readFloat(cell.Float, text)
	}
	var v model.Value
	switch n, err := strconv.ParseInt(text, 10, 64); {
	case cell.Base == syntax.BoolType && text == "true":
		v = 1
	case cell.Base == syntax.BoolType && text == "false":
	case cell.Base == syntax.BoolType || err != nil:
		return fmt.Errorf("%.40q is not of type %v", text, cell.Base)
	default:
		v = model.Value(n)
	}
	if cell.Var >= 0 {
		return values.assign(cell.Var, v, text)
	}
	if v != cell.Value {
		return fmt.Errorf("%s is not the value that the instance fixes", text)
	}
	return nil
}

func (values *statedValues) assign(x model.Var, v model.Value, text string) error {
	if earlier, given := values.Integers[x]; given && earlier != v {
		return fmt.Errorf("%s differs from the value of the same variable in another output", text)
	}
	values.Integers[x] = v
	return nil
}

func (values *statedValues) assignList(list *lower.List, stated model.Set, text string) error {
	if stated.Intersect(list.Universe).Size() < stated.Size() {
		return fmt.Errorf("the set %.40s is outside its domain", text)
	} else if stated.Size() > int64(len(list.Elements)) {
		return fmt.Errorf("the set %.40s has more than the %d elements that the constraints allow", text, len(list.Elements))
	}
	elements := slices.Collect(stated.Values())
	err := values.assign(list.Size, model.Value(len(elements)), text)
	for i, x := range list.Elements {
		if i == len(elements) {
			elements = append(elements, list.Universe.Min())
		}
		err = cmp.Or(err, values.assign(x, elements[i], text))
	}
	return err
}

func (values *statedValues) readSet(s *lower.Set, text string) error {
	var parts []model.Interval
	for part := range strings.FieldsFuncSeq(strings.Trim(text, "{}"), func(c rune) bool { return c == ',' }) {
		r, isRange := parseRange(part)
		if !isRange {
			return fmt.Errorf("%.40q is not a set of integers", text)
		}
		parts = append(parts, r)
	}
	stated := model.Union(parts...)
	if s.List != nil {
		return values.assignList(s.List, stated, text)
	}
	for i, x := range s.Members {
		var member model.Value
		if stated.Contains(s.Universe[i]) {
			member = 1
		}
		if err := values.assign(x, member, text); err != nil {
			return err
		}
	}
	if s.Where(func(x model.Var) bool { return values.Integers[x] == 1 }).String() != stated.String() {
		return fmt.Errorf("the set %.40s is outside its domain", text)
	}
	return nil
}
