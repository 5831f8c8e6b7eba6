package strategy

import (
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/search"
)

type dispatch struct {
	solver   *Solver
	brancher search.Dispatcher
	// misses counts the schedules since the last that was the best so far.
	misses  int
	yielded bool
}

// NewDispatch returns a search that builds whole schedules by priority rules, and gives up once
// they stop paying. On hundreds of tasks one such pass can be worth thousands of neighbourhoods.
func NewDispatch(solver *Solver) Strategy { return &dispatch{solver: solver} }

const (
	// mostMisses gives each rule one pass, and noise a few more.
	mostMisses = 6
	// dispatchConflicts lets a pass mend a little, but not prove that the rule has failed.
	dispatchConflicts = 10
)

func (d *dispatch) Ready() bool { return d.misses < mostMisses }

func (d *dispatch) Step(budget int64) Report {
	s := d.solver
	if !s.load() {
		return Report{}
	}
	start := s.Work
	if d.brancher == nil {
		d.brancher = s.ByDispatch()
	}
	if d.brancher == nil {
		d.misses = mostMisses
		return Report{}
	}
	if !d.yielded {
		if !s.sync() {
			return Report{}
		}
		d.brancher.Redraw()
	}
	s.Guided = true
	outcome := s.Run(search.Episode{Brancher: d.brancher, Conflicts: dispatchConflicts, Slice: budget})
	gained := s.conclude(outcome, exchange.FromSearch)
	d.yielded = outcome == search.Yielded
	if gained {
		d.misses = 0
	} else if !d.yielded {
		d.misses++
	}
	return Report{Work: s.Work - start, Gained: gained, Unfinished: d.yielded}
}
