package propagators

import (
	"github.com/croque-solver/croque/engine/internal/core"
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

// NewValueGraph enumerates xs, leaving out the values in except.
func NewValueGraph(s *core.Solver, xs []core.Int, except model.Set) *ValueGraph {
	g := &ValueGraph{}
	numbers := map[core.Value]int32{}
	for _, x := range xs {
		f := s.Enumerate(x)
		valueOf := make([]int32, s.NumRanks(f))
		for rank := range valueOf {
			v := s.RankValue(f, rank)
			if valueOf[rank] = -1; except.Contains(v) || s.IsFalse(s.RankLit(f, rank)) {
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
	started bool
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
	tags := s.Tags(p.id)
	if !p.started {
		p.started, tags = true, identity(len(p.vars))
	}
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
	xs      []core.Int
	except  model.Set
	id      core.PropagatorID
	started bool
}

// DistinctWide is DistinctValues for domains too wide to enumerate, and for
// lists that repeat a variable.
func DistinctWide(s *core.Solver, xs []core.Int, except model.Set) {
	p := &distinctWide{xs: xs, except: except}
	p.id = s.Register(p, core.Cheap)
	for i, x := range xs {
		s.WatchBounds(x, p.id, int32(i))
	}
}

func (p *distinctWide) Propagate(s *core.Solver) bool {
	tags := s.Tags(p.id)
	if !p.started {
		p.started = true
		for i, x := range p.xs {
			if s.Fixed(x) {
				tags = append(tags, int32(i))
			}
		}
	}
	always := s.AtomOf(core.True)
	for _, i := range tags {
		x := p.xs[i]
		s.Work += 2 * int64(len(p.xs))
		for j, other := range p.xs {
			y, taken := x, other
			if s.Fixed(x) {
				y, taken = other, x
			}
			if v := s.Lower(taken); j != int(i) && s.Fixed(taken) && s.Lower(y) <= v && v <= s.Upper(y) &&
				!p.except.Contains(v) && !exclude(s, y, taken, always) {
				return false
			}
		}
	}
	return true
}
