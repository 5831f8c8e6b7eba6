package propagators

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/mincost"
	"github.com/croque-solver/croque/engine/internal/num"
)

// Flow keeps the cost of a flow within a limit, and bounds each arc by its reduced cost (Focacci, Lodi and Milano, 1999).
//
// Any flow costs the least one's plus, for each arc, its reduced cost times its distance from that flow.
// A reason is therefore the bounds at which the arcs with a reduced cost are held.
type Flow struct {
	network *mincost.Network
	// amounts has the view of each arc that is in open. The others have bounds that never change.
	amounts []core.Int
	open    []int32
	// room is the limit, less the cost of the arcs in neither open nor slacks.
	room   core.Value
	slacks []int32
	nodes  int
	focus  core.Focus
	// It runs again once the solver's work is past dueAt, which is pause times the work of its last run away.
	dueAt, pause int64
	atoms        []core.Atom
}

// LeastCostFlow adds that the amounts are a flow on the arcs that costs at most the limit. An arc
// with a constant for its amount keeps its own bounds. It is redundant: it may miss a violation.
func LeastCostFlow(s *core.Solver, supplies []core.Value, arcs []mincost.Arc, amounts []core.Int, limit core.Value, focus core.Focus) *Flow {
	p := &Flow{network: mincost.New(supplies, arcs), amounts: amounts, room: limit, nodes: len(supplies), focus: focus}
	id := s.Register(p, core.Costly)
	for i, x := range amounts {
		if x.Var.Positive() == 0 {
			p.slacks = append(p.slacks, int32(i))
			continue
		}
		p.open = append(p.open, int32(i))
		s.WatchBounds(x, id, core.NoTag)
	}
	return p
}

// longestPause leaves a flow that finds nothing a twentieth of the solver's work.
const longestPause = 20

// Propagate is rationed by work and not by wake-ups, since one run may cost as much as thousands of others.
func (p *Flow) Propagate(s *core.Solver) bool {
	if s.Level() > 0 && (s.Work < p.dueAt || p.focus.Crowded(s)) {
		return true
	}
	work, now := s.Work, s.Now()
	ok := p.filter(s)
	switch {
	case !ok:
		p.pause /= 4
	case s.Now() != now:
		p.pause /= 2
	default:
		p.pause = min(p.pause+1, longestPause)
	}
	p.dueAt = s.Work + (p.pause-1)*(s.Work-work)
	return ok
}

// solve brings the network up to date.
func (p *Flow) solve(s *core.Solver) mincost.Status {
	// A run gives up after about a second at the root, and after a few passes over the arcs above it.
	const rootWork, passes, leastWork = 300_000_000, 50, 100_000
	n := p.network
	for _, i := range p.open {
		if a, lo, hi := &n.Arcs[i], s.Lower(p.amounts[i]), s.Upper(p.amounts[i]); lo != a.Lo || hi != a.Hi {
			n.Bound(i, lo, hi)
		}
	}
	work := leastWork + passes*int64(len(p.open))
	if s.Level() == 0 {
		work = rootWork
		p.dropFixed()
	}
	status := n.Solve(work, s.Stopped)
	s.Work, n.Work = s.Work+n.Work+2*int64(len(p.open)), 0
	return status
}

func (p *Flow) dropFixed() {
	before := len(p.open)
	p.open = slices.DeleteFunc(p.open, func(i int32) bool {
		a := &p.network.Arcs[i]
		if a.Lo == a.Hi {
			p.room -= a.Cost * a.Lo
		}
		return a.Lo == a.Hi
	})
	if len(p.open) < before {
		p.network.DropFixed()
	}
}

func (p *Flow) filter(s *core.Solver) bool {
	switch p.solve(s) {
	case mincost.Unfinished:
		return true
	case mincost.Infeasible:
		return s.Fail(p.becauseOfCut(s))
	default:
	}
	slack := p.room
	for _, arcs := range [2][]int32{p.open, p.slacks} {
		for _, i := range arcs {
			slack -= p.network.Arcs[i].Cost * p.network.Arcs[i].Flow
		}
	}
	s.Work += 2 * int64(len(p.open))
	if slack < 0 {
		p.listHeldBounds(s, -slack-1)
		return s.Fail(s.Because(p.atoms...))
	}
	return p.tighten(s, slack)
}

// held returns an arc's amount, negated if it is held at its upper bound, that bound, and what each unit beyond it costs.
func (p *Flow) held(arc int32) (x core.Int, bound, price core.Value) {
	a := &p.network.Arcs[arc]
	if price = p.network.Reduced(a); price < 0 {
		return p.amounts[arc].Neg(), -a.Flow, -price
	}
	return p.amounts[arc], a.Flow, price
}

// tighten gives all its inferences one reason.
func (p *Flow) tighten(s *core.Solver, slack core.Value) bool {
	// Reasons are stored at each level, so they must stay in proportion to the nodes.
	const atomsPerNode = 16
	var why core.Reason
	hasReason := false
	for _, i := range p.open {
		// A loop is a term beside the flow, such as the total. Raising it at every node would pass for a find.
		a := &p.network.Arcs[i]
		if a.Lo == a.Hi || a.From == a.To && s.Level() > 0 {
			continue
		}
		x, bound, price := p.held(i)
		if num.Product(price, a.Hi-a.Lo) <= slack {
			continue
		}
		if !hasReason {
			p.listHeldBounds(s, 0)
			if len(p.atoms) > atomsPerNode*p.nodes {
				return true
			}
			why, hasReason = s.Because(p.atoms...), true
		}
		if !s.SetUpper(x, bound+slack/price, why) {
			return false
		}
	}
	return true
}

// listHeldBounds lists the bounds that the least cost rests on, but for some that add no more than spare to it.
func (p *Flow) listHeldBounds(s *core.Solver, spare core.Value) {
	p.atoms = p.atoms[:0]
	for _, i := range p.open {
		x, bound, price := p.held(i)
		if added := num.Product(price, bound-s.RootLower(x)); added > spare {
			p.atoms = append(p.atoms, x.AtLeast(bound))
		} else if added > 0 {
			spare -= added
		}
	}
	s.Work += 2 * int64(len(p.open))
}

func (p *Flow) becauseOfCut(s *core.Solver) core.Reason {
	p.atoms = p.atoms[:0]
	for _, i := range p.open {
		a, x := &p.network.Arcs[i], p.amounts[i]
		switch from, to := p.network.IsCutOff(a.From), p.network.IsCutOff(a.To); {
		case from && !to && a.Hi < s.RootUpper(x):
			p.atoms = append(p.atoms, x.AtMost(a.Hi))
		case to && !from && a.Lo > s.RootLower(x):
			p.atoms = append(p.atoms, x.AtLeast(a.Lo))
		}
	}
	s.Work += int64(len(p.open))
	return s.Because(p.atoms...)
}

// Decisions appends the bounds that would fix the open arcs at a flow of least cost: first those that ask
// for flow, of which it returns the number, and then those that deny it. It appends none if it finds no flow.
func (p *Flow) Decisions(s *core.Solver, out []core.Atom) (decisions []core.Atom, asking int) {
	if p.solve(s) != mincost.Solved {
		return out, 0
	}
	p.atoms = p.atoms[:0]
	for _, i := range p.open {
		a := &p.network.Arcs[i]
		if a.From != a.To && a.Flow > a.Lo {
			out, asking = append(out, p.amounts[i].AtLeast(a.Flow)), asking+1
		}
		if a.From != a.To && a.Flow < a.Hi {
			p.atoms = append(p.atoms, p.amounts[i].AtMost(a.Flow))
		}
	}
	s.Work += 2 * int64(len(p.open))
	return append(out, p.atoms...), asking
}
