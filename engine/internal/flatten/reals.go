package flatten

import (
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
)

// settler has the reals judged once their integers are fixed. Until then only the LP speaks for them.
type settler struct {
	system *reals.System
	xs     []core.Int
	cost   core.Int
	stop   *atomic.Bool
	id     core.PropagatorID
	// fixed counts the first of xs that are fixed, and one more once they have been judged.
	fixed uint64
	// deferredAt is one more than the node at which it last let the LP go first.
	deferredAt int64
	values     []core.Value
}

func (b *builder) postReals(r reals.Relation) {
	b.uses(InPropagators)
	p := &settler{system: r.System, xs: b.ints(r.Vars), stop: b.stop}
	if r.Costs != nil {
		p.cost = b.intOf(r.Cost)
	}
	p.id, b.settler = b.Register(p, core.Costly), p
	for _, x := range p.xs {
		b.WatchFixed(x, p.id, core.NoTag)
	}
}

// AreRealsSettled reports whether the model has reals, and they have been given their best values at this node.
func (p *Problem) AreRealsSettled() bool {
	return p.settler != nil && p.settler.fixed > uint64(len(p.settler.xs))
}

// Propagate implements [core.Propagator].
func (p *settler) Propagate(s *core.Solver) bool {
	next := int(p.fixed)
	for next < len(p.xs) && s.Fixed(p.xs[next]) {
		next++
	}
	s.SetWord(&p.fixed, uint64(next))
	if next != len(p.xs) {
		return true
	}
	// The LP refutes most leaves sooner, and for shorter reasons.
	if node := s.Decisions + s.Conflicts + 1; node != p.deferredAt {
		p.deferredAt = node
		s.Wake(p.id)
		return true
	}
	p.values = p.values[:0]
	for _, x := range p.xs {
		p.values = append(p.values, s.Lower(x))
	}
	verdict := p.system.Settle(p.values, p.stop)
	if s.Work += verdict.Work; s.Stopped() {
		return true
	}
	var reason []core.Atom
	for _, j := range verdict.Blamed {
		reason = append(reason, p.xs[j].AtLeast(p.values[j]), p.xs[j].AtMost(p.values[j]))
	}
	if !verdict.IsFeasible {
		return s.Fail(s.Because(reason...))
	}
	s.SetWord(&p.fixed, uint64(next+1))
	return p.system.Costs == nil || s.SetLower(p.cost, verdict.Cost, s.Because(reason...))
}
