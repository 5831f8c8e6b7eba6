package problem

import (
	"io"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/croque-solver/croque/engine/model"
)

// Narrowed returns a built problem with its domains cut to the given ones, and
// without the pairs and tuples that name a value that is gone.
func (p *CSP) Narrowed(domains []model.Set) *CSP {
	gone := func(name string, v Value) bool {
		_, kept := p.codeIn(domains[p.vars[name]], v)
		return !kept
	}
	narrowed := &CSP{
		Description: p.Description, AllDifferent: p.AllDifferent, Linear: p.Linear, Minimize: p.Minimize, Maximize: p.Maximize, Solutions: p.Solutions,
	}
	for _, domain := range p.Domains {
		domain.Values = without(domain.Values, func(v Value) bool { return gone(domain.Name, v) })
		narrowed.Domains = append(narrowed.Domains, domain)
	}
	narrowed.Ones = without(p.Ones, func(entry [4]Value) bool {
		return gone(entry[0].text, entry[1]) || gone(entry[2].text, entry[3])
	})
	for _, table := range p.Allowed {
		table.Tuples = without(table.Tuples, func(tuple []Value) bool {
			for k, v := range tuple {
				if gone(table.Variables[k], v) {
					return true
				}
			}
			return false
		})
		narrowed.Allowed = append(narrowed.Allowed, table)
	}
	return narrowed
}

func without[T any](list []T, unwanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), unwanted)
}

// Write writes the problem as JSON that [Decode] reads back.
func (p *CSP) Write(w io.Writer) error {
	if err := json.MarshalWrite(w, p, json.Deterministic(true)); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}
