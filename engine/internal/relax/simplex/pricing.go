package simplex

import (
	"math"
	"slices"
)

// A pivot costs as much as its row of the tableau has columns. Where those far outnumber the rows, the ones that are fixed
// or dear are parked: pivots pass them over, and they are priced before a solve may end. One that has become cheap comes back.

type pricing struct {
	// parked is by column. Each row has its other columns first, and inPlay counts those.
	parked    []bool
	inPlay    []int32
	numParked int
	// cheap is the reduced cost below which a column that can move is not left parked.
	cheap float64
	// pricedAt is the number of pivots when the parked columns were last priced.
	pricedAt int64
	// parkedAt is the objective when the columns were last chosen, or -Inf once a solve has ended.
	// They are chosen again only at a higher one, so a solve cannot cycle.
	parkedAt float64
	// arrivals have come back, but their entries may still lie among the parked ones.
	arrivals []int32
	sample   []float64
}

const (
	// Beside the basis, leastInPlay columns stay in play, inPlayPerRow for each row, and one in inPlayEvery. With fewer, pricing takes over the time.
	leastInPlay, inPlayPerRow, inPlayEvery = 300, 1.5, 16
	// sampleSize is how many reduced costs are looked at to tell the cheap from the dear.
	sampleSize = 200
)

// entriesInPlay returns a row without its parked columns.
func (lp *LP) entriesInPlay(i int32) []Entry {
	if lp.numParked == 0 {
		return lp.rows.of(i)
	}
	return lp.rows.of(i)[:lp.inPlay[i]]
}

// park chooses the columns in play afresh. All reduced costs must be up to date.
func (lp *LP) park() {
	if !(lp.objective > lp.parkedAt) {
		return
	}
	lp.parkedAt, lp.pricedAt = lp.objective, lp.Pivots
	wanted := leastInPlay + int(inPlayPerRow*float64(len(lp.basis))) + lp.n/inPlayEvery
	if lp.n < 2*leastInPlay {
		return
	}
	stride := lp.n/sampleSize | 1
	lp.sample = lp.sample[:0]
	basic := 0
	for j := int(lp.Pivots) % stride; j < lp.n; j += stride {
		if v := &lp.variables[j]; v.direction != 0 {
			lp.sample = append(lp.sample, math.Abs(v.reduced))
		} else if v.row != none {
			basic++
		}
	}
	slices.Sort(lp.sample)
	kept := min(wanted/stride, len(lp.sample))
	if lp.cheap = math.Inf(1); kept < len(lp.sample) {
		lp.cheap = lp.sample[kept] + ignorableCost
	}
	lp.Work += 10 * sampleSize
	clear(lp.parked)
	lp.arrivals = lp.arrivals[:0]
	// Parking less than half would not pay for the pricing.
	if lp.numParked = 0; 2*(kept+basic)*stride > lp.n {
		return
	}
	for j := range lp.parked {
		if v := &lp.variables[j]; v.row == none && (v.direction == 0 || math.Abs(v.reduced) > lp.cheap) {
			lp.parked[j] = true
			lp.numParked++
		}
	}
	lp.sortRows()
}

func (lp *LP) sortRows() {
	for i := range lp.inPlay {
		lp.sortRow(int32(i))
	}
	lp.Work += int64(lp.n + len(lp.rows.items))
}

func (lp *LP) sortRow(i int32) {
	row, count := lp.rows.of(i), int32(0)
	for k, e := range row {
		if !lp.parked[e.Index] {
			row[k], row[count] = row[count], e
			count++
		}
	}
	lp.inPlay[i] = count
}

// unpark needs the column's reduced cost to be up to date. [LP.admit] must follow before the next pivot.
func (lp *LP) unpark(j int32) {
	lp.parked[j], lp.arrivals = false, append(lp.arrivals, j)
	lp.numParked--
}

// admit moves the entries of the columns that have come back to the front of their rows: one by one, until sorting all rows is cheaper.
func (lp *LP) admit() {
	end := lp.Work + int64(len(lp.rows.items)/2)
	for _, j := range lp.arrivals {
		if lp.Work > end {
			lp.sortRows()
			break
		}
		for _, e := range lp.columns.of(j) {
			rest := lp.rows.of(e.Index)[lp.inPlay[e.Index]:]
			if k := slices.IndexFunc(rest, func(e Entry) bool { return e.Index == j }); k >= 0 {
				rest[0], rest[k] = rest[k], rest[0]
				lp.inPlay[e.Index]++
				lp.Work += int64(k/2 + 4)
			}
		}
	}
	lp.arrivals = lp.arrivals[:0]
}

// reprice works out the reduced cost of a parked column from those of the slacks.
func (lp *LP) reprice(j int32) {
	reduced, slacks := lp.perturbed[j], lp.variables[lp.n:]
	for _, e := range lp.columns.of(j) {
		reduced += e.Value * slacks[e.Index].reduced
	}
	lp.variables[j].reduced = reduced
	lp.Work += int64(lp.columns.size(j)) + 2
}

// price brings back the parked columns that have become cheap, and reports whether any had to move to its other bound.
func (lp *LP) price() (moved bool) {
	if lp.numParked == 0 || lp.pricedAt == lp.Pivots {
		return false
	}
	lp.pricedAt = lp.Pivots
	for j, isParked := range lp.parked {
		v := &lp.variables[j]
		if !isParked || v.direction == 0 {
			continue
		}
		lp.reprice(int32(j))
		if v.reduced*v.direction <= lp.cheap/2 {
			moved = lp.recall(int32(j)) || moved
		}
	}
	lp.Work += int64(lp.n)
	return moved
}

// recall unparks a column that has just been priced, and reports whether it had to move to its other bound.
func (lp *LP) recall(j int32) (moved bool) {
	v := &lp.variables[j]
	lp.unpark(j)
	if moved = v.reduced*v.direction < -ignorableCost; moved {
		lp.moveTo(j, v.direction > 0)
	} else if v.reduced*v.direction < 0 {
		v.reduced = 0
	}
	return moved
}

// priceRay follows a row that no column in play can mend. It brings back the parked ones that help, and reports whether there are any.
func (lp *LP) priceRay() (helps bool) {
	if lp.numParked == 0 {
		return false
	}
	lp.computeTableauRow(true)
	for _, j := range lp.tableauRow.support {
		if int(j) < lp.n && lp.parked[j] && -lp.raySign*lp.variables[j].direction*lp.tableauRow.value[j] > leastEntry {
			lp.reprice(j)
			lp.recall(j)
			helps = true
		}
	}
	lp.Work += int64(len(lp.tableauRow.support))
	return helps
}
