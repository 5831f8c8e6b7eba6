package sequence

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// lines is a schedule in which each event takes at most one machine, and each machine one event at a time.
// The times are longest paths through the arcs and the order on each machine.
type lines struct {
	*plant
	// order has all events, each after those that it waits for, and ranks their places in that.
	order []node
	ranks []int32
	// seats is by event, and firsts has the first event of each machine.
	seats  []seat
	firsts []node
	// latest has the last time at which each event lets the deadlines be met, and the sink its target.
	latest []model.Value
	target model.Value
	// isPlain says that no time has to step over a gap. The closures of a machine are among the gaps of its uses.
	isPlain bool
	marks   []int32
	mark    int32
	held    []node
	ranking ranking
}

// seat is an event's place on its machine.
type seat struct {
	prev, next node
	// lag is the least time from the event before, and lagOut that to the next.
	lag, lagOut model.Value
	*use
}

func newLines(p *plant) *lines {
	n := len(p.Events)
	l := &lines{
		plant: p, ranks: make([]int32, n), seats: make([]seat, n), firsts: make([]node, len(p.Machines)),
		latest: make([]model.Value, n), marks: make([]int32, n), target: num.MaxValue,
	}
	l.isPlain = !slices.Contains(p.hasGaps, true)
	for i := range p.uses.Items {
		u := &p.uses.Items[i]
		parts := slices.Clone(u.gaps)
		for _, closure := range p.closures[u.machine] {
			parts = append(parts, model.Interval{Lo: closure.begin - u.end + 1, Hi: closure.end - u.begin - 1})
		}
		u.gaps = model.Union(parts...)
		l.isPlain = l.isPlain && len(parts) == 0
	}
	return l
}

// activeUse returns nil if the event takes no machine just now.
func (l *lines) activeUse(e node) *use {
	uses := l.uses.Of(int(e))
	for i := range uses {
		if l.isActive(&uses[i]) {
			return &uses[i]
		}
	}
	return nil
}

// lag returns the least time from one event to the next on a machine.
func (l *lines) lag(first, second *use) model.Value {
	return first.end + l.setup(first, second) - second.begin
}

// join makes two events neighbours. Either may be none.
func (l *lines) join(machine int32, first, second node) {
	if first == none {
		l.firsts[machine] = second
	} else {
		l.seats[first].next = second
	}
	if second != none {
		l.seats[second].prev = first
	}
	if first != none && second != none {
		lag := l.lag(l.seats[first].use, l.seats[second].use)
		l.seats[first].lagOut, l.seats[second].lag = lag, lag
	}
}

// appender returns a function that puts an event last on its machine, starting from empty machines, and those machines' last events.
func (l *lines) appender() (func(node), []node) {
	lasts := slices.Repeat([]node{none}, len(l.Machines))
	copy(l.firsts, lasts)
	l.order = l.order[:0]
	return func(e node) {
		l.ranks[e], l.order, l.seats[e] = int32(len(l.order)), append(l.order, e), seat{prev: none, next: none, use: l.activeUse(e)}
		if u := l.seats[e].use; u != nil {
			l.join(u.machine, lasts[u.machine], e)
			lasts[u.machine] = e
		}
	}, lasts
}

// orderByTimes takes the orders that the present times have, and then the earliest times for those.
func (l *lines) orderByTimes() {
	add, _ := l.appender()
	l.ranking.each(&l.before, &l.after, func(e node) float64 {
		if u := l.activeUse(e); u != nil {
			return float64(l.times[e] + u.begin)
		}
		return -float64(num.Beyond)
	}, add)
	l.work += int64(20 * len(l.order))
	l.updateTimes(0)
}

// stepOver returns the first time from t on that is in no gap of the use, or of the event's domain.
func (l *lines) stepOver(e node, u *use, t model.Value) model.Value {
	for {
		was := t
		t = l.inDomain(e, t)
		if u != nil {
			t = u.afterGap(t)
		}
		if t == was || !l.hasGaps[e] {
			return t
		}
	}
}

// mostPulls bounds the passes that leashes may ask for. Orders that need more seldom have any schedule.
const mostPulls = 4

// updateTimes works out the earliest times from a rank on. A strained leash delays its earlier event.
func (l *lines) updateTimes(from int32) {
	for _, leash := range l.Leashes {
		l.bound(node(leash.To))
		from = min(from, l.ranks[leash.To])
	}
	for pulls := 0; pulls <= mostPulls && int(from) < len(l.order); pulls++ {
		l.passForwards(from)
		from = int32(len(l.order))
		for i := 0; i < len(l.Leashes) && pulls < mostPulls; i++ {
			if e, strain := l.Leashes[i].To, l.strain(&l.Leashes[i]); strain > 0 {
				l.release[e], from = max(l.release[e], l.times[e]+strain), min(from, l.ranks[e])
			}
		}
	}
}

func (l *lines) passForwards(from int32) {
	times, starts, arcs := l.times, l.before.Start, l.before.Items
	for _, e := range l.order[from:] {
		t, s := l.release[e], &l.seats[e]
		for _, a := range arcs[starts[e]:starts[e+1]] {
			t = max(t, times[a.other]+a.lag)
		}
		if s.prev != none {
			t = max(t, times[s.prev]+s.lag)
		}
		if !l.isPlain {
			t = l.stepOver(e, s.use, t)
		}
		times[e] = t
	}
	l.spend(len(l.order) - int(from))
}

// spend counts the work of a pass over so many events.
func (l *lines) spend(events int) {
	l.work += int64(events * (len(l.order) + len(l.before.Items)) / (3 * len(l.order)))
	if !l.isPlain {
		l.work += int64(events)
	}
}

// due returns the last time of an event that its deadline and its arcs allow.
func (l *lines) due(e node) model.Value {
	t := l.deadline[e]
	if e == l.sink {
		t = min(t, l.target)
	}
	for _, a := range l.after.Of(int(e)) {
		t = min(t, l.latest[a.other]-a.lag)
	}
	return t
}

// updateLatest works out the latest times up to a rank.
func (l *lines) updateLatest(to int32) {
	latest, starts, arcs := l.latest, l.after.Start, l.after.Items
	for _, e := range slices.Backward(l.order[:to+1]) {
		t, s := l.deadline[e], &l.seats[e]
		if e == l.sink {
			t = min(t, l.target)
		}
		for _, a := range arcs[starts[e]:starts[e+1]] {
			t = min(t, latest[a.other]-a.lag)
		}
		if s.next != none {
			t = min(t, latest[s.next]-s.lagOut)
		}
		if !l.isPlain && s.use != nil {
			t = s.beforeGap(t)
		}
		latest[e] = t
	}
	l.spend(int(to) + 1)
}

// criticalPath appends the events that hold one back, from the first of them to itself. Ties are broken at random.
func (l *lines) criticalPath(path []node, e node) []node {
	for e != none {
		path = append(path, e)
		cause, t, ties := node(none), l.release[e], 0
		consider := func(other node, lag model.Value) {
			if arrival := l.times[other] + lag; arrival > t {
				cause, t, ties = other, arrival, 1
			} else if arrival == t {
				ties++
				if l.rand.IntN(ties) == 0 {
					cause = other
				}
			}
		}
		for _, a := range l.before.Of(int(e)) {
			consider(a.other, a.lag)
		}
		if s := &l.seats[e]; s.prev != none {
			consider(s.prev, s.lag)
		}
		// Orders that contradict the arcs make a cycle.
		if cause != none && l.ranks[cause] >= l.ranks[e] {
			break
		}
		e = cause
	}
	slices.Reverse(path)
	l.work += int64(2 * len(path))
	return path
}

// dispatch builds a schedule forwards in time. Of the events that could start soonest it takes an urgent one, to the machine
// where it ends first. patience, from 0 to 1, weighs urgency against starting at once.
func (l *lines) dispatch(patience float64) {
	urgencies := l.urgencies()
	add, lasts := l.appender()
	// offer leaves the event at the time and under the option that suit it best.
	offer := func(e node) float64 {
		l.times[e] = l.stepOver(e, nil, l.ready(e))
		uses := l.uses.Of(int(e))
		var best *use
		var bestStart, least model.Value
		for i := range uses {
			u := &uses[i]
			if u.choice != none && !l.choices[u.choice].Allows(int(u.option)) {
				continue
			}
			start, waste := l.times[e], model.Value(0)
			if last := lasts[u.machine]; last != none {
				start, waste = max(start, l.times[last]+l.lag(l.seats[last].use, u)), l.setup(l.seats[last].use, u)
			}
			start = l.stepOver(e, u, start)
			if merit := start + u.end + (u.end - u.begin) + waste; best == nil || merit < least {
				best, bestStart, least = u, start, merit
			}
		}
		l.work += int64(10 + 3*len(uses))
		if best == nil {
			return -float64(num.Beyond)
		} else if best.choice != none {
			l.take(best.choice, best.option)
		}
		l.times[e] = max(bestStart, l.ready(e))
		return float64(l.times[e]+best.begin) + patience*urgencies[e]
	}
	l.ranking.eachSoonest(&l.before, &l.after, l.stop, offer, add)
	l.updateTimes(0)
}
