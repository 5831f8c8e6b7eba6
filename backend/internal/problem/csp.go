package problem

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// CSP is the general problem: finite domains and constraints given as data.
type CSP struct {
	Description  string     `json:"description,omitempty" doc:"Free text, in place of the comments that JSON lacks."`
	Domains      Domains    `json:"domains" doc:"The values of each variable: integers, strings or both."`
	Ones         [][4]Value `json:"ones,omitempty" doc:"Forbidden pairs, each as variable, value, variable, value."`
	Allowed      []Table    `json:"allowed,omitempty" doc:"Tables of allowed tuples."`
	AllDifferent [][]string `json:"all_different,omitempty" doc:"Groups of variables that take different values."`
	Linear       []Row      `json:"linear,omitempty" doc:"Limits on sums."`
	Minimize     Sum        `json:"minimize,omitzero" doc:"The objective to minimise, as the coefficient of each variable."`
	Maximize     Sum        `json:"maximize,omitzero" doc:"The objective to maximise, in place of minimize."`
	Solutions    *int       `json:"solutions,omitempty" minimum:"0" doc:"How many solutions to find, or 0 for all. The default is 1."`

	// Set by Build. An integer stands for itself in the model, and the strings
	// take the codes that follow the greatest integer.
	vars      map[string]model.Var
	texts     []string
	textCodes map[string]model.Value
	firstText model.Value
}

// Table lists the tuples that some variables may take.
type Table struct {
	Variables []string  `json:"variables" minItems:"1"`
	Tuples    [][]Value `json:"tuples" doc:"Each tuple has one value for each variable."`
}

// Variables implements [Problem].
func (p *CSP) Variables() int { return len(p.Domains) }

// Build implements [Problem]. A constraint may name only values of the
// domains, since any other is more likely a slip than a constraint that is
// meant to do nothing.
func (p *CSP) Build() (*model.Model, error) {
	if p.Domains == nil {
		return nil, missing("domains")
	}
	if p.Solutions != nil && *p.Solutions < 0 {
		return nil, faultf("solutions", "give a positive number, or 0 for all")
	}
	var b model.Builder
	p.declare(&b)
	for _, post := range []func(*model.Builder) error{p.postOnes, p.postAllowed, p.postAllDifferent, p.postLinear, p.postObjective} {
		if err := post(&b); err != nil {
			return nil, err
		}
	}
	return b.Build()
}

func (p *CSP) declare(b *model.Builder) {
	p.vars, p.textCodes = map[string]model.Var{}, map[string]model.Value{}
	p.texts, p.firstText = nil, 0
	for _, domain := range p.Domains {
		for _, v := range domain.Values {
			if !v.isText {
				p.firstText = max(p.firstText, model.Value(v.integer)+1)
			}
		}
	}
	for _, domain := range p.Domains {
		codes := make([]model.Value, len(domain.Values))
		for i, v := range domain.Values {
			var known bool
			codes[i], known = p.Code(v)
			if !known {
				codes[i] = p.firstText + model.Value(len(p.texts))
				p.textCodes[v.text], p.texts = codes[i], append(p.texts, v.text)
			}
		}
		p.vars[domain.Name] = b.NewVar(domain.Name, model.SetOf(codes...))
	}
}

// Code returns what stands for v in the built model. It is false for a string
// of no domain, and for an integer above every domain.
func (p *CSP) Code(v Value) (model.Value, bool) {
	if v.isText {
		code, known := p.textCodes[v.text]
		return code, known
	}
	return model.Value(v.integer), model.Value(v.integer) < p.firstText
}

// Value is the inverse of [CSP.Code].
func (p *CSP) Value(code model.Value) Value {
	if code >= p.firstText {
		return Value{text: p.texts[code-p.firstText], isText: true}
	}
	return Value{integer: int64(code)}
}

func (p *CSP) codeIn(domain model.Set, v Value) (model.Value, bool) {
	code, known := p.Code(v)
	return code, known && domain.Contains(code)
}

// postOnes gathers the forbidden pairs into one table for each two variables.
func (p *CSP) postOnes(b *model.Builder) error {
	var scopes [][2]model.Var
	cells := map[[2]model.Var][]model.Value{}
	for i, entry := range p.Ones {
		var scope [2]model.Var
		var codes [2]model.Value
		for side := range scope {
			name, v := entry[2*side], entry[2*side+1]
			var known bool
			scope[side], known = p.vars[name.text]
			if !known || !name.isText {
				return faultf(item("ones", i, 2*side), "%v is not a variable in domains", name)
			}
			codes[side], known = p.codeIn(b.Domain(scope[side]), v)
			if !known {
				return faultf(item("ones", i, 2*side+1), "%v is not in the domain of %v", v, name)
			}
		}
		if scope[0] > scope[1] {
			slices.Reverse(scope[:])
			slices.Reverse(codes[:])
		}
		if cells[scope] == nil {
			scopes = append(scopes, scope)
		}
		cells[scope] = append(cells[scope], codes[:]...)
	}
	for _, scope := range scopes {
		table := model.Table{Vars: scope[:], Cells: cells[scope], Forbidden: true}
		b.Add(model.Constraint{Relation: table, Origin: model.Origin{Label: "ones"}})
	}
	return nil
}

func (p *CSP) postAllowed(b *model.Builder) error {
	for i, table := range p.Allowed {
		field := item("allowed", i)
		if len(table.Variables) == 0 {
			return faultf(field+".variables", "at least one variable is required")
		}
		if table.Tuples == nil {
			return missing(field + ".tuples")
		}
		vars, err := p.lookUp(field+".variables", table.Variables)
		if err != nil {
			return err
		}
		var cells []model.Value
		for j, tuple := range table.Tuples {
			if len(tuple) != len(vars) {
				return faultf(item(field+".tuples", j), "expected %d values, one for each variable", len(vars))
			}
			for k, v := range tuple {
				code, known := p.codeIn(b.Domain(vars[k]), v)
				if !known {
					return faultf(item(field+".tuples", j, k), "%v is not in the domain of %q", v, table.Variables[k])
				}
				cells = append(cells, code)
			}
		}
		b.Add(model.Constraint{Relation: model.Table{Vars: vars, Cells: cells}, Origin: model.Origin{Label: field}})
	}
	return nil
}

func (p *CSP) postAllDifferent(b *model.Builder) error {
	for i, names := range p.AllDifferent {
		field := item("all_different", i)
		vars, err := p.lookUp(field, names)
		if err != nil {
			return err
		}
		b.Add(model.Constraint{Relation: model.AllDifferent{Vars: vars}, Origin: model.Origin{Label: field}})
	}
	return nil
}

func (p *CSP) lookUp(field string, names []string) ([]model.Var, error) {
	vars := make([]model.Var, len(names))
	for i, name := range names {
		var known bool
		vars[i], known = p.vars[name]
		if !known {
			return nil, faultf(item(field, i), "%q is not a variable in domains", name)
		}
	}
	return vars, nil
}

// Solution returns the value of each variable, by name.
func (p *CSP) Solution(values model.Assignment) any {
	named := make(map[string]Value, len(p.Domains))
	for x, domain := range p.Domains {
		named[domain.Name] = p.Value(values[x])
	}
	return named
}
