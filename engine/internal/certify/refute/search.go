package refute

import (
	"errors"
	"math"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/certify/proof"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// workBetweenLooks is about a millisecond: how long the search runs without asking whether to stop.
	workBetweenLooks = 200_000
	workOfDecision   = 10
	// A restart comes when the glue of the last few dozen clauses passes that of the last few thousand by a margin.
	recentWeight, lastingWeight, restartMargin = 1.0 / 32, 1.0 / 4096, 1.1
	shortestRun                                = 50
	// Clauses are reduced after firstReduction conflicts, and each later wait is longer by reductionGrowth.
	firstReduction, reductionGrowth = 2000, 300
)

// ErrExcluded says that a solution of the model has no extension to one of the encoding.
var ErrExcluded = errors.New("the encoding excludes a solution")

// Goal says what a search is for.
type Goal struct {
	// Solution, if set, is one of the model. The search extends it, and then looks only for better ones.
	Solution model.Assignment
	// Climbs has the search raise the bound on the cost step by step, which pays if it will be stopped.
	Climbs bool
	// Enough is a bound on the cost at which the search may end.
	Enough value
}

// search is the state of [Solver.Run].
type search struct {
	*Solver
	Goal
	stopped func() bool
	best    model.Assignment
	// guided counts the variables that are known to have their values in the solution that is being extended.
	guided int
	// hasLeapt is set once [search.leap] has been tried, and isLeaping for as long as its levels stand.
	hasLeapt, isLeaping bool

	recentGlue, lastingGlue  float64
	restartedAt, reduceAt    int64
	simplifiedAt, simplified int64 // the work and the length of the trail then
	restarts                 int64
	climb
	turns
}

// Run searches until it has shown all that there is to show, or is stopped.
// It reports false if it has nothing to show: no solution, no refutation and no bound.
func (s *Solver) Run(goal Goal, stopped func() bool) (c proof.Conclusion, concludes bool, err error) {
	r := &search{Solver: s, Goal: goal, stopped: stopped, reduceAt: firstReduction, simplified: none}
	if err := r.run(); err != nil {
		return c, false, err
	}
	c = proof.Conclusion{Solution: r.best, Refuted: s.contradiction != 0, Step: s.contradiction}
	cost, optimises := s.system.Cost()
	if optimises && !c.Refuted {
		c.Bound = s.root[cost]
		c.Step = s.asRow(lit{X: cost, Min: c.Bound})
	}
	return c, optimises || c.Refuted || r.best != nil, nil
}

func (r *search) run() error {
	for lookAt := int64(0); r.contradiction == 0; {
		if r.work >= lookAt {
			lookAt = r.work + workBetweenLooks
			if r.stopped() {
				return nil
			}
		}
		if failure, failed := r.propagate(lookAt); failed {
			r.fail(failure)
			continue
		}
		switch {
		case !r.isSettled():
		case r.level() > 0 && r.isTimeToRestart():
			r.backtrack(0)
			r.restartedAt, r.guided = r.Conflicts, 0
			r.restarts++
		case r.level() == 0 && r.tidy():
		case r.level() == 0 && r.hasEnough():
			return nil
		case r.level() == 0 && r.Solution != nil && !r.hasLeapt:
			r.leap()
		case r.relax():
		default:
			switch l, found := r.choose(); {
			case found && r.isFalse(l):
				return ErrExcluded
			case found:
				r.work += workOfDecision
				r.decide(l)
			case !r.keepSolution():
				return nil
			}
		}
	}
	if r.Solution != nil {
		return ErrExcluded
	}
	return nil
}

// leap decides all of the solution before anything is propagated. One by one, each value might move all the bounds along a chain.
func (r *search) leap() {
	r.hasLeapt, r.isLeaping = true, true
	for l, found := r.guide(); found && !r.isFalse(l); l, found = r.guide() {
		r.decide(l)
	}
}

func (r *search) fail(failure reason) {
	// No level of a leap is at its fixpoint, so none may be jumped back to.
	if r.isLeaping && r.level() > 0 {
		r.backtrack(0)
		r.isLeaping, r.guided = false, 0
		return
	}
	glue := float64(r.learn(failure))
	r.recentGlue += (glue - r.recentGlue) * recentWeight
	r.lastingGlue += (glue - r.lastingGlue) * max(lastingWeight, 1/float64(r.Conflicts))
	r.records[r.style].gain += math.Exp2(-glue)
	r.guided = 0
}

func (r *search) hasEnough() bool {
	cost, optimises := r.system.Cost()
	return optimises && r.Solution == nil && r.lower[cost] >= r.Enough
}

func (r *search) isTimeToRestart() bool {
	isStuck := r.Conflicts-r.restartedAt >= shortestRun && r.recentGlue > restartMargin*r.lastingGlue
	return isStuck || r.Conflicts >= r.reduceAt || r.isTurnOver()
}

// isTurnOver waits for a conflict, so that a long descent is not begun again and again.
func (r *search) isTurnOver() bool {
	return r.Solution == nil && r.work >= r.turnEnd && r.Conflicts > r.conflictsAtTurn
}

// tidy does what is due at the root, and reports whether it did anything.
func (r *search) tidy() bool {
	// Simplifying costs about as much as this for each clause and row, and gets a tenth of the work at most.
	const workPerItem = 400
	size := int64(len(r.clauses.clauses) + len(r.rows.rows))
	isDue := r.simplified == none || r.work-r.simplifiedAt > workPerItem*size || r.best != nil && r.simplifiedAt == 0
	switch {
	case isDue && int64(len(r.trail)) > r.simplified:
		r.simplified = int64(len(r.trail))
		if r.Solution == nil {
			r.simplifiedAt = r.work
		}
		r.simplifyRows()
		r.simplifyClauses()
		r.findHulls()
	case r.Conflicts >= r.reduceAt:
		r.reduceClauses()
		r.reduceAt = r.Conflicts + firstReduction + reductionGrowth*int64(r.reductions)
	case r.isTurnOver():
		r.nextTurn()
	default:
		return false
	}
	return true
}

// guide returns a bound of the solution that is being extended, unless all of them hold.
func (r *search) guide() (l lit, found bool) {
	for ; r.guided < len(r.Solution); r.guided++ {
		x, v := encode.ViewOf(model.Var(r.guided)), r.Solution[r.guided]
		for _, l := range []lit{{X: x, Min: v}, {X: x.Negated(), Min: -v}} {
			if !r.isTrue(l) {
				return l, true
			}
		}
	}
	return lit{}, false
}

// choose returns the next decision, unless all variables are fixed.
func (r *search) choose() (l lit, found bool) {
	if l, found := r.guide(); found {
		return l, true
	}
	if cost, optimises := r.system.Cost(); optimises && (r.Climbs || r.style == fromBelow) && r.Solution == nil && r.level() == 0 {
		if l := r.aim(cost); !r.isTrue(l) {
			return l, true
		}
	}
	if l, found := r.styled(); found {
		return l, true
	}
	return r.mostActive()
}

// keepSolution takes the values of the variables, and reports whether a better solution is to be looked for.
func (r *search) keepSolution() bool {
	r.best, r.Solution, r.isLeaping = make(model.Assignment, r.system.NumVars()), nil, false
	for x := range r.best {
		r.best[x] = r.lower[2*x]
	}
	r.backtrack(0)
	r.steerTo(r.best)
	cost, optimises := r.system.Cost()
	if optimises {
		better := encode.Row{Guard: r.system.Always, Terms: []term{{Coef: 1, X: cost}}, Max: cost.In(r.best) - 1}
		r.attachRow(r.newRow(better, r.log.Improvement()))
	}
	return optimises
}

// climb sets targets for the cost, which are further above its bound the sooner the last was refuted.
type climb struct {
	target, stride value
	since          int64 // the conflict at which the target was set
}

// aim returns the literal that the cost is within the target.
func (r *search) aim(cost view) lit {
	// A stride is too short if it takes less than a part of all conflicts so far, and too long if it takes as many again.
	const quickPart, fewestConflicts = 8, 1000
	spent, bound := r.Conflicts-r.since, r.lower[cost]
	switch {
	case r.stride == 0:
		r.stride = 1
	case r.target < bound && spent <= (r.Conflicts+fewestConflicts)/quickPart:
		r.stride = min(2*r.stride, r.upper(cost)-bound+1)
	case r.target < bound:
	case spent > r.since+fewestConflicts && r.stride > 1:
		r.stride /= 2
	default:
		return lit{X: cost, Min: r.target + 1}.Not()
	}
	r.target, r.since = min(bound+r.stride, r.Enough)-1, r.Conflicts
	return lit{X: cost, Min: r.target + 1}.Not()
}
