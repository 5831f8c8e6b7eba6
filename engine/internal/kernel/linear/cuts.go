package linear

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
)

// Inequality says that the sum of Terms is at most RHS.
type Inequality struct {
	Terms []Term
	RHS   core.Value
}

// mostKeptTerms bounds the memory of the store. Beyond it, an inequality can only fail.
const mostKeptTerms = 1 << 20

// Cuts propagates the inequalities that the LP derives for one use. Each is kept only for as long
// as the inferences that it must be able to explain.
type Cuts struct{ store cutStore }

type cutStore struct {
	id       core.PropagatorID
	cuts     []cut
	terms    []term
	premises []premise
}

type cut struct {
	rhs        core.Value
	start, end int
	level      int
}

// NewCuts returns an empty store on s. Root level only.
func NewCuts(s *core.Solver) *Cuts {
	c := &Cuts{}
	c.store.id = s.Register(&c.store, core.Costly)
	return c
}

// Propagate applies an inequality that holds in every solution. It must name
// each variable once, and pass [Fits].
func (c *Cuts) Propagate(s *core.Solver, terms []Term, rhs core.Value) bool {
	cs := &c.store
	start := len(cs.terms)
	var least core.Value
	for _, t := range terms {
		rhs -= t.Coef * t.X.Offset
		if t.Coef < 0 {
			t.Coef, t.X = -t.Coef, t.X.Neg()
		}
		cs.terms = append(cs.terms, term{coef: t.Coef, v: t.X.Var})
		least += t.Coef * s.Min(t.X.Var)
	}
	id, slack, before := int32(len(cs.cuts)), rhs-least, s.Now()
	cs.cuts = append(cs.cuts, cut{rhs, start, len(cs.terms), s.Level()})
	s.Work += 2 * int64(len(terms))
	if slack < 0 {
		return s.Fail(cs.id.Lazy(2*id + 1))
	}
	for _, t := range cs.terms[start:] {
		if lb := s.Min(t.v); start < mostKeptTerms && t.coef*(-s.Min(t.v.Neg())-lb) > slack &&
			!s.Set(core.Atom{Min: -lb - slack/t.coef, Var: t.v.Neg()}, cs.id.Lazy(2*id)) {
			return false
		}
	}
	if s.Now() == before || s.Level() == 0 {
		cs.terms, cs.cuts = cs.terms[:start], cs.cuts[:id]
	}
	return true
}

// Undo implements [core.Undoer].
func (cs *cutStore) Undo(_ *core.Solver, level int) {
	for n := len(cs.cuts) - 1; n >= 0 && cs.cuts[n].level > level; n-- {
		cs.terms, cs.cuts = cs.terms[:cs.cuts[n].start], cs.cuts[:n]
	}
}

// Propagate does nothing: the store is a propagator only to give reasons.
func (*cutStore) Propagate(*core.Solver) bool { return true }

func (cs *cutStore) Explain(s *core.Solver, data int32, at core.Moment, goal core.Atom, out []core.Atom) []core.Atom {
	c := cs.cuts[data>>1]
	premises, surplus := gather(s, cs.premises[:0], cs.terms[c.start:c.end], c.rhs, at, goal, data&1 == 0)
	// The terms are in no order, and the cheapest to drop must come first. Those that cannot be dropped need no order.
	droppable := 0
	for k, p := range premises {
		if p.coef*p.rise <= surplus {
			premises[k], premises[droppable] = premises[droppable], p
			droppable++
		}
	}
	slices.SortFunc(premises[:droppable], func(a, b premise) int { return cmp.Compare(a.coef*a.rise, b.coef*b.rise) })
	cs.premises = premises
	s.Work += 4 * int64(len(premises))
	return appendLifted(out, premises, surplus)
}
