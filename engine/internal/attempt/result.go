package attempt

import "github.com/croque-solver/croque/engine/model"

// The types here are what the jobs pass among themselves. Package engine turns them into
// its own types of the same names, whose comments say what each promises.

// Status is what a solve established.
type Status uint8

// The statuses.
const (
	Unknown Status = iota
	Satisfiable
	Unsatisfiable
	Optimal
	Exhausted
	Unbounded
)

// EarlyEnd is why a solve stopped without a proof, though it had time and memory.
type EarlyEnd uint8

// The early ends.
const (
	NoEarlyEnd EarlyEnd = iota
	WithinGap
	ScriptComplete
	ScriptStuck
)

// Solution has passed the check of the original model.
type Solution struct {
	Values    model.Assignment
	Objective model.Value
	Stats     Stats
	Strategy  string
}

// Result is the outcome of a solve. Neither its status nor its bound rests on an assumed range.
type Result struct {
	Status      Status
	Best        *Solution
	Bound       model.Value
	HasBound    bool
	Clipped     []model.Var
	ClippedAt   model.Value
	OutOfMemory bool
	EarlyEnd    EarlyEnd
	DecidedBy   Tier
	Stats       Stats
}
