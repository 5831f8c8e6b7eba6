package encode

import "github.com/croque-solver/croque/engine/model"

func (e *encoder) end(s model.Span) sum { return total(e.of(s.Start), e.of(s.Length)) }

func (e *encoder) noOverlap(boxes [][]model.Span, strict bool) {
	for i, box := range boxes {
		for _, side := range box {
			e.atMostIf(e.Always, number(0), e.of(side.Length))
		}
		for _, earlier := range boxes[:i] {
			e.apart(earlier, box, strict)
		}
	}
}

func (e *encoder) apart(a, b []model.Span, strict bool) {
	var ways []Lit
	for d := range a {
		ways = append(ways, e.atMost(e.end(a[d]), e.of(b[d].Start)), e.atMost(e.end(b[d]), e.of(a[d].Start)))
		if !strict {
			ways = append(ways, e.atMost(e.of(a[d].Length), number(0)), e.atMost(e.of(b[d].Length), number(0)))
		}
	}
	e.clause(ways...)
}

// timesPerTask is how many times as large a row for each time may make the formula, for the sake of deducing more.
const timesPerTask = 20

// cumulative limits the load wherever a task may start, since it rises nowhere else:
// at each such time if they are few, and otherwise at the start of each task.
func (e *encoder) cumulative(r model.Cumulative) {
	capacity := e.of(r.Capacity)
	e.atMostIf(e.Always, number(0), capacity)
	var tasks []model.Task
	var starts []model.Interval
	for _, t := range r.Tasks {
		e.atMostIf(e.Always, number(0), e.of(t.Length))
		e.atMostIf(e.Always, number(0), e.of(t.Demand))
		if e.most(e.of(t.Length)) > 0 && e.most(e.of(t.Demand)) > 0 {
			tasks, starts = append(tasks, t), append(starts, e.domains[t.Start]...)
		}
	}
	n := int64(len(tasks))
	instants := each(tasks, func(t model.Task) sum { return e.of(t.Start) })
	ends := each(tasks, func(t model.Task) sum { return e.end(t.Span) })
	if times := model.Union(starts...); times.Size() <= min(timesPerTask*n, e.Instants/max(n, 1)) {
		instants, ends = nil, each(ends, e.single)
		for time := range times.Values() {
			instants = append(instants, number(time))
		}
	}
	for _, now := range instants {
		var uses []sum
		for i, t := range tasks {
			runs := e.and(e.atMost(e.of(t.Start), now), e.less(now, ends[i]))
			uses = append(uses, e.product(e.indicator(runs), e.of(t.Demand)))
		}
		e.row(e.Always, total(uses...), capacity)
	}
	for i, t := range tasks {
		for _, earlier := range tasks[:i] {
			if e.least(e.of(earlier.Demand))+e.least(e.of(t.Demand)) > e.most(capacity) {
				e.apart([]model.Span{earlier.Span}, []model.Span{t.Span}, false)
			}
		}
	}
}
