package scheduler

import "github.com/croque-solver/croque/engine/internal/portfolio/strategy"

// member is a strategy with its claim on a lane's work.
type member struct {
	strategy.Member
	claim
	promise float64
	// shifts has the work of its last two, in a deterministic solve.
	shifts [2]int64
}

// lane is strategies that take turns, so that it uses one thread at most. Lanes
// compete for the threads, and members for their lane, by the same rule.
type lane struct {
	kind *strategy.Kind
	// name tells it from other lanes of that kind.
	name string
	claim
	members []*member
	clock   float64
	// solver is nil if the members need none. Lanes that share one take turns too.
	solver *sharedSolver
	// ownsThread reserves a thread for it, if each thread has a core.
	ownsThread bool
	favoured   bool
	running    bool
	// shed asks the step that is running to drop learnt clauses first.
	shed bool
	// unfinished is the member that must go on next, if any.
	unfinished *member
	// problem is as the members see it. In a deterministic solve it has their branch of the exchange.
	problem *strategy.Problem
	// setUp and latestShare are for planning its shifts in such a solve.
	setUp       int64
	latestShare float64
}

// sharedSolver is a solver with who may use it next.
type sharedSolver struct {
	*strategy.Solver
	// holder is the lane that is running on it, or has unfinished work on it.
	holder *lane
	// shed asks the next user to drop learnt clauses first.
	shed bool
}

func (l *lane) isAvailable() bool {
	return !l.running && (l.solver == nil || l.solver.holder == nil || l.solver.holder == l)
}

// next returns the member that is due first, or nil if none is ready. The lane must be available.
func (l *lane) next() *member {
	if l.unfinished != nil {
		return l.unfinished
	}
	var next *member
	for _, m := range l.members {
		if m.contend(m.Ready(), l.clock, 0) && (next == nil || m.due < next.due) {
			next = m
		}
	}
	return next
}

func (l *lane) begin(m *member) {
	l.running, l.clock = true, m.due
	if l.solver != nil {
		l.solver.holder, l.solver.Name = l, l.kind.Name
		l.shed, l.solver.shed = l.solver.shed, false
	}
}

// end charges a step to the member and to the lane. Members are not rated against
// each other, as they share what they learn and the one that finds a solution seldom did most for it.
func (l *lane) end(m *member, report step, bestRate float64) {
	m.charge(report, 0)
	m.promise = report.Promise
	for _, other := range l.members {
		report.Promise = max(report.Promise, other.promise)
	}
	l.charge(report, bestRate)
	l.running, l.unfinished = false, nil
	if report.Unfinished {
		l.unfinished = m
	} else if l.solver != nil {
		l.solver.holder = nil
	}
}
