package fzn

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	json "github.com/go-json-experiment/json/v1"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// This file writes back what a probe that keeps one optimum has found.

// IsWhole reports whether the model says all that the file does, which [Options.Relax] does not promise.
func (inst *Instance) IsWhole() bool { return inst.program.IsWhole() }

// scalars gives the type of each variable that has a name in the file, and Unstated for the rest.
func (inst *Instance) scalars() []syntax.Base {
	types := make([]syntax.Base, inst.Model().NumVars())
	for _, d := range inst.program.Declared {
		if d.Base != syntax.SetType {
			types[d.Var] = d.Base
		}
	}
	return types
}

// Statable leaves out the lemmas that FlatZinc has no names for, and the entailed
// constraints that cannot go as whole items. It needs [Options.Rewrite] and [Options.Trace].
func (inst *Instance) Statable(reduced engine.Reduced) engine.Reduced {
	m, types := inst.Model(), inst.scalars()
	reduced.Lemmas = slices.DeleteFunc(slices.Clone(reduced.Lemmas), func(lemma engine.Lemma) bool {
		return slices.ContainsFunc(lemma.Vars(), func(x model.Var) bool { return types[x] == syntax.Unstated })
	})
	// The file cannot narrow a variable that only the model has, so nothing may rest on its domain.
	isHidden := func(x model.Var) bool { return types[x] == syntax.Unstated && !m.Domain(x).IsSingleton() }
	var vars []model.Var
	entailed := slices.DeleteFunc(slices.Clone(reduced.Entailed), func(i int) bool {
		vars = m.Constraints()[i].AppendVars(vars[:0])
		return !reduced.Settled && slices.ContainsFunc(vars, isHidden)
	})
	reduced.Entailed = nil
	for _, item := range inst.Sources() {
		// Solvers do not branch on a defined variable, and would leave it open without its definition.
		leavesOpen := item.DefinesHelper && !reduced.Domains[item.Helper].IsSingleton()
		if !leavesOpen && isAmong(item, entailed) {
			reduced.Entailed = append(reduced.Entailed, item.Constraints...)
		}
	}
	slices.Sort(reduced.Entailed)
	return reduced
}

// isAmong reports whether an item became constraints, all of which are in a sorted list.
func isAmong(item Source, constraints []int) bool {
	return len(item.Constraints) > 0 && !slices.ContainsFunc(item.Constraints, func(i int) bool {
		_, found := slices.BinarySearch(constraints, i)
		return !found
	})
}

// WriteReduced is [Instance.WriteTightened] for the result of [Instance.Statable]. It also
// adds the lemmas, as builtins, and the way to the incumbent, and removes the entailed items.
func (inst *Instance) WriteReduced(w io.Writer, reduced engine.Reduced) error {
	if inst.source == nil {
		return errors.New("the FlatZinc was read without Options.Rewrite")
	}
	r := &reducer{
		rewriter: rewriter{Instance: inst, domains: reduced.Domains}, types: inst.scalars(),
		prefix: "PROBE_", tests: map[string]string{}, twins: map[model.Var]string{},
	}
	for bytes.Contains(inst.source, []byte(r.prefix)) {
		r.prefix += "X"
	}
	r.tightenAll()
	items := inst.Sources()
	if reduced.WarmStart && inst.guidance != ByLead {
		r.hintAt(reduced.Best.Values)
	}
	if reduced.WarmStart && inst.guidance != ByWarmStart {
		r.addLead(reduced.Best.Values, items)
	}
	for _, lemma := range reduced.Lemmas {
		r.state(lemma.AnyOf)
	}
	var removed []bool
	for _, item := range items {
		removed = append(removed, isAmong(item, reduced.Entailed))
	}
	if inst.isJSON {
		r.editJSON(removed)
	} else {
		r.editText(removed)
	}
	return r.write(w)
}

type reducer struct {
	rewriter
	types []syntax.Base
	// prefix starts the names of the new variables.
	prefix       string
	declarations []string
	// tests names the Boolean of each comparison, and twins the integer that equals each Boolean.
	tests map[string]string
	twins map[model.Var]string
	// incumbent is nil unless there is a warm start.
	incumbent           model.Assignment
	intHints, boolHints hints
	// lead is the name of that variable, if there is one.
	lead string
}

// hints are the two arguments of a warm_start.
type hints struct{ names, values []any }

func (r *reducer) hintAt(incumbent model.Assignment) {
	r.incumbent = incumbent
	for x, base := range r.types {
		if base != syntax.Unstated && r.needsTelling(model.Var(x), incumbent[x]) {
			r.hint(r.Model().Name(model.Var(x)), base, incumbent[x] == 1, incumbent[x])
		}
	}
}

// needsTelling leaves out a fixed variable, and a value that would be the first in the file which Gecode cannot read.
func (r *reducer) needsTelling(x model.Var, v model.Value) bool {
	return !r.domains[x].IsSingleton() && (r.Model().Domain(x).IsBounded() || max(v, -v) < math.MaxInt32-1)
}

func (r *reducer) hint(name string, base syntax.Base, truth bool, value model.Value) {
	if base == syntax.BoolType {
		r.boolHints = hints{append(r.boolHints.names, name), append(r.boolHints.values, truth)}
	} else {
		r.intHints = hints{append(r.intHints.names, name), append(r.intHints.values, value)}
	}
}

// introduce declares a Boolean, or an integer over 0 and 1, that is 1 exactly when a comparison holds.
func (r *reducer) introduce(base syntax.Base, meaning model.Linear) string {
	name := fmt.Sprint(r.prefix, len(r.declarations))
	switch {
	case r.isJSON && base == syntax.BoolType:
		r.declarations = append(r.declarations, fmt.Sprintf("\n    %q: {\"type\": \"bool\", \"introduced\": true},", name))
	case r.isJSON:
		r.declarations = append(r.declarations, fmt.Sprintf("\n    %q: {\"type\": \"int\", \"domain\": [[0, 1]], \"introduced\": true},", name))
	case base == syntax.BoolType:
		r.declarations = append(r.declarations, fmt.Sprintf("var bool: %s :: var_is_introduced;\n", name))
	default:
		r.declarations = append(r.declarations, fmt.Sprintf("var 0..1: %s :: var_is_introduced;\n", name))
	}
	if r.incumbent != nil && meaning.Holds(r.incumbent) {
		r.hint(name, base, true, 1)
	} else if r.incumbent != nil {
		r.hint(name, base, false, 0)
	}
	return name
}

// state adds a clause of comparisons.
func (r *reducer) state(anyOf []model.Linear) {
	switch only := anyOf[0]; {
	case len(anyOf) > 1:
		positive, negative := []any{}, []any{}
		for _, c := range anyOf {
			name, isNegated := r.literal(c)
			if isNegated {
				negative = append(negative, name)
			} else {
				positive = append(positive, name)
			}
		}
		r.constrain("bool_clause", positive, negative)
	case len(only.Terms) == 2 && r.types[only.Terms[0].Var] == syntax.BoolType && r.types[only.Terms[1].Var] == syntax.BoolType:
		r.stateOfBooleans(only)
	default:
		r.compare(only)
	}
}

// stateOfBooleans forbids each pair of values that breaks a comparison of two Booleans.
func (r *reducer) stateOfBooleans(c model.Linear) {
	x, y := c.Terms[0], c.Terms[1]
	renumbered := model.Linear{Terms: []model.Term{{Coef: x.Coef, Var: 0}, {Coef: y.Coef, Var: 1}}, Is: c.Is, RHS: c.RHS}
	for _, pair := range []model.Assignment{{0, 0}, {0, 1}, {1, 0}, {1, 1}} {
		if !renumbered.Holds(pair) {
			byValue := [2][]any{{}, {}}
			byValue[pair[0]] = append(byValue[pair[0]], r.Model().Name(x.Var))
			byValue[pair[1]] = append(byValue[pair[1]], r.Model().Name(y.Var))
			r.constrain("bool_clause", byValue[0], byValue[1])
		}
	}
}

// literal returns the Boolean that stands for a comparison, or for its opposite.
func (r *reducer) literal(c model.Linear) (name string, isNegated bool) {
	if x := c.Terms[0]; len(c.Terms) == 1 && r.types[x.Var] == syntax.BoolType {
		renumbered := model.Linear{Terms: []model.Term{{Coef: x.Coef}}, Is: c.Is, RHS: c.RHS}
		if ifFalse := renumbered.Holds(model.Assignment{0}); ifFalse != renumbered.Holds(model.Assignment{1}) {
			return r.Model().Name(x.Var), ifFalse
		}
	}
	switch c.Is {
	case model.NotEqual:
		c.Is, isNegated = model.Equal, true
	case model.AtLeast:
		c.Is, c.RHS, isNegated = model.AtMost, c.RHS-1, true
	default:
	}
	key := fmt.Sprint(c)
	if r.tests[key] == "" {
		r.tests[key] = r.introduce(syntax.BoolType, c)
		r.compare(c, r.tests[key])
	}
	return r.tests[key], isNegated
}

var comparisonNames = map[model.Comparison]string{model.AtMost: "le", model.AtLeast: "le", model.Equal: "eq", model.NotEqual: "ne"}

// compare adds a comparison, which is reified if it is given a Boolean.
func (r *reducer) compare(c model.Linear, reifiedBy ...any) {
	sign := model.Value(1)
	if c.Is == model.AtLeast {
		sign = -1
	}
	var coefs, names []any
	for _, t := range c.Terms {
		coefs, names = append(coefs, sign*t.Coef), append(names, r.integer(t.Var))
	}
	predicate, args := "int_lin_"+comparisonNames[c.Is], []any{coefs, names, sign * c.RHS}
	// These plain forms keep domain consistency in any solver.
	if len(coefs) == 1 && coefs[0] == model.Value(1) {
		predicate, args = "int_"+comparisonNames[c.Is], []any{names[0], sign * c.RHS}
	} else if slices.Equal(coefs, []any{model.Value(1), model.Value(-1)}) && c.RHS == 0 {
		predicate, args = "int_"+comparisonNames[c.Is], names
	}
	if len(reifiedBy) > 0 {
		predicate += "_reif"
	}
	r.constrain(predicate, append(args, reifiedBy...)...)
}

// integer names x, or an integer that equals it if it is a Boolean.
func (r *reducer) integer(x model.Var) string {
	if r.types[x] == syntax.IntType {
		return r.Model().Name(x)
	}
	if r.twins[x] == "" {
		r.twins[x] = r.introduce(syntax.IntType, model.Linear{Terms: []model.Term{{Coef: 1, Var: x}}, Is: model.Equal, RHS: 1})
		r.constrain("bool2int", r.Model().Name(x), r.twins[x])
	}
	return r.twins[x]
}

// warmStarts spells an annotation for each type that has hints.
func (r *reducer) warmStarts(form string) (annotations []string) {
	for _, h := range []hints{r.intHints, r.boolHints} {
		if len(h.names) > 0 {
			annotations = append(annotations, fmt.Sprintf(form, r.spell(h.names), r.spell(h.values)))
		}
	}
	return annotations
}

func (r *reducer) editText(removed []bool) {
	items, solve := r.program.Sources, r.program.Solve.Start
	firstConstraint := solve
	if len(items) > 0 {
		firstConstraint = items[0].Span.Start
	}
	r.insert(firstConstraint, strings.Join(r.declarations, ""))
	for i, item := range items {
		if removed[i] {
			end := item.Span.End + len(";")
			if bytes.HasPrefix(r.source[end:], []byte("\n")) {
				end++
			}
			r.edits = append(r.edits, edit{syntax.Span{Start: item.Span.Start, End: end}, ""})
		}
	}
	r.placeConstraints()
	r.insert(solve+len("solve"), strings.Join(r.warmStarts(" :: warm_start(%s, %s)"), ""))
	if r.lead != "" {
		r.leadText()
	}
}

// editJSON ignores errors, since the source has been parsed before.
func (r *reducer) editJSON(removed []bool) {
	if r.program.Solve.End == 0 {
		r.placeConstraints()
	}
	_ = syntax.EachMember(r.source, syntax.Span{End: len(r.source)}, func(key string, place syntax.Span) error {
		switch text := r.source[place.Start:place.End]; key {
		case "variables":
			r.insert(place.Start+len("{"), strings.Join(r.declarations, ""))
		case "constraints":
			var items []json.RawMessage
			_ = json.Unmarshal(text, &items)
			var kept []string
			for i, item := range items {
				if i >= len(removed) || !removed[i] {
					kept = append(kept, "\n    "+string(item))
				}
			}
			r.edits = append(r.edits, edit{place, "[" + strings.Join(append(kept, r.constraints...), ",") + "\n  ]"})
		case "solve":
			r.edits = append(r.edits, edit{place, r.annotatedJSON(text)})
		}
		return nil
	})
}

func (r *reducer) annotatedJSON(solve []byte) string {
	added := r.warmStarts(`{"id": "warm_start", "args": [%s, %s]}`)
	if len(added) == 0 && r.lead == "" {
		return string(solve)
	}
	var members map[string]json.RawMessage
	var own []json.RawMessage
	_ = json.Unmarshal(solve, &members)
	_ = json.Unmarshal(members["ann"], &own)
	var texts, ids []string
	for _, annotation := range own {
		var call struct{ ID string }
		_ = json.Unmarshal(annotation, &call)
		texts, ids = append(texts, string(annotation)), append(ids, call.ID)
	}
	if r.lead != "" {
		texts = r.leadJSON(texts, ids)
	}
	added = append(added, texts...)
	members["ann"] = json.RawMessage("[" + strings.Join(added, ", ") + "]")
	text, _ := json.Marshal(members)
	return string(text)
}
