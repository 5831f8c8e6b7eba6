package walk

import "math"

// round is the stretch between two restarts. It cools as it goes, and ends once
// it has gone for its patience without progress.
type round struct {
	number     int
	sweep      int // the next variable of the greedy start
	fewest     int // violated nodes
	startedAt  int64
	progressAt int64
	patience   int64
	bumps      int
	// Models differ in how long weights should last, so rounds vary it.
	memory int
	heat   float64
}

func (r *round) over(steps int64) bool { return steps-r.progressAt > r.patience }

// cooled runs from 0 at the start of the round to 1.
func (r *round) cooled(steps int64) float64 {
	return min(1, float64(steps-r.startedAt)/float64(r.patience))
}

func (w *Walk) beginRound() {
	number := w.round.number + 1
	patience := float64(int(tune[2])+4*len(w.moved)) * math.Pow(float64(number), tune[3])
	w.round = round{
		number: number, sweep: len(w.moved), fewest: math.MaxInt,
		startedAt: w.steps, progressAt: w.steps, patience: int64(patience),
		memory: int(tune[4]) << (2 * (number % 3)), heat: tune[5],
	}
}

// start begins a round from fresh values, which the first steps improve greedily.
func (w *Walk) start(scattered bool) {
	w.beginRound()
	w.round.sweep = 0
	for _, id := range w.heavy.members {
		w.nodes[id].weight = 1
	}
	w.heavy.clear()
	for _, x := range w.moved {
		switch {
		case w.seats[x].group != nil:
		case scattered:
			w.set(x, w.sample(x))
		default:
			w.place(x, 0)
		}
	}
	for _, g := range w.groups {
		w.deal(g)
	}
	w.work += int64(len(w.moved))
}

// restart mostly returns to the best assignment and warms it up again.
func (w *Walk) restart() {
	if w.round.number%4 == 3 && !w.solved {
		w.start(w.rng.oneIn(2))
		w.commit()
		return
	}
	w.beginRound()
	if w.solved {
		w.load(w.incumbent.values)
	}
}

func (w *Walk) temperature() float64 {
	cooled := w.round.cooled(w.steps)
	if w.goal.pressure > 0 {
		return w.goal.pressure * tune[6] * math.Exp(-tune[7]*cooled)
	}
	return w.round.heat * (1 - cooled/2)
}

// bump raises the weight of a violated node that no move mended, and now and
// then lets all weights fade.
func (w *Walk) bump(id nodeID) {
	const maxWeight = 1e9
	n := &w.nodes[id]
	n.weight = min(n.weight*tune[8]+tune[9], maxWeight)
	w.heavy.add(int32(id))
	if w.round.bumps++; w.round.bumps < w.round.memory+len(w.heavy.members)/4 {
		return
	}
	w.round.bumps = 0
	w.work += int64(len(w.heavy.members))
	for i := len(w.heavy.members) - 1; i >= 0; i-- {
		heavy := w.heavy.members[i]
		n := &w.nodes[heavy]
		if n.weight *= tune[10]; n.weight <= 1 {
			n.weight = 1
			w.heavy.remove(heavy)
		}
	}
}
