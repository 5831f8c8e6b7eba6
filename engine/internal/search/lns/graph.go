package lns

import "github.com/croque-solver/croque/engine/model"

// These neighbourhoods follow the constraint graph, breadth first.

func (s *selection) grow(count int) {
	s.beginVisit()
	s.spread(count)
}

// costlyTries is how many terms are drawn in search of one that is not at its best.
const costlyTries = 20

// growFromCost starts from a term of the objective that is not at its best.
func (s *selection) growFromCost(count int) {
	var t model.Term
	for range costlyTries {
		t = s.costs[s.rand.IntN(len(s.costs))]
		best := s.model.Domain(t.Var).Min()
		if t.Coef < 0 {
			best = s.model.Domain(t.Var).Max()
		}
		if s.base[t.Var] != best {
			break
		}
	}
	s.beginVisit()
	s.reach(t.Var)
	s.spread(count)
}

const (
	// fanOut bounds how much of one variable's or constraint's surroundings is
	// taken, so that a long sum does not stand for the whole neighbourhood.
	fanOut = 12
	// helpersPerDecision bounds the variables that are passed for each one that is freed.
	helpersPerDecision = 200
)

func (s *selection) beginVisit() {
	s.visit++
	s.frontier = s.frontier[:0]
	// The objective is next to everything.
	s.visited[s.model.Objective().Var] = s.visit
}

// spread frees the decisions nearest to the frontier, which it seeds at random when it runs dry.
func (s *selection) spread(count int) {
	for k := 0; s.freed < count && k < helpersPerDecision*count; k++ {
		if k == len(s.frontier) {
			s.reach(s.vars[s.rand.IntN(len(s.vars))])
		}
		if k == len(s.frontier) {
			break
		}
		if s.reals != nil {
			s.spreadByReals(s.frontier[k], count)
			if s.frontier[k] >= s.reals.first {
				continue
			}
		}
		uses := s.model.Uses(s.frontier[k])
		first := s.rand.IntN(len(uses) + 1)
		for u := 0; u < min(len(uses), fanOut) && s.freed < count; u++ {
			constraint := uses[(first+u)%len(uses)]
			if s.reals != nil && constraint == s.reals.constraint {
				continue
			}
			scope := s.model.Scope(int(constraint))
			start := s.rand.IntN(len(scope))
			for i := 0; i < min(len(scope), fanOut) && s.freed < count; i++ {
				s.reach(scope[(start+i)%len(scope)])
			}
		}
	}
	s.atRandom(count - s.freed)
}

func (s *selection) reach(x model.Var) {
	s.work += 4
	if s.visited[x] == s.visit {
		return
	}
	s.visited[x], s.frontier = s.visit, append(s.frontier, x)
	if int(x) >= s.model.NumVars() {
		return
	} else if i, known := s.number(x); known {
		s.release(i)
	}
}
