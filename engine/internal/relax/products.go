package relax

import (
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
)

// separateProducts works from the root's latest bounds, which each better solution narrows.
func (r *Relaxation) separateProducts() {
	for i := range r.Products {
		p := &r.Products[i].Product
		for _, x := range [3]cuts.Affine{p.X, p.Y, p.Z} {
			if x.Coef != 0 {
				v := r.Vars[x.Column]
				r.Lo[x.Column], r.Hi[x.Column] = r.solver.RootMin(v), -r.solver.RootMin(v.Neg())
			}
		}
		r.separator.Envelope(p)
	}
}

// splitFactor halves a factor of a product that the point takes beyond the bounds of its result. No plane
// may be able to cut that point off, but on a narrow range of one factor, propagation bounds the other.
func (g *Guide) splitFactor() (core.Atom, bool) {
	r, s := g.r, g.r.solver
	s.Work += 4 * int64(len(r.Products))
	for i := range r.Products {
		p := &r.Products[i]
		product := p.X.At(r.point) * p.Y.At(r.point)
		if p.X == p.Y || p.Sign > 0 && product > float64(s.Lower(p.Result))-1 || p.Sign < 0 && product < float64(s.Upper(p.Result))+1 {
			continue
		}
		spread := func(x core.Int) float64 {
			return float64(s.Upper(x)-s.Lower(x)) / float64(1+max(s.Upper(x), -s.Lower(x)))
		}
		x, value := p.Factors[0], p.X.At(r.point)
		if spread(p.Factors[1]) > spread(x) {
			x, value = p.Factors[1], p.Y.At(r.point)
		}
		if s.Fixed(x) {
			continue
		}
		middle := s.Lower(x) + (s.Upper(x)-s.Lower(x))/2
		if value > float64(middle) {
			return x.AtLeast(middle + 1), true
		}
		return x.AtMost(middle), true
	}
	return core.Atom{}, false
}
