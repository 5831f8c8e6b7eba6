package refute

import (
	"container/heap"
)

// score is the branching record of a variable.
type score struct {
	activity float64
	saved    value // the value that it is steered to
	split    value // the threshold that was last in a conflict
	bumpedAt int64 // the conflict
	place    int32 // in the heap, or none
}

// order is a heap of variables, with those first that were in recent conflicts.
type order struct {
	scores    []score
	open      []int32
	increment float64
}

const (
	// activityDecay is the factor by which each conflict ages the earlier ones.
	activityDecay = 0.95
	// wideWorth is what a conflict counts for a wide variable. At 1 its many bounds together crowd out the Booleans.
	wideWorth = 0.3
)

func (o *order) Len() int { return len(o.open) }

func (o *order) Less(i, j int) bool {
	return o.scores[o.open[i]].activity > o.scores[o.open[j]].activity
}

func (o *order) Swap(i, j int) {
	o.open[i], o.open[j] = o.open[j], o.open[i]
	o.scores[o.open[i]].place, o.scores[o.open[j]].place = int32(i), int32(j)
}

// Push is never called: release appends and calls heap.Fix, which boxes nothing.
func (o *order) Push(any) {}

func (o *order) Pop() any {
	last := len(o.open) - 1
	o.scores[o.open[last]].place, o.open = none, o.open[:last]
	return nil
}

func (s *Solver) startOrder() {
	s.scores, s.increment = make([]score, s.system.NumVars()), 1
	for x := range s.scores {
		// Until there are conflicts, the model's own variables come first, in their order.
		s.scores[x] = score{activity: 1e-9 / float64(x+1), saved: s.lower[2*x], place: int32(x)}
		s.open = append(s.open, int32(x))
	}
}

// steerTo has decisions lead towards an assignment.
func (s *Solver) steerTo(values []value) {
	for x, v := range values {
		s.scores[x].saved = v
	}
}

func (s *Solver) bump(l lit) {
	sc := &s.scores[l.X.Var()]
	sc.split = l.Threshold().Min
	if sc.bumpedAt == s.Conflicts {
		return
	}
	sc.bumpedAt = s.Conflicts
	if s.wide[l.X.Var()] {
		sc.activity += s.increment * wideWorth
	} else {
		sc.activity += s.increment
	}
	if sc.place != none {
		heap.Fix(&s.order, int(sc.place))
	}
}

func (s *Solver) decay() {
	const ceiling = 1e100
	s.increment /= activityDecay
	if s.increment > ceiling {
		for i := range s.scores {
			s.scores[i].activity /= ceiling
		}
		s.increment /= ceiling
	}
}

// release notes that a literal is no longer true.
func (s *Solver) release(l lit) {
	sc := &s.scores[l.X.Var()]
	if l.X.IsNegation() {
		sc.saved = min(sc.saved, -l.Min)
	} else {
		sc.saved = max(sc.saved, l.Min)
	}
	if sc.place == none {
		sc.place, s.open = int32(len(s.open)), append(s.open, int32(l.X.Var()))
		heap.Fix(&s.order, int(sc.place))
	}
}

// mostActive returns an open literal on the most active variable that is not fixed, if there is one.
func (s *Solver) mostActive() (l lit, found bool) {
	for len(s.open) > 0 {
		x, sc := view(2*s.open[0]), &s.scores[s.open[0]]
		if s.isFixed(x) {
			heap.Pop(&s.order)
			continue
		}
		l = lit{X: x, Min: sc.split}
		if s.isTrue(l) || s.isFalse(l) {
			l.Min = s.lower[x] + (s.upper(x)-s.lower[x]+1)/2
		}
		if sc.saved < l.Min {
			l = l.Not()
		}
		return l, true
	}
	return lit{}, false
}
