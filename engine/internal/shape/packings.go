package shape

import (
	"slices"
	"sort"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// Packing is some loads, into one of which each of some items must go.
type Packing struct {
	Groups []Load
	// Fewest is a number of the groups that have a member in every solution.
	Fewest int
}

// mostDimensions is how many loads of one group, such as its weight and its volume, are looked at.
const mostDimensions = 3

// Packings returns those that need more than one group.
func (s *Shape) Packings() []Packing { return s.packings.get(s.readPackings) }

// layer is loads that share no option of a choice.
type layer struct {
	loads []Load
	items []*Choice
	// places has, by option, the number of its load from 1, and its weight there.
	places map[*Choice][]placed
}

type placed struct {
	load   int
	weight model.Value
}

func (s *Shape) readPackings() (packings []Packing) {
	const fewestItems = 4
	if !slices.ContainsFunc(s.Constraints(), func(c model.Constraint) bool {
		row, _ := c.Relation.(model.Linear)
		_, isPacking := c.Relation.(model.BinPacking)
		return isPacking || countedVars(c) != nil || len(row.Terms) >= fewestItems
	}) {
		return nil
	}
	layers := make([]layer, mostDimensions)
	options, isCounted := 0, map[*Choice]bool{}
	for _, load := range s.Loads() {
		var total model.Value
		for _, m := range load.Members {
			total += m.Weight
			if !isCounted[m.Choice] {
				options, isCounted[m.Choice] = options+m.Choice.Size, true
			}
		}
		if !s.Fits(options, mostMembers, "a bound on the groups in use") {
			return nil
		}
		load.Limits.Hi = min(load.Limits.Hi, total)
		for i := range layers {
			if layers[i].add(load) {
				break
			}
		}
	}
	for _, l := range layers {
		packings = l.appendPackings(packings)
	}
	return packings
}

func (l *layer) add(load Load) bool {
	if slices.ContainsFunc(load.Members, func(m Member) bool { return l.places[m.Choice] != nil && l.places[m.Choice][m.Option].load != 0 }) {
		return false
	} else if l.places == nil {
		l.places = map[*Choice][]placed{}
	}
	l.loads = append(l.loads, load)
	for _, m := range load.Members {
		places := l.places[m.Choice]
		if places == nil {
			places = make([]placed, m.Choice.Size)
			l.items, l.places[m.Choice] = append(l.items, m.Choice), places
		}
		places[m.Option] = placed{len(l.loads), m.Weight}
	}
	return true
}

// appendPackings takes the items that cannot stay out, each at its least weight, and joins the loads that they choose among.
func (l *layer) appendPackings(packings []Packing) []Packing {
	leaders, weights := make([]int, len(l.loads)+1), make([][]model.Value, len(l.loads)+1)
	find := func(load int) int {
		for leaders[load] != 0 {
			load = leaders[load]
		}
		return load
	}
	for _, item := range l.items {
		places, least := l.places[item], model.Infinity
		for option := range item.options() {
			least = min(least, places[option].weight)
		}
		if least == 0 {
			continue
		}
		leader := 0
		for option := range item.options() {
			if other := find(places[option].load); leader == 0 {
				leader = other
			} else if other != leader {
				leaders[other], weights[leader] = leader, append(weights[leader], weights[other]...)
			}
		}
		weights[leader] = append(weights[leader], least)
	}
	groups := make([][]Load, len(leaders))
	for i, load := range l.loads {
		groups[find(i+1)] = append(groups[find(i+1)], load)
	}
	for leader, loads := range groups {
		if fewest := fewestGroups(weights[leader], loads); fewest > 1 {
			packings = append(packings, Packing{loads, fewest})
		}
	}
	return packings
}

func fewestGroups(weights []model.Value, groups []Load) (fewest int) {
	if len(groups) < 2 {
		return 0
	}
	var left model.Value
	for _, w := range weights {
		left += w
	}
	capacities := make([]model.Value, len(groups))
	for i, g := range groups {
		capacities[i] = g.Limits.Hi
	}
	slices.Sort(capacities)
	for ; left > 0 && fewest < len(groups); fewest++ {
		left -= capacities[len(groups)-1-fewest]
	}
	return max(fewest, int(FewestBins(weights, slices.Max(capacities))))
}

// mostParts is the finest rounding that is tried. Finer ones differ little from the weights themselves.
const mostParts = 20

// FewestBins returns a number of bins that the weights need, or 0 if one is negative or beyond the capacity.
//
// It takes the best of some dual feasible functions: changes of the weights under which whatever fitted into a bin still does.
// Martello and Toth's (1990) counts the items that leave room for none of a given size as whole bins, and those below that size as nothing.
// Fekete and Schepers's (2001) rounds the rest down to parts of a bin. In the last, a bin holds only so many items of that size or more.
func FewestBins(weights []model.Value, capacity model.Value) (fewest model.Value) {
	if capacity <= 0 || num.Product(capacity, model.Value((mostParts+1)*(len(weights)+1))) >= num.MaxValue ||
		slices.ContainsFunc(weights, func(w model.Value) bool { return w < 0 || w > capacity }) {
		return 0
	}
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(weights)), func(w model.Value) bool { return w == 0 })
	below := make([]model.Value, len(sorted)+1) // the total of the first so many
	for parts := range model.Value(mostParts + 1) {
		// A bin is worth max(parts, 1) times its capacity. With no parts, nothing is rounded.
		for i, w := range sorted {
			if (parts+1)*w%capacity == 0 || parts == 0 {
				below[i+1] = below[i] + w*max(parts, 1)
			} else {
				below[i+1] = below[i] + (parts+1)*w/capacity*capacity
			}
		}
		bin := capacity * max(parts, 1)
		fewest = max(fewest, num.CeilDiv(below[len(sorted)], bin))
		for i, size := range sorted {
			if i > 0 && size == sorted[i-1] {
				continue
			}
			fewest = max(fewest, num.CeilDiv(model.Value(len(sorted)-i), capacity/size))
			if whole := sort.Search(len(sorted), func(k int) bool { return sorted[k] > capacity-size }); 2*size <= capacity {
				fewest = max(fewest, model.Value(len(sorted)-whole)+num.CeilDiv(below[whole]-below[i], bin))
			}
		}
	}
	return fewest
}
