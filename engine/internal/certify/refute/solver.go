package refute

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/certify/proof"
)

// The encoding's own words.
type (
	lit   = encode.Lit
	view  = encode.View
	value = encode.Value
	term  = encode.Term
)

const none = -1

type cause uint8

const (
	byDecision cause = iota
	byStep           // the index is the step that proves the literal outright
	byClause
	byRow
	byHull
)

type reason struct {
	cause cause
	index int32
}

// entry is a rise of a lower bound.
type entry struct {
	min, before value
	x           view
	previous    int32 // the entry before it on the same view, or none
	level       int32
	reason      reason
}

func (e *entry) lit() lit { return lit{X: e.x, Min: e.min} }

// Solver is one search of one encoding.
type Solver struct {
	// Conflicts counts the failures so far.
	Conflicts int64

	system *encode.System
	log    *proof.Log

	lower, root []value // by view: now, and before any decision
	latest      []int32 // by view: its last entry, or none
	wide        []bool  // by variable
	trail       []entry
	head        int   // the first entry that has not been propagated
	levels      []int // where each decision is on the trail
	// units has the step that proves each entry at the root, once one was needed.
	units []proof.Step
	// contradiction is set once there is no solution left.
	contradiction proof.Step
	// work counts steps of propagation, of some nanoseconds each.
	work int64
	// creepAt is the length of the trail at which bounds are taken to be creeping round a cycle.
	creepAt int
	// creepStride is how much later that is looked into again. It doubles whenever there was no cycle.
	creepStride int
	// sweepAt is the length at which the rows are taken to be in a poor order.
	sweepAt int
	sum     adder

	clauses
	rows
	hulls
	analysis
	order
}

// New returns a solver that records its steps in log.
func New(system *encode.System, log *proof.Log) *Solver {
	s := &Solver{
		system: system, log: log, lower: slices.Clone(system.Lower), root: slices.Clone(system.Lower),
		latest: slices.Repeat([]int32{none}, len(system.Lower)), wide: make([]bool, system.NumVars()),
	}
	for x := range s.wide {
		s.wide[x] = system.IsWide(view(2 * x))
	}
	s.sum.coefs = make([]value, system.NumVars())
	s.layOutWatches()
	s.layOutRows()
	s.startOrder()
	for i, r := range system.Rows {
		if !r.Redundant {
			s.attachRow(s.newRow(r, log.Row(i)))
		}
	}
	for i, lits := range system.Clauses {
		s.addClause(lits, log.Clause(i), 0)
	}
	s.beginPropagation()
	return s
}

// Size returns the bytes that grow without a limit: those of the log and the trail.
func (s *Solver) Size() int64 {
	const perEntry = 64 // with its note
	return int64(s.log.Size()) + perEntry*int64(len(s.trail))
}

func (s *Solver) isTrue(l lit) bool { return s.lower[l.X] >= l.Min }

func (s *Solver) isFalse(l lit) bool { return -s.lower[l.X^1] < l.Min }

func (s *Solver) upper(x view) value { return -s.lower[x^1] }

func (s *Solver) isFixed(x view) bool { return s.lower[x] == s.upper(x) }

func (s *Solver) level() int { return len(s.levels) }

// assign makes an open literal true.
func (s *Solver) assign(l lit, why reason) {
	s.trail = append(s.trail, entry{l.Min, s.lower[l.X], l.X, s.latest[l.X], int32(s.level()), why})
	s.lower[l.X], s.latest[l.X] = l.Min, int32(len(s.trail)-1)
	if s.level() == 0 {
		s.root[l.X], s.units = l.Min, append(s.units, 0)
	}
}

func (s *Solver) decide(l lit) {
	s.levels = append(s.levels, len(s.trail))
	s.assign(l, reason{cause: byDecision})
	s.beginPropagation()
}

func (s *Solver) backtrack(level int) {
	if level >= s.level() {
		return
	}
	keep := s.levels[level]
	for i := len(s.trail) - 1; i >= keep; i-- {
		e := &s.trail[i]
		if i < s.head {
			s.restoreSlacks(e)
		}
		s.lower[e.x], s.latest[e.x] = e.before, e.previous
		s.release(e.lit())
	}
	s.trail, s.head, s.levels = s.trail[:keep], min(s.head, keep), s.levels[:level]
	s.beginPropagation()
	s.dropPassingRows(level)
	s.rowQueue.clear()
	s.hullQueue.clear()
}

// lowerBefore returns the bound of x as it stood before an entry was made.
func (s *Solver) lowerBefore(x view, at int32) value {
	bound := s.lower[x]
	for i := s.latest[x]; i >= at; i = s.trail[i].previous {
		bound = s.trail[i].before
	}
	return bound
}

// entryOf returns the first entry that made l true, or none if it always was.
func (s *Solver) entryOf(l lit) int32 {
	i := s.latest[l.X]
	for i != none && s.trail[i].before >= l.Min {
		i = s.trail[i].previous
	}
	return i
}

// beginPropagation sets the lengths of the trail at which the next propagation is taken to be slow.
func (s *Solver) beginPropagation() {
	s.creepAt, s.creepStride = len(s.trail)+len(s.lower)+creepingTrail, creepingTrail
	s.postponeSweep()
}

// propagate runs until nothing more follows, and returns what has failed, if anything has.
// It also gives up once the work has reached a limit; see [Solver.isSettled].
func (s *Solver) propagate(untilWork int64) (failure reason, failed bool) {
	for s.work < untilWork {
		for s.head < len(s.trail) {
			e := s.trail[s.head]
			s.head++
			s.wakeRows(&e)
			s.wakeHulls(e.x)
			if c := s.visitWatches(&e); c != none {
				return reason{byClause, c}, true
			}
		}
		if len(s.trail) > s.creepAt {
			if failure, failed := s.breakCycle(); failed {
				return failure, true
			} else if s.creepStride *= 2; s.head < len(s.trail) {
				s.creepStride = creepingTrail
			}
			s.creepAt = len(s.trail) + s.creepStride
		} else if len(s.trail) > s.sweepAt {
			s.sweep()
		} else if r, found := s.rowQueue.pop(); found {
			if !s.propagateRow(r) {
				return reason{byRow, r}, true
			}
		} else if h, found := s.hullQueue.pop(); found {
			s.propagateHull(h)
		} else {
			break
		}
	}
	return reason{}, false
}

func (s *Solver) isSettled() bool {
	return s.head == len(s.trail) && s.rowQueue.isEmpty() && s.hullQueue.isEmpty()
}

// queue is first in, first out. An item that is waiting is not pushed again.
type queue struct {
	items  []int32
	head   int
	queued []bool
}

func (q *queue) push(item int32) {
	if !q.queued[item] {
		q.queued[item], q.items = true, append(q.items, item)
	}
}

// putFirst takes over items, which may have repeats.
func (q *queue) putFirst(items []int32) { q.items, q.head = append(items, q.items[q.head:]...), 0 }

func (q *queue) isEmpty() bool { return q.head == len(q.items) }

func (q *queue) pop() (item int32, found bool) {
	if q.isEmpty() {
		q.items, q.head = q.items[:0], 0
		return 0, false
	}
	item = q.items[q.head]
	q.queued[item] = false
	q.head++
	return item, true
}

func (q *queue) clear() {
	for _, item := range q.items[q.head:] {
		q.queued[item] = false
	}
	q.items, q.head = q.items[:0], 0
}
