package walk

import "math"

// Shape classifies how the conflicts of short walks fall.
type Shape string

// The shapes, from easy to hard.
const (
	Trivial          Shape = "trivial"           // most walks reach a solution
	ExponentialDecay Shape = "exponential_decay" // most conflicts go in the first quarter, and few remain
	LinearDecay      Shape = "linear_decay"      // conflicts are still falling at the end
	Plateau          Shape = "plateau"           // they stay level
	Oscillation      Shape = "oscillation"       // they rise and fall without a trend
)

// Trajectory is the conflicts of one walk: at its start, then after each step.
// It ends early at 0, or when the work runs out.
type Trajectory []int64

// conflicts counts the violated constraints, and each repeated value of an
// all-different, whose one node would hide the progress on it.
func (w *Walk) conflicts() int64 {
	conflicts := int64(len(w.violated.members))
	for _, t := range w.distinct {
		conflicts += int64(max(len(t.repeats.members)-1, 0))
	}
	w.work += int64(len(w.distinct) / 4)
	return conflicts
}

// Landscape makes walks of up to steps steps each from random assignments,
// without the greedy start, and returns their trajectories. Each walk may
// spend an equal share of budget.
func (w *Walk) Landscape(walks, steps int, budget int64, stop func() bool) []Trajectory {
	stop = orNever(stop)
	if w.narrowed {
		w.narrow(nil)
	}
	var trajectories []Trajectory
	for len(trajectories) < walks && (len(trajectories) == 0 || !stop()) {
		w.start(1, true)
		w.commit()
		w.round.sweep = len(w.moved)
		trajectory, began := Trajectory{w.conflicts()}, w.work
		for len(trajectory) <= steps && len(w.violated.members) > 0 && w.work-began < budget/int64(walks) &&
			(len(trajectory)%64 != 0 || !stop()) {
			w.goal.pressure = 0 // the landscape is that of the constraints alone
			w.step()
			trajectory = append(trajectory, w.conflicts())
		}
		trajectories = append(trajectories, trajectory)
	}
	if w.goal.present && w.goal.bound != math.MaxInt64 {
		w.goal.pressure = firstPressure
	}
	w.round.sweep = 0
	return trajectories
}

// Fingerprint classifies the model by two walks of 100 steps, and a third if
// they disagree. Each costs a pass over the model and at most 100,000 units of
// work. If a walk met a solution, Run(0, nil) returns it.
func (w *Walk) Fingerprint(stop func() bool) Shape {
	const steps, workEach = 100, 100_000
	walks := w.Landscape(2, steps, 2*workEach, stop)
	if len(walks) == 2 && walks[0].Shape() != walks[1].Shape() {
		walks = append(walks, w.Landscape(1, steps, workEach, stop)...)
	}
	return Classify(walks)
}

// Classify returns Trivial if most of the walks reached a solution, and
// otherwise the commonest shape among the rest.
func Classify(trajectories []Trajectory) Shape {
	votes := map[Shape]int{}
	for _, t := range trajectories {
		votes[t.Shape()]++
	}
	if 2*votes[Trivial] > len(trajectories) {
		return Trivial
	}
	commonest := Plateau
	for _, shape := range []Shape{Oscillation, LinearDecay, ExponentialDecay} {
		if votes[shape] > votes[commonest] {
			commonest = shape
		}
	}
	return commonest
}

// Shape classifies one walk.
func (t Trajectory) Shape() Shape {
	if t[len(t)-1] == 0 {
		return Trivial
	}
	const quarters = 4
	if len(t) < 2*quarters {
		return Plateau
	}
	var mean [quarters]float64
	for q := range mean {
		part := t[q*len(t)/quarters : (q+1)*len(t)/quarters]
		for _, conflicts := range part {
			mean[q] += float64(conflicts) / float64(len(part))
		}
	}
	start, end := float64(t[0]), mean[3]
	drop := start - end
	lowest, rebound := t[len(t)/2], int64(0)
	for _, conflicts := range t[len(t)/2:] {
		lowest = min(lowest, conflicts)
		rebound = max(rebound, conflicts-lowest)
	}
	switch {
	case end <= start/5 && start-mean[1] >= 0.7*drop:
		return ExponentialDecay
	case drop > 0 && mean[2]-end >= drop/10 && mean[1] > mean[2]:
		return LinearDecay
	case rebound > 2 && float64(rebound) >= end/2:
		return Oscillation
	}
	return Plateau
}
