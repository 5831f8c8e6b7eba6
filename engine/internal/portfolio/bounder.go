package portfolio

import "github.com/croque-solver/croque/engine/internal/cores"

// bounder is core-guided search.
type bounder struct {
	*worker
	seat      *seat
	optimiser *cores.Optimiser
}

func (a *bounder) ready() bool {
	return (a.seat == nil || a.optimiser != nil) && (a.hasRoom() || a.best.Load() != nil)
}

func (a *bounder) step() (int64, bool) {
	if a.seat == nil {
		if a.seat = a.ownSeat(); a.seat != nil && a.seat.sync() {
			a.optimiser = cores.New(a.seat.Searcher, a.seat.costTerms(), a.cost.Offset)
		}
		return 0, false
	}
	st, start := a.seat, a.seat.Work
	if !st.sync() {
		return 0, false
	}
	bound := st.Lower(st.Cost)
	st.Guided = true
	paid := st.conclude(a.optimiser.Step(), FromSearch)
	// A bound pays only if it closes a fair part of the gap.
	const fairPart = 100
	gap := st.RootUpper(st.Cost) - bound
	return st.Work - start, paid || st.RootLower(st.Cost)-bound > gap/fairPart
}
