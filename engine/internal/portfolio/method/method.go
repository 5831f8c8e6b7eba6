// Package method has the switches of the portfolio's strategies. Package engine gives each the name that users know.
package method

// Set is some of the switches.
type Set uint32

// The switches. Complete, Walk, LNS, Sums, CostTables, ObjectiveProbing and LP each stand over several strategies.
const (
	Complete Set = 1 << iota
	Structure
	Probing
	FurtherSearches
	Chronological
	Walk
	LocalSearch
	Annealing
	Tabu
	Sequence
	Groups
	LNS
	ReducedLNS
	IteratedLNS
	Sums
	CoreGuided
	Dolls
	CostTables
	Bottleneck
	ObjectiveProbing
	BoundSearch
	LP
	LightLP
	Flow

	All Set = 1<<iota - 1
)

// Has reports whether all of the given switches are on.
func (s Set) Has(switches Set) bool { return s&switches == switches }

// HasAny reports whether one of them is.
func (s Set) HasAny(switches Set) bool { return s&switches != 0 }
