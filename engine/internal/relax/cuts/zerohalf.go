package cuts

import (
	"cmp"
	"math/bits"
	"slices"
)

const (
	// mostParityRows bounds the elimination, which is quadratic in them.
	mostParityRows = 1000
	mostZeroHalves = 100
)

type bitset []uint64

func (b bitset) has(i int) bool { return b[i>>6]>>(i&63)&1 != 0 }

func (b bitset) toggle(i int) { b[i>>6] ^= 1 << (i & 63) }

func (b bitset) each(visit func(int)) {
	for w, word := range b {
		for ; word != 0; word &= word - 1 {
			visit(w<<6 | bits.TrailingZeros64(word))
		}
	}
}

// parity is a sum of rows modulo 2.
type parity struct {
	// odd has a bit for each row in the sum, and after those for each inner column with an odd coefficient.
	odd     bitset
	oddSide bool
	isTight bool
	isPivot bool
}

// ZeroHalf looks for sums of rows with an odd side whose odd terms are all but
// zero, by Gaussian elimination modulo 2. Half of such a sum rounds to a cut.
func (s *Separator) ZeroHalf(all []*Row) {
	rows, losses, columns := s.parityRows(all)
	place := map[Column]int{}
	for _, c := range columns {
		place[c], losses = len(losses), append(losses, s.inside(c))
	}
	sums := make([]parity, len(rows))
	for i, row := range rows {
		sums[i] = s.parityOf(row, place, len(losses))
		sums[i].odd.toggle(i)
	}
	for bit := len(rows); bit < len(losses); bit++ {
		s.eliminate(sums, bit)
	}
	offered := 0
	for _, sum := range sums {
		if !sum.oddSide || offered == mostZeroHalves {
			continue
		}
		var loss float64
		var multiples []Multiple
		sum.odd.each(func(bit int) {
			loss += losses[bit]
			if bit < len(rows) {
				multiples = append(multiples, Multiple{rows[bit], 1})
			}
		})
		if loss < 1-20*leastViolation && s.load(multiples) {
			s.roundBy(2, ZeroHalf)
			offered++
		}
	}
}

// parityRows returns the rows with little slack and an odd inner column, their
// slacks, and those columns, the furthest inside first.
func (s *Separator) parityRows(all []*Row) (rows []*Row, slacks []float64, columns []Column) {
	const loosest = 0.5
	for _, row := range all {
		slack, _ := s.slack(row)
		if slack > loosest || row.HasReals || len(rows) == mostParityRows {
			continue
		}
		before := len(columns)
		for _, t := range row.Terms {
			if t.Coef&1 != 0 && s.inside(t.Column) > tolerance {
				columns = append(columns, t.Column)
			}
		}
		if len(columns) > before {
			rows, slacks = append(rows, row), append(slacks, slack)
		}
	}
	s.Work += 30 * int64(len(columns))
	slices.Sort(columns)
	columns = slices.Compact(columns)
	slices.SortStableFunc(columns, func(a, b Column) int { return cmp.Compare(s.inside(b), s.inside(a)) })
	return rows, slacks, columns
}

func (s *Separator) parityOf(row *Row, place map[Column]int, size int) parity {
	slack, upper := s.slack(row)
	sum, side := parity{odd: make(bitset, size/64+1), isTight: slack < tolerance}, row.Lo
	if upper {
		side = row.Hi
	}
	for _, t := range row.Terms {
		if t.Coef&1 == 0 {
			continue
		}
		lo, hi := s.Lo[t.Column], s.Hi[t.Column]
		if 2*(s.Point[t.Column]-float64(lo)) > float64(hi-lo) {
			side ^= hi
		} else {
			side ^= lo
		}
		if s.inside(t.Column) > tolerance {
			sum.odd.toggle(place[t.Column])
		}
	}
	sum.oddSide = side&1 != 0
	return sum
}

// eliminate clears a bit from all the sums but one, if a tight one has it.
func (s *Separator) eliminate(sums []parity, bit int) {
	s.Work += int64(len(sums))
	p := slices.IndexFunc(sums, func(sum parity) bool { return sum.isTight && !sum.isPivot && sum.odd.has(bit) })
	if p < 0 {
		return
	}
	pivot := &sums[p]
	pivot.isPivot = true
	for i := range sums {
		if sum := &sums[i]; i != p && sum.odd.has(bit) {
			for w, word := range pivot.odd {
				sum.odd[w] ^= word
			}
			sum.oddSide = sum.oddSide != pivot.oddSide
			s.Work += int64(len(pivot.odd))
		}
	}
}
