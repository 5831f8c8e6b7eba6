// Package scheduler decides which strategies run, and shares the work among them.
//
// One table lists the strategies for each number of threads, and one rule gives
// work to those that have been gaining. Work is counted rather than timed, so one
// thread and one seed always give the same run, and so do several in a deterministic solve.
package scheduler

import (
	"slices"
	"sync"

	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
)

// Scheduler runs the lanes of one solve.
type Scheduler struct {
	problem   *strategy.Problem
	threads   int
	workLimit int64
	allowance *Allowance
	memory    *MemoryWatch

	mutex sync.Mutex
	// changed is signalled when a step ends, since that may make others ready.
	changed *sync.Cond
	// lanes are in the order of the table, and common is those of them that no thread owns.
	lanes, common []*lane
	owned         []*lane // by worker
	// lead, unless it is nil, runs first.
	lead *lane
	// latest is the common lane that was chosen last.
	latest               *lane
	clock, favouredClock float64
	running              int
}

// New plans a solve. Its first solver must be loaded.
func New(p *strategy.Problem, first *strategy.Solver, settings Settings) *Scheduler {
	s := &Scheduler{
		problem: p, threads: settings.Threads, workLimit: settings.WorkLimit, allowance: settings.Allowance,
		memory: NewMemoryWatch(p, settings.MemoryLimit),
	}
	s.lanes, s.lead = plan(first, settings)
	s.changed = sync.NewCond(&s.mutex)
	for _, l := range s.lanes {
		if l.ownsThread && !l.favoured && !settings.Deterministic && settings.Workers == settings.Threads && len(s.owned) < settings.Workers-1 {
			s.owned = append(s.owned, l)
		} else {
			s.common = append(s.common, l)
		}
	}
	return s
}

// Work runs steps on the calling thread until the solve is over. Each of the
// settings' workers calls it once, with its own number from 0.
func (s *Scheduler) Work(worker int) {
	for {
		l, m := s.take(worker)
		if l == nil {
			return
		}
		s.run(l, m)
	}
}

// A step's budget starts small, so that every strategy gets an early try at an easy
// problem, and grows to some milliseconds, which keeps switching cheap.
const (
	leastBudget, mostBudget = 100_000, 1_500_000
	// budgetShare is the part of the work so far that one step may add.
	budgetShare = 8
)

func (s *Scheduler) budget() int64 {
	return min(leastBudget+s.problem.Exchange.Work()/budgetShare, mostBudget) + s.problem.Size()
}

func (s *Scheduler) run(l *lane, m *member) {
	var report step
	defer func() { s.finish(l, m, report) }()
	report = l.step(m, s.budget())
	l.problem.Merge()
	s.memory.Check(report.Work, s.relieve)
}

func (l *lane) step(m *member, budget int64) (report step) {
	defer nameInAudit(l.name)
	if l.shed {
		l.solver.ShedClauses()
		l.shed = false
	}
	e := l.problem.Exchange
	before := e.Best()
	report.Report = m.Step(budget)
	e.AddWork(report.Work)
	if l.solver != nil {
		report.Gains.Add(l.solver.TakeGains())
	}
	if l.favoured && report.Gains.GaveUp {
		l.problem.Logf("the favoured method does not apply: %s has given up", l.name)
	}
	report.total = float64(e.Work())
	if l.kind.ProvesNothing {
		report.markup = markupIn(e, report.Gained || l.gains.Solutions > 0)
	}
	if report.Gained && before != nil {
		report.fall = float64(before.Cost) - float64(e.Best().Cost)
	}
	return report
}

func (s *Scheduler) isOver() bool {
	e := s.problem.Exchange
	return e.Ended() || s.problem.Stop.Load() || s.workLimit > 0 && e.Work() >= s.workLimit || !s.allowance.covers(e.Work())
}

// take waits for a member to run. It returns a nil lane once there can be none.
func (s *Scheduler) take(worker int) (l *lane, m *member) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for !s.isOver() {
		l, m = s.choose(worker)
		if l != nil {
			s.begin(l, m)
			return l, m
		}
		if s.running == 0 && !slices.ContainsFunc(s.owned, func(l *lane) bool { return l.next() != nil }) {
			break
		}
		s.changed.Wait()
	}
	s.changed.Broadcast()
	return nil, nil
}

func (s *Scheduler) begin(l *lane, m *member) {
	l.begin(m)
	s.running++
}

// choose returns the worker's own lane if that has work, or else the common lane that is due first.
func (s *Scheduler) choose(worker int) (chosen *lane, next *member) {
	if s.problem.Exchange.HasWithheld() {
		return s.lanes[0], s.lanes[0].next()
	}
	if worker < len(s.owned) && s.owned[worker].isAvailable() {
		if m := s.owned[worker].next(); m != nil {
			return s.owned[worker], m
		}
	}
	if s.owesFavour() {
		if chosen, next = s.firstDue(true); chosen != nil {
			return chosen, next
		}
	}
	if chosen, next = s.firstDue(false); chosen != nil {
		return chosen, next
	}
	return s.firstDue(true)
}

const (
	// A favoured method does favourRatio times the others' work, and favourHeadStart more, in which a small model is done.
	favourRatio, favourHeadStart = 20, leadWork
)

func (s *Scheduler) owesFavour() bool {
	owed := float64(favourHeadStart)
	for _, l := range s.common {
		if l.favoured {
			owed -= l.work
		} else {
			owed += favourRatio * l.work
		}
	}
	return owed > 0
}

// firstDue chooses among the common lanes that are favoured, or among the others.
func (s *Scheduler) firstDue(favoured bool) (chosen *lane, next *member) {
	clock := &s.clock
	if favoured {
		clock = &s.favouredClock
	}
	for _, l := range s.common {
		if l.favoured != favoured || !l.isAvailable() {
			continue
		}
		m := l.next()
		if l.contend(m != nil, *clock, float64(s.problem.SetUpWork())) && (chosen == nil || s.turnOf(l) < s.turnOf(chosen)) {
			chosen, next = l, m
		}
	}
	if chosen != nil {
		*clock, s.latest = chosen.due, chosen
	}
	return chosen, next
}

// turnOf lets the latest lane go on a little beyond its turn, while its clauses are in the processor's cache.
// That is up to about 20 ms, and never more than a small part of the work so far.
func (s *Scheduler) turnOf(l *lane) float64 {
	const longestStay, stayShare = 3e6, 0.01
	if l == s.latest {
		return l.due - min(longestStay, stayShare*float64(s.problem.Exchange.Work()))
	}
	return l.due
}

func (s *Scheduler) finish(l *lane, m *member, report step) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var bestRate float64
	for _, rival := range s.lanes {
		if rival != l {
			bestRate = max(bestRate, rival.rate(report.total))
		}
	}
	l.end(m, report, bestRate)
	s.running--
	s.changed.Broadcast()
}
