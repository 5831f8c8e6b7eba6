package regroup

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
)

// While it repairs, the search pays no heed to the cost. Whatever stays broken gains weight (Morris, 1993), and in time loses it again.
// That finds a first solution. It also lowers a peak or the number of groups in use, which are too flat to anneal on:
// the next better cost becomes a limit.

// repair is the state of that.
type repair struct {
	// stall is how many moves may fail to lower the price before the weights rise.
	stall int64
	bumps int
	// began is the work at the start of this round, and length that of a round.
	began, length int64
}

const (
	// repairHeat is the temperature, as a part of the lightest weight: about one in a thousand of the least worsenings is kept.
	repairHeat = 0.15
	// repairFocus is how many moves in 256 start from something broken. The others spread the slack.
	repairFocus = 160
	// A weight rises by bump times its first value. After every fadeEvery bumps, all keep fading of what they have gained.
	bump, fadeEvery, fading = 0.5, 50, 0.7
)

func (s *Search) newRepair() repair {
	const leastStall, roundPerItem, leastRound = 50, 2000, 1_000_000
	return repair{stall: int64(leastStall + 2*len(s.table)/len(s.items)), length: leastRound + roundPerItem*int64(len(s.items))}
}

// beginRepair forgets all weights, and sets a limit on the cost if that is the way to lower it.
func (s *Search) beginRepair() {
	s.isRepairing, s.costFactor, s.factor, s.repair.began = true, 0, 1, s.work
	s.heat = repairHeat * slices.Min(s.units)
	copy(s.weights, s.units)
	if s.hasPeak {
		s.peak = num.FloorDiv(s.bestCost-1-s.cost, s.Costs[0].Scale)
	}
	s.recount()
	if s.countsGroups && s.best != nil && !s.squeeze(s.bestCost) {
		s.countsGroups = false
		s.beginCooling()
	}
}

func (s *Search) stepRepair() {
	if len(s.broken.members) == 0 {
		s.arrive()
		return
	}
	s.batch(repairFocus)
	r := &s.repair
	if !s.isRepairing || s.tried-s.improvedAt < r.stall {
		return
	}
	s.improvedAt, s.fewestBroken = s.tried, min(s.fewestBroken, len(s.broken.members))
	for _, id := range s.broken.members {
		s.weigh(id, s.weights[id]+bump*s.units[id])
	}
	r.bumps++
	if r.bumps%fadeEvery == 0 {
		for id, weight := range s.weights {
			if unit := s.units[id]; weight-unit > unit/fadeEvery {
				s.weigh(int32(id), unit+(weight-unit)*fading)
			}
		}
		s.work += int64(len(s.weights) / 4)
		s.reshare()
	}
	if s.work-r.began > r.length {
		r.length += r.length / 2
		s.borrow()
		s.beginRepair()
	}
}
