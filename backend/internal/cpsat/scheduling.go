package cpsat

import (
	"slices"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

func (l *lowering) interval(present condition, i *message.Interval) {
	size := sumOf(i.Size)
	l.equate(present, sumOf(i.Start).plus(size).minus(sumOf(i.End)).merged(), sum{})
	l.within(present, size, model.Range(0, model.Infinity))
}

// spanOf returns an interval as it is when it is present, and the condition for that.
func (l *lowering) spanOf(index int32) (model.Span, condition) {
	c := l.file.Constraints[index]
	i := c.Body.(*message.Interval)
	return model.Span{Start: l.variable(sumOf(i.Start)), Length: l.positivePart(sumOf(i.Size))}, literalsOf(c.Enforcement)
}

// box has an interval for each dimension.
type box struct {
	sides   []model.Span
	present condition
}

// noOverlap takes the intervals of each dimension. An absent box is given no length, which in a relation that
// is not strict lets it be anywhere. But a box of CP-SAT's that is present may not be inside another, however thin it is.
func (l *lowering) noOverlap(when condition, dimensions ...[]int32) {
	var boxes, thin []box
	for i := range dimensions[0] {
		b := box{present: when}
		for _, intervals := range dimensions {
			side, present := l.spanOf(intervals[i])
			b.sides, b.present = append(b.sides, side), b.present.and(present...)
		}
		if present, isPossible := l.open(b.present); isPossible {
			boxes = append(boxes, box{b.sides, present})
		}
	}
	for _, b := range boxes {
		if l.canBeThin(b) {
			thin = append(thin, b)
		}
	}
	hasOptional := slices.ContainsFunc(boxes, func(b box) bool { return len(b.present) > 0 })
	l.keepApart(boxes, len(thin) > 0 && !hasOptional)
	switch {
	case len(thin) == 0 || !hasOptional:
	case len(thin)*len(boxes) <= mostThinPairs-l.thinPairs:
		l.thinPairs += len(thin) * len(boxes)
		l.keepThinApart(boxes)
	default:
		l.keepApart(l.parked(boxes), true)
	}
}

// mostThinPairs limits the pairs of a model that are kept apart one by one, which is the form that the search of orders can read.
const mostThinPairs = 10_000

func (l *lowering) canBeThin(b box) bool {
	return slices.ContainsFunc(b.sides, func(side model.Span) bool { return l.bounds(side.Length).Lo == 0 })
}

func (l *lowering) keepApart(boxes []box, isStrict bool) {
	if len(boxes) < 2 {
		return
	}
	apart := model.NoOverlap{Strict: isStrict}
	for _, b := range boxes {
		sides := slices.Clone(b.sides)
		sides[0].Length = l.orZero(b.present, sides[0].Length)
		apart.Boxes = append(apart.Boxes, sides)
	}
	if len(boxes[0].sides) == 1 {
		l.require(model.Disjunctive{Spans: slices.Concat(apart.Boxes...), Strict: isStrict})
	} else {
		l.require(apart)
	}
}

// keepThinApart sees to the pairs of present boxes of which one has a side of length 0.
func (l *lowering) keepThinApart(boxes []box) {
	for i, b := range boxes {
		if !l.canBeThin(b) {
			continue
		}
		var isEmpty []model.Lit
		for _, side := range b.sides {
			isEmpty = append(isEmpty, l.test(compare(just(side.Length), model.Equal, 0)))
		}
		isThin := l.conjunction(negations(isEmpty)).Not()
		for _, other := range slices.Concat(boxes[:i], boxes[i+1:]) {
			var ways []model.Lit
			for d, side := range b.sides {
				ways = append(ways, l.test(endsBy(side, other.sides[d].Start)), l.test(endsBy(other.sides[d], side.Start)))
			}
			l.clause(b.present.and(other.present...).and(isThin), ways...)
		}
	}
}

func endsBy(s model.Span, time model.Var) model.Linear {
	return compare(just(s.Start).plus(just(s.Length)).minus(just(time)).merged(), model.AtMost, 0)
}

// parked returns copies of the boxes that start no later than any other when they are absent.
func (l *lowering) parked(boxes []box) (copies []box) {
	earliest := model.Infinity
	for _, b := range boxes {
		earliest = min(earliest, l.bounds(b.sides[0].Start).Lo)
	}
	for _, b := range boxes {
		sides := slices.Clone(b.sides)
		sides[0].Start = l.orElse(b.present, just(sides[0].Start), earliest)
		copies = append(copies, box{sides, b.present})
	}
	return copies
}

func (l *lowering) cumulative(when condition, c *message.Cumulative) {
	capacity := sumOf(c.Capacity)
	l.within(when, capacity, model.Range(0, model.Infinity))
	resource := model.Cumulative{Capacity: l.positivePart(capacity)}
	for i, index := range c.Intervals {
		span, present := l.spanOf(index)
		resource.Tasks = append(resource.Tasks, model.Task{Span: span, Demand: l.orZero(when.and(present...), l.variable(sumOf(&c.Demands[i])))})
	}
	if len(resource.Tasks) > 0 {
		l.require(resource)
	}
}

// event moves the level of a reservoir up by one amount and down by another.
type event struct{ time, rise, fall model.Var }

func (l *lowering) reservoir(when condition, r *message.Reservoir) {
	var events, mirrored []event
	for i := range r.Times {
		active, change := when, sumOf(&r.Changes[i])
		if len(r.Active) > 0 {
			active = when.and(literalOf(r.Active[i]))
		}
		e := event{l.variable(sumOf(&r.Times[i])), l.orZero(active, l.positivePart(change)), l.orZero(active, l.positivePart(change.negated()))}
		events, mirrored = append(events, e), append(mirrored, event{e.time, e.fall, e.rise})
	}
	l.limitLevel(events, model.Value(r.Max))
	l.limitLevel(mirrored, -max(model.Value(r.Min), -model.Infinity))
}

// limitLevel makes a task of each rise that lasts to the end, and one of each fall that lasts from the beginning.
// Their load is then the level plus all the falls.
func (l *lowering) limitLevel(events []event, limit model.Value) {
	var rises model.Value
	first, last := model.Infinity, -model.Infinity
	for _, e := range events {
		rises, first, last = cappedSum(rises, l.bounds(e.rise).Hi), min(first, l.bounds(e.time).Lo), max(last, l.bounds(e.time).Hi)
	}
	if rises <= limit {
		return
	}
	var resource model.Cumulative
	capacity := sum{offset: limit}
	for _, e := range events {
		if l.bounds(e.rise).Hi > 0 {
			length := l.variable(sum{offset: last + 1}.minus(just(e.time)))
			resource.Tasks = append(resource.Tasks, model.Task{Span: model.Span{Start: e.time, Length: length}, Demand: e.rise})
		}
		if l.bounds(e.fall).Hi > 0 {
			length := l.variable(just(e.time).minus(sum{offset: first}))
			resource.Tasks = append(resource.Tasks, model.Task{Span: model.Span{Start: l.constant(first), Length: length}, Demand: e.fall})
			capacity.terms = append(capacity.terms, model.Term{Coef: 1, Var: e.fall})
		}
	}
	resource.Capacity = l.variable(capacity)
	l.require(resource)
}
