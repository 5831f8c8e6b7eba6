package presolve

import (
	"fmt"
	"slices"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/model"
)

func isInfinite(v model.Value) bool { return v == model.Infinity || v == -model.Infinity }

func openEnds(s model.Set) int {
	ends := 0
	for _, bound := range [2]model.Value{s.Min(), s.Max()} {
		if isInfinite(bound) {
			ends++
		}
	}
	return ends
}

func outOfRange(s model.Set) bool { return s.Min() < -core.MaxValue || s.Max() > core.MaxValue }

// An open end is first clipped well beyond the model's own numbers, yet near
// enough that sums stay in machine words.
const (
	narrowestClip = 1 << 32
	clipHeadroom  = 1 << 10
)

// clip makes every domain finite. The modeller's variables go first, since the
// helpers' bounds then usually follow.
func (p *state) clip(result *Result) error {
	if p.infeasible || !slices.ContainsFunc(p.domains, outOfRange) {
		return nil
	}
	if p.Relax {
		p.leaveOutUnbounded(result)
		return nil
	}
	limit := min(core.MaxValue, max(narrowestClip, core.Product(clipHeadroom, p.largestNumber())))
	if p.WidestClip {
		limit = max(limit, core.MaxValue/4/p.heaviestRow())
	}
	for _, helpers := range [2]bool{false, true} {
		used := p.usedVars()
		for i, domain := range p.domains {
			x := model.Var(i)
			if p.parents[x] != x || !outOfRange(domain) || !helpers && p.source.IsHelper(x) || domain.IsSingleton() && !used[x] {
				continue
			}
			lo, hi := -core.MaxValue, core.MaxValue
			if isInfinite(domain.Min()) {
				lo = -limit
			}
			if isInfinite(domain.Max()) {
				hi = limit
			}
			if domain.Intersect(model.Range(lo, hi)).IsEmpty() {
				return fmt.Errorf("%s needs a value in %v, beyond the solver's range of ±2^61", p.describe(x), domain)
			}
			p.confine(x, lo, hi)
			result.Clipped, result.ClippedAt = append(result.Clipped, x), limit
		}
		if !helpers {
			if p.simplifyAll(); p.infeasible {
				break
			}
		}
	}
	return nil
}

func (p *state) leaveOutUnbounded(result *Result) {
	for i := range p.constraints {
		if c := &p.constraints[i]; c.Relation != nil {
			p.refresh(c)
			if slices.ContainsFunc(c.AppendVars(nil), func(x model.Var) bool { return outOfRange(p.domains[x]) }) {
				c.Relation = nil
			}
		}
	}
	for x, domain := range p.domains {
		if p.parents[x] == model.Var(x) && outOfRange(domain) {
			result.LeftOut = append(result.LeftOut, model.Var(x))
			p.domains[x] = nearZero(domain)
		}
	}
}

// nearZero returns the value of a domain that is nearest to 0, or about.
func nearZero(domain model.Set) model.Set {
	if above := domain.Intersect(model.Range(0, model.Infinity)); !above.IsEmpty() {
		return model.SetOf(above.Min())
	}
	return model.SetOf(domain.Max())
}

func (p *state) describe(x model.Var) string {
	if domain := p.source.Domain(x); domain.IsSingleton() {
		return "a constant"
	}
	return "variable " + p.source.Name(x)
}

// usedVars marks the variables that the solver will have to compute with.
func (p *state) usedVars() []bool {
	used := make([]bool, len(p.domains))
	for _, c := range p.constraints {
		if c.Relation != nil {
			p.vars = c.AppendVars(p.vars[:0])
			for _, x := range p.vars {
				used[p.find(x)] = true
			}
		}
	}
	if objective := p.source.Objective(); objective.Sense != model.Satisfy {
		used[p.find(objective.Var)] = true
	}
	return used
}

func (p *state) largestNumber() model.Value {
	var largest model.Value
	for _, domain := range p.domains {
		for _, bound := range [2]model.Value{domain.Min(), domain.Max()} {
			if !isInfinite(bound) {
				largest = max(largest, bound, -bound)
			}
		}
	}
	for _, c := range p.constraints {
		if r, isLinear := c.Relation.(model.Linear); isLinear {
			largest = max(largest, r.RHS, -r.RHS)
		}
	}
	return largest
}

// heaviestRow returns the greatest total weight of a linear constraint, at least 2.
// A clip that keeps rows in machine words keeps their cycles detectable.
func (p *state) heaviestRow() model.Value {
	heaviest := model.Value(2)
	for _, c := range p.constraints {
		if r, isLinear := c.Relation.(model.Linear); isLinear {
			var weight model.Value
			for _, t := range r.Terms {
				weight = min(weight+min(max(t.Coef, -t.Coef), core.MaxValue), core.MaxValue)
			}
			heaviest = max(heaviest, weight)
		}
	}
	return heaviest
}
