package grouping

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// member is an option of an item that adds to a sum.
type member struct{ item, option int32 }

// membersOf returns nil unless a node is a sum of several items, each of which adds to it at just one option.
func (r *reader) membersOf(node int) (members []member) {
	const fewestMembers = 3
	n, items := &r.Nodes[node], 0
	for i := 0; n.Kind == Sum && i < len(n.Inputs); i++ {
		if a := n.Inputs[i]; r.isItem(a) {
			r.Departures(a, func(option int, _ model.Value) { members = append(members, member{a.Node, int32(option)}) })
			items++
			if len(members) != items || items > 1 && members[items-2].item == a.Node {
				return nil
			}
		}
	}
	if items < fewestMembers {
		return nil
	}
	return members
}

// findGroups says which options of different items mean the same group. Equal values, or equal places in
// rows, mostly do. Where the loads show otherwise, as when each item has a list of its own, they decide.
func (r *reader) findGroups() {
	numbers := map[model.Value]int32{}
	r.label(func(it *Item, option int) int32 {
		v := model.Value(option)
		if it.Var != None {
			v = it.Values[option]
		} else if option == len(it.Lits) {
			v = model.Any
		}
		if _, isKnown := numbers[v]; !isKnown {
			numbers[v] = int32(len(numbers))
		}
		return numbers[v]
	})
	r.NumGroups = len(numbers)
	var sums [][]member
	for node := range r.NumLive {
		sums = append(sums, r.membersOf(node))
	}
	if pure, mixed := r.markLoads(sums); mixed > pure && len(r.Pairs) == 0 {
		r.groupByLoads(slices.Clone(sums))
		r.markLoads(sums)
	}
	r.gaveUp = r.gaveUp || r.NumGroups*len(r.Items) > 2*mostPlacements
}

// label gives each allowed option its group.
func (r *reader) label(groupOf func(it *Item, option int) int32) {
	for i := range r.Items {
		it := &r.Items[i]
		for option, group := range it.Groups {
			if group != None {
				it.Groups[option] = groupOf(it, option)
			}
		}
	}
}

// markLoads notes the sums whose members are all in one group, and counts their members and those of the longer others.
func (r *reader) markLoads(sums [][]member) (pure, mixed int) {
	for node, members := range sums {
		group, isPure := int32(None), true
		for _, m := range members {
			if own := r.Items[m.item].Groups[m.option]; own != None {
				group, isPure = own, isPure && (group == None || group == own)
			}
		}
		if r.Nodes[node].Group = None; isPure {
			r.Nodes[node].Group, pure = group, pure+len(members)
		} else if len(members) > shortSum {
			mixed += len(members)
		}
	}
	return pure, mixed
}

// groupByLoads makes a group of each sum, the longest first, that shares no option with an earlier one.
func (r *reader) groupByLoads(sums [][]member) {
	// The options that are left over are told apart by their places.
	r.label(func(_ *Item, option int) int32 { return int32(option) })
	widest := int32(len(slices.MaxFunc(r.Items, func(a, b Item) int { return len(a.Groups) - len(b.Groups) }).Groups))
	r.NumGroups = int(widest)
	slices.SortStableFunc(sums, func(a, b []member) int { return len(b) - len(a) })
	for _, members := range sums {
		if len(members) == 0 || slices.ContainsFunc(members, func(m member) bool { return r.Items[m.item].Groups[m.option] >= widest }) {
			continue
		}
		for _, m := range members {
			if group := &r.Items[m.item].Groups[m.option]; *group != None {
				*group = int32(r.NumGroups)
			}
		}
		r.NumGroups++
	}
}

func (r *reader) findOpenings() {
	note := func(a Amount) {
		if a.Node == None || a.Curve == Identity || r.Nodes[a.Node].Group == None {
			return
		}
		n, curve := &r.Nodes[a.Node], &r.Curves[a.Curve]
		// A load rises from the bottom of its range, or, if the sum is its negation, falls from the top.
		empty, step := n.Range.Lo, model.Value(1)
		if first := slices.IndexFunc(n.Inputs, r.isItem); first >= 0 {
			r.Departures(n.Inputs[first], func(_ int, by model.Value) {
				if by < 0 {
					empty, step = n.Range.Hi, -1
				}
			})
		}
		if num.Abs(curve.At(empty+step)-curve.At(empty)) > 2*num.Abs(curve.At(empty+2*step)-curve.At(empty+step)) {
			r.Openings = append(r.Openings, n.Group)
		}
	}
	for _, a := range r.Costs {
		note(a)
	}
	for _, n := range r.Nodes[:r.NumLive] {
		for _, a := range n.Inputs {
			note(a)
		}
	}
	slices.Sort(r.Openings)
	if r.Openings = slices.Compact(r.Openings); len(r.Openings) < 2 || r.NumGroups <= 2 {
		r.Openings = nil
	}
}

// Grid has the items in lines of two directions, such as the people and the days of a roster.
type Grid struct {
	// Lines lists the items of each line, in the order of their variables, and LineOf has each item's line, or None.
	Lines  [2][][]int32
	LineOf [2][]int32
}

// findGrid takes for lines the largest sets of items that a node reads, as long as those of one
// direction share no item, and two of different directions share one at most.
func (r *reader) findGrid() {
	// A line is at most so many times as long as the side of a square grid.
	const mostSkew = 8
	var sets [][]int32
	for _, n := range r.Nodes[:r.NumLive] {
		var set []int32
		for _, a := range n.Inputs {
			if r.isItem(a) {
				set = append(set, a.Node)
			}
		}
		slices.Sort(set)
		if set = slices.Compact(set); len(set) > 2 && len(set)*len(set) <= mostSkew*mostSkew*len(r.Items) && 2*len(set) <= len(r.Items) {
			sets = append(sets, set)
		}
	}
	slices.SortStableFunc(sets, func(a, b []int32) int { return len(b) - len(a) })
	none := slices.Repeat([]int32{None}, len(r.Items))
	grid, covered := &Grid{LineOf: [2][]int32{none, slices.Clone(none)}}, 0
	for _, set := range sets {
		// Lines of the same direction as the first are told by not crossing any of those.
		for direction, lineOf := range grid.LineOf {
			if !slices.ContainsFunc(set, func(item int32) bool { return lineOf[item] != None }) && meetsEachOnce(set, grid.LineOf[1-direction]) {
				for _, item := range set {
					lineOf[item] = int32(len(grid.Lines[direction]))
					covered += int(truth(grid.LineOf[1-direction][item] != None))
				}
				slices.SortFunc(set, func(a, b int32) int { return cmp.Compare(r.Items[a].firstVar(), r.Items[b].firstVar()) })
				grid.Lines[direction] = append(grid.Lines[direction], set)
				break
			}
		}
	}
	if 2*covered > len(r.Items) && len(grid.Lines[0])*len(grid.Lines[1]) <= mostSkew*len(r.Items) {
		r.Grid = grid
	}
}

func meetsEachOnce(set, lineOf []int32) bool {
	var met []int32
	for _, item := range set {
		if lineOf[item] != None {
			met = append(met, lineOf[item])
		}
	}
	slices.Sort(met)
	return len(slices.Compact(met)) == len(met)
}

func (it *Item) firstVar() model.Var {
	if it.Var != None {
		return it.Var
	}
	return slices.Min(it.Lits).Var()
}
