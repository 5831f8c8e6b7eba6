package backend

import (
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// probeReport is the JSON form of what probing proved.
type probeReport struct {
	Status   string                `json:"status" enum:"UNSAT,UNKNOWN" doc:"UNSAT if probing refuted the instance."`
	Complete bool                  `json:"complete" doc:"False if a limit ended probing before its fixpoint."`
	Domains  map[string][]any      `json:"domains" doc:"The values left to each variable of a /csp body, and to a symbolic variable. For any other, ranges [low, high], with null for an open end. Empty if refuted."`
	Removed  map[engine.Tier]int64 `json:"removed" doc:"The values that each tier removed."`
	Skipped  map[string]int        `json:"skipped,omitempty" doc:"Constraints that deduced nothing, by predicate."`
	Before   float64               `json:"values_before" doc:"Values of the bounded decision variables before probing."`
	After    float64               `json:"values_after" doc:"Values of the same variables afterwards."`
	Seconds  float64               `json:"seconds"`
	Why      *explanation          `json:"why,omitempty"`
}

// decisionNames ranges over the variables that the modeller would recognise: the
// outputs by the names that the file shows, then the other decision variables.
func decisionNames(inst instance) iter.Seq2[string, model.Var] {
	return func(yield func(string, model.Var) bool) {
		m := inst.model()
		shown := make([]bool, m.NumVars())
		if file, hasOutputs := inst.(flatZincInstance); hasOutputs {
			for name, x := range file.OutputNames() {
				if shown[x] = true; !yield(name, x) {
					return
				}
			}
		}
		for x := range model.Var(m.NumVars()) {
			if !shown[x] && !m.IsHelper(x) && !yield(m.Name(x), x) {
				return
			}
		}
	}
}

func (p *probed) report() *probeReport {
	r := &probeReport{
		Status: "UNSAT", Complete: p.Complete || p.Refuted, Domains: map[string][]any{}, Removed: map[engine.Tier]int64{},
		Skipped: p.skipped(), Seconds: p.elapsed.Seconds(), Why: p.why,
	}
	r.Before, r.After, _ = p.count()
	for _, tier := range p.Removed {
		r.Removed[tier.Tier] = tier.Removed
	}
	if !p.Refuted {
		r.Status = "UNKNOWN"
		for name, x := range decisionNames(p.instance) {
			r.Domains[name] = p.list(x)
		}
	}
	return r
}

func (p *probed) list(x model.Var) []any {
	var list []any
	domain := p.Domains[x]
	if _, isInteger := spell(p.instance, x, domain.Min()).(model.Value); !isInteger {
		for v := range domain.Values() {
			list = append(list, spell(p.instance, x, v))
		}
		return list
	}
	end := func(v model.Value) any {
		if v == model.Infinity || v == -model.Infinity {
			return nil
		}
		return v
	}
	for _, part := range domain {
		list = append(list, [2]any{end(part.Lo), end(part.Hi)})
	}
	return list
}

func (p *probed) skipped() map[string]int {
	if file, relaxes := p.instance.(flatZincInstance); relaxes {
		return file.Skipped()
	}
	return nil
}

// count sums the domain sizes of the decision variables that were bounded, and
// counts those that probing fixed.
func (p *probed) count() (before, after float64, fixed int) {
	m := p.instance.model()
	for x := range model.Var(m.NumVars()) {
		declared := m.Domain(x)
		if m.IsHelper(x) || declared.IsEmpty() {
			continue
		}
		bounded := declared.Min() != -model.Infinity && declared.Max() != model.Infinity
		if bounded {
			before += float64(declared.Size())
		}
		if bounded && !p.Refuted {
			after += float64(p.Domains[x].Size())
		}
		if !p.Refuted && p.Domains[x].IsSingleton() && !declared.IsSingleton() {
			fixed++
		}
	}
	return before, after, fixed
}

func (p *probed) summarize(w io.Writer) {
	var text strings.Builder
	before, after, fixed := p.count()
	if p.Refuted {
		fmt.Fprintf(&text, "refuted in %.3f s: the instance has no solution\n", p.elapsed.Seconds())
	} else {
		fmt.Fprintf(&text, "removed %.0f of %.0f values (%.1f%%) and fixed %d variables in %.3f s\n",
			before-after, before, 100*(before-after)/max(before, 1), fixed, p.elapsed.Seconds())
	}
	for _, tier := range p.Removed {
		if tier.Removed > 0 {
			fmt.Fprintf(&text, "  %-15s %d\n", tier.Tier, tier.Removed)
		}
	}
	if !p.Complete && !p.Refuted {
		text.WriteString("stopped at a limit, so more might be removed\n")
	}
	if skipped := p.skipped(); len(skipped) > 0 {
		text.WriteString("carried through without deduction:\n")
		for _, name := range slices.Sorted(maps.Keys(skipped)) {
			fmt.Fprintf(&text, "  %-15s %d\n", printable(name), skipped[name])
		}
	}
	_, _ = io.WriteString(w, text.String())
}
