package walk

import "math/bits"

// sparseSet is a set of small integers with constant-time changes and sampling.
type sparseSet struct {
	members []int32
	place   []int32 // one more than the position in members, or 0
}

func newSparseSet(n int) sparseSet { return sparseSet{place: make([]int32, n)} }

func (s *sparseSet) add(i int32) {
	if s.place[i] == 0 {
		s.members = append(s.members, i)
		s.place[i] = int32(len(s.members))
	}
}

func (s *sparseSet) remove(i int32) {
	last := s.members[len(s.members)-1]
	s.members[s.place[i]-1], s.place[last] = last, s.place[i]
	s.members, s.place[i] = s.members[:len(s.members)-1], 0
}

func (s *sparseSet) clear() {
	for _, i := range s.members {
		s.place[i] = 0
	}
	s.members = s.members[:0]
}

// snapshot is a copy of the assignment that costs only the changes since the
// last copy.
type snapshot struct {
	values []value
	stale  sparseSet
}

func newSnapshot(values []value) snapshot {
	return snapshot{append([]value{}, values...), newSparseSet(len(values))}
}

func (s *snapshot) take(values []value) {
	for _, x := range s.stale.members {
		s.values[x] = values[x]
	}
	s.stale.clear()
}

// random is SplitMix64, which inlines where math/rand's generators do not.
type random uint64

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}

func (r *random) between(lo, hi value) value {
	high, _ := bits.Mul64(r.next(), uint64(hi-lo)+1)
	return lo + value(high)
}

func (r *random) oneIn(n int) bool { return r.below(n) == 0 }

func (r *random) fraction() float64 { return float64(r.next()>>11) / (1 << 53) }

func pick[T any](r *random, items []T) T { return items[r.below(len(items))] }

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// distance returns |a - b|, or maxDegree if that is less.
func distance(a, b value) int64 {
	return int64(min(uint64(max(a, b))-uint64(min(a, b)), maxDegree))
}
