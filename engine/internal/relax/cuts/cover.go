package cuts

import (
	"cmp"
	"slices"
	"sort"
)

// cover offers a lifted cover of the binary items of the base, with the other
// items at their most favourable. It leaves the base flipped and reordered.
func (s *Separator) cover() bool {
	k := &s.base
	for i := range k.items {
		if k.items[i].coef < 0 {
			k.flip(i)
		}
	}
	items := slices.DeleteFunc(k.items, func(it item) bool { return it.width > 1 || it.isReal })
	k.items = items
	if k.rhs <= 0 {
		return false
	}
	// First those that give the most weight for the least loss of violation.
	slices.SortStableFunc(items, func(a, b item) int {
		return cmp.Compare((1-a.value)/float64(a.coef), (1-b.value)/float64(b.coef))
	})
	s.Work += 20 * int64(len(items))
	size, weight := 0, Value(0)
	for ; size < len(items) && weight <= k.rhs; size++ {
		weight += items[size].coef
	}
	if weight <= k.rhs {
		return false
	}
	slices.SortStableFunc(items[:size], func(a, b item) int { return cmp.Compare(b.value, a.value) })
	for i := size - 1; i >= 0; i-- {
		if weight-items[i].coef > k.rhs {
			weight, size = weight-items[i].coef, size-1
			items[i], items[size] = items[size], items[i]
		}
	}
	slices.SortStableFunc(items[:size], func(a, b item) int { return cmp.Compare(b.coef, a.coef) })
	steps, violation := liftingSteps(items[:size], k.rhs), float64(1-size)
	for i := range items {
		it := &items[i]
		it.coef = Value(sort.Search(size, func(h int) bool { return it.coef <= steps[h] }))
		if i < size {
			it.coef = max(it.coef, 1)
		}
		violation += float64(it.coef) * it.value
	}
	if violation < leastViolation {
		return false
	}
	s.draft.Add(1, Constant(Value(1-size)))
	for i := range items {
		s.addItem(items[i].coef, &items[i])
	}
	return s.offer(Cover)
}

// liftingSteps caps the weights of a cover, heaviest first, so that they just
// fill the capacity, and returns their running sums rounded down. An item that
// outweighs h of them counts for h (Letchford and Souli, 2019).
func liftingSteps(cover []item, capacity Value) []Value {
	capped, room := Value(len(cover)), capacity
	for capped > 1 && cover[capped-1].coef <= room/capped {
		capped, room = capped-1, room-cover[capped-1].coef
	}
	steps := make([]Value, len(cover))
	for h := range steps {
		if count := Value(h + 1); count <= capped {
			steps[h] = count*(room/capped) + count*(room%capped)/capped
		} else {
			steps[h] = steps[h-1] + cover[h].coef
		}
	}
	return steps
}
