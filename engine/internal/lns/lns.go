// Package lns is large-neighbourhood search: it keeps most of the best solution
// and searches the rest, with learning, for a few conflicts.
//
// The kept values are decisions, not constraints, so everything learnt is true
// of the whole problem and no solver is ever rebuilt. A value that the bound on
// the objective has ruled out is simply left free.
package lns

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/linear"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// neighbourhood is one way to choose what to free, with its record so far.
type neighbourhood struct {
	// choose frees about that many variables.
	choose func(count int)
	// keepsOrder frees every start time, but keeps the order of the tasks not chosen.
	keepsOrder bool
	// inputsOnly also frees every variable that is a function of others.
	inputsOnly bool
	// careful keeps values one at a time, and frees those that propagation refuses.
	// The others keep all at once, which is several times cheaper.
	careful bool
	share   float64 // of the variables to free
	record
}

// LNS runs neighbourhoods on one searcher.
type LNS struct {
	*search.Searcher
	vars           []search.Variable
	numberOf       map[core.Var]int // by positive variable
	values         []core.Value     // in the solution that is being improved
	free           []bool
	derived        []bool
	freed          int
	order          []int
	neighbourhoods []*neighbourhood
	last           *neighbourhood
	repairs        []*repair
	lastRepair     *repair
	graph          *graph
	schedule       *schedule
	// sinceGain counts the steps since the last improvement.
	sinceGain int64
	usualFall float64
}

// New returns a search over the model's own variables. costs are the variables
// of the objective's terms, in ascending order, and terms are their views.
func New(s *search.Searcher, costs []model.Var, terms []linear.Term) *LNS {
	l := &LNS{Searcher: s, vars: s.Primary, numberOf: map[core.Var]int{}}
	if s.Phased > 1 {
		l.vars = s.Primary[:s.Phased]
	}
	for i, x := range l.vars {
		l.numberOf[x.Var.Positive()], l.order = i, append(l.order, i)
	}
	l.values, l.free = make([]core.Value, len(l.vars)), make([]bool, len(l.vars))
	l.graph = newGraph(l, costs)
	choosers := []func(int){l.atRandom, l.inWindows, l.byValue, l.graph.grow}
	if len(costs) > 2 {
		choosers = append(choosers, l.graph.growFromCost)
	}
	if relax := s.Model.Strategy().Relax; len(relax.Vars) > 0 {
		choosers = append(choosers, func(int) { l.asAnnotated(relax) })
	}
	if circuits := l.circuits(); len(circuits) > 0 {
		choosers = append(choosers, func(count int) { l.alongRoute(circuits, count) })
	}
	// Keeping a derived value pins its inputs. Whether that helps depends on the
	// model, so the bandit is offered both.
	derived := l.markDerived()
	for _, choose := range choosers {
		l.neighbourhoods = append(l.neighbourhoods, &neighbourhood{choose: choose, share: firstShare, inputsOnly: derived < len(l.vars)-3})
	}
	for _, choose := range []func(int){l.atRandom, l.graph.grow} {
		l.neighbourhoods = append(l.neighbourhoods, &neighbourhood{choose: choose, share: firstShare, careful: true})
	}
	if l.schedule = newSchedule(l); l.schedule != nil {
		for _, choose := range []func(int){l.atRandom, l.schedule.timeWindow, l.graph.grow} {
			l.neighbourhoods = append(l.neighbourhoods, &neighbourhood{choose: choose, share: firstShare, keepsOrder: true})
		}
	}
	for _, family := range l.families() {
		for _, byValue := range []bool{false, true} {
			l.neighbourhoods = append(l.neighbourhoods, &neighbourhood{choose: l.within(family, byValue), share: firstShare})
		}
	}
	l.repairs = newRepairs(s, l.vars, terms)
	return l
}

// Usable reports whether there are enough variables to keep some and free others.
func (l *LNS) Usable() bool { return len(l.vars) > 3 }

const (
	baseConflicts = 16
	fallWeight    = 0.1
	firstShare    = 0.15
	// leapSteps is how many fruitless steps end the leaps.
	leapSteps = 4
	// stallSteps is how many fruitless steps add baseConflicts to the limit.
	stallSteps = 150
)

// Leap returns how much the next step should ask for. Mostly that is any gain at
// all, but while gains come easily it is at times one of the usual size or more,
// since a first solution is seldom the best of its neighbourhood.
func (l *LNS) Leap() core.Value {
	if l.sinceGain > leapSteps || l.Rand.IntN(2) == 0 {
		return 1
	}
	return 1 + core.Value(min(4*l.usualFall*l.Rand.Float64()*l.Rand.Float64(), float64(core.MaxValue)))
}

// Stalled reports whether the last steps have found nothing.
func (l *LNS) Stalled() bool { return l.sinceGain > 2*int64(len(l.neighbourhoods)) }

// Step searches one neighbourhood of the searcher's target for a solution that
// meets the bound. The solver must be at the root's fixpoint, and [LNS.Finish]
// must follow once the outcome has been used. A sideways step, whose bound the
// target itself meets, does not steer towards the target.
func (l *LNS) Step(bound core.Atom, sideways bool) search.Outcome {
	n, r, start := pick(l.Rand, l.neighbourhoods), pick(l.Rand, l.repairs), l.Work
	for i, x := range l.vars {
		l.values[i], _ = l.TargetValue(x.Int)
	}
	clear(l.free)
	l.freed = 0
	n.choose(max(2, int(n.share*float64(len(l.vars))+l.Rand.Float64())))
	l.Work += 10 * int64(len(l.vars))

	outcome := search.Blocked
	keep := core.True
	if n.keepsOrder {
		keep = l.schedule.keepOrder()
	}
	if l.keepValues(n, bound, l.AtomOf(keep)) {
		if l.Guided = !sideways && r.guided; sideways {
			l.nudge()
		}
		outcome = l.Run(search.Episode{Brancher: r.brancher, Floor: l.Level(), Conflicts: baseConflicts * (1 + l.sinceGain/stallSteps)})
		l.Guided = true
	}
	n.charge(l.Work - start)
	r.charge(l.Work - start)
	// The size settles where about half the searches finish.
	switch change := 1 + max(0.05, 0.5/math.Sqrt(n.calls)); outcome {
	case search.Paused:
		// If keeping every input does not settle the rest, it was not derived after all.
		if n.share /= change; n.share < 1/float64(len(l.vars)) && n.inputsOnly {
			n.share, n.inputsOnly = firstShare, false
		}
		n.share = max(n.share, 1/float64(len(l.vars)))
	case search.Blocked:
		n.share = min(n.share*change, (1+n.share)/2, 0.95)
	default:
	}
	l.last, l.lastRepair = n, r
	return outcome
}

// Finish goes back to the root, and credits the step with what the cost fell by.
func (l *LNS) Finish(fall core.Value) {
	l.Backtrack(0)
	if l.last.keepsOrder {
		l.schedule.precedences.Close(l.Solver)
	}
	if l.sinceGain++; fall > 0 {
		// Costs have no unit, so a fall is measured against the recent ones.
		l.usualFall += (float64(fall) - l.usualFall) * fallWeight
		gain := math.Sqrt(float64(fall) / l.usualFall)
		l.sinceGain = 0
		l.last.gain += gain
		l.lastRepair.gain += gain
	}
}

// nudge moves one open variable off its value, so that the same solution is not found again.
func (l *LNS) nudge() {
	for _, i := range l.order {
		if x, v := l.vars[i].Int, l.values[i]; !l.Fixed(x) {
			if is, known := l.ValueLit(x, v); known {
				l.Suggest(l.AtomOf(is.Not()))
			} else if !l.Suggest(x.AtMost(v - 1)) {
				l.Suggest(x.AtLeast(v + 1))
			}
			return
		}
	}
}

// mostRefusals is how many kept values may fail before the rest are left free.
const mostRefusals = 20

// keepValues decides the conditions and the values of the variables that are
// not free. It returns false if propagation rules that out.
func (l *LNS) keepValues(n *neighbourhood, conditions ...core.Atom) bool {
	l.Rand.Shuffle(len(l.order), func(i, j int) { l.order[i], l.order[j] = l.order[j], l.order[i] })
	keep := l.StackValue
	if n.careful {
		keep = l.SuggestValue
		if !l.Suggest(conditions[0]) {
			return false
		}
	}
	refusals := 0
	for _, i := range l.order {
		x := l.vars[i].Int
		if l.free[i] || n.inputsOnly && l.derived[i] || n.keepsOrder && l.schedule.isTime(x) {
			continue
		}
		if !keep(x, l.values[i]) {
			if refusals++; n.careful && refusals > mostRefusals+l.freed {
				return false
			}
		}
	}
	for _, a := range conditions {
		if !l.Stack(a) {
			return false
		}
	}
	return l.Propagate()
}
