package strategy

import (
	"sync"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/internal/search/lns"
	"github.com/croque-solver/croque/engine/model"
)

// sharedLayout builds the model's layout for the first LNS that needs it.
type sharedLayout func() *lns.Layout

// newSharedLayout returns nil if the model has too few decisions for LNS. The solver must be loaded.
func newSharedLayout(s *Solver) sharedLayout {
	decisions, p := lns.DecisionsOf(s.Searcher), s.loader.Problem
	if !decisions.Usable() {
		return nil
	}
	return sync.OnceValue(func() *lns.Layout { return lns.NewLayout(p.Unbroken, decisions) })
}

// mover steps from solution to solution by neighbourhoods, within a solver of the whole model.
type mover struct {
	solver *Solver
	layout sharedLayout
	lns    *lns.LNS
	// current is the solution that it stands on, and stuck counts the steps since its cost changed.
	current *exchange.Solution
	stuck   int64
}

// run repeats a step until it gains or the budget is used.
func (m *mover) run(budget int64, step func() (gained bool)) Report {
	s := m.solver
	if !s.load() {
		return Report{}
	}
	start := s.Work
	if m.lns == nil {
		s.Backtrack(0)
		m.lns = lns.New(s.Searcher, m.layout(), s.costTerms())
	}
	gained := false
	for !gained && s.Work-start < budget && s.Sync() {
		gained = step()
	}
	return Report{Work: s.Work - start, Gained: gained}
}

// move searches one neighbourhood for a cost of at most limit, and reports whether it found a new best solution.
func (m *mover) move(limit core.Value) (gained bool) {
	s := m.solver
	m.stuck++
	outcome := m.lns.Step(m.current.Values, s.Cost.AtMost(limit), limit >= m.current.Cost)
	var fall model.Value
	if outcome == search.Solved {
		found := s.solution(exchange.FromLNS)
		s.flush()
		gained = s.gains.publish(s.loader.Exchange, found)
		fall = m.current.Cost - found.Cost
		if fall != 0 {
			m.stuck = 0
		}
		m.current = found
		s.steerTo(found)
	} else {
		s.conclude(outcome, exchange.FromLNS)
	}
	m.lns.Finish(fall)
	return gained
}

// rankChance is the share of the steps that ask for a gain in a heavy rank of the cost.
const rankChance = 0.3

// descent returns a limit below the current cost.
func (m *mover) descent() core.Value {
	s, cost := m.solver, m.current.Cost
	if leaps := s.rankLeaps(m.current); len(leaps) > 0 && s.Rand.Float64() < rankChance {
		return cost - leaps[max(s.Rand.IntN(len(leaps)), s.Rand.IntN(len(leaps)))]
	}
	return cost - min(m.lns.Leap(), (cost-s.Lower(s.Cost)+1)/2)
}

type solverLNS struct {
	mover
	// origin is the best solution that it came from, and steps counts from there.
	origin *exchange.Solution
	steps  int64
}

// LNS searches neighbourhoods within a solver of the whole model. If it is alone on the solver it
// may leave the best solution: sideways when it stalls, and uphill when that does not help either.
var LNS = &Kind{
	Name: "LNS", Methods: method.LNS, Needs: AnySolver, SetUp: wholeSetUp, ProvesNothing: true,
	// With reals, keeping each value would cost a linear program.
	suits: func(s *Setting) bool { return hasNeighbourhoods(s) && !s.HasReals },
	build: func(s *Setting, seat Seat) []Member {
		if isShared := seat.Solver == s.first || seat.IsTight && CoreGuided.AppliesIn(s); !isShared {
			seat.Solver.admits = nearSolutions
		}
		return sole(s.newLNS(seat.Solver))
	},
}

func hasNeighbourhoods(s *Setting) bool { return s.layout != nil }

func (s *Setting) newLNS(solver *Solver) Strategy {
	return &solverLNS{mover: mover{solver: solver, layout: s.layout}}
}

const (
	// stuckSteps is how long a plateau is searched before going uphill.
	stuckSteps = 100
	// sidewaysEvery leaves most steps of a stalled search asking for a gain.
	sidewaysEvery = 3
)

func (l *solverLNS) Ready() bool { return !l.solver.released && l.solver.loader.Exchange.Best() != nil }

func (l *solverLNS) Step(budget int64) Report { return l.run(budget, l.searchNeighbourhood) }

func (l *solverLNS) searchNeighbourhood() (gained bool) {
	if best := l.solver.seen; l.origin != best {
		l.origin, l.current, l.steps, l.stuck = best, best, 0, 0
	}
	l.steps++
	return l.move(l.limit())
}

// limit returns the highest cost that the next step accepts.
func (l *solverLNS) limit() core.Value {
	s, current := l.solver, l.current.Cost
	switch {
	case s.admits == betterSolutions:
	case l.stuck >= stuckSteps:
		room := float64(s.Upper(s.Cost) - s.seen.Cost)
		return max(current, s.seen.Cost+1+core.Value(room*s.Rand.Float64()*s.Rand.Float64()))
	case l.lns.Stalled() && l.steps%sidewaysEvery == 0:
		return current
	}
	return l.descent()
}
