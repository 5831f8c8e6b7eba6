package walk

import (
	"math"
	"slices"
)

// annealer is simulated annealing (Kirkpatrick et al., 1983). A step tries one random
// move, so it is many times cheaper than a focused one. Violations are let in at a price.
type annealer struct {
	*Walk
	memberOf [][]membership // by variable
	kinds    [numMoveKinds]moveRecord

	// rises has the rises in cost of the moves that begin a cooling, which set its temperatures.
	rises []float64
	// heat is the temperature, in units of cost. It is multiplied by chill at the end of each stage.
	heat, chill float64
	// price is the cost of one violation, as a multiple of heat.
	price float64

	// excursion has the values that were left in the astray moves since the last solution.
	excursion []change
	astray    int

	coolings, stage int
	// stageMoves is the length of a stage. So far it has had tried moves, of which valid left a solution.
	stageMoves, tried, valid int
}

// moveRecord is how much one kind of move has lately changed the cost, for its work.
type moveRecord struct{ change, work, chance float64 }

const (
	// stages is how many temperatures one cooling passes through.
	stages = 200
	// Each cooling is longer than the last by this factor, so one of the right length comes early at any time limit.
	lengthening = 1.5
	// sampledRises is enough for a median and a decile.
	sampledRises = 100
	// The first temperature is this part of the median rise, and the last of the rise that a tenth stay under.
	firstPart, lastPart = 1.0 / 4, 1.0 / 24
	// Costs are integers, so these temperatures are warm and frozen for the finest of them.
	leastFirstHeat, leastLastHeat = 0.5, 0.125
	// longestExcursion is how many moves for each variable may be spent outside the solutions.
	longestExcursion = 4
	// The price settles where validShare of the moves leave a solution.
	validShare, priceStep             = 0.5, 1.05
	leastPrice, firstPrice, mostPrice = 1, 8, 100
	// leastChance keeps every kind of move in use, since what pays changes with the temperature.
	leastChance = 0.02
)

func newAnnealer(w *Walk) *annealer {
	a := &annealer{Walk: w, stage: stages, stageMoves: max(len(w.moved)/2, 20), price: firstPrice}
	a.findSequences()
	for kind := range a.kinds {
		a.kinds[kind].chance = 1 / float64(numMoveKinds)
	}
	return a
}

func (a *annealer) step() {
	if a.stage == stages {
		a.calibrate()
		return
	}
	kind, start := a.drawKind(), a.work
	allowance := -a.heat * math.Log(1-a.rng.fraction())
	if rise, isMove := a.attempt(kind); isMove && rise+a.heat*a.price*a.delta <= allowance {
		a.kinds[kind].change += math.Abs(rise)
		a.excursion = append(a.excursion, a.journal...)
		a.commit()
	} else {
		a.undo()
	}
	a.kinds[kind].work += float64(a.work - start)
	a.tried++
	a.astray++
	if len(a.violated.members) == 0 {
		a.valid++
		a.excursion, a.astray = a.excursion[:0], 0
	} else if a.astray > longestExcursion*len(a.moved) {
		a.turnBack()
	}
	if a.tried >= a.stageMoves {
		a.endStage()
	}
}

// turnBack returns to the last solution. What kept the walk from finding another gains weight.
func (a *annealer) turnBack() {
	a.bump(nodeID(pick(&a.rng, a.violated.members)))
	for _, c := range slices.Backward(a.excursion) {
		if a.definer[c.x] == noNode {
			a.set(c.x, c.v)
		}
	}
	a.commit()
	a.excursion, a.astray = a.excursion[:0], 0
}

// attempt puts a move on trial, and returns by how much it raises the cost.
func (a *annealer) attempt(kind moveKind) (rise float64, isMove bool) {
	a.work += 4
	a.move = a.move[:0]
	before := a.goal.cost(a.values)
	if !a.propose(kind) {
		return 0, false
	}
	return float64(a.goal.cost(a.values) - before), true
}

func (a *annealer) drawKind() moveKind {
	draw := a.rng.fraction()
	for kind := range numMoveKinds - 1 {
		draw -= a.kinds[kind].chance
		if draw < 0 {
			return kind
		}
	}
	return numMoveKinds - 1
}

// calibrate samples one rise from the best solution, and with the last begins a cooling.
func (a *annealer) calibrate() {
	const mostTries = 20 * sampledRises
	if a.tried == 0 {
		a.forgetWeights()
		a.load(a.incumbent.values)
		a.excursion = a.excursion[:0]
	}
	a.tried++
	if rise, isMove := a.attempt(a.drawKind()); isMove && rise != 0 {
		a.rises = append(a.rises, math.Abs(rise))
	}
	a.undo()
	if len(a.rises) < sampledRises && a.tried < mostTries {
		return
	}
	a.rises = append(a.rises, 1)
	slices.Sort(a.rises)
	first, last := max(firstPart*a.rises[len(a.rises)/2], leastFirstHeat), max(lastPart*a.rises[len(a.rises)/10], leastLastHeat)
	a.coolings++
	if a.coolings%2 == 1 {
		// Every other cooling starts cool enough to stay near the best solution.
		first = math.Sqrt(first * last)
	}
	a.heat, a.chill = first, math.Pow(last/first, 1.0/stages)
	a.rises, a.stage, a.tried, a.valid = a.rises[:0], 0, 0, 0
}

func (a *annealer) endStage() {
	if float64(a.valid) < validShare*float64(a.tried) {
		a.price = min(a.price*priceStep, mostPrice)
	} else {
		a.price = max(a.price/priceStep, leastPrice)
	}
	a.reweighKinds()
	a.heat, a.tried, a.valid = a.heat*a.chill, 0, 0
	a.stage++
	if a.stage == stages {
		a.stageMoves = int(min(float64(a.stageMoves)*lengthening, math.MaxInt32))
	}
}

// reweighKinds favours the moves that change the cost most for their work (Hustin, 1988).
func (a *annealer) reweighKinds() {
	const memory = 0.9
	var total float64
	for kind := range a.kinds {
		r := &a.kinds[kind]
		r.change, r.work = memory*r.change, memory*r.work
		total += r.change / (r.work + 1)
	}
	for kind := range a.kinds {
		if r := &a.kinds[kind]; total > 0 {
			r.chance = leastChance + (1-leastChance*float64(numMoveKinds))*r.change/(r.work+1)/total
		}
	}
}
