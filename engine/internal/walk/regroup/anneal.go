package regroup

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// cooling is one run of simulated annealing. No time limit is known, so each is longer than
// the last, and each learns for the next at which temperatures the state melts and freezes.
type cooling struct {
	hot, cold float64
	// first is the temperature that it has begun at, which is below hot if it is to spare a hint. number counts those before it.
	first  float64
	number int
	// factor is the price of a typical excess that suits the hot end.
	factor float64
	// astray counts the coolings that have begun since a state in the colder half of one broke nothing.
	stage, astray int
	// A stage takes stageWork, and ends at the work of stageEnd. The prices next adapt at the work of tickAt.
	stageWork, stageEnd, tickAt int64
	// melting is the last temperature of this cooling at which many moves climbed, and freezing the last at which a few did.
	melting, freezing float64
	triedBefore       int64
}

const (
	stages, ticksPerStage = 100, 40
	// lengthening makes the last whole cooling at least a quarter of the run.
	lengthening = 1.6
	// The shares of the moves that raise the cost in a state that is molten, and in one that is nearly frozen.
	moltenShare, frozenShare = 0.02, 0.0002
	// coolingFocus is how many moves in 256 start from something broken.
	coolingFocus = 20
)

// calibrate takes a wide first range of temperatures from the changes in cost of random shifts and swaps.
func (s *Search) calibrate() {
	const samples, stageWorkPerItem = 400, 20
	rises, start := []float64{1}, s.work
	for range samples {
		if s.move = s.move[:0]; s.kinds[s.below(2)].plan(s, s.draw(0)) {
			s.price(s.move, math.Inf(1))
			s.undo()
			if rise := math.Abs(s.tableRise + float64(s.costRise)); rise >= 1 {
				rises = append(rises, rise)
			}
		}
	}
	slices.Sort(rises)
	s.cooling = cooling{
		hot: rises[len(rises)*3/4], cold: rises[len(rises)/20] / 100, factor: rises[len(rises)-1],
		// A stage tries at least one move for every few items.
		stageWork: max(int64(stageWorkPerItem*len(s.items)+len(s.table)/4+2*batchWork), (s.work-start)/samples*int64(len(s.items))/4),
	}
	copy(s.weights, s.units)
}

func (s *Search) beginCooling() {
	c := &s.cooling
	s.isRepairing, s.costFactor, s.ceiling = false, 1, model.Infinity
	const mostAstray = 3
	c.astray++
	if c.astray > mostAstray || s.firstHeat() < c.hot {
		s.borrow()
	}
	if c.stageWork == 0 {
		s.kinds = s.repertoire()
		s.calibrate()
	}
	// The weights keep half of what they have learnt of each other.
	mean := s.meanWeight()
	for id, unit := range s.units {
		s.weights[id] = unit * math.Sqrt(s.weights[id]/unit/mean)
	}
	s.recount()
	c.stage, c.melting, c.freezing, c.stageEnd, c.triedBefore = 0, 0, 0, s.work+c.stageWork, s.tried
	c.first = s.firstHeat()
	s.heat, s.factor, s.climbs = c.first, c.factor, 0
}

// meanWeight returns the geometric mean of the weights, each against its first value.
func (s *Search) meanWeight() float64 {
	var logs float64
	for id, unit := range s.units {
		logs += math.Log(s.weights[id] / unit)
	}
	s.work += int64(4 * len(s.units))
	return math.Exp(logs / float64(len(s.units)))
}

func (s *Search) stepCooling() {
	s.batch(coolingFocus)
	c := &s.cooling
	if s.work >= c.tickAt {
		c.tickAt = s.work + c.stageWork/ticksPerStage
		s.adaptPrices()
	}
	if s.work >= c.stageEnd {
		s.endStage()
	}
}

func (s *Search) endStage() {
	c := &s.cooling
	share := float64(s.climbs) / float64(s.tried-c.triedBefore+1)
	if share > moltenShare {
		c.melting = s.heat
	}
	if share > frozenShare {
		c.freezing = s.heat
	}
	s.reshare()
	c.stage, c.stageEnd, s.climbs, c.triedBefore = c.stage+1, s.work+c.stageWork, 0, s.tried
	s.heat *= math.Pow(c.cold/c.first, 1.0/stages)
	if c.stage == stages/10 {
		c.factor = s.factor * s.meanWeight()
	}
	if c.stage < stages {
		return
	}
	if c.first == c.hot {
		c.learnRange()
	}
	c.number, c.stageWork = c.number+1, int64(float64(c.stageWork)*lengthening)
	s.beginCooling()
}

func (c *cooling) learnRange() {
	// Costs are integers, so the coldest is frozen for the finest of them.
	const warming, coldest, leastRange = 1.5, 0.1, 4
	hot, cold := c.melting, c.freezing/2
	if hot == 0 || hot == c.hot {
		hot = min(c.hot*warming, float64(model.Infinity))
	}
	if cold == 0 {
		cold = c.hot
	}
	c.hot, c.cold = hot, min(max(cold, coldest), hot/leastRange)
}

// adaptPrices keeps the search on the border of the solutions, where the good ones are (Yagiura, Ibaraki and Glover, 2004).
// All prices rise while anything is broken, and fall four times as fast while nothing is. What is broken also gains on the rest.
// The steps are small, since prices that swing heat the state as a temperature does.
func (s *Search) adaptPrices() {
	const rise, fall, gain, widest = 1.002, 1.008, 1.003, 1e9
	if len(s.broken.members) == 0 {
		s.factor = max(s.factor/fall, 1/widest)
		if s.cooling.stage >= stages/2 {
			s.cooling.astray = 0
		}
		return
	}
	s.factor = min(s.factor*rise, widest*s.cooling.hot)
	for _, id := range s.broken.members {
		s.weigh(id, s.weights[id]*gain)
	}
}
