package symmetry

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// ceiling is the constraints that put some variables under the objective, which is minimised.
type ceiling struct {
	constraints map[int]bool
	under       map[model.Var]bool
	// least is the lowest that the greatest of them may be.
	least model.Value
}

// orderColours serves an objective that is the greatest of some interchangeable values. To swap two of those is
// no symmetry, but to rename them in the order in which they first occur never makes a solution worse.
func (d *detector) orderColours() (found Breaking) {
	c, exists := d.findCeiling()
	if !exists {
		return Breaking{}
	}
	budget := d.budget
	d.skipped = c.constraints
	defer func() { d.skipped, d.budget = nil, budget }()
	for _, class := range d.valueClasses() {
		clique := d.largestClique(class.Vars)
		if slices.ContainsFunc(class.Vars, func(x model.Var) bool { return !c.under[x] }) || d.lowestPeak(clique, c) < c.least {
			continue
		}
		order := newOrder(d.m, nil)
		rest := slices.DeleteFunc(class.Vars, func(x model.Var) bool { return slices.Contains(clique, x) })
		slices.SortFunc(rest, order.compare)
		found.add(model.Precedence{Vars: append(clique, rest...), Chain: class.Chain})
		found.Values += len(class.Chain)
	}
	return found
}

// lowestPeak returns a value that the greatest of the variables under a ceiling reaches, however they are renamed.
// A clique may also take values that are not interchangeable, so all of its values count.
func (d *detector) lowestPeak(clique []model.Var, c ceiling) model.Value {
	var spans []model.Interval
	for _, x := range clique {
		spans = append(spans, d.m.Domain(x)...)
	}
	values := slices.Collect(model.Union(spans...).Values())
	peak := values[min(len(clique), len(values))-1]
	for x := range c.under {
		peak = max(peak, d.m.Domain(x).Min())
	}
	return peak
}

// findCeiling reads a maximum that nothing but the objective uses, or else rows "x + c <= objective" with one c.
func (d *detector) findCeiling() (ceiling, bool) {
	objective := d.m.Objective()
	if objective.Sense != model.Minimize {
		return ceiling{}, false
	}
	s := shape.Of(d.m)
	c, top := ceiling{map[int]bool{}, map[model.Var]bool{}, -model.Infinity}, objective.Var
	uses, least := s.Uses(top), s.Domain(top).Min()
	if len(uses) == 1 {
		// The objective may be the maximum shifted, as where colours start from 0.
		if link, isLink := shape.UnitLinkOf(s.Constraints()[uses[0]]); isLink && link.Scale == 1 && len(s.Domain(top)) == 1 {
			if link.X != top {
				link.Offset = -link.Offset
			}
			top ^= link.X ^ link.Y
			least = max(least-link.Offset, s.Domain(top).Min())
			uses = slices.DeleteFunc(slices.Clone(s.Uses(top)), func(i int32) bool { return i == uses[0] })
		}
	}
	var lag model.Value
	for _, i := range uses {
		constraint := s.Constraints()[i]
		if r, is := constraint.Relation.(model.Extremum); is && !r.Least && r.Result == top && len(uses) == 1 && len(s.Domain(top)) == 1 {
			c.constraints[int(i)], c.least = true, least
			for _, x := range r.Vars {
				c.under[x] = true
			}
		} else if row, is := shape.DifferenceOf(constraint); is && constraint.Mode == model.Required && row.Late == top && (len(c.under) == 0 || row.Lag == lag) {
			c.constraints[int(i)], c.under[row.Early], lag = true, true, row.Lag
		}
	}
	return c, len(c.under) > 1
}

// largestClique returns many of the variables that all differ, and at least one. It grows a clique
// from each in turn, by the candidate that has the most neighbours among the others.
func (d *detector) largestClique(vars []model.Var) []model.Var {
	// mostWork takes a few hundredths of a second.
	const mostWork = 10_000_000
	neighbours := d.differences(vars, mostWork)
	starts := make([]int32, len(vars))
	for i := range starts {
		starts[i] = int32(i)
	}
	slices.SortStableFunc(starts, func(a, b int32) int { return len(neighbours[b]) - len(neighbours[a]) })
	var best []model.Var
	isCandidate, work := make([]bool, len(vars)), 0
	for _, next := range starts {
		clique, candidates := []model.Var{vars[next]}, slices.Clone(neighbours[next])
		for len(candidates) > 0 && len(clique)+len(candidates) > len(best) && work < mostWork {
			for _, i := range candidates {
				isCandidate[i] = true
			}
			var most, common []int32
			for k, i := range candidates {
				common = slices.DeleteFunc(append(common[:0], neighbours[i]...), func(j int32) bool { return !isCandidate[j] })
				if k == 0 || len(common) > len(most) {
					next, most, common = i, common, most
				}
				work += len(neighbours[i])
			}
			for _, i := range candidates {
				isCandidate[i] = false
			}
			clique, candidates = append(clique, vars[next]), most
		}
		if len(clique) > len(best) {
			best = clique
		}
	}
	return best
}

// differences returns, by place, the places of the variables that each must differ from, up to so many in all.
func (d *detector) differences(vars []model.Var, most int) [][]int32 {
	places := make(map[model.Var]int32, len(vars))
	for i, x := range vars {
		places[x] = int32(i)
	}
	neighbours := make([][]int32, len(vars))
	var group []int32
	for _, c := range d.m.Constraints() {
		var apart []model.Var
		if r, is := c.Relation.(model.AllDifferent); is && r.Except.IsEmpty() {
			apart = r.Vars
		} else if r, _ := c.Relation.(model.Linear); r.Is == model.NotEqual && c.Mode == model.Required {
			apart = comparesByEquality(r, nil)
		}
		group = group[:0]
		for _, x := range apart {
			if place, has := places[x]; has {
				group = append(group, place)
			}
		}
		if most -= len(group) * len(group); most < 0 {
			break
		}
		for _, i := range group {
			neighbours[i] = append(neighbours[i], group...)
		}
	}
	for i, list := range neighbours {
		slices.Sort(list)
		neighbours[i] = slices.DeleteFunc(slices.Compact(list), func(j int32) bool { return int(j) == i })
	}
	return neighbours
}
