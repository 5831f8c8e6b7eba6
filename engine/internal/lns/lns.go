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
	calls   float64
	// gain and work are decaying sums, whose ratio is how well it has paid.
	gain, work float64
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
	graph          *graph
	schedule       *schedule
	// sinceGain counts the steps since the last improvement.
	sinceGain int64
}

// New returns a search over the model's own variables. costs are the variables
// of the objective's terms, in ascending order.
func New(s *search.Searcher, costs []model.Var) *LNS {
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
	return l
}

// Usable reports whether there are enough variables to keep some and free others.
func (l *LNS) Usable() bool { return len(l.vars) > 3 }

const (
	baseConflicts = 30
	firstShare    = 0.15
	// stallSteps is how many fruitless steps add baseConflicts to the limit.
	stallSteps  = 150
	memory      = 0.98
	exploration = 0.25
)

// Stalled reports whether the last steps have found nothing.
func (l *LNS) Stalled() bool { return l.sinceGain > 2*int64(len(l.neighbourhoods)) }

// Step searches one neighbourhood of the searcher's target for a solution that
// meets the bound. The solver must be at the root's fixpoint, and [LNS.Finish]
// must follow once the outcome has been used. A sideways step, whose bound the
// target itself meets, does not steer towards the target.
func (l *LNS) Step(bound core.Atom, sideways bool) search.Outcome {
	n, start := l.pick(), l.Work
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
		brancher := l.ByActivity()
		if l.Phased > 0 && l.Rand.IntN(3) == 0 {
			brancher = l.ByAnnotation()
		}
		if l.Guided = !sideways && l.Rand.IntN(4) > 0; sideways {
			l.nudge()
		}
		outcome = l.Run(search.Episode{Brancher: brancher, Floor: l.Level(), Conflicts: baseConflicts * (1 + l.sinceGain/stallSteps)})
		l.Guided = true
	}
	n.calls++
	n.gain, n.work = n.gain*memory, n.work*memory+float64(l.Work-start)
	// The size settles where about half the searches finish.
	switch change := 1 + max(0.05, 0.5/math.Sqrt(n.calls)); outcome {
	case search.Paused:
		n.share = max(n.share/change, 1/float64(len(l.vars)))
	case search.Blocked:
		n.share = min(n.share*change, (1+n.share)/2, 0.95)
	default:
	}
	l.last = n
	return outcome
}

// Finish goes back to the root, and credits the step if it improved the objective.
func (l *LNS) Finish(improved bool) {
	l.Backtrack(0)
	if l.last.keepsOrder {
		l.schedule.precedences.Close(l.Solver)
	}
	if l.sinceGain++; improved {
		l.sinceGain = 0
		l.last.gain++
	}
}

// pick is a bandit: mostly in proportion to the gain for the work, and at times at random.
func (l *LNS) pick() *neighbourhood {
	var total float64
	for _, n := range l.neighbourhoods {
		if n.calls < 2 {
			return n
		}
		total += n.rate()
	}
	if l.Rand.Float64() > exploration {
		draw := l.Rand.Float64() * total
		for _, n := range l.neighbourhoods {
			if draw -= n.rate(); draw < 0 {
				return n
			}
		}
	}
	return l.neighbourhoods[l.Rand.IntN(len(l.neighbourhoods))]
}

func (n *neighbourhood) rate() float64 { return (n.gain + 0.05) / (n.work + 1) }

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
