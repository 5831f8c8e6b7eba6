package portfolio

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/search"
)

// sprinter searches without learning, on a solver that has no learnt clauses to
// visit. On dense networks and large tables, where a clause names nearly every
// decision, that runs at the raw speed of the bit matrices. It keeps only what
// it has closed when it restarts.
type sprinter struct {
	*worker
	seat      *seat
	branchers []search.Brancher
	episodes  int
	conflicts float64
}

const (
	mostSprintCells = 100_000
	// futileShare is the share of the decisions in a clause from which learning hardly pays.
	futileShare = 0.6
)

func (a *sprinter) ready() bool {
	return a.main != nil && a.main.Futility() > 0 && len(a.main.Primary)+len(a.main.Helpers) <= mostScored
}

func (a *sprinter) deserves() float64 {
	const token = 0.03
	if a.main.Futility() < futileShare {
		return token
	}
	if a.optimising() {
		return 0.3
	}
	return 1.5
}

func (a *sprinter) step() (int64, bool) {
	if a.seat == nil {
		if a.seat = a.newSeat(a.nextSeed()); a.seat == nil {
			return 0, false
		}
		vars := slices.Concat(a.seat.Primary, a.seat.Helpers)
		for _, order := range []search.VarOrder{search.WeightedDegree, search.Pick, search.FailureRate} {
			a.branchers = append(a.branchers, a.seat.ByScore(vars, order, nil, a.LastConflict))
		}
		a.conflicts = 20
		return a.size, false
	}
	st, start := a.seat, a.seat.Work
	if !st.sync() {
		return 0, false
	}
	a.episodes++
	episode := search.Episode{
		Brancher: a.branchers[a.episodes%len(a.branchers)], Backtracking: search.Chronological,
		Conflicts: int64(a.conflicts), Slice: episodeWork + int64(a.conflicts)*10_000,
	}
	outcome := st.Run(episode)
	if outcome != search.Solved {
		a.conflicts *= 1.1
	}
	paid := st.conclude(outcome, FromSearch)
	return st.Work - start, paid
}
