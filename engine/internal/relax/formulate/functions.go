package formulate

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// chordSpacing is the distance from 0 at which the chords under a square begin to skip integers.
	chordSpacing = 8
	// largestFactor keeps the constants of a product's rows exact.
	largestFactor = 1 << 30
	// mostItemsInHull is the longest element whose rows each speak of all the picks.
	mostItemsInHull = 8
)

func (b *builder) addElement(r model.Element) {
	items, known := b.views(r.Items...)
	xs, hasOthers := b.views(r.Index, r.Result)
	if !known || !hasOthers || !b.hasValueLits(xs[0]) {
		return
	}
	var picks []core.Lit
	var live []core.Int
	for i, item := range items {
		if pick := b.is(xs[0], r.Base+core.Value(i)); !b.IsFalse(pick) {
			picks, live = append(picks, pick), append(live, item)
		}
	}
	// Flattening makes a lookup of constant items.
	if !slices.ContainsFunc(items, func(x core.Int) bool { return !b.Fixed(x) }) {
		return
	}
	b.define(xs[1], func() {
		b.boundElement(picks, live, xs[1])
		b.boundElement(picks, negated(live), xs[1].Neg())
	})
}

func negated(xs []core.Int) []core.Int {
	result := make([]core.Int, len(xs))
	for i, x := range xs {
		result[i] = x.Neg()
	}
	return result
}

// boundElement says that the result is at least the item that is picked.
func (b *builder) boundElement(picks []core.Lit, items []core.Int, result core.Int) {
	least := b.Lower(result)
	floor := func(k int) core.Value { return max(0, b.Lower(items[k])-least) }
	for k, pick := range picks {
		b.sum.Add(floor(k), b.truth(pick))
	}
	b.sum.Add(-1, b.number(result.Plus(-least)))
	b.nonPositive()
	if b.strength == Light || !b.hasRoom(mostTerms/3) {
		return
	}
	for i, item := range items {
		switch {
		case b.Fixed(item):
		case b.Fixed(result) && b.hasValueLits(item):
			b.clause(picks[i].Not(), b.is(item, least))
		case len(items) > mostItemsInHull:
			b.lessEqualIf(picks[i], item, result)
		default:
			b.sum.Add(1, b.number(item)).Add(-1, b.number(result))
			for k, pick := range picks {
				if k != i {
					b.sum.Add(least+floor(k)-b.Upper(item), b.truth(pick))
				}
			}
			b.nonPositive()
		}
	}
}

// addExtremum caps a maximum by the rises of all its arguments together. That it is at least each is a plain row.
func (b *builder) addExtremum(r model.Extremum) {
	xs, known := b.views(append([]model.Var{r.Result}, r.Vars...)...)
	if !known {
		return
	}
	if r.Least {
		xs = negated(xs)
	}
	result, least := xs[0], b.Lower(xs[0])
	for _, x := range xs[1:] {
		if b.Upper(x) > least {
			b.sum.Add(-1, b.number(x.Plus(-min(least, b.Lower(x)))))
		}
	}
	b.sum.Add(1, b.number(result.Plus(-least)))
	b.nonPositive()
}

// addAbs adds the chord over an absolute value.
func (b *builder) addAbs(r model.Abs) {
	xs, known := b.views(r.X, r.Result)
	if !known {
		return
	}
	if lo, hi := b.Lower(xs[0]), b.Upper(xs[0]); lo < 0 && hi > 0 {
		b.sum.Add(hi-lo, b.number(xs[1].Plus(lo))).Add(-hi-lo, b.number(xs[0].Plus(-lo)))
		b.nonPositive()
	}
}

func (b *builder) addArithmetic(r model.Arithmetic) {
	xs, known := b.views(r.X, r.Y, r.Result)
	if !known {
		return
	}
	x, y, z := xs[0], xs[1], xs[2]
	switch {
	case r.Op == model.OpPow && b.Fixed(y) && b.Lower(y) == 2:
		y = x
	case r.Op == model.OpDiv && b.Lower(x) >= 0 && b.Lower(y) > 0 && !b.Fixed(y) && max(b.Upper(y), b.Upper(z)) <= largestFactor:
		b.define(z, func() {
			b.listProduct(z, y, x, -1)
			b.listProduct(z.Plus(1), y, x.Plus(1), 1)
		})
		return
	case r.Op != model.OpMul:
		return
	}
	if max(b.Upper(x), -b.Lower(x), b.Upper(y), -b.Lower(y)) <= largestFactor {
		b.define(z, func() { b.addProduct(x, y, z) })
	}
}

// addProduct adds McCormick's envelope, and under a square the chords between neighbouring integers.
func (b *builder) addProduct(x, y, z core.Int) {
	// plane says that sign*(x-p)*(y-q) is not negative.
	plane := func(sign, p, q core.Value) {
		b.sum.Add(-sign, b.number(z)).Add(sign*q, b.number(x)).Add(sign*p, b.number(y)).Add(-sign*p, cuts.Constant(q))
		b.nonPositive()
	}
	if min(b.Upper(x)-b.Lower(x), b.Upper(y)-b.Lower(y)) > 1 {
		b.listProduct(x, y, z, 1)
		b.listProduct(x, y, z, -1)
	}
	plane(-1, b.Lower(x), b.Upper(y))
	plane(-1, b.Upper(x), b.Lower(y))
	if x != y {
		plane(1, b.Lower(x), b.Lower(y))
		plane(1, b.Upper(x), b.Upper(y))
		return
	}
	// The chords are densest near 0, where a square that is minimised ends up.
	for p := b.Lower(x); p < b.Upper(x); p += 1 + min(num.Abs(p), b.Upper(x)-b.Lower(x))/chordSpacing {
		plane(1, p, p+1)
	}
}
