package cuts

import (
	"math"
	"math/big"
)

// Product says that Z is at most X times Y if Sign is 1, and at least that if it is -1.
type Product struct {
	X, Y, Z Affine
	Sign    Value
}

// Envelope offers the planes that support a product near the point. They sharpen as the box shrinks, so once
// the best solution bounds a quotient, one of them is the row by which Dinkelbach's method asks for a better.
func (s *Separator) Envelope(p *Product) {
	x, y, z := p.X.At(s.Point), p.Y.At(s.Point), p.Z.At(s.Point)
	s.Work += 8
	// plane rests on Sign*(X-a)*(Y-b) not being positive.
	plane := func(a, b Value) {
		if float64(p.Sign)*(z-float64(b)*x-float64(a)*y+float64(a)*float64(b)) > leastViolation {
			s.draft.Add(p.Sign, p.Z).Add(-p.Sign*b, p.X).Add(-p.Sign*a, p.Y).Add(p.Sign*a, Constant(b))
			s.offer(Envelope)
		}
	}
	leastX, mostX := s.Range(p.X)
	leastY, mostY := s.Range(p.Y)
	switch {
	case p.Sign > 0:
		plane(leastX, mostY)
		plane(mostX, leastY)
		if p.X != p.Y && min(leastX, leastY) >= 0 && z > x*y {
			s.hyperbola(p, max(x, 1), max(y, 1))
		}
	case p.X == p.Y:
		below := min(max(Value(math.Floor(x)), leastX), mostX)
		plane(below, below+1)
	default:
		plane(leastX, leastY)
		plane(mostX, mostY)
	}
}

// hyperbola uses that q*X + p*Y is at least 2*sqrt(p*q*Z), and that this root lies above its chord over the
// range of Z (Belotti, Miller and Namazifar, 2010). The two meet along the ray through the point.
func (s *Separator) hyperbola(product *Product, x, y float64) {
	// leastCoef keeps rounding from tilting the plane much, and leastDepth ends a series of ever closer planes.
	const leastCoef, leastDepth = 1024, 1e-6
	least, most := s.Range(product.Z)
	if least = max(least, 0); most <= 0 {
		return
	}
	middle, tilt := (math.Sqrt(float64(least))+math.Sqrt(float64(most)))/2, math.Sqrt(x/y)
	scale := math.Ceil(leastCoef / (middle * min(tilt, 1/tilt)))
	if !(scale*middle*max(tilt, 1/tilt) < largestCoef && scale*float64(most) < largestCut) {
		return
	}
	k, p, q := Value(scale), Value(math.Round(scale*middle*tilt)), Value(math.Round(scale*middle/tilt))
	offsetAt := func(z Value) Value {
		square := new(big.Int).Mul(big.NewInt(int64(4*p*q)), big.NewInt(int64(z)))
		return Value(square.Sqrt(square).Int64()) - k*z
	}
	offset, z := min(offsetAt(least), offsetAt(most)), product.Z.At(s.Point)
	s.Work += 200
	if scale*z+float64(offset)-float64(q)*product.X.At(s.Point)-float64(p)*product.Y.At(s.Point) > leastDepth*scale*z {
		s.draft.Add(k, product.Z).Add(1, Constant(offset)).Add(-q, product.X).Add(-p, product.Y)
		s.offer(Envelope)
	}
}
