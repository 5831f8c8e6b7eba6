package portfolio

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

// patience is the work, about a tenth of a second, after which a drought begins to count.
const patience = 1.5e7

func (s *share) charge(work int64, paid bool) {
	s.total += float64(work)
	if s.drought += float64(work); paid {
		s.drought = 0
	}
	dryness := s.drought / (patience + (s.total-s.drought)/2)
	s.due += float64(work+1) / (s.least + max(0, s.most-s.least)/(1+dryness*dryness))
}

type member struct {
	agent
	share
	name string
	idle bool
}

// worker is one thread.
type worker struct {
	*board
	thread int
	main   *seat
	team   []*member
	seeds  uint64
	spent  int64 // the work of all its agents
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
func (w *worker) join(name string, a agent, least, most float64, setUp int64) {
	w.team = append(w.team, &member{name: name, agent: a, share: share{least: least, most: most, due: float64(setUp) / most}})
}

// recruit chooses the thread's agents, each with its least and greatest share.
// With two threads one proves and the other improves; further threads
// alternate, with other seeds and strategies.
func (w *worker) recruit() {
	fixed := !w.Free && len(w.model.Strategy().Phases) > 0
	improves := w.Threads == 1 && !fixed || w.thread%2 == 1
	setUp := 20*w.size + 300_000
	switch {
	case !w.Complete:
		w.join("walker", &walker{worker: w, follows: true}, 1, 1, 0)
		return
	case fixed && w.thread == 0:
		w.join("follower", &follower{worker: w}, 1, 1, 0)
	case w.thread%2 == 0 || !w.optimising() || !w.LNS:
		w.join("prover", &prover{worker: w}, 1, 1.5, 0)
	default:
		w.join("prover", &prover{worker: w}, 0.1, 1, 0)
	}
	if !improves {
		return
	}
	if w.LNS && w.optimising() {
		w.join("improver", &improver{worker: w}, 0.3, 4, setUp)
	}
	if w.Cores && w.thread < 2 && len(w.cost.Terms) > 2 {
		w.join("bounder", &bounder{worker: w}, 0.05, 0.6, setUp)
	}
	if w.Sprint && w.thread < 2 && w.cells <= mostSprintCells && w.Backtracking+w.VarOrder+w.ValueOrder == "" {
		w.join("sprinter", &sprinter{worker: w}, 0.05, 0.05, 0)
	}
	if w.Relaxation && w.thread < 2 && len(w.cost.Terms) > 1 && w.hasRoom() && w.size < mostRelaxed {
		w.join("relaxer", &relaxer{worker: w}, 0.05, 1, setUp)
	}
	if w.Walk && w.thread%4 < 2 {
		w.joinWalks()
	}
}

func (w *worker) joinWalks() {
	setUp := 4*w.size + 30_000
	if !w.optimising() || !w.hasRoom() {
		w.join("walker", &walker{worker: w, follows: true}, 0.015, 0.3, setUp)
		return
	}
	w.join("scout", &scout{walker: walker{worker: w}}, 0.02, 0.3, setUp)
	w.join("walker", &walker{worker: w, follows: true, waits: true}, 0.015, 0.3, setUp)
}

func (w *worker) run() {
	w.recruit()
	for clock := 0.0; !w.stop.Load(); {
		next := w.nextMember(clock)
		if next == nil {
			break
		}
		clock = next.due
		work, paid := next.step()
		w.spent += work
		if a, ok := next.agent.(selfAssessing); ok {
			next.least = a.deserves()
		}
		next.charge(work, paid)
		w.memory.check(w.board, work, w.main, w.seated)
	}
	for _, m := range w.team {
		w.logf("thread %d: the %s did %.3g units of work", w.thread, m.name, m.total)
	}
}

// nextMember returns the ready agent that is due first. One that was idle earns
// nothing for its wait: it starts from the clock, after its set-up at most.
func (w *worker) nextMember(clock float64) *member {
	var next *member
	for _, m := range w.team {
		wasIdle := m.idle
		if m.idle = !m.ready(); m.idle {
			m.due = min(m.due, float64(20*w.size))
			continue
		}
		if wasIdle {
			m.due += clock
		}
		if next == nil || m.due < next.due {
			next = m
		}
	}
	return next
}
