package cuts

import "slices"

// largestBase bounds the magnitude of a knapsack, with room for measuring it from any bounds.
const largestBase = 1 << 58

// item is coef times a quantity between 0 and width: the distance of a column,
// or of the sum of a row, from one of its bounds.
type item struct {
	coef, width Value
	value       float64 // of the quantity, at the point
	row         *Row    // or nil for a column
	column      Column
	fromUpper   bool
	isReal      bool
}

// knapsack says that the sum of its items is rhs. A cut needs only that it is no more.
type knapsack struct {
	items []item
	rhs   Value
}

// flip measures an item from its other bound.
func (k *knapsack) flip(i int) {
	it := &k.items[i]
	k.rhs -= it.coef * it.width
	it.coef, it.value, it.fromUpper = -it.coef, float64(it.width)-it.value, !it.fromUpper
}

func (k *knapsack) hasReals() bool {
	return slices.ContainsFunc(k.items, func(it item) bool { return it.isReal })
}

func (k *knapsack) negate() {
	for i := range k.items {
		k.items[i].coef *= -1
	}
	k.rhs *= -1
}

// load makes the base the identity "the sum of the rows' terms, less the same sum
// of their totals, is 0", with each quantity measured from its nearer bound.
func (s *Separator) load(rows []Multiple) bool {
	var fits bool
	s.terms, fits = s.sum.Of(rows, largestBase, s.terms[:0])
	if !fits {
		return false
	}
	k := &s.base
	k.items, k.rhs = k.items[:0], 0
	add := func(it item, lo, hi Value, value float64) {
		k.rhs -= it.coef * lo
		if lo == hi {
			return
		}
		it.width, it.value = hi-lo, min(max(value-float64(lo), 0), float64(hi-lo))
		k.items = append(k.items, it)
		if 2*it.value > float64(it.width) {
			k.flip(len(k.items) - 1)
		}
	}
	for _, t := range s.terms {
		add(item{coef: t.Coef, column: t.Column, isReal: s.IsReal(t.Column)}, s.Lo[t.Column], s.Hi[t.Column], s.Point[t.Column])
	}
	for _, m := range rows {
		add(item{coef: -m.Factor, row: m.Row, isReal: m.Row.HasReals}, m.Row.Lo, m.Row.Hi, m.Row.At(s.Point))
		s.Work += 5 * int64(len(m.Row.Terms))
	}
	return true
}

// addItem adds coef times an item's quantity to the draft.
func (s *Separator) addItem(coef Value, it *item) {
	if coef == 0 {
		return
	}
	terms, lo, hi := []Term{{1, it.column}}, s.Lo[it.column], s.Hi[it.column]
	if it.row != nil {
		terms, lo, hi = it.row.Terms, it.row.Lo, it.row.Hi
	}
	bound := lo
	if it.fromUpper {
		coef, bound = -coef, hi
	}
	s.draft.Add(-coef, Constant(bound))
	for _, t := range terms {
		s.draft.Add(coef, Affine{Term: t})
	}
}
