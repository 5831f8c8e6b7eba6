package encode

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

func (e *encoder) end(s model.Span) sum { return total(e.of(s.Start), e.of(s.Length)) }

func (e *encoder) noOverlap(boxes [][]model.Span, strict bool) {
	for i, box := range boxes {
		for _, side := range box {
			e.atMostIf(e.Always, number(0), e.of(side.Length))
		}
		for _, earlier := range boxes[:i] {
			e.clause(e.waysApart(earlier, box, strict)...)
		}
	}
}

// waysApart returns literals of which one is true exactly if two boxes do not overlap.
func (e *encoder) waysApart(a, b []model.Span, strict bool) (ways []Lit) {
	for d := range a {
		ways = append(ways, e.atMost(e.end(a[d]), e.of(b[d].Start)), e.atMost(e.end(b[d]), e.of(a[d].Start)))
		if !strict {
			ways = append(ways, e.isNil(a[d].Length), e.isNil(b[d].Length))
		}
	}
	return ways
}

// isNil returns the literal that an amount, which is never negative, is 0.
func (e *encoder) isNil(amount model.Var) Lit { return e.atMost(e.of(amount), number(0)) }

// cumulative states that each task fits alone, that two which cannot both fit are apart, and then, unless that is all, that the load fits.
func (e *encoder) cumulative(r model.Cumulative) {
	capacity := e.of(r.Capacity)
	e.atMostIf(e.Always, number(0), capacity)
	var tasks []model.Task
	for _, t := range r.Tasks {
		e.atMostIf(e.Always, number(0), e.of(t.Length))
		e.atMostIf(e.Always, number(0), e.of(t.Demand))
		e.atMostIf(e.isNil(t.Length).Not(), e.of(t.Demand), capacity)
		if !e.IsTrue(e.isNil(t.Length)) && !e.IsTrue(e.isNil(t.Demand)) {
			tasks = append(tasks, t)
		}
	}
	leastUse := func(t model.Task) Value { return max(e.least(e.of(t.Demand)), 1) }
	someShare := false
	for i, t := range tasks {
		for _, earlier := range tasks[:i] {
			if leastUse(t)+leastUse(earlier) <= e.most(capacity) {
				someShare = true
				continue
			}
			ways := e.waysApart([]model.Span{earlier.Span}, []model.Span{t.Span}, false)
			e.clause(append(ways, e.isNil(earlier.Demand), e.isNil(t.Demand))...)
		}
	}
	if someShare {
		e.limitLoad(tasks, capacity)
	}
}

// timesPerTask is how many times as large a row for each time may make the formula, for the sake of deducing more.
const timesPerTask = 20

// limitLoad has a row wherever a task may start, since the load rises nowhere else:
// at each such time if they are few, and otherwise at the start of each task.
func (e *encoder) limitLoad(tasks []model.Task, capacity sum) {
	var starts []model.Interval
	for _, t := range tasks {
		starts = append(starts, e.domains[t.Start]...)
	}
	instants := each(tasks, func(t model.Task) sum { return e.of(t.Start) })
	ends := each(tasks, func(t model.Task) sum { return e.end(t.Span) })
	if n, times := int64(len(tasks)), model.Union(starts...); times.Size() <= min(timesPerTask*n, e.Instants/n) {
		instants, ends = each(slices.Collect(times.Values()), number), each(ends, e.single)
	}
	for _, now := range instants {
		var uses []sum
		for i, t := range tasks {
			runs := e.and(e.atMost(e.of(t.Start), now), e.less(now, ends[i]))
			uses = append(uses, e.product(e.indicator(runs), e.of(t.Demand)))
		}
		e.row(e.Always, total(uses...), capacity)
	}
}
