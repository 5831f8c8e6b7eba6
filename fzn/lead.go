package fzn

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// Guidance is how a written file tells the next solver of a solution.
type Guidance uint8

// The ways.
const (
	ByBoth Guidance = iota
	ByWarmStart
	// ByLead is for a solver that follows search annotations. It first decides a new variable, the
	// lead. At 1 that gives every other its value in the solution, and at 2 it asks nothing.
	ByLead
)

// addLead ties the variables to the lead, each by an element constraint of which it is both the second item and the
// result. That needs no further variable and no bound, and is gone from the solver once the lead is 2.
func (r *reducer) addLead(solution model.Assignment, items []Source) {
	r.lead = r.prefix + "LEAD"
	form := "var 1..2: %s;\n"
	if r.isJSON {
		form = "\n    %q: {\"type\": \"int\", \"domain\": [[1, 2]]},"
	}
	r.declarations = append(r.declarations, fmt.Sprintf(form, r.lead))
	follows := map[model.Var]bool{}
	for _, item := range items {
		// A half-reified constraint does not determine its Boolean.
		if item.DefinesHelper && !strings.Contains(item.Text, "_imp") {
			follows[item.Helper] = true
		}
	}
	isOpen := func(x model.Var) bool { return !r.domains[x].IsSingleton() }
	for _, d := range r.program.Declared {
		switch {
		case d.Base == syntax.SetType:
			if !d.Set.Where(isOpen).IsEmpty() {
				r.tie("set", d.Name, d.Set.Where(func(x model.Var) bool { return solution[x] == 1 }))
			}
		case !r.needsTelling(d.Var, solution[d.Var]) || follows[d.Var]:
		case d.Base == syntax.BoolType:
			r.tie("bool", d.Name, solution[d.Var] == 1)
		default:
			r.tie("int", d.Name, solution[d.Var])
		}
	}
	if r.guidance == ByBoth {
		r.intHints = hints{append(r.intHints.names, r.lead), append(r.intHints.values, 1)}
	}
}

func (r *reducer) tie(kind, name string, value any) {
	r.constrain("array_var_"+kind+"_element", r.lead, []any{value, name}, name)
}

// solveTokens matches the strings, comments, names and parentheses of a solve item.
var solveTokens = regexp.MustCompile(`"(?:\\.|[^"\\])*"|%.*|(?s:/\*.*?\*/)|\w+|[()]`)

// leadText puts the lead's phase at the start of each search annotation, since several have no order.
func (r *reducer) leadText() {
	phase, item := fmt.Sprintf("int_search([%s], input_order, indomain_min, complete)", r.lead), r.program.Solve
	depth, searches := 0, 0
	var name syntax.Span
	for _, place := range solveTokens.FindAllIndex(r.source[item.Start:item.End], -1) {
		token := syntax.Span{Start: item.Start + place[0], End: item.Start + place[1]}
		switch r.source[token.Start] {
		case '"', '%', '/':
		case '(':
			depth++
		case ')':
			depth--
			if depth == 0 && isSearch(string(r.source[name.Start:name.End])) {
				r.insert(name.Start, "seq_search(["+phase+", ")
				r.insert(token.End, "])")
				searches++
			}
		default:
			if depth == 0 {
				name = token
			}
		}
	}
	if searches == 0 {
		r.insert(item.Start+len("solve"), " :: "+phase)
	}
}

// leadJSON is [reducer.leadText] for the annotations of the JSON form.
func (r *reducer) leadJSON(annotations []string, ids []string) []string {
	phase := fmt.Sprintf(`{"id": "int_search", "args": [[%q], "input_order", "indomain_min", "complete"]}`, r.lead)
	searches := 0
	for i, id := range ids {
		if isSearch(id) {
			annotations[i] = fmt.Sprintf(`{"id": "seq_search", "args": [[%s, %s]]}`, phase, annotations[i])
			searches++
		}
	}
	if searches == 0 {
		return append(annotations, phase)
	}
	return annotations
}

func isSearch(annotation string) bool { return strings.HasSuffix(annotation, "_search") }
