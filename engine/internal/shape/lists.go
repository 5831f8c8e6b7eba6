package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// ListKey tells a list from others by where it is stored, since many constraints may share one.
type ListKey[T any] struct {
	first  *T
	length int
}

// KeyOf returns the key of a list. All empty lists have the same.
func KeyOf[T any](items []T) ListKey[T] {
	if len(items) == 0 {
		return ListKey[T]{}
	}
	return ListKey[T]{&items[0], len(items)}
}

const (
	// longList is the number of places from which an index ranges over a matrix, rather than over a row.
	longList = 4096
	// mostPlaces is how many places of one list all its lookups together may be looked at one by one.
	mostPlaces = 1_000_000
)

// Vast reports whether a lookup is one of so many on a long list that nobody can
// afford to go through its places. If so, it returns the least and the greatest item.
func (s *Shape) Vast(r model.Lookup) (model.Interval, bool) {
	if len(r.Items) < longList || s.Domain(r.Index).Size() < longList {
		return model.Interval{}, false
	}
	hull, isVast := s.vast.get(s.readVastLists)[KeyOf(r.Items)]
	return hull, isVast
}

// HasVast reports whether any list has so many lookups.
func (s *Shape) HasVast() bool { return len(s.vast.get(s.readVastLists)) > 0 }

func (s *Shape) readVastLists() map[ListKey[model.Value]]model.Interval {
	places, hulls := map[ListKey[model.Value]]int64{}, map[ListKey[model.Value]]model.Interval{}
	for _, c := range s.Constraints() {
		r, _ := c.Relation.(model.Lookup)
		if key := KeyOf(r.Items); len(r.Items) >= longList && places[key] <= mostPlaces {
			places[key] += min(int64(len(r.Items)), s.Domain(r.Index).Size())
			if places[key] > mostPlaces {
				s.Omit("filtering the lookups of a long list value by value")
				hulls[key] = model.Interval{Lo: slices.Min(r.Items), Hi: slices.Max(r.Items)}
			}
		}
	}
	return hulls
}
