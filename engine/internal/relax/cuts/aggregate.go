package cuts

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
)

const (
	// mostAggregated is how many rows are added to a first one before giving up on it.
	mostAggregated = 5
	// largestFactor bounds the multipliers of an aggregation.
	largestFactor = 1 << 20
)

// occurrence is a column's place in a row that is tight or nearly so.
type occurrence struct {
	row   *Row
	coef  Value
	slack float64
}

// aggregation adds rows so that the wide columns that are far from their bounds cancel.
type aggregation struct {
	*Separator
	random *rand.Rand
	// rowsOf lists the rows of each wide column that is inside its bounds.
	rowsOf map[Column][]occurrence
	// switchOf has, for some of those, a row that bounds it by a binary column.
	switchOf map[Column]occurrence
}

// Aggregate finds roundings and covers of single rows and of short sums of rows, within a budget of work.
func (s *Separator) Aggregate(rows []*Row, random *rand.Rand, budget int64) {
	a := aggregation{s, random, map[Column][]occurrence{}, map[Column]occurrence{}}
	var starts []*Row
	for _, row := range rows {
		if a.list(row) {
			starts = append(starts, row)
		}
	}
	random.Shuffle(len(starts), func(i, j int) { starts[i], starts[j] = starts[j], starts[i] })
	for limit := s.Work + budget; len(starts) > 0 && s.Work < limit; starts = starts[1:] {
		if starts[0].HasReals {
			a.followReals(starts[0])
			continue
		}
		sum := []Multiple{{starts[0], 1}}
		for step := 0; step <= mostAggregated && sum != nil && !a.separate(sum); step++ {
			sum = a.extend(sum)
		}
	}
}

// list notes where a row has wide columns, and reports whether it is worth starting from.
func (a *aggregation) list(row *Row) bool {
	// A row with more slack than this share of its norm seldom gives a cut.
	const loosest = 0.1
	slack, _ := a.slack(row)
	relative := slack / row.Norm()
	if relative > loosest || len(row.Terms) > 3*a.Longest {
		return false
	}
	hasInner := false
	for k, t := range row.Terms {
		inside := a.inside(t.Column)
		hasInner = hasInner || inside > tolerance
		if inside <= tolerance || a.isBinary(t.Column) || row.HasReals && !a.IsReal(t.Column) {
			continue
		}
		a.Work += 20
		a.rowsOf[t.Column] = append(a.rowsOf[t.Column], occurrence{row, t.Coef, relative})
		if len(row.Terms) == 2 && !row.HasReals && num.Abs(t.Coef) == 1 && a.isBinary(row.Terms[1-k].Column) && slack < inside {
			if known, has := a.switchOf[t.Column]; !has || slack < known.slack {
				a.switchOf[t.Column] = occurrence{row, t.Coef, slack}
			}
		}
	}
	return hasInner
}

// separate tries a sum of rows, with each switched column replaced by its switch.
func (a *aggregation) separate(sum []Multiple) bool {
	a.terms, _ = a.sum.Of(sum, largestBase, a.terms[:0])
	sum = slices.Clip(sum)
	for _, t := range a.terms {
		if a.isBinary(t.Column) {
			continue
		}
		if o, has := a.switchOf[t.Column]; has && !uses(sum, o.row) {
			sum = append(sum, Multiple{o.row, -t.Coef * o.coef})
		}
	}
	if !a.load(sum) {
		return false
	}
	// A rounding of the negated equation is the same cut, but a cover is not.
	found := a.round()
	if !slices.ContainsFunc(a.base.items, func(it item) bool { return it.width == 1 && num.Abs(it.coef) > 1 }) {
		return found
	}
	opposite := knapsack{slices.Clone(a.base.items), a.base.rhs}
	opposite.negate()
	found = a.cover() || found
	a.base = opposite
	return a.cover() || found
}

func uses(sum []Multiple, row *Row) bool {
	return slices.ContainsFunc(sum, func(m Multiple) bool { return m.Row == row })
}

// extend cancels the column that is furthest inside its bounds. It returns nil if it cannot.
func (a *aggregation) extend(sum []Multiple) []Multiple {
	a.terms, _ = a.sum.Of(sum, largestBase, a.terms[:0])
	var chosen occurrence
	var coef Value
	var furthest float64
	for _, t := range a.terms {
		inside := a.inside(t.Column) * (1 + a.random.Float64())
		if inside <= max(furthest, tolerance) || a.isBinary(t.Column) {
			continue
		}
		if o, has := a.switchOf[t.Column]; has && o.slack < tolerance {
			continue
		}
		if o, has := a.tightestRow(t.Column, sum); has {
			chosen, coef, furthest = o, t.Coef, inside
		}
	}
	if chosen.row == nil {
		return nil
	}
	common := num.GCD(coef, chosen.coef)
	for i := range sum {
		if math.Abs(float64(sum[i].Factor)*float64(chosen.coef/common)) > largestFactor {
			return nil
		}
		sum[i].Factor *= chosen.coef / common
	}
	return append(sum, Multiple{chosen.row, -coef / common})
}

// tightestRow returns a row of the column that is not in the sum, preferring tight and short ones.
func (a *aggregation) tightestRow(c Column, sum []Multiple) (best occurrence, found bool) {
	const perTerm = 1e-4
	least := math.Inf(1)
	for _, o := range a.rowsOf[c] {
		if cost := o.slack + perTerm*float64(len(o.row.Terms))*(1+a.random.Float64()); cost < least && !uses(sum, o.row) {
			best, least, found = o, cost, true
		}
	}
	a.Work += 5*int64(len(a.rowsOf[c])) + 10
	return best, found
}
