package lns

import (
	"cmp"
	"slices"
	"strings"
)

// A model often describes one choice several times over: a successor, a vehicle
// and a time for each visit. Keeping a random part of each pins nearly all of
// it, so these neighbourhoods keep values of one family only.

const (
	mostFamilies   = 3
	smallestFamily = 6
)

// families returns the first few search phases, or else arrays, that are not derived.
func (l *LNS) families() [][]int {
	var all [][]int
	for _, phase := range l.Model.Strategy().Phases {
		var family []int
		for _, x := range phase.Vars {
			if i, known := l.number(x); known {
				family = append(family, i)
			}
		}
		all = append(all, family)
	}
	if len(all) == 0 {
		all = l.arrays()
	}
	all = slices.DeleteFunc(all, func(family []int) bool {
		inputs := 0
		for _, i := range family {
			if !l.derived[i] {
				inputs++
			}
		}
		return inputs < smallestFamily || len(family) == len(l.vars)
	})
	return all[:min(len(all), mostFamilies)]
}

func (l *LNS) arrays() [][]int {
	var all [][]int
	last := ""
	for i, x := range l.vars {
		array, _, indexed := strings.Cut(l.Model.Name(x.Model), "[")
		if !indexed {
			continue
		}
		if array != last || all == nil {
			all, last = append(all, nil), array
		}
		all[len(all)-1] = append(all[len(all)-1], i)
	}
	return all
}

// within returns a chooser that frees all other families, and of this one either
// random members or those with close values.
func (l *LNS) within(family []int, byValue bool) func(count int) {
	family = slices.Clone(family)
	return func(count int) {
		for i := range l.free {
			l.free[i] = true
		}
		for _, i := range family {
			l.free[i] = false
		}
		l.Rand.Shuffle(len(family), func(i, j int) { family[i], family[j] = family[j], family[i] })
		if byValue {
			slices.SortStableFunc(family, func(i, j int) int { return cmp.Compare(l.values[i], l.values[j]) })
		}
		l.releaseRuns(family, max(2, count*len(family)/len(l.vars)))
	}
}
