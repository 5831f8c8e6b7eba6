// Package walk is the local search: it finds and improves solutions of a model,
// and proves nothing.
//
//	w := walk.New(m, walk.Options{Seed: seed}, stop) // nil if stopped
//	for w != nil && !w.Finished() {
//		if solution := w.Run(100_000, stop); solution != nil { ... }
//		w.Offer(solutionFoundElsewhere)
//	}
//
// The walk keeps a complete assignment. Variables that are functions of others
// follow them, and every constraint reports a degree of violation. A step picks
// a violated constraint, asks it for variables and values that may mend it, and
// takes the best of those moves, or a worse one with an annealed probability. A
// constraint that no move mends gains weight. Give it the model without
// symmetry-breaking constraints, which only remove solutions it could find.
//
// Work is counted in units of about 10 ns, or a few times that on a model that
// outgrows the cache. One seed and one sequence of calls always give the same
// run. A nil stop never stops. A [Walk] is not safe for concurrent use.
package walk

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Strategy is the way in which a step chooses its move.
type Strategy uint8

// The strategies.
const (
	// Focused tries repairs of one violated constraint, chains of such repairs
	// and sampled values. It is the strongest on most models.
	Focused Strategy = iota
	// MinConflicts gives a random conflicted variable the best of its sampled values.
	MinConflicts
	// GSAT takes the best move of all variables.
	GSAT
	// Multilevel moves several connected variables at once, fewer as it cools.
	Multilevel
	// Annealing is focused until it has a solution, and then tries single random
	// moves, among them those of an order, at a slowly falling temperature.
	Annealing
)

// Options steer a walk. The zero value gives the defaults.
type Options struct {
	Seed     uint64
	Strategy Strategy
	// LearnValues keeps the counts behind [Walk.Score] and [Walk.Favourite].
	LearnValues bool
}

// samples is the number of values tried for a variable in one step.
const samples = 8

// Walk is a local search that can be run in slices.
type Walk struct {
	*network
	m        *model.Model
	opts     Options
	moved    []variable // neither fixed, defined nor unused
	groups   []*group
	distinct []*tally // of every all-different and circuit
	seats    []seat   // by variable
	goal     goal
	round    round
	annealer *annealer // nil but for Annealing
	heavy    sparseSet // the nodes whose weight is above 1
	left     []tabu    // by variable
	steps    int64

	move, bestMove []change
	bestDelta      float64
	ties           int
	reorders       bool // whether this step may reverse and rotate permutations

	closest    snapshot // the assignment that violated the fewest nodes
	fewest     int
	incumbent  snapshot
	solved     bool // incumbent holds a solution
	unreported bool
	finished   bool
	narrowed   bool
	scores     *valueScores
}

// New sets a walk up, in time linear in m. It returns nil if stop ends the
// work or a domain is empty.
func New(m *model.Model, opts Options, stop func() bool) *Walk {
	net, groups := build(m, orNever(stop))
	if net == nil {
		return nil
	}
	seed := random(opts.Seed)
	net.rng = random(seed.next())
	w := &Walk{
		network: net, m: m, opts: opts, goal: newGoal(m), heavy: newSparseSet(len(net.nodes)),
		left:    make([]tabu, len(net.values)),
		closest: newSnapshot(net.values), incumbent: newSnapshot(net.values), fewest: math.MaxInt,
	}
	isInput := make([]bool, len(net.values))
	for _, t := range net.terms.Items {
		isInput[t.x] = true
	}
	for x, definer := range net.definer {
		read := isInput[x] || len(net.uses.Of(x)) > 0 || w.goal.present && w.goal.x == variable(x)
		if read && definer == noNode && !net.fixed(variable(x)) {
			w.moved = append(w.moved, variable(x))
		}
	}
	w.seatGroups(groups)
	if opts.Strategy == Annealing {
		w.annealer = newAnnealer(w)
	}
	if opts.LearnValues {
		w.scores = newValueScores(net)
	}
	w.start(1, false)
	for _, hint := range m.Strategy().WarmStart {
		w.place(hint.Var, hint.Value)
	}
	w.commit()
	return w
}

func orNever(stop func() bool) func() bool {
	if stop == nil {
		return func() bool { return false }
	}
	return stop
}

// Run walks for about budget units of work, or until stop returns true. It
// returns a solution that has passed m.Check and beats all that were returned
// or offered before, or nil. A satisfaction problem returns at its first and
// only solution; an optimisation uses the budget and returns its best. A budget
// of 0 only collects what [Walk.Evaluate] or [Walk.Landscape] came upon.
func (w *Walk) Run(budget int64, stop func() bool) model.Assignment {
	const pollEvery = 1 << 14
	stop = orNever(stop)
	if budget > 0 && w.narrowed {
		w.narrow(nil)
	}
	end := w.work + min(budget, math.MaxInt64-w.work)
	for w.work < end && !w.finished && !stop() {
		for poll := min(end, w.work+pollEvery); w.work < poll && !w.finished; {
			if w.annealer != nil && w.solved && len(w.moved) > 0 {
				w.annealer.step()
				continue
			}
			w.step()
			if w.round.over(w.steps) {
				w.restart()
			}
		}
	}
	if !w.unreported {
		return nil
	}
	w.unreported = false
	w.work += int64(len(w.terms.Items)/2 + 2*len(w.nodes) + len(w.values))
	if w.m.Check(w.incumbent.values) != nil {
		// A sum wrapped around. The walk's arithmetic does not suit this model.
		w.finished = true
		return nil
	}
	return slices.Clone(w.incumbent.values)
}

// Finished reports whether further runs would be of no use.
func (w *Walk) Finished() bool { return w.finished && !w.unreported }

// Offer hands over a solution found elsewhere. If it beats the walk's own, the
// walk goes on from there.
func (w *Walk) Offer(solution model.Assignment) {
	if !w.goal.present || w.solved && w.goal.cost(solution) >= w.goal.cost(w.incumbent.values) {
		return
	}
	if w.narrowed {
		w.narrow(nil)
	}
	w.Bound(solution[w.goal.x])
	w.load(solution)
	if len(w.violated.members) == 0 {
		w.incumbent.take(w.values)
		w.solved = true
	}
	w.beginRound(w.round.number)
	if w.annealer != nil {
		w.annealer.excursion = w.annealer.excursion[:0]
	}
}

// Bound makes the walk look only for objective values better than this one.
func (w *Walk) Bound(objective model.Value) {
	if cost := w.goal.sign * objective; w.goal.present && cost <= w.goal.bound {
		w.tighten(cost)
		w.unreported = false
	}
}

// Best returns the best solution that the walk has met or, before it has one,
// the assignment that violated the fewest constraints, and how many. Every
// value is in its domain. The slice is valid until the next call on w.
func (w *Walk) Best() (values model.Assignment, violated int) {
	if w.solved {
		return w.incumbent.values, 0
	}
	return w.closest.values, w.fewest
}

// Work returns the work done so far, the set-up included.
func (w *Walk) Work() int64 { return w.work }

// place sets x to its value nearest v, if the walk moves x.
func (w *Walk) place(x variable, v value) {
	if w.definer[x] == noNode {
		w.set(x, w.nearest(x, v))
	}
}

func (w *Walk) load(values []value) {
	for _, x := range w.moved {
		if !w.stop() {
			w.place(x, values[x])
		}
	}
	w.work += int64(len(w.moved) / 2)
	w.commit()
}

// commit keeps the current trial and takes note of what it reached.
func (w *Walk) commit() {
	w.settle()
	for _, c := range w.journal {
		w.closest.stale.add(int32(c.x))
		w.incumbent.stale.add(int32(c.x))
	}
	w.work += int64(len(w.journal))
	w.keep()
	violated := len(w.violated.members)
	if violated < w.fewest {
		w.fewest = violated
		w.closest.take(w.values)
	}
	if violated == 0 && w.goal.cost(w.values) < w.goal.bound {
		w.incumbent.take(w.values)
		w.solved, w.unreported = true, true
		w.tighten(w.goal.cost(w.values))
	}
	if violated < w.round.fewest {
		w.round.fewest, w.round.progressAt = violated, w.steps
	}
	if w.scores != nil && violated <= w.round.fewest+1 {
		w.scores.observe(w.network)
	}
}
