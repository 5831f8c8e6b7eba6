package portfolio

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/relax"
	"github.com/croque-solver/croque/engine/internal/search"
)

// relaxer searches with a linear relaxation, on a solver of its own, since the
// relaxation makes every node many times dearer. It takes turns between the
// whole problem and neighbourhoods.
type relaxer struct {
	*worker
	seat       *seat
	relaxation *relax.Relaxation
	improver   improver
	// plain is the cost's bound before the relaxation, and relaxed after it.
	plain, relaxed core.Value
	rootSolved     bool
	episodes       int64
	// balance is the work of the complete search less that of the neighbourhoods.
	balance int64
}

// mostRelaxed is the size of model beyond which a dense simplex has no chance.
const mostRelaxed = 1_000_000

func (a *relaxer) ready() bool { return a.seat == nil || a.relaxation != nil }

// deserves returns the share of the thread that the relaxation earns by the
// part of the gap that it closes at the root.
func (a *relaxer) deserves() float64 {
	const token = 0.03
	best := a.best.Load()
	if best == nil || best.cost <= a.plain {
		return token
	}
	return token + 1.5*math.Pow(min(1, float64(a.relaxed-a.plain)/float64(best.cost-a.plain)), 6)
}

func (a *relaxer) begin() int64 {
	st := a.settle(a.load(true), a.nextSeed())
	if a.seat = st; st == nil {
		return 0
	}
	a.plain = st.Lower(st.Cost)
	a.relaxation = relax.New(st.Solver, st.Inequalities, st.Cost, st.costTerms(), a.cost.Offset)
	st.Inequalities = nil
	a.relaxed, a.improver = a.plain, improver{worker: a.worker, seat: st}
	if a.relaxation == nil {
		a.giveUp()
	}
	return st.Work
}

// giveUp lets the solver go.
func (a *relaxer) giveUp() { a.seat, a.relaxation, a.improver = &seat{}, nil, improver{} }

// solveRoot runs a slice of the simplex at the root, before the incumbent's bound can blur what it gains.
func (a *relaxer) solveRoot() int64 {
	st, start := a.seat, a.seat.Work
	if a.relaxation.Resume(st.Solver); !st.Restart() {
		a.prove(FromSearch)
		return 0
	}
	a.relaxed, a.rootSolved = st.Lower(st.Cost), !a.relaxation.Unfinished
	if a.rootSolved {
		a.logf("the relaxation raises the bound from %d to %d", a.plain, a.relaxed)
		if a.relaxed == a.plain {
			a.giveUp()
		} else {
			a.seated = append(a.seated, st)
		}
	}
	return st.Work - start
}

func (a *relaxer) step() (int64, bool) {
	switch {
	case a.seat == nil:
		return a.begin(), false
	case !a.rootSolved:
		return a.solveRoot(), false
	}
	if a.LNS && a.balance > 0 && a.improver.ready() {
		work, paid := a.improver.step()
		a.balance -= 3 * work
		return work, paid
	}
	st, start := a.seat, a.seat.Work
	if !st.sync() {
		return 0, false
	}
	a.episodes++
	units := search.Luby(a.episodes)
	paid := st.conclude(st.Run(search.Episode{Brancher: a, Conflicts: 2 * units * restartUnit, Slice: 4 * units * episodeWork}), FromSearch)
	a.balance += st.Work - start
	return st.Work - start, paid
}

// Next implements [search.Brancher]. It rounds the most active fractional
// variable, and once none is left it takes the relaxation's values.
func (a *relaxer) Next() (decision core.Atom, ok bool) {
	st, highest := a.seat, -1.0
	a.relaxation.EachValue(st.Solver, func(x core.Int, value float64) {
		nearest := math.Round(value)
		score := math.Abs(value-nearest) * (1e-3 + st.Activity(x.Var))
		if math.Abs(value-nearest) < 1e-5 {
			score = 0
		}
		if score <= highest {
			return
		}
		highest, ok = score, true
		if v := min(max(core.Value(nearest), st.Lower(x)), st.Upper(x)); v == st.Upper(x) || nearest > value && v > st.Lower(x) {
			decision = x.AtLeast(v)
		} else {
			decision = x.AtMost(v)
		}
	})
	if !ok {
		return st.ByActivity().Next()
	}
	return decision, true
}
