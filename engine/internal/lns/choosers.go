package lns

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

func (l *LNS) release(i int) {
	if !l.free[i] {
		l.free[i] = true
		l.freed++
	}
}

// number returns the place of a model variable among those that can be kept.
func (l *LNS) number(x model.Var) (int, bool) {
	view, hasView := l.View(x)
	i, known := l.numberOf[view.Var.Positive()]
	return i, hasView && known
}

func (l *LNS) canKeep(x model.Var) bool {
	_, known := l.number(x)
	return known
}

func (l *LNS) atRandom(count int) {
	for range count {
		l.release(l.Rand.IntN(len(l.vars)))
	}
}

// releaseRuns frees one to three runs of a list, count items in all.
func (l *LNS) releaseRuns(list []int, count int) {
	runs := 1 + l.Rand.IntN(3)
	for range runs {
		start := l.Rand.IntN(len(list))
		for k := range min((count+runs-1)/runs, len(list)) {
			l.release(list[(start+k)%len(list)])
		}
	}
}

// inWindows frees neighbours in the order of declaration, which follows the model's arrays.
func (l *LNS) inWindows(count int) {
	for i := range l.order {
		l.order[i] = i
	}
	l.releaseRuns(l.order, count)
}

// byValue frees variables with equal or close values: the items of a few bins,
// the vertices of a few colours, the tasks of a period.
func (l *LNS) byValue(count int) {
	slices.SortStableFunc(l.order, func(i, j int) int { return cmp.Compare(l.values[i], l.values[j]) })
	l.Work += 30 * int64(len(l.order))
	l.releaseRuns(l.order, count)
}

// asAnnotated is the model's relax_and_reconstruct.
func (l *LNS) asAnnotated(relax model.Relax) {
	for i := range l.vars {
		l.release(i)
	}
	for _, x := range relax.Vars {
		if i, known := l.number(x); known && l.Rand.IntN(100) < relax.KeepPercent {
			l.free[i] = false
		}
	}
}

func (l *LNS) circuits() []model.Circuit {
	var circuits []model.Circuit
	for _, c := range l.Model.Constraints() {
		if r, isCircuit := c.Relation.(model.Circuit); isCircuit && len(r.Next) > 3 && slices.ContainsFunc(r.Next, l.canKeep) {
			circuits = append(circuits, r)
		}
	}
	return circuits
}

// alongRoute frees the successors on a few stretches of a tour, and the
// variables that follow from them.
func (l *LNS) alongRoute(circuits []model.Circuit, count int) {
	route := circuits[l.Rand.IntN(len(circuits))]
	for i := range l.vars {
		l.release(i)
	}
	for _, x := range route.Next {
		if i, known := l.number(x); known {
			l.free[i] = false
		}
	}
	stretches := 1 + l.Rand.IntN(3)
	for range stretches {
		node := l.Rand.IntN(len(route.Next))
		for range 1 + count*len(route.Next)/len(l.vars)/stretches {
			view, _ := l.View(route.Next[node])
			if i, known := l.number(route.Next[node]); known {
				l.free[i] = true
			}
			if next, known := l.TargetValue(view); known {
				node = int(next - route.Base)
			}
		}
	}
}
