package problem

import (
	"maps"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Sum gives the coefficient of each variable, by name.
type Sum map[string]int64

// Row limits a sum. It needs at least one of its limits.
type Row struct {
	Sum     Sum    `json:"sum" doc:"The coefficient of each variable, whose values must all be integers."`
	AtLeast *int64 `json:"at_least,omitempty"`
	AtMost  *int64 `json:"at_most,omitempty"`
	Equals  *int64 `json:"equals,omitempty"`
}

func (p *CSP) postLinear(b *model.Builder) error {
	for i, row := range p.Linear {
		field := item("linear", i)
		if row.Sum == nil {
			return missing(field + ".sum")
		}
		if row.AtLeast == nil && row.AtMost == nil && row.Equals == nil {
			return faultf(field, "give at_least, at_most or equals")
		}
		terms, _, err := p.terms(b, field+".sum", row.Sum)
		if err != nil {
			return err
		}
		limit := func(is model.Comparison, rhs *int64) {
			if rhs != nil {
				// The sum is within ±maxInteger, so a limit further out says no more.
				linear := model.Linear{Terms: terms, Is: is, RHS: model.Value(min(max(*rhs, -maxInteger-1), maxInteger+1))}
				b.Add(model.Constraint{Relation: linear, Origin: model.Origin{Label: field}})
			}
		}
		limit(model.AtLeast, row.AtLeast)
		limit(model.AtMost, row.AtMost)
		limit(model.Equal, row.Equals)
	}
	return nil
}

func (p *CSP) postObjective(b *model.Builder) error {
	field, sense, sum := "minimize", model.Minimize, p.Minimize
	if p.Maximize != nil {
		field, sense, sum = "maximize", model.Maximize, p.Maximize
	}
	switch {
	case sum == nil:
		return nil
	case p.Minimize != nil && p.Maximize != nil:
		return faultf(field, "give minimize or maximize, but not both")
	case p.Solutions != nil:
		return faultf("solutions", "a problem with an objective has one answer, the best")
	}
	terms, values, err := p.terms(b, field, sum)
	if err != nil {
		return err
	}
	objective := b.NewHelper("objective", values)
	definition := model.Linear{Terms: append(terms, model.Term{Coef: -1, Var: objective}), Is: model.Equal}
	b.Add(model.Constraint{Relation: definition, Origin: model.Origin{Label: field}})
	b.SetObjective(model.Objective{Sense: sense, Var: objective})
	return nil
}

// terms returns a sum in the model's terms, with the range of its values.
func (p *CSP) terms(b *model.Builder, field string, sum Sum) (terms []model.Term, values model.Set, err error) {
	var lo, hi model.Value
	var magnitude float64
	for _, name := range slices.Sorted(maps.Keys(sum)) {
		x, known := p.vars[name]
		if !known {
			return nil, nil, faultf(field, "%q is not a variable in domains", name)
		}
		coef, domain := model.Value(sum[name]), b.Domain(x)
		if domain.IsEmpty() {
			continue
		}
		if domain.Max() >= p.firstText {
			return nil, nil, faultf(field, "%q has the value %v, which cannot be added up", name, p.Value(domain.Max()))
		}
		if magnitude += math.Abs(float64(coef)) * float64(max(1, -domain.Min(), domain.Max())); magnitude > maxInteger {
			return nil, nil, faultf(field, "the sum may lie beyond ±2^53")
		}
		lo, hi = lo+min(coef*domain.Min(), coef*domain.Max()), hi+max(coef*domain.Min(), coef*domain.Max())
		terms = append(terms, model.Term{Coef: coef, Var: x})
	}
	return terms, model.Range(lo, hi), nil
}

// LimitObjective adds a row that keeps the objective within a range.
func (p *CSP) LimitObjective(lo, hi model.Value) {
	row := Row{Sum: p.Minimize, AtLeast: new(int64(lo)), AtMost: new(int64(hi))}
	if p.Maximize != nil {
		row.Sum = p.Maximize
	}
	p.Linear = append(slices.Clip(p.Linear), row)
}
