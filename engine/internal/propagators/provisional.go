package propagators

import "github.com/croque-solver/croque/engine/internal/core"

// Provisional is a set of precedences x + gap <= y and of literals that can be replaced
// at the root. All hold under one guard, which is retired with them, so the clauses learnt
// from them stay true. A neighbourhood search keeps the order of a schedule or a tour this way.
type Provisional struct {
	id    core.PropagatorID
	guard core.Lit
	views []core.Int // each variable, then its negation
	arcs  [][]precedenceArc
	facts []core.Lit
	// retired holds the old guards, oldest first. They serve again once no clause holds them.
	retired []retiredGuard
}

type retiredGuard struct {
	guard           core.Lit
	simplifications int64 // of the solver, by then
}

type precedenceArc struct {
	gap core.Value
	to  int32
}

// NewProvisional returns an empty set over the given variables.
func NewProvisional(s *core.Solver, xs []core.Int) *Provisional {
	p := &Provisional{guard: core.False, arcs: make([][]precedenceArc, 2*len(xs))}
	p.id = s.Register(p, core.Immediate)
	for _, x := range xs {
		p.views = append(p.views, x, x.Neg())
	}
	for i, x := range p.views {
		s.WatchLower(x, p.id, int32(i))
	}
	return p
}

// Open returns a fresh guard for what is added next. Root level only.
func (p *Provisional) Open(s *core.Solver) core.Lit {
	if len(p.retired) > 0 && p.retired[0].simplifications < s.Simplifications {
		p.guard, p.retired = p.retired[0].guard, p.retired[1:]
		s.Reopen(p.guard)
		return p.guard
	}
	p.guard = s.NewBool()
	s.WatchTrue(p.guard, p.id, int32(len(p.views)))
	return p.guard
}

// Add requires that variable i, plus the gap, is at most variable j. The arcs
// must not form a cycle.
func (p *Provisional) Add(i, j int, gap core.Value) {
	p.arcs[2*i] = append(p.arcs[2*i], precedenceArc{gap, int32(2 * j)})
	p.arcs[2*j+1] = append(p.arcs[2*j+1], precedenceArc{gap, int32(2*i + 1)})
}

// Assert requires a literal.
func (p *Provisional) Assert(l core.Lit) { p.facts = append(p.facts, l) }

// Close drops what was added and makes its guard false. Root level only.
func (p *Provisional) Close(s *core.Solver) {
	s.AddClause(p.guard.Not())
	p.retired = append(p.retired, retiredGuard{p.guard, s.Simplifications})
	p.facts = p.facts[:0]
	for i := range p.arcs {
		p.arcs[i] = p.arcs[i][:0]
	}
}

// Propagate implements [core.Propagator].
func (p *Provisional) Propagate(s *core.Solver) bool {
	tags := s.Tags(p.id)
	if !s.IsTrue(p.guard) {
		return true
	}
	for _, tag := range tags {
		from, to := int(tag), int(tag)+1
		if from == len(p.views) {
			from, to = 0, from
			for _, l := range p.facts {
				if !imply(s, s.AtomOf(l), s.AtomOf(p.guard)) {
					return false
				}
			}
		}
		for i := from; i < to; i++ {
			lb := s.Lower(p.views[i])
			s.Work += int64(len(p.arcs[i]))
			for _, arc := range p.arcs[i] {
				if !imply(s, p.views[arc.to].AtLeast(lb+arc.gap), s.AtomOf(p.guard), p.views[i].AtLeast(lb)) {
					return false
				}
			}
		}
	}
	return true
}
