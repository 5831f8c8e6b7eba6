package propagators

import (
	"math/bits"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// ValueGraph is the bipartite graph between enumerated variables and their values.
type ValueGraph struct {
	vars []core.Finite
	// valueOf gives, by variable and rank, the number of the value, or -1 for one
	// that may repeat.
	valueOf [][]int32
	// Takers has, for each value, the literals that give it to a variable.
	Takers [][]core.Lit
}

// NumVars returns the number of variables.
func (g *ValueGraph) NumVars() int { return len(g.vars) }

// NewValueGraph enumerates xs, leaving out the values in except.
func NewValueGraph(s *core.Solver, xs []core.Int, except model.Set) *ValueGraph {
	g := &ValueGraph{}
	numbers := map[core.Value]int32{}
	for _, x := range xs {
		f := s.Enumerate(x)
		valueOf := make([]int32, s.NumRanks(f))
		for rank := range valueOf {
			v := s.RankValue(f, rank)
			valueOf[rank] = -1
			if except.Contains(v) || s.IsFalse(s.RankLit(f, rank)) {
				continue
			}
			number, known := numbers[v]
			if !known {
				number = int32(len(g.Takers))
				numbers[v], g.Takers = number, append(g.Takers, nil)
			}
			valueOf[rank] = number
			g.Takers[number] = append(g.Takers[number], s.RankLit(f, rank))
		}
		g.vars, g.valueOf = append(g.vars, f), append(g.valueOf, valueOf)
	}
	return g
}

// IsPermutation reports whether every value must be taken.
func (g *ValueGraph) IsPermutation() bool { return len(g.Takers) == len(g.vars) }

type distinctValues struct {
	*ValueGraph
	id      core.PropagatorID
	changed changedItems
}

// DistinctValues adds all-different by value: a fixed variable's value leaves
// the other domains. The graph's variables must be different variables.
func DistinctValues(s *core.Solver, g *ValueGraph) {
	p := &distinctValues{ValueGraph: g}
	p.id = s.Register(p, core.Immediate)
	for i, f := range g.vars {
		s.WatchFixed(f.Int, p.id, int32(i))
	}
}

func (p *distinctValues) Propagate(s *core.Solver) bool {
	tags := p.changed.tags(s, p.id, len(p.vars))
	for _, i := range tags {
		f := p.vars[i]
		if !s.Fixed(f.Int) {
			continue
		}
		rank, _ := s.Rank(f, s.Lower(f.Int))
		taken := s.RankLit(f, rank)
		if value := p.valueOf[i][rank]; value >= 0 && s.IsTrue(taken) {
			s.Work += int64(len(p.Takers[value]))
			for _, l := range p.Takers[value] {
				if l != taken && !s.Assign(l.Not(), core.Implied(taken)) {
					return false
				}
			}
		}
	}
	return true
}

type distinctWide struct {
	xs     []core.Int
	except model.Set
	id     core.PropagatorID
	// holder remembers, by the low bits of a value, the variables that were last
	// fixed to such a value, as a chain through next. Stale links are skipped.
	holder []int32
	next   []int32
	filed  []core.Value // the value under which each variable is chained
	isNew  bool
	window window
}

const noHolder = -1

// DistinctWide is DistinctValues for domains too wide to enumerate, and for
// lists that repeat a variable. It keeps the bounds off the values that are taken.
func DistinctWide(s *core.Solver, xs []core.Int, except model.Set, focus core.Focus) {
	p := &distinctWide{
		xs: xs, window: newWindow(xs, focus.Over(len(xs))), except: except, isNew: true, holder: slices.Repeat([]int32{noHolder}, 2<<bits.Len(uint(len(xs)))),
		next: make([]int32, len(xs)), filed: slices.Repeat([]core.Value{num.Beyond}, len(xs)),
	}
	p.id = s.Register(p, core.Cheap)
	for i, x := range xs {
		s.WatchBounds(x, p.id, int32(i))
	}
}

func (p *distinctWide) chain(v core.Value) *int32 { return &p.holder[int(v^v>>16)&(len(p.holder)-1)] }

// file moves variable i to the chain of its value.
func (p *distinctWide) file(i int32, v core.Value) {
	if p.filed[i] != num.Beyond {
		link := p.chain(p.filed[i])
		for *link != i {
			link = &p.next[*link]
		}
		*link = p.next[i]
	}
	p.filed[i], p.next[i], *p.chain(v) = v, *p.chain(v), i
}

func (p *distinctWide) Propagate(s *core.Solver) bool {
	tags := s.Tags(p.id)
	if p.isNew {
		p.isNew, tags = false, identity(len(p.xs))
	}
	always := s.AtomOf(core.True)
	for k, i := range tags {
		if p.window.focus.Crowded(s) || s.Stopped() {
			return p.propagateInFocus(s, tags[k:])
		}
		x := p.xs[i]
		s.Work += 4
		if s.Fixed(x) {
			if !p.take(s, i) {
				return false
			}
			continue
		}
		for _, v := range [2]core.Value{s.Lower(x), s.Upper(x)} {
			if j := p.holderOf(s, v, i); j != noHolder && !exclude(s, x, p.xs[j], always) {
				return false
			}
		}
	}
	return true
}

// holderOf returns a variable other than i that has taken v, or noHolder.
func (p *distinctWide) holderOf(s *core.Solver, v core.Value, i int32) int32 {
	for j := *p.chain(v); j != noHolder; j = p.next[j] {
		if taken := p.xs[j]; j != i && s.Fixed(taken) && s.Lower(taken) == v && !p.except.Contains(v) {
			return j
		}
	}
	return noHolder
}

// propagateInFocus checks the variables that have become fixed, and filters a few others.
func (p *distinctWide) propagateInFocus(s *core.Solver, changed []int32) bool {
	for _, i := range changed {
		if x, v := p.xs[i], s.Lower(p.xs[i]); s.Fixed(x) && !p.except.Contains(v) {
			if j := p.holderOf(s, v, i); j != noHolder {
				return s.Fail(s.Because(x.AtLeast(v), x.AtMost(v), p.xs[j].AtLeast(v), p.xs[j].AtMost(v)))
			}
			p.file(i, v)
		}
	}
	s.Work += int64(4 * len(changed))
	return p.window.filter(s, func(i int) bool {
		return leap(s, p.id, i, p.xs[i], func(v core.Value) bool { return p.holderOf(s, v, int32(i)) != noHolder })
	})
}

// Explain implements [core.Explainer] for leaps.
func (p *distinctWide) Explain(s *core.Solver, data int32, at core.Moment, goal core.Atom, out []core.Atom) []core.Atom {
	lo, hi, start := leapt(s, p.xs[data>>1], int(data&1), at, goal)
	return appendFixed(s, p.xs, lo, hi, at, append(out, start))
}

// take removes the value of a fixed variable from the others.
func (p *distinctWide) take(s *core.Solver, i int32) bool {
	v, always := s.Lower(p.xs[i]), s.AtomOf(core.True)
	if p.except.Contains(v) {
		return true
	}
	p.file(i, v)
	s.Work += int64(len(p.xs))
	for j, y := range p.xs {
		if j != int(i) && s.Lower(y) <= v && v <= s.Upper(y) && !exclude(s, y, p.xs[i], always) {
			return false
		}
	}
	return true
}
