package walk

import (
	"math"
	"slices"
)

const (
	// noise is the rounding error below which two weighted sums count as equal.
	noise = 1e-9
	// A focused step tries this many repairs and, if none improves, chains of
	// this many further repairs after each.
	repairs, chainDepth = 4, 3
	// bystanders is the number of other violated nodes that gain weight with the focus.
	bystanders = 2
	maxTenure  = 8
)

// tabu is a value that a variable has left, and the last step in which it may not return.
type tabu struct {
	v     value
	until int64
}

// step makes at most one move.
func (w *Walk) step() {
	w.steps++
	w.work += 6
	w.bestMove, w.bestDelta = w.bestMove[:0], math.Inf(1)
	w.reorders = w.goal.pressure > 0 && w.rng.oneIn(2)
	if len(w.moved) == 0 {
		w.finished = w.finished || !w.narrowed
		return
	}
	if w.round.sweep < len(w.moved) {
		w.sweep()
		return
	}
	focus := w.focus()
	switch w.opts.Strategy {
	case MinConflicts:
		w.tryValues(w.conflicted(focus))
	case GSAT:
		w.tryAll()
	case Multilevel:
		w.tryCluster(focus)
	default:
		w.tryRepairs(focus)
	}
	if w.bestDelta > -noise {
		w.goal.stuck(len(w.violated.members) == 0)
		if focus != noNode {
			w.bump(focus)
			for range min(bystanders, len(w.violated.members)-1) {
				w.bump(nodeID(pick(&w.rng, w.violated.members)))
			}
		}
	}
	if w.bestDelta < noise || w.bestDelta < -w.temperature()*math.Log(1-w.rng.fraction()) {
		w.applyBest()
	}
}

// sweep is a step of the greedy start: the next variable takes its best value.
func (w *Walk) sweep() {
	x := w.moved[w.round.sweep]
	w.round.sweep++
	w.round.startedAt, w.round.progressAt = w.steps, w.steps
	w.tryValues(x, anyOther)
	if w.bestDelta < -noise {
		w.applyBest()
	}
}

func (w *Walk) applyBest() {
	for _, c := range w.bestMove {
		w.left[c.x] = tabu{w.values[c.x], w.steps + 1 + int64(w.rng.below(maxTenure))}
		w.set(c.x, c.v)
	}
	w.commit()
}

// focus returns a violated node, or noNode to work on the objective.
func (w *Walk) focus() nodeID {
	violated := w.violated.members
	if len(violated) == 0 || w.goal.pressure > 0 && w.goal.cost(w.values) >= w.goal.bound && w.rng.oneIn(2*len(violated)+2) {
		return noNode
	}
	return nodeID(pick(&w.rng, violated))
}

// conflicted returns a moved variable that bears on the focus, and a value for
// it, which may be anyOther.
func (w *Walk) conflicted(focus nodeID) (x variable, v value) {
	for range 3 {
		x = noVar
		if focus != noNode {
			x, v = w.mend(focus)
		} else if w.goal.present && !w.rng.oneIn(8) {
			x, v = w.improve()
		}
		if x != noVar {
			return x, v
		}
		if focus == noNode {
			break
		}
	}
	return pick(&w.rng, w.moved), anyOther
}

// extend adds "x takes v" to the move on trial, and reports whether it could.
func (w *Walk) extend(x variable, v value) bool {
	if v == anyOther {
		v = w.another(x)
	}
	w.work += 3
	planned := len(w.move)
	if !w.plan(x, v) {
		return false
	}
	for _, c := range w.move[planned:] {
		w.set(c.x, c.v)
	}
	w.settle()
	return true
}

// rate keeps the move on trial if it is the step's best. Ties are broken at random.
func (w *Walk) rate(costBefore value) {
	delta := w.delta + w.goal.price(w.goal.cost(w.values)-costBefore)
	switch {
	case delta < w.bestDelta-noise:
		w.ties = 1
	case delta < w.bestDelta+noise:
		w.ties++
		if !w.rng.oneIn(w.ties) {
			return
		}
	default:
		return
	}
	w.bestMove, w.bestDelta = append(w.bestMove[:0], w.move...), delta
}

// try rates "x takes v", and then each longer move that repairs up to depth of
// the nodes that it breaks. Such chains cross equalities and push precedences.
func (w *Walk) try(x variable, v value, depth int) {
	w.move = w.move[:0]
	cost, vacated := w.goal.cost(w.values), w.values[x]
	if left := w.left[x]; left.v == v && w.steps <= left.until || !w.extend(x, v) {
		return
	}
	w.rate(cost)
	for ; depth > 0 && w.bestDelta > -noise; depth-- {
		extended, anyBroken := w.mendBroken(vacated)
		if !anyBroken {
			break
		}
		if extended {
			w.rate(cost)
		}
	}
	w.undo()
}

// mendBroken extends the move on trial by a repair of a node that it has broken.
// Where any value will do, it prefers the one that the move has vacated.
func (w *Walk) mendBroken(vacated value) (extended, anyBroken bool) {
	i := w.choose(len(w.saved), func(i int) bool { return w.nodes[w.saved[i].id].degree > w.saved[i].degree })
	if i < 0 {
		return false, false
	}
	x, v := w.mend(w.saved[i].id)
	if x == noVar || !w.open(x) {
		return false, true
	}
	if v == anyOther && w.contains(x, vacated) && w.values[x] != vacated && !w.rng.oneIn(4) {
		v = vacated
	}
	return w.extend(x, v), true
}

// tryValues tries all values of a small domain. Of a larger one it tries the
// hint and a sample.
func (w *Walk) tryValues(x variable, hint value) {
	if w.width(x) <= samples {
		for v := w.lo[x]; v <= w.hi[x]; v++ {
			w.try(x, v, 0)
		}
		return
	}
	w.try(x, hint, 0)
	for i := 1; i < samples; i++ {
		if i%4 == 0 && w.seats[x].group == nil {
			w.try(x, w.nearby(x), 0)
		} else {
			w.try(x, anyOther, 0)
		}
	}
}

func (w *Walk) tryRepairs(focus nodeID) {
	var tried [repairs]change
	for i := range tried {
		x, v := w.conflicted(focus)
		tried[i] = (change{x, v})
		switch {
		case i == 0 && w.rng.oneIn(2):
			w.tryValues(x, v)
		case v == anyOther && w.width(x) > 1, !slices.Contains(tried[:i], tried[i]):
			w.try(x, v, 0)
		}
	}
	for i := 0; i < repairs-1 && w.bestDelta > -noise; i++ {
		w.try(tried[i].x, tried[i].v, chainDepth)
	}
}

// tryAll scans every variable, or on a large model a window of them, so that a
// step stays short enough to interrupt.
func (w *Walk) tryAll() {
	const maxWork = 1 << 18
	first, end := w.rng.below(len(w.moved)), w.work+maxWork
	for i := 0; i < len(w.moved) && w.work < end; i++ {
		w.tryValues(w.moved[(first+i)%len(w.moved)], anyOther)
	}
}

// tryCluster tries random joint values for connected variables. Their number
// falls to one as the round cools.
func (w *Walk) tryCluster(focus nodeID) {
	const levels = 4
	level := levels - int(min(8*w.round.cooled(w.steps), levels-1))
	cost := w.goal.cost(w.values)
	for range samples {
		w.move = w.move[:0]
		x, v := w.conflicted(focus)
		for range level {
			if x != noVar && w.open(x) {
				w.extend(x, v)
			}
			if len(w.saved) > 0 {
				x, v = w.trace(w.shift(pick(&w.rng, w.saved).id, 0))
			}
		}
		if len(w.move) > 0 {
			w.rate(cost)
		}
		w.undo()
	}
}
