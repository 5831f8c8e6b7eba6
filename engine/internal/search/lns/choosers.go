package lns

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// selection is the choice of the decisions to free in one solution.
type selection struct {
	*Layout
	rand *rand.Rand
	base model.Assignment
	// free and order are by place among the decisions; order is always a permutation.
	free  []bool
	order []int
	freed int
	work  int64

	visited  []int32 // by variable: the search of the constraint graph that last reached it
	visit    int32
	frontier []model.Var
}

// chooser frees about count decisions.
type chooser func(s *selection, count int)

func newSelection(layout *Layout, rng *rand.Rand) *selection {
	s := &selection{Layout: layout, rand: rng, free: make([]bool, len(layout.vars)), visited: make([]int32, layout.model.NumVars())}
	if layout.reals != nil {
		s.visited = make([]int32, layout.reals.size())
	}
	for i := range layout.vars {
		s.order = append(s.order, i)
	}
	return s
}

// choose frees about a share of the decisions of base, and at least two.
func (s *selection) choose(base model.Assignment, by chooser, share float64) {
	const workPerDecision = 10
	clear(s.free)
	s.base, s.freed, s.work = base, 0, workPerDecision*int64(len(s.vars))
	by(s, max(2, int(share*float64(len(s.vars))+s.rand.Float64())))
}

// generalChoosers returns those that suit the model and look at all its decisions.
func (l *Layout) generalChoosers() []chooser {
	choosers := []chooser{(*selection).atRandom, (*selection).inWindows, (*selection).byValue, (*selection).grow}
	if len(l.costs) > 2 {
		choosers = append(choosers, (*selection).growFromCost)
	}
	if len(l.model.Strategy().Relax.Vars) > 0 {
		choosers = append(choosers, (*selection).asAnnotated)
	}
	if circuits := l.circuits(); len(circuits) > 0 {
		choosers = append(choosers, func(s *selection, count int) { s.alongRoute(circuits[s.rand.IntN(len(circuits))], count) })
	}
	return choosers
}

func (s *selection) value(i int) model.Value { return s.base[s.vars[i]] }

func (s *selection) release(i int) {
	if !s.free[i] {
		s.free[i] = true
		s.freed++
	}
}

func (s *selection) releaseAll() {
	for i := range s.free {
		s.release(i)
	}
}

func (s *selection) shuffle(list []int) {
	s.rand.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

func (s *selection) sortByValue(list []int) {
	const workPerItem = 30
	slices.SortStableFunc(list, func(i, j int) int { return cmp.Compare(s.value(i), s.value(j)) })
	s.work += workPerItem * int64(len(list))
}

func (s *selection) atRandom(count int) {
	for range count {
		s.release(s.rand.IntN(len(s.vars)))
	}
}

// mostRuns is how many separate stretches one neighbourhood frees. Two let items
// trade places; three allow a rotation.
const mostRuns = 3

// releaseRuns frees a few runs of a list, count items in all.
func (s *selection) releaseRuns(list []int, count int) {
	runs := 1 + s.rand.IntN(mostRuns)
	for range runs {
		start := s.rand.IntN(len(list))
		for k := range min((count+runs-1)/runs, len(list)) {
			s.release(list[(start+k)%len(list)])
		}
	}
}

// inWindows frees neighbours in the order of declaration, which follows the model's arrays.
func (s *selection) inWindows(count int) {
	for i := range s.order {
		s.order[i] = i
	}
	s.releaseRuns(s.order, count)
}

// byValue frees variables with equal or close values: the items of a few bins,
// the vertices of a few colours, the tasks of a period.
func (s *selection) byValue(count int) {
	s.shuffle(s.order)
	s.sortByValue(s.order)
	s.releaseRuns(s.order, count)
}

// asAnnotated is the model's relax_and_reconstruct.
func (s *selection) asAnnotated(int) {
	relax := s.model.Strategy().Relax
	s.releaseAll()
	for _, x := range relax.Vars {
		if i, known := s.number(x); known && s.rand.IntN(100) < relax.KeepPercent {
			s.free[i] = false
		}
	}
}

// where frees the decisions that differ, or a random part of them if they are too
// many, or their surroundings too if they are too few.
func (s *selection) where(differs func(x model.Var) bool, count int) {
	s.shuffle(s.order)
	s.beginVisit()
	for _, i := range s.order {
		if s.freed < count && differs(s.vars[i]) {
			s.reach(s.vars[i])
		}
	}
	s.spread(count)
}

// differingFrom frees the decisions on which base and another solution disagree (Rothberg, 2007).
func differingFrom(other model.Assignment) chooser {
	return func(s *selection, count int) {
		s.where(func(x model.Var) bool { return s.base[x] != other[x] }, count)
	}
}

// differingFromLP is relaxation-induced neighbourhood search (Danna et al., 2005).
func differingFromLP(values []float64) chooser {
	const tolerance = 0.01
	return func(s *selection, count int) {
		s.where(func(x model.Var) bool { return math.Abs(float64(s.base[x])-values[x]) > tolerance }, count)
	}
}

func (l *Layout) circuits() []model.Circuit {
	var circuits []model.Circuit
	for _, c := range l.model.Constraints() {
		if r, isCircuit := c.Relation.(model.Circuit); isCircuit && len(r.Next) >= fewestDecisions && slices.ContainsFunc(r.Next, l.canKeep) {
			circuits = append(circuits, r)
		}
	}
	return circuits
}

// alongRoute frees the successors on a few stretches of a tour, and the
// variables that follow from them.
func (s *selection) alongRoute(route model.Circuit, count int) {
	s.releaseAll()
	for _, x := range route.Next {
		if i, known := s.number(x); known {
			s.free[i] = false
		}
	}
	stretches := 1 + s.rand.IntN(mostRuns)
	for range stretches {
		node := s.rand.IntN(len(route.Next))
		for range 1 + count*len(route.Next)/len(s.vars)/stretches {
			if i, known := s.number(route.Next[node]); known {
				s.free[i] = true
			}
			node = int(s.base[route.Next[node]] - route.Base)
		}
	}
}
