package search

// Outlook says how well learning is going. It is zero until there are enough clauses to tell.
type Outlook struct {
	// Depth is the mean number of decisions at a recent conflict, and Glue that of those which its clause involves.
	Glue, Depth float64
}

// Outlook sums up the clauses that the searcher has learnt.
func (s *Searcher) Outlook() Outlook {
	const sample = 300
	if s.glue.count < sample {
		return Outlook{}
	}
	return Outlook{Glue: s.glue.slow, Depth: s.glue.depth}
}

// IsKnown reports whether there have been enough clauses.
func (o Outlook) IsKnown() bool { return o.Glue > 0 }

// Futility is the share of the decisions that a clause involves. Near 1, it cuts off little more than the branch that failed.
func (o Outlook) Futility() float64 { return o.Glue / max(o.Depth, 1) }

// Most solves that end in a proof within seconds stay below the near figures, and few reach the far
// ones. A large schedule has a low glue too, but its conflicts lie hundreds of decisions deep.
const (
	nearGlue, farGlue   = 12, 28
	nearDepth, farDepth = 50, 130
)

// Nearness is 1 where a proof may well come soon, and 0 where it is out of reach or nothing is known.
func (o Outlook) Nearness() float64 {
	if !o.IsKnown() {
		return 0
	}
	return max(min((farGlue-o.Glue)/(farGlue-nearGlue), (farDepth-o.Depth)/(farDepth-nearDepth), 1), 0)
}
