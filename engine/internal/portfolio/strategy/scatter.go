package strategy

import (
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/search"
)

// scatter is a strategy of one step, which tries for a first solution from random values. It is what
// makes a seed matter on an easy model, which any other search solves before its first random choice.
type scatter struct {
	solver *Solver
	tried  bool
}

// scatterConflicts keeps the tries cheap beside any search that is not over at once.
const scatterConflicts = 30

func (c *scatter) Ready() bool {
	return !c.tried && !c.solver.loader.isHinted() && c.solver.loader.Exchange.Best() == nil
}

// Step keeps half as many random values each time that the rest cannot be found.
func (c *scatter) Step(budget int64) Report {
	s := c.solver
	c.tried = true
	if !s.load() || !s.Sync() {
		return Report{}
	}
	start, vars := s.Work, s.Scatterable()
	for ; len(vars) > 0 && s.Work-start < budget && !s.isOver(); vars = vars[:len(vars)/2] {
		for i := 0; i < len(vars) && s.Work-start < budget; i++ {
			s.SuggestValue(vars[i], s.RandomValue(search.Variable{Int: vars[i]}))
		}
		gained := s.conclude(s.Run(search.Episode{Brancher: s.ByActivity(), Floor: s.Level(), Conflicts: scatterConflicts, Slice: budget}), exchange.FromSearch)
		if gained || !s.Restart() {
			s.Backtrack(0)
			return Report{Work: s.Work - start, Gained: gained}
		}
	}
	return Report{Work: s.Work - start}
}
