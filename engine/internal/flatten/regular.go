package flatten

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/model"
)

// postRegular unrolls the automaton into layers, keeps what lies on a path from
// the start to acceptance, and gives each state and each edge a Boolean. Unit
// propagation on these clauses is domain consistent (Abío et al., 2016), and
// learning can speak of states.
func (b *builder) postRegular(r model.Regular) {
	xs := b.ints(r.Vars)
	layers, accepted := b.unroll(r.Automaton, xs)
	if !accepted {
		b.AddClause()
		return
	}
	current := map[model.State]core.Lit{r.Automaton.Start: core.True}
	for i, layer := range layers {
		current = b.postLayer(xs[i], layer, current, i == len(layers)-1)
	}
}

// unroll returns each position's useful transitions, ordered by their two states.
func (b *builder) unroll(a *model.Automaton, xs []core.Int) ([][]model.Transition, bool) {
	leaving := make([][]model.Transition, a.States)
	for _, t := range a.Transitions {
		leaving[t.From] = append(leaving[t.From], t)
	}
	layers := make([][]model.Transition, len(xs))
	reached := []model.State{a.Start}
	for i, x := range xs {
		domain := b.RootDomain(x)
		var next []model.State
		for _, state := range reached {
			for _, t := range leaving[state] {
				if domain.Contains(t.Symbol) {
					layers[i], next = append(layers[i], t), append(next, t.To)
				}
			}
		}
		slices.Sort(next)
		reached = slices.Compact(next)
	}
	useful := map[model.State]bool{}
	for _, state := range a.Accepting {
		useful[state] = true
	}
	for i := len(xs) - 1; i >= 0; i-- {
		layers[i] = slices.DeleteFunc(layers[i], func(t model.Transition) bool { return !useful[t.To] })
		slices.SortStableFunc(layers[i], func(s, t model.Transition) int {
			return cmp.Or(cmp.Compare(s.From, t.From), cmp.Compare(s.To, t.To))
		})
		clear(useful)
		for _, t := range layers[i] {
			useful[t.From] = true
		}
	}
	return layers, useful[a.Start]
}

// bundle is the transitions between two states of neighbouring layers.
type bundle struct {
	from, to model.State
	symbols  []core.Value
}

func bundles(layer []model.Transition, last bool) []bundle {
	var all []bundle
	for _, t := range layer {
		if last {
			t.To = 0 // all accepting states are one
		}
		if n := len(all) - 1; n < 0 || all[n].from != t.From || all[n].to != t.To {
			all = append(all, bundle{from: t.From, to: t.To})
		}
		all[len(all)-1].symbols = append(all[len(all)-1].symbols, t.Symbol)
	}
	return all
}

// postLayer returns the literals of the next layer's states.
func (b *builder) postLayer(x core.Int, layer []model.Transition, states map[model.State]core.Lit, last bool) map[model.State]core.Lit {
	edges := bundles(layer, last)
	var targets []model.State
	var symbols []core.Value
	entering, reading := map[model.State][]core.Lit{}, map[core.Value][]core.Lit{}
	for _, t := range layer {
		symbols = append(symbols, t.Symbol)
	}
	alphabet := model.SetOf(symbols...)
	b.member(core.True, x, alphabet)
	b.enumerateUpTo(x, largeDomain)

	var leaving []core.Lit
	for k, e := range edges {
		firstOut, lastOut := k == 0 || edges[k-1].from != e.from, k == len(edges)-1 || edges[k+1].from != e.from
		taken := states[e.from]
		if !firstOut || !lastOut {
			taken = b.NewBool()
			b.AddClause(taken.Not(), states[e.from])
		}
		if leaving = append(leaving, taken); lastOut {
			b.AddClause(append(leaving, states[e.from].Not())...)
			leaving = leaving[:0]
		}
		reads := []core.Lit{taken.Not()}
		for _, v := range e.symbols {
			reads, reading[v] = append(reads, b.equals(x, v)), append(reading[v], taken)
		}
		b.AddClause(reads...)
		if entering[e.to] == nil {
			targets = append(targets, e.to)
		}
		entering[e.to] = append(entering[e.to], taken)
	}
	for v := range alphabet.Values() {
		b.AddClause(append(reading[v], b.equals(x, v).Not())...)
	}
	next := make(map[model.State]core.Lit, len(targets))
	for _, state := range targets {
		next[state] = b.or(entering[state]...)
	}
	if len(targets) == 1 {
		b.AddClause(next[targets[0]])
	}
	return next
}
