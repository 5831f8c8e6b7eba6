package portfolio

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/tune"
)

// agent is one way of searching.
type agent interface {
	// ready reports whether it has anything to do just now.
	ready() bool
	// step runs a short while, and returns the work done and whether it paid.
	step() (work int64, paid bool)
}

// selfAssessing is an agent that can tell its worth by more than what it has found.
type selfAssessing interface {
	// deserves returns its least share of the thread, where the prover's is 1.
	deserves() float64
}

// share is a claim on a thread's work. It lies between least and most, by how
// lately the claimant has paid.
type share struct {
	least, most float64
	// due is the claimant's place in the queue: its work, divided by its share.
	due     float64
	drought float64 // its work since it last paid
	total   float64
}

// patience is the work, a few hundredths of a second, after which a drought begins to count.
var patience = tune.F("PATIENCE", 1.5e7)

func (s *share) charge(work int64, paid bool) {
	s.total += float64(work)
	if s.drought += float64(work); paid {
		s.drought = 0
	}
	dryness := s.drought / (patience + (s.total-s.drought)/2)
	s.due += float64(work+1) / (s.least + (s.most-s.least)/(1+dryness*dryness))
}

type member struct {
	agent
	share
	idle bool
}

// worker is one thread.
type worker struct {
	*board
	thread int
	main   *seat
	team   []*member
	seeds  uint64
	memory memoryWatch
	seated []*seat
}

// roomyCells is the size of solver up to which each agent gets one of its own,
// and with it its own activities and learnt clauses.
const roomyCells = 400_000

func (b *board) hasRoom() bool {
	return b.cells <= roomyCells && (b.MemoryLimit == 0 || b.MemoryLimit >= 1<<30)
}

// mainSeat returns the thread's first solver, or nil if the solve is over.
func (w *worker) mainSeat() *seat {
	if w.main == nil {
		w.main = w.newSeat(w.nextSeed())
	}
	return w.main
}

// ownSeat returns a solver for a further agent, or nil if the solve is over.
func (w *worker) ownSeat() *seat {
	if w.main == nil || !w.hasRoom() {
		return w.mainSeat()
	}
	st := w.newSeat(w.nextSeed())
	if st != nil {
		w.seated = append(w.seated, st)
	}
	return st
}

func (w *worker) nextSeed() uint64 {
	w.seeds++
	return w.Seed + uint64(w.thread)<<32 + w.seeds<<16
}

// join adds an agent, whose first turn waits until the others have worked as
// long as setting it up will take. An easy problem is then over before that.
func (w *worker) join(a agent, least, most float64, setUp int64) {
	w.team = append(w.team, &member{agent: a, share: share{least: least, most: most, due: float64(setUp) / most}})
}

// recruit chooses the thread's agents. With two threads one proves and the
// other improves; further threads alternate, with other seeds and strategies.
func (w *worker) recruit() {
	fixed := !w.Free && len(w.model.Strategy().Phases) > 0
	improves := w.Threads == 1 && !fixed || w.thread%2 == 1
	setUp := 20*w.size + 300_000
	switch {
	case !w.Complete:
		w.join(&walker{worker: w}, 1, 1, 0)
		return
	case fixed && w.thread == 0:
		w.join(newFollower(w), 1, 1, 0)
	case w.thread%2 == 0 || !w.optimising() || !w.LNS:
		w.join(&prover{worker: w}, 1, tune.F("PMAX", 1.5), 0)
	default:
		w.join(&prover{worker: w}, 0.1, 1, 0)
	}
	if !improves {
		return
	}
	if w.LNS && w.optimising() {
		w.join(&improver{worker: w}, tune.F("LMIN", 0.2), tune.F("LMAX", 3), setUp)
	}
	if w.Cores && w.thread < 2 && len(w.cost.Terms) > 2 {
		w.join(&bounder{worker: w}, tune.F("CMIN", 0.05), tune.F("CMAX", 0.6), setUp)
	}
	if w.Sprint && w.thread < 2 && w.cells <= mostSprintCells && w.Backtracking+w.VarOrder+w.ValueOrder == "" {
		w.join(&sprinter{worker: w}, tune.F("SPMIN", 0.05), tune.F("SPMIN", 0.05), 0)
	}
	if w.Relaxation && w.thread < 2 && len(w.cost.Terms) > 1 && w.hasRoom() && w.size < mostRelaxed {
		w.join(&relaxer{worker: w}, tune.F("RMIN", 0.05), tune.F("RMAX", 1), setUp)
	}
	if w.Walk && w.thread%4 < 2 {
		w.join(&walker{worker: w}, tune.F("WMIN", 0.02), tune.F("WMAX", 0.4), setUp/2)
	}
}

func (w *worker) run() {
	w.recruit()
	for clock := 0.0; !w.stop.Load(); {
		var next *member
		for _, m := range w.team {
			ready := m.ready()
			if ready && m.idle {
				m.due += clock
			}
			if m.idle = !ready; ready && (next == nil || m.due < next.due) {
				next = m
			} else if !ready {
				m.due = min(m.due, float64(20*w.size))
			}
		}
		if next == nil {
			break
		}
		clock = next.due
		work, paid := next.step()
		if a, ok := next.agent.(selfAssessing); ok {
			next.least = a.deserves()
			next.most = max(next.most, next.least)
		}
		next.charge(work, paid)
		w.memory.check(w.board, work, append(slices.Clip(w.seated), w.main)...)
	}
	if w.main != nil {
		w.logf("futility worked %.2f", w.main.Futility())
	}
	for _, m := range w.team {
		w.logf("thread %d: %T worked %.3g", w.thread, m.agent, m.total)
	}
}
