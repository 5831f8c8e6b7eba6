package cuts

import "math"

// Weighted is a row with a multiplier that floating point has suggested.
type Weighted struct {
	Row    *Row
	Weight float64
}

// Multiple is a row with an exact multiplier.
type Multiple struct {
	Row    *Row
	Factor Value
}

// Scale returns a factor for the weights that keeps the sum of the rows, and of
// a further one of the given magnitude, within limit. If there is one that makes all
// the weights whole it returns the least, and else the largest power of two.
func Scale(rows []Weighted, further, limit float64) float64 {
	for _, r := range rows {
		further += math.Abs(r.Weight) * r.Row.Magnitude
	}
	room := limit / max(1, further)
	if common := commonDenominator(rows); common > 0 && common <= room {
		return common
	}
	return PowerBelow(room)
}

// PowerBelow returns the largest power of two that is no more than x.
func PowerBelow(x float64) float64 {
	_, exponent := math.Frexp(x)
	return math.Ldexp(1, exponent-1)
}

// commonDenominator returns a small number that makes every weight whole, or 0.
func commonDenominator(rows []Weighted) float64 {
	// A weight may be off by noise, but by less if its row is so large that the sum would feel it.
	const largest, mostNoise, leastNoise, felt = 100_000, 1e-9, 1e-14, 1e-3
	common := 1.0
	for _, r := range rows {
		// The denominators of the continued fraction's convergents.
		x, noise := math.Abs(r.Weight)*common, min(max(felt/r.Row.Magnitude, leastNoise), mostNoise)
		denominator, previous := 1.0, 0.0
		for rest := x; !(math.Abs(x*denominator-math.Round(x*denominator)) <= noise*common*denominator); {
			rest = 1 / (rest - math.Floor(rest))
			denominator, previous = math.Floor(rest)*denominator+previous, denominator
			if !(common*denominator <= largest) {
				return 0
			}
		}
		common *= denominator
	}
	return common
}

// Round appends the rows with their weights scaled and rounded.
func Round(rows []Weighted, scale float64, out []Multiple) []Multiple {
	for _, r := range rows {
		if factor := math.Round(r.Weight * scale); factor != 0 && math.Abs(factor) <= MostMagnitude {
			out = append(out, Multiple{r.Row, Value(factor)})
		}
	}
	return out
}

// Sum adds up the terms of rows exactly.
type Sum struct {
	coefs   []Value
	listed  []bool
	columns []Column
}

// NewSum returns a sum over that many columns.
func NewSum(columns int) Sum {
	return Sum{coefs: make([]Value, columns), listed: make([]bool, columns)}
}

// Of appends the nonzero terms of the sum of the rows, in no order. It reports
// false if their magnitude is beyond the limit, which must fit a machine word.
func (s *Sum) Of(rows []Multiple, limit float64, out []Term) ([]Term, bool) {
	var magnitude float64
	for _, m := range rows {
		magnitude += math.Abs(float64(m.Factor)) * m.Row.Magnitude
	}
	if !(magnitude <= limit) {
		return out, false
	}
	for _, m := range rows {
		for _, t := range m.Row.Terms {
			s.coefs[t.Column] += m.Factor * t.Coef
			if !s.listed[t.Column] {
				s.listed[t.Column], s.columns = true, append(s.columns, t.Column)
			}
		}
	}
	for _, c := range s.columns {
		if s.coefs[c] != 0 {
			out = append(out, Term{s.coefs[c], c})
		}
		s.coefs[c], s.listed[c] = 0, false
	}
	s.columns = s.columns[:0]
	return out, true
}
