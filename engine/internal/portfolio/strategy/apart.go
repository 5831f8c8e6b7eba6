package strategy

// This file gives strategies their own branch of the exchange, for a deterministic solve.

// BuildApart is [Kind.Build] for strategies that share nothing which changes with any others, apart
// from those on the same solver. It also returns the problem as they see it, with its branch.
func (k *Kind) BuildApart(s *Setting, seat Seat) ([]Member, *Problem) {
	apart := *s
	if seat.Solver != nil && seat.Solver.loader != s.loader {
		apart.loader = seat.Solver.loader
	} else {
		apart.loader = s.loader.branch()
	}
	apart.Problem = apart.loader.Problem
	if seat.Solver != nil {
		seat.Solver.loader = apart.loader
	}
	if apart.layout != nil {
		apart.menu = newSharedMenu(&apart)
	}
	members := k.build(&apart, seat)
	// The next seed is left for a solver that it makes later.
	s.seeds, s.sequencers = apart.seeds+1, apart.sequencers
	return members, apart.Problem
}

func (l *Loader) branch() *Loader {
	problem, loader := *l.Problem, *l
	problem.Exchange, loader.Problem = l.Exchange.Branch(), &problem
	problem.Logf = func(format string, args ...any) {
		problem.untold = append(problem.untold, func() { l.Logf(format, args...) })
	}
	return &loader
}

// Merge passes on the log and the news of a problem from [Kind.BuildApart]. For any other it does nothing.
func (p *Problem) Merge() {
	if len(p.untold) > 0 { // a problem that threads share may not be written to
		for _, tell := range p.untold {
			tell()
		}
		p.untold = nil
	}
	p.Exchange.Merge()
}
