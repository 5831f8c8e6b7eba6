package probe

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// This file finds out whether the cost has a limit.

// AsGoodAs returns the values of an objective that are no worse than a cutoff.
func AsGoodAs(sense model.Sense, cutoff model.Value) model.Set {
	if sense == model.Maximize {
		return model.Range(cutoff, model.Infinity)
	}
	return model.Range(-model.Infinity, cutoff)
}

// withLimit returns the model under the cutoff. One without an objective is given its budget as one.
func (t *tiers) withLimit() (*model.Model, error) {
	m := t.uncut
	if t.opts.Cutoff != nil {
		b := m.Edit()
		b.Restrict(m.Objective().Var, AsGoodAs(m.Objective().Sense, *t.opts.Cutoff))
		return b.Build()
	}
	if m.Objective().Sense != model.Satisfy {
		return m, nil
	}
	s := shape.Of(m)
	for _, row := range s.Budgets() {
		lo, hi, fits := rangeOf(m, row.Terms)
		if onlyCounts := hi-lo <= model.Value(len(row.Terms)); !fits || onlyCounts {
			continue
		}
		if row.Is == model.AtMost {
			return t.minimising(row)
		}
		if total, isNamed := s.Total(row); isNamed {
			b, objective := m.Edit(), model.Objective{Sense: model.Minimize, Var: total}
			if slices.Contains(row.Terms, model.Term{Coef: 1, Var: total}) {
				objective.Sense = model.Maximize
			}
			b.SetObjective(objective)
			return b.Build()
		}
	}
	return m, nil
}

// minimising gives the model the sum of one of its rows as an objective.
func (t *tiers) minimising(row model.Linear) (*model.Model, error) {
	b := t.uncut.Edit()
	total := b.NewHelper("", model.Range(-model.Infinity, row.RHS))
	b.Require(model.Linear{Terms: append(slices.Clip(row.Terms), model.Term{Coef: -1, Var: total}), Is: model.Equal})
	b.SetObjective(model.Objective{Sense: model.Minimize, Var: total})
	if known := t.opts.Witness; known != nil {
		var sum model.Value
		for _, term := range row.Terms {
			sum += term.Coef * known[term.Var]
		}
		t.opts.Witness = append(slices.Clip(known), sum)
	}
	return b.Build()
}

// largestSum keeps the sums of this file far from overflow.
const largestSum = 1 << 50

// rangeOf returns the least and the greatest value of a sum, unless they are too large.
func rangeOf(m *model.Model, terms []model.Term) (lo, hi model.Value, fits bool) {
	for _, t := range terms {
		a, b := num.Product(t.Coef, m.Domain(t.Var).Min()), num.Product(t.Coef, m.Domain(t.Var).Max())
		if lo, hi = lo+min(a, b), hi+max(a, b); max(num.Abs(a), num.Abs(b), -lo, hi) > largestSum {
			return 0, 0, false
		}
	}
	return lo, hi, true
}

func (t *tiers) hasCost() bool {
	objective := t.rewritten.Model.Objective()
	return objective.Sense != model.Satisfy && !t.leftOut[objective.Var]
}

// hasBudget reports whether the cost is under a cutoff, or may be less than its terms can add up to.
func (t *tiers) hasBudget() bool {
	if !t.hasCost() || t.opts.Cutoff != nil {
		return t.hasCost()
	}
	m := t.rewritten.Model
	cost, ceiling := shape.Of(m).Cost(), m.Domain(m.Objective().Var).Max()
	if m.Objective().Sense == model.Maximize {
		ceiling = -m.Domain(m.Objective().Var).Min()
	}
	_, most, fits := rangeOf(m, cost.Terms)
	return fits && ceiling < cost.Offset+most
}

// isTight reports whether the cost is under a cutoff, or under a limit that is near enough to its bound to be taken for one.
func (t *tiers) isTight() bool {
	const near = 0.25
	if !t.hasCost() || t.opts.Cutoff != nil {
		return t.hasCost()
	}
	lo, hi := t.Lower(t.Cost), t.Upper(t.Cost)
	return float64(hi-lo) <= near*float64(max(-lo, hi))
}
