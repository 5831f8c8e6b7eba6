package cpsat

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

// ConstraintName returns what messages call a constraint of the file, as in `linear #3 "budget"`.
func ConstraintName(file *message.Model, index int) string {
	return withName(file.Constraints[index].Kind()+" #"+strconv.Itoa(index), file.Constraints[index].Name)
}

func withName(what, name string) string {
	if name == "" {
		return what
	}
	return fmt.Sprintf("%s %.60q", what, name)
}

// Names returns a name for each variable of the file, with no two alike. Where the
// file's is missing or repeated, or could be taken for one of these, "#" and the index follow it.
func (inst *Instance) Names() []string { return inst.names() }

func uniqueNames(variables []message.Variable) []string {
	counts := make(map[string]int, len(variables))
	for _, x := range variables {
		counts[x.Name]++
	}
	names := make([]string, len(variables))
	for i, x := range variables {
		names[i] = x.Name
		if x.Name == "" || counts[x.Name] > 1 || strings.HasSuffix(strings.TrimRight(x.Name, "0123456789"), "#") {
			names[i] += "#" + strconv.Itoa(i)
		}
	}
	return names
}

// mostShown is how many items of a list a description has.
const mostShown = 8

func listed[T any](items []T, separator string, text func(T) string) string {
	var parts []string
	for _, item := range items[:min(len(items), mostShown)] {
		parts = append(parts, text(item))
	}
	if len(items) > mostShown {
		parts = append(parts, fmt.Sprintf("... (%d more)", len(items)-mostShown))
	}
	return strings.Join(parts, separator)
}

// Literal returns a literal as Python writes it.
func (inst *Instance) Literal(reference int32) string {
	if reference < 0 {
		return "~" + inst.names()[^reference]
	}
	return inst.names()[reference]
}

func (inst *Instance) sumText(s sum) string {
	text := listed(s.terms, " + ", func(t model.Term) string {
		factor := map[model.Value]string{1: "", -1: "-"}
		if _, isUnit := factor[t.Coef]; !isUnit {
			factor[t.Coef] = fmt.Sprint(t.Coef, "*")
		}
		return factor[t.Coef] + inst.names()[t.Var]
	})
	if text == "" {
		return fmt.Sprint(s.offset)
	} else if s.offset != 0 {
		text += fmt.Sprint(" + ", s.offset)
	}
	return strings.ReplaceAll(text, " + -", " - ")
}

// Row describes a sum that is held to a domain.
func (inst *Instance) Row(vars []int32, coeffs, domain []int64) string {
	text, allowed := inst.sumText(sumOf(&message.Expression{Vars: vars, Coeffs: coeffs})), setOf(domain)
	switch {
	case allowed.IsSingleton():
		return fmt.Sprint(text, " == ", allowed.Min())
	case allowed.Complement().IsSingleton():
		return fmt.Sprint(text, " != ", allowed.Complement().Min())
	case len(allowed) == 1 && allowed.Min() == -model.Infinity:
		return fmt.Sprint(text, " <= ", allowed.Max())
	case len(allowed) == 1 && allowed.Max() == model.Infinity:
		return fmt.Sprint(text, " >= ", allowed.Min())
	}
	return fmt.Sprint(text, " in ", allowed)
}

// Describe returns a constraint of the file in a line, with the modeller's names. Long lists are cut short.
func (inst *Instance) Describe(index int) string {
	c := inst.file.Constraints[index]
	text := c.Kind() + "(" + inst.arguments(c.Body) + ")"
	if row, isLinear := c.Body.(*message.Linear); isLinear {
		text = inst.Row(row.Vars, row.Coeffs, row.Domain)
	}
	if len(c.Enforcement) > 0 {
		text += " if " + listed(c.Enforcement, " and ", inst.Literal)
	}
	return text
}

func (inst *Instance) arguments(body message.Body) string {
	literals := func(references []int32) string { return listed(references, ", ", inst.Literal) }
	list := func(vars []int32, exprs []message.Expression) string {
		return listed(sumsOf(vars, exprs), ", ", inst.sumText)
	}
	one := func(e *message.Expression) string { return inst.sumText(sumOf(e)) }
	intervals := func(indices []int32) string {
		return listed(indices, ", ", func(i int32) string { return withName(fmt.Sprint("#", i), inst.file.Constraints[i].Name) })
	}
	if references, isBoolean := message.LiteralsIn(body); isBoolean {
		return literals(references)
	} else if f, isFunction := message.FunctionIn(body); isFunction {
		return one(f.Target) + "; " + list(nil, f.Exprs)
	}
	switch body := body.(type) {
	case *message.AllDifferent:
		return list(nil, body.Exprs)
	case *message.Element:
		index, target, items := partsOf(body)
		return inst.sumText(index) + "; " + listed(items, ", ", inst.sumText) + "; " + inst.sumText(target)
	case *message.Table:
		return list(body.Vars, body.Exprs)
	case *message.Automaton:
		return list(body.Vars, body.Exprs)
	case *message.Inverse:
		return list(body.Direct, nil) + "; " + list(body.Inverse, nil)
	case *message.Circuit:
		return literals(body.Literals)
	case *message.Routes:
		return literals(body.Literals)
	case *message.Interval:
		return one(body.Start) + ", " + one(body.Size) + ", " + one(body.End)
	case *message.NoOverlap:
		return intervals(body.Intervals)
	case *message.NoOverlap2D:
		return intervals(body.X) + "; " + intervals(body.Y)
	case *message.Cumulative:
		return intervals(body.Intervals) + "; " + list(nil, body.Demands) + "; " + one(body.Capacity)
	case *message.Reservoir:
		return fmt.Sprintf("%s; %s; %d..%d", list(nil, body.Times), list(nil, body.Changes), body.Min, body.Max)
	}
	return ""
}
