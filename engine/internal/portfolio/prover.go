package portfolio

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/core"
	"github.com/croque-solver/croque/engine/internal/deduce"
	"github.com/croque-solver/croque/engine/internal/search"
)

// prover is complete search. It rotates strategies at restarts, as no single
// one is safe, and probes again at the root while that pays.
type prover struct {
	*worker
	seat       *seat
	strategies []*strategy
	strategy   *strategy
	episode    search.Episode
	yielded    bool
	prober     *deduce.Prober
	// probeAt is the solver's work at which probing next runs, and probeGap the wait after that.
	probeAt, probeGap int64
	// leap is how far beyond the incumbent the next episode aims.
	leap   core.Value
	streak int // solutions in a row
}

const (
	restartUnit = 60
	// episodeWork ends an episode whose conflicts are slow, so that others get their turn.
	episodeWork    = 3_000_000
	firstProbeWork = 100_000
)

func (p *prover) ready() bool { return true }

func (p *prover) step() (int64, bool) {
	if p.seat == nil {
		if p.seat = p.mainSeat(); p.seat == nil {
			return 0, false
		}
		return p.begin()
	}
	st, start := p.seat, p.seat.Work
	if !p.yielded || p.best.Load() != st.seen {
		if !st.sync() || !p.probe() {
			return 0, false
		}
		p.plan()
	}
	s := p.strategy
	st.Guided = !s.unguided
	begun, before := st.Work, st.seen
	conflicts := st.Conflicts
	outcome := st.Run(p.episode)
	p.episode.Conflicts = max(1, p.episode.Conflicts-(st.Conflicts-conflicts))
	p.yielded = outcome == search.Yielded
	paid := st.conclude(outcome, p.sourceOf(st))
	s.charge(st.Work-begun, paid)
	if p.leap /= 2; paid && p.ObjectiveProbing && before != nil {
		p.leap = min(before.cost-p.best.Load().cost, core.MaxValue/2) * 2
		if p.streak++; p.streak < 3 {
			p.leap = 0
		}
	} else if outcome == search.Paused {
		p.leap /= 2
		p.streak = 0
	}
	return st.Work - start, paid
}

// plan chooses the next episode.
func (p *prover) plan() {
	st, s := p.seat, p.nextStrategy()
	units := search.Luby(s.episodes)
	s.episodes++
	p.strategy, p.episode = s, search.Episode{
		Brancher: s.brancher, Backtracking: p.chosenBacktracking(), Conflicts: units * restartUnit, Work: units * episodeWork, Impatient: s.impatient,
	}
	if st.seen == nil {
		// A first descent can be long, and the walk must not wait for it. Nobody
		// else uses this solver before there is a solution.
		p.episode.Slice = firstProbeWork + st.Work/4
	}
	if p.leap > 0 {
		// Objective probing: solutions that come easily are asked to improve by ever more.
		p.leap = min(p.leap, (st.Upper(st.Cost)-st.Lower(st.Cost))/2)
		p.episode.Assumptions = []core.Atom{st.Cost.AtMost(st.Upper(st.Cost) - p.leap)}
	}
}

// begin routes the solve by its fingerprint, and tries the warm start.
func (p *prover) begin() (int64, bool) {
	st := p.seat
	route := p.route(st)
	p.strategies = p.newStrategies(st, route)
	if p.Probing && st.isFirst {
		p.prober, p.probeGap = deduce.NewProber(st.Problem, st.Views()), 8*(firstProbeWork+p.size)
		// A short search comes first, as it settles an easy problem for less than probing costs.
		if p.probeAt = st.Work + p.probeGap/4; route.trivial {
			p.probeAt += p.probeGap
		}
	}
	return st.Work, st.warmStart()
}

// probe runs a slice of probing if one is due, and returns false if the solve is over.
func (p *prover) probe() bool {
	st := p.seat
	if p.prober == nil || st.Work < p.probeAt {
		return true
	}
	gains := p.prober.Gains
	p.census.Removed(st.Problem) // what search has removed is not probing's doing
	p.prober.Reopen()
	alive := p.prober.Run(firstProbeWork + p.size + p.probeGap/32)
	var removed int64
	if alive {
		removed = p.census.Removed(st.Problem)
	}
	p.update(func(progress *Progress) {
		progress.Ran[deduce.Probing] = true
		progress.Removed[deduce.Probing] += min(removed, math.MaxInt64-progress.Removed[deduce.Probing])
	})
	if removed > 0 && st.Restarts == 0 {
		p.deducedBy = Source(deduce.Probing)
	}
	if st.Restarts > 0 {
		p.census.Open++
	}
	if p.prober.Gains == gains {
		p.probeGap *= 4
	}
	if p.probeAt = st.Work + p.probeGap; !alive {
		st.flush()
		p.prove(Source(deduce.Probing))
	}
	return alive
}
