package formulate

import (
	"maps"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/model"
)

// mostUnrolled bounds the transitions times the length of an automaton that is looked at.
const mostUnrolled = 2_000_000

// addRegular sends one unit of flow through the unrolled automaton.
func (b *builder) addRegular(r model.Regular) {
	xs, known := b.views(r.Vars...)
	size := len(xs) * (len(r.Automaton.Transitions) + r.Automaton.States)
	if b.strength == Light || !known || !b.Shape.Fits(size, mostUnrolled, someRows) || slices.ContainsFunc(xs, func(x core.Int) bool { return !b.hasValueLits(x) }) {
		return
	}
	b.Work += 3 * int64(size)
	domains := make([]model.Set, len(xs))
	for i, x := range xs {
		domains[i] = b.RootDomain(x)
	}
	layers, arcs := unroll(r.Automaton, domains), 0
	for _, layer := range layers {
		arcs += len(layer)
	}
	if !b.Shape.Fits(len(b.Vars)-len(b.columnOf)+arcs, mostHidden, someRows) || !b.hasRoom(4*arcs) {
		return
	}
	first := len(b.Vars)
	for range arcs {
		b.hidden()
	}
	column, arriving := first, map[model.State][]cuts.Affine{r.Automaton.Start: {cuts.Constant(1)}}
	for i, layer := range layers {
		balance, reading := arriving, map[core.Value][]cuts.Affine{}
		arriving = map[model.State][]cuts.Affine{}
		for _, t := range layer {
			flow := cuts.Affine{Term: cuts.Term{Coef: 1, Column: cuts.Column(column)}}
			balance[t.From], arriving[t.To] = append(balance[t.From], flow.Neg()), append(arriving[t.To], flow)
			reading[t.Symbol] = append(reading[t.Symbol], flow)
			column++
		}
		for _, state := range slices.Sorted(maps.Keys(balance)) {
			b.addAll(1, balance[state])
			b.zero()
		}
		for _, symbol := range slices.Sorted(maps.Keys(reading)) {
			b.addAll(1, reading[symbol])
			b.sum.Add(-1, b.truth(b.is(xs[i], symbol)))
			b.zero()
		}
	}
	b.completers = append(b.completers, func(valueOf Valuation, columns []core.Value) {
		markRun(r.Automaton, layers, xs, valueOf, columns[first:])
	})
}

// unroll returns, for each place, the transitions that lie on a run from the start to acceptance.
func unroll(a *model.Automaton, domains []model.Set) [][]model.Transition {
	layers := make([][]model.Transition, len(domains))
	live, next := make([]bool, a.States), make([]bool, a.States)
	live[a.Start] = true
	for i, domain := range domains {
		clear(next)
		for _, t := range a.Transitions {
			if live[t.From] && domain.Contains(t.Symbol) {
				layers[i], next[t.To] = append(layers[i], t), true
			}
		}
		live, next = next, live
	}
	clear(live)
	for _, state := range a.Accepting {
		live[state] = true
	}
	for i := len(layers) - 1; i >= 0; i-- {
		layers[i] = slices.DeleteFunc(layers[i], func(t model.Transition) bool { return !live[t.To] })
		clear(live)
		for _, t := range layers[i] {
			live[t.From] = true
		}
	}
	return layers
}

// markRun sets to 1 the flows along one accepting run on a solution's word.
func markRun(a *model.Automaton, layers [][]model.Transition, xs []core.Int, valueOf Valuation, flows []core.Value) {
	word := make([]model.Set, len(xs))
	for i, x := range xs {
		word[i] = model.SetOf(valueOf(x))
	}
	state := a.Start
	for i, useful := range unroll(a, word) {
		k := slices.IndexFunc(layers[i], func(t model.Transition) bool { return t.From == state && slices.Contains(useful, t) })
		if k < 0 {
			return
		}
		flows[k] = 1
		state, flows = layers[i][k].To, flows[len(layers[i]):]
	}
}
