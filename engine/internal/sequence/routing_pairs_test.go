package sequence_test

import (
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/sequence"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

const (
	day     = 400
	service = 30
)

// courier has pairs of a pickup and its delivery, and then a start and an end for each of two vans.
type courier struct {
	*sample.Maker
	next, starts []model.Var
	legs         []model.Term
}

// newCourier gives each stop an arrival, a start of service and a departure, or else a variable for its wait.
func newCourier(seed uint64, pairs int, hasWaits bool) *courier {
	const vans, room = 2, 2
	visits := 2 * pairs
	n, drawn := visits+2*vans, sample.NewMap(seed, visits+2*vans)
	c := &courier{Maker: drawn.Maker}
	var arrivals, loads, labels []model.Var
	changes := make([]model.Value, n)
	for at := range n {
		next, load, label := model.Range(0, model.Value(n-1)), model.Range(0, room), model.Range(0, vans-1)
		if van := model.Value(at-visits) % vans; at >= visits {
			load, label = model.Range(0, 0), model.Range(van, van)
			if first := model.Value(visits) + (van+1)%vans; at >= visits+vans {
				next = model.Range(first, first)
			}
		} else {
			changes[at] = model.Value(1 - 2*(at/pairs))
		}
		c.next, loads, labels = append(c.next, c.NewVar("", next)), append(loads, c.NewVar("", load)), append(labels, c.NewVar("", label))
		arrivals = append(arrivals, c.NewVar("", model.Range(0, day)))
	}
	c.Require(model.Circuit{Next: c.next})
	look := func(items []model.Value, index model.Var) model.Var {
		x := c.NewHelper("", model.Range(slices.Min(items), slices.Max(items)))
		c.Require(model.Lookup{Items: items, Index: index, Result: x})
		return x
	}
	at := func(items []model.Var, index model.Var, most model.Value) model.Var {
		x := c.NewHelper("", model.Range(0, most))
		c.Require(model.Element{Items: items, Index: index, Result: x})
		return x
	}
	for from, next := range c.next[:visits+vans] {
		leg, departure := model.Term{Coef: 1, Var: look(drawn.Distances[from], next)}, arrivals[from]
		c.legs = append(c.legs, leg)
		if !hasWaits && from < visits {
			start := c.NewVar("", model.Range(0, day))
			departure, c.starts = c.NewVar("", model.Range(0, day)), append(c.starts, start)
			c.Require(sample.Compare(arrivals[from], start, model.AtMost, 0))
			c.Require(sample.Compare(start, departure, model.AtMost, -service))
		}
		travel := sample.Compare(departure, at(arrivals, next, day), model.Equal, 0)
		travel.Terms = append(travel.Terms, leg)
		if hasWaits {
			travel.Terms = append(travel.Terms, model.Term{Coef: 1, Var: c.NewVar("", model.Range(0, day))})
		}
		c.Require(travel)
		loading := sample.Compare(loads[from], at(loads, next, room), model.Equal, 0)
		loading.Terms = append(loading.Terms, model.Term{Coef: 1, Var: look(changes, next)})
		c.Require(loading)
		c.Require(model.Element{Items: labels, Index: next, Result: labels[from]})
		if from < pairs {
			c.Require(sample.Compare(departure, arrivals[from+pairs], model.AtMost, 0))
			c.Require(sample.Compare(labels[from], labels[from+pairs], model.Equal, 0))
		}
	}
	return c
}

func (c *courier) model() *model.Model {
	total := c.NewVar("total", model.Range(0, 2*day))
	c.Require(model.Linear{Terms: append(c.legs, model.Term{Coef: -1, Var: total}), Is: model.Equal})
	c.SetObjective(model.Objective{Sense: model.Minimize, Var: total})
	return sample.Must(&c.Builder)
}

func TestPickupsAndDeliveriesReachTheirOptima(t *testing.T) {
	for seed := range uint64(3) {
		requireOptimum(t, "with times of service", newCourier(seed, 3, false).model())
		requireOptimum(t, "with variables for the waits", newCourier(seed, 3, true).model())
	}
}

// Both vans set out at once, so at their earliest times they always meet at the one dock.
func TestATourThatOnlyLacksAWaitIsProposedForCompletion(t *testing.T) {
	c := newCourier(1, 4, false)
	var dock model.Disjunctive
	for _, start := range c.starts {
		dock.Spans = append(dock.Spans, model.Span{Start: start, Length: c.Const(service)})
	}
	c.Require(dock)
	m := c.model()
	search, seen := sequence.New(shape.Of(m), 1, never), map[string]bool{}
	for range mostSlices {
		p := search.Run(slice)
		if p == nil || !p.IsMiss {
			continue
		}
		kept := m.Edit()
		var order []byte
		for _, x := range p.Given {
			kept.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: x}}, Is: model.Equal, RHS: p.Values[x]})
			order = append(order, byte(p.Values[x]))
		}
		if seen[string(order)] || m.Check(p.Values) == nil {
			t.Fatalf("%v is proposed again, or is a solution as it stands", order)
		}
		seen[string(order)] = true
		if result, err := engine.Solve(t.Context(), sample.Must(kept), engine.Options{}, nil); err == nil && result.Best != nil {
			return
		}
	}
	t.Errorf("none of %d proposals can be completed", len(seen))
}
