package refute

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/proof"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/relax/simplex"
)

const (
	// cutsPerRound, of triesPerRound rows of the tableau, keep the program from filling with dense rows.
	cutsPerRound, triesPerRound = 50, 200
	// largestDivisor keeps the coefficients of a cut small enough to be cut again.
	largestDivisor = 2520
	// leastFraction is how far from a whole number a value must be for its cut to be stable.
	leastFraction = 0.02
	// leastDepth is the distance by which a cut must pass the point.
	leastDepth = 1e-3
)

// slack is how far an inequality is from tight: a whole number that is not negative. coef is its coefficient in an identity.
type slack struct {
	inequality
	coef value
	// bounded is the view whose bound at the root it is, if it has no step yet.
	bounded view
}

// rounding is a cut, and how it is derived.
type rounding struct {
	inequality
	depth              float64
	slacks             []slack
	divisor, remainder value
}

// cut includes Gomory's mixed-integer cuts, and reports whether there were any.
func (x *relaxation) cut() bool {
	distance := func(j int) float64 { v := x.point[x.columns[j].x.Var()]; return math.Abs(v - math.Round(v)) }
	var fractional []int
	for j := range x.columns {
		if distance(j) > leastFraction {
			fractional = append(fractional, j)
		}
	}
	slices.SortStableFunc(fractional, func(a, b int) int { return cmp.Compare(distance(b), distance(a)) })
	var cuts []rounding
	for _, j := range fractional[:min(len(fractional), triesPerRound)] {
		if c, found := x.round(x.lp.TableauMultipliers(j, nil)); found {
			cuts = append(cuts, c)
		}
	}
	slices.SortStableFunc(cuts, func(a, b rounding) int { return cmp.Compare(b.depth, a.depth) })
	cuts = slices.CompactFunc(cuts, func(a, b rounding) bool { return a.depth == b.depth && slices.Equal(a.terms, b.terms) })
	for _, c := range cuts[:min(len(cuts), cutsPerRound)] {
		x.include(x.derive(c))
	}
	return len(cuts) > 0
}

// denominator returns a small number that makes all multipliers whole, or else largestDivisor.
func denominator(multipliers []simplex.Entry) value {
	const whole = 1e-6
	d := value(1)
	for _, e := range multipliers {
		for step := d; math.Abs(e.Value*float64(d)-math.Round(e.Value*float64(d))) > whole; d += step {
			if d+step > largestDivisor {
				return largestDivisor
			}
		}
	}
	return d
}

// round adds up rows as equations with their slacks, measures each variable from its nearer bound,
// and applies mixed-integer rounding to that identity among slacks.
func (x *relaxation) round(multipliers []simplex.Entry) (c rounding, found bool) {
	d, magnitude := denominator(multipliers), 0.0
	for _, e := range multipliers {
		magnitude += (math.Abs(e.Value)*float64(d) + 1) * x.included[e.Index].magnitude
	}
	if !(magnitude < roomyMagnitude/largestDivisor) {
		return c, false
	}
	for _, e := range multipliers {
		if factor := value(math.Round(e.Value * float64(d))); factor != 0 {
			c.slacks = append(c.slacks, slack{inequality: x.included[e.Index], coef: factor})
			x.sum.addAll(factor, &x.included[e.Index])
			x.work += int64(2 * len(x.included[e.Index].terms))
		}
	}
	base := x.take()
	for _, t := range base.terms {
		if other := t.X.Negated(); x.valueOf(t.X)-float64(x.root[t.X]) > x.valueOf(other)-float64(x.root[other]) {
			t.Coef, t.X = -t.Coef, other
		}
		base.max -= t.Coef * x.root[t.X]
		c.slacks = append(c.slacks, slack{x.rootBound(t.X), t.Coef, t.X})
	}
	c.divisor, c.remainder = d, modulo(base.max, d)
	if c.remainder == 0 {
		return c, false
	}
	x.sum.max = num.FloorDiv(base.max, d) * (d - c.remainder)
	for i, s := range c.slacks {
		x.sum.addAll(-num.FloorDiv(s.coef, d)*(d-c.remainder)-max(modulo(s.coef, d)-c.remainder, 0), &c.slacks[i].inequality)
	}
	c.inequality = x.take()
	over, norm := -float64(c.max), 1.0
	for _, t := range c.terms {
		over, norm = over+float64(t.Coef)*x.valueOf(t.X), norm+float64(t.Coef)*float64(t.Coef)
	}
	c.depth = over / math.Sqrt(norm)
	return c, c.depth > leastDepth && len(c.terms) > 0
}

func modulo(a, d value) value { return a - num.FloorDiv(a, d)*d }

// derive logs a cut. Let T be the identity's left side over the divisor, with the coefficients rounded. If the cut is
// broken, the slacks that were rounded up put T above the rounded right side, and the others show that it is not.
func (x *relaxation) derive(c rounding) inequality {
	var up, down []proof.Part
	for _, s := range c.slacks {
		rest := modulo(s.coef, c.divisor)
		if rest > 0 && s.step == 0 {
			s.step = x.rootBoundStep(s.bounded)
		}
		if rest > c.remainder {
			up = append(up, proof.Part{Step: s.step, Factor: c.divisor - rest})
		} else if rest > 0 {
			down = append(down, proof.Part{Step: s.step, Factor: rest})
		}
	}
	q := c.inequality
	q.step = x.log.Split(x.rowOf(q), 0, x.log.Sum(up, 1), c.divisor-c.remainder, c.remainder, x.log.Sum(down, 1))
	return x.reduced(q)
}
