package assume

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/search"
)

// branching is a way to decide, with its record over all the questions so far.
type branching struct {
	search.Brancher
	work, answers int64
}

// mostScored bounds the variables for weighted degrees, which look at each of them for every decision.
const mostScored = 2000

// branchingsOf returns activity, and weighted degrees where they may do better: they are poor at times and amounts.
func branchingsOf(s *search.Searcher) []*branching {
	branchings := []*branching{{Brancher: s.ByActivity()}}
	hasValues := slices.ContainsFunc(s.Primary, func(x search.Variable) bool { return s.IsEnumerated(x.Int) })
	if hasValues && len(s.Primary) <= mostScored && !s.HasAmounts() {
		branchings = append(branchings, &branching{Brancher: s.ByScore(s.Primary, search.WeightedDegree, nil, false)})
	}
	return branchings
}

// cheapest returns the branching that has taken the least work for an answer. One that fails to give the next thereby yields its turn.
func cheapest(branchings []*branching) *branching {
	return slices.MinFunc(branchings, func(a, b *branching) int { return cmp.Compare(a.work/(a.answers+1), b.work/(b.answers+1)) })
}
