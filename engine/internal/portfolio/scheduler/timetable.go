package scheduler

import (
	"cmp"
	"slices"
)

// A deterministic solve runs by a timetable in counted work. Each lane works on its own branch of the exchange, for a
// shift whose end is planned when it begins. The shifts are merged in the order of those ends, whichever is done first,
// and each merge makes room for the next shift. So no clock and no race has a say in what a strategy sees.

// shift is some steps of one member, on a thread of their own.
type shift struct {
	lane   *lane
	member *member
	// end is on the timetable's clock, which counts the work of a lane at full pace.
	end    float64
	report step
	done   chan struct{}
}

// slowestPace is how far a lane's work in a shift falls with its share. Without that, lanes that
// only fill the threads would take as much of a smaller machine as the best, and hold that up on any.
const slowestPace = 0.4

// leastStepWork is charged to a shift for each step, so that idle ones end it too.
const leastStepWork = 20_000

// WorkByTimetable takes the place of all the workers of a deterministic solve. guard runs a thread's work, and contains its panic.
func (s *Scheduler) WorkByTimetable(guard func(work func())) {
	var shifts []*shift
	defer func() {
		if len(shifts) > 0 {
			s.problem.Exchange.End()
		}
		for _, abandoned := range shifts {
			<-abandoned.done
		}
	}()
	for now := 0.0; !s.problem.Exchange.Ended(); {
		for _, l := range s.lanes {
			if l.isAvailable() {
				l.problem.Exchange.Update()
			}
		}
		for len(shifts) < s.threads && !s.isOver() {
			l, m := s.choose(0)
			if l == nil {
				break
			}
			shifts = append(shifts, s.startShift(l, m, now, guard))
		}
		if len(shifts) == 0 {
			return
		}
		slices.SortStableFunc(shifts, func(a, b *shift) int { return cmp.Compare(a.end, b.end) })
		next := shifts[0]
		<-next.done
		now, shifts = next.end, shifts[1:]
		s.endShift(next)
	}
}

func (s *Scheduler) startShift(l *lane, m *member, now float64, guard func(func())) *shift {
	s.begin(l, m)
	pace := s.paceOf(l)
	budget := int64(pace * float64(s.budget()))
	// Some steps cannot be cut to a budget. One long step says little of the next, but two do.
	expected := max(budget, min(m.shifts[0], m.shifts[1]))
	if l.steps == 0 {
		expected += l.setUp
	}
	sh := &shift{lane: l, member: m, end: now + float64(expected)/pace, done: make(chan struct{})}
	l.problem.Exchange.UpdateLemmas()
	go func() {
		defer close(sh.done)
		guard(func() { sh.work(budget) })
	}()
	return sh
}

// paceOf compares a lane's latest share with the greatest among those that are running.
func (s *Scheduler) paceOf(l *lane) float64 {
	pace := 1.0
	for _, rival := range s.lanes {
		if rival.running && rival.latestShare > l.latestShare {
			pace = min(pace, l.latestShare/rival.latestShare)
		}
	}
	return max(pace, slowestPace)
}

// work goes on after a step that ends early, as most do at a solution.
func (sh *shift) work(budget int64) {
	p, total := sh.lane.problem, &sh.report
	for left := budget; ; {
		report := sh.lane.step(sh.member, left)
		left -= max(report.Work, leastStepWork)
		total.Work, total.fall, total.Gained = total.Work+report.Work, total.fall+report.fall, total.Gained || report.Gained
		total.Promise, total.Unfinished, total.markup = report.Promise, report.Unfinished, report.markup
		total.Gains.Add(report.Gains)
		if left < budget/4 || p.Exchange.Ended() || p.Stop.Load() || !report.Unfinished && !sh.member.Ready() {
			return
		}
	}
}

func (s *Scheduler) endShift(sh *shift) {
	l, m, due := sh.lane, sh.member, sh.lane.due
	if s.problem.Exchange.Ended() { // by a panic, which may have left the branch in any state
		return
	}
	l.problem.Merge()
	sh.report.total = float64(s.problem.Exchange.Work())
	s.memory.Check(sh.report.Work, s.relieve)
	s.finish(l, m, sh.report)
	m.shifts = [2]int64{sh.report.Work, m.shifts[0]}
	l.latestShare = float64(sh.report.Work+1) / max(l.due-due, 1)
}
