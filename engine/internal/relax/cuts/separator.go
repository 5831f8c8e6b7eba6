package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
)

// Family is the way that a cut was found.
type Family uint8

// The families.
const (
	Rounding Family = iota // mixed-integer rounding of a few rows
	Gomory
	Cover
	ZeroHalf
	Clique
	ImpliedBound
	Subtour
	Capacity
	Energy
	Completion
	Envelope // of a product
	NumFamilies
)

// String names the family.
func (f Family) String() string {
	return [...]string{"rounding", "Gomory", "cover", "zero-half", "clique", "implied bound", "subtour", "capacity", "energy", "completion", "envelope"}[f]
}

// Cut is a row whose upper side the point violates.
type Cut struct {
	Row
	Family Family
	// Efficacy is the distance of the point from the cut.
	Efficacy float64
}

const (
	// tolerance is the distance from a bound within which a value is on it.
	tolerance = 1e-6
	// leastViolation and leastEfficacy keep out the cuts that gain too little.
	leastViolation = 1e-3
	leastEfficacy  = 1e-5
	// largestCoef and largestCut keep cuts of cuts from growing until the simplex cannot handle them.
	largestCoef = 1 << 26
	largestCut  = 1 << 50
	// mostParallel is the cosine beyond which a cut adds little to a better one.
	mostParallel = 0.9
)

// Separator collects cuts of one point.
type Separator struct {
	*Box
	// Point has a value for each column.
	Point []float64
	// Longest is the most terms that a cut by rounding may have.
	Longest int
	// Work counts the terms that have been looked at.
	Work int64
	// Observe, if set, is shown each cut as it is found.
	Observe func(Cut)

	found []Cut
	draft Draft
	sum   Sum
	terms []Term
	base  knapsack
	dense []float64
	// switches has, for a real, the rows that bound it by one integer.
	switches map[Column][]*Row
}

// NewSeparator returns a separator that reads the box and the point as they change.
func NewSeparator(box *Box, point []float64) *Separator {
	// Dense rows make every pivot dear.
	const shortEnough, longest = 300, 1000
	n := len(point)
	return &Separator{
		Box: box, Point: point, Longest: min(shortEnough+n/20, longest),
		draft: Draft{Box: box}, sum: NewSum(n), dense: make([]float64, n), switches: map[Column][]*Row{},
	}
}

// offer keeps "the draft is at most 0" if it is a good cut.
func (s *Separator) offer(family Family) bool {
	s.Work += 12 * int64(len(s.draft.terms))
	if s.HasReals() {
		s.shorten()
	}
	row, ok := s.draft.NonPositive()
	if !ok || row.Magnitude > largestCut || family <= ZeroHalf && len(row.Terms) > s.Longest {
		return false
	}
	s.Tighten(&row)
	violation := row.At(s.Point) - float64(row.Hi)
	efficacy := violation / row.Norm()
	if !(violation > leastViolation && efficacy > leastEfficacy) ||
		slices.ContainsFunc(row.Terms, func(t Term) bool { return num.Abs(t.Coef) > largestCoef }) {
		return false
	}
	s.found = append(s.found, Cut{row, family, efficacy})
	if s.Observe != nil {
		s.Observe(s.found[len(s.found)-1])
	}
	return true
}

// HasFound reports whether a cut of the family awaits selection.
func (s *Separator) HasFound(family Family) bool {
	return slices.ContainsFunc(s.found, func(c Cut) bool { return c.Family == family })
}

// Select returns deep and short cuts that point in different directions, up to a
// number of them or of their terms. It forgets the others.
func (s *Separator) Select(most, mostTerms int) []Cut {
	// Of two cuts of one depth, that with this many more terms is worth half.
	const halvingLength = 50
	// Cuts from a global constraint bring in what the rows lack, where the others only sharpen the rows.
	const structuralBonus = 10
	merit := func(c Cut) float64 {
		if c.Family >= Subtour {
			c.Efficacy *= structuralBonus
		}
		return c.Efficacy / float64(halvingLength+len(c.Terms))
	}
	slices.SortStableFunc(s.found, func(a, b Cut) int { return cmp.Compare(merit(b), merit(a)) })
	var chosen []Cut
	var norms []float64
	for _, cut := range s.found[:min(len(s.found), 4*most)] {
		if len(chosen) == most || mostTerms <= 0 {
			break
		}
		norm, parallel := cut.Norm(), false
		for _, t := range cut.Terms {
			s.dense[t.Column] = float64(t.Coef) / norm
		}
		for k := 0; k < len(chosen) && !parallel; k++ {
			parallel = chosen[k].At(s.dense) > mostParallel*norms[k]
			s.Work += int64(len(chosen[k].Terms)) / 2
		}
		for _, t := range cut.Terms {
			s.dense[t.Column] = 0
		}
		if !parallel {
			chosen, norms = append(chosen, cut), append(norms, norm)
			mostTerms -= len(cut.Terms)
		}
	}
	s.found = nil
	return chosen
}

// inside returns how far a column is from its nearer bound.
func (s *Separator) inside(c Column) float64 {
	return math.Min(s.Point[c]-float64(s.Lo[c]), float64(s.Hi[c])-s.Point[c])
}

// slack returns how far the sum of a row is from its nearer side, and whether that is the upper.
func (s *Separator) slack(row *Row) (slack float64, upper bool) {
	sum := row.At(s.Point)
	s.Work += int64(len(row.Terms))
	above, below := sum-float64(row.Lo), float64(row.Hi)-sum
	return max(0, min(above, below)), below <= above
}
