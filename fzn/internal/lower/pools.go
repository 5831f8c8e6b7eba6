package lower

import (
	"hash/maphash"
	"slices"
	"strings"

	"github.com/croque-solver/croque/engine/model"
)

// pools hand out the small pieces of a model in bulk, and share equal ones.
type pools struct {
	terms  slab[model.Term]
	lits   slab[model.Lit]
	names  strings.Builder
	ranges map[model.Interval]model.Set
	lists  map[uint64][]model.Value
}

const slabSize = 4096

// slab cuts many short slices from one allocation.
type slab[T any] struct{ free []T }

// take returns an empty slice with room for n elements.
func (s *slab[T]) take(n int) []T {
	if n > slabSize/8 {
		return make([]T, 0, n)
	}
	if n > len(s.free) {
		s.free = make([]T, slabSize)
	}
	taken := s.free[:0:n]
	s.free = s.free[n:]
	return taken
}

// pile is a list that grows without copying what it holds.
type pile[T any] struct {
	full [][]T
	top  []T
}

func (p *pile[T]) add(element T) {
	if len(p.top) == slabSize {
		p.full, p.top = append(p.full, p.top), make([]T, 0, slabSize)
	}
	p.top = append(p.top, element)
}

func (p *pile[T]) all() []T { return slices.Concat(append(p.full, p.top)...) }

// keep copies a name out of the reader's window.
func (p *pools) keep(name string) string {
	if p.names.Cap()-p.names.Len() < len(name) {
		p.names = strings.Builder{}
		p.names.Grow(max(len(name), 4*slabSize))
	}
	p.names.WriteString(name)
	return p.names.String()[p.names.Len()-len(name):]
}

// setOf returns the set with the given pairs of interval ends.
func (p *pools) setOf(ends []model.Value) model.Set {
	if len(ends) != 2 {
		intervals := make([]model.Interval, len(ends)/2)
		for i := range intervals {
			intervals[i] = model.Interval{Lo: ends[2*i], Hi: ends[2*i+1]}
		}
		return slices.Clone(model.Union(intervals...))
	}
	interval := model.Interval{Lo: ends[0], Hi: ends[1]}
	set, known := p.ranges[interval]
	if !known {
		if p.ranges == nil {
			p.ranges = map[model.Interval]model.Set{}
		}
		set = model.Range(interval.Lo, interval.Hi)
		p.ranges[interval] = set
	}
	return set
}

var listSeed = maphash.MakeSeed()

// shared returns a lasting copy of values, the same one for equal contents, so
// that the engine indexes a repeated table once.
func (p *pools) shared(values []model.Value) []model.Value {
	var sum uint64
	for _, v := range values {
		sum = sum*0x9e3779b97f4a7c15 + maphash.Comparable(listSeed, v)
	}
	if known := p.lists[sum]; slices.Equal(known, values) {
		return known
	}
	if p.lists == nil {
		p.lists = map[uint64][]model.Value{}
	}
	p.lists[sum] = slices.Clone(values)
	return p.lists[sum]
}
