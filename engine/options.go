package engine

// FlattenMode says which constraints become entries of the ONES/ZEROS index.
// All modes give the same solutions.
type FlattenMode string

// The modes. The empty mode is FlattenAuto.
const (
	FlattenAuto  FlattenMode = "auto"  // tabulate where it pays, within a budget
	FlattenIndex FlattenMode = "index" // tabulate everything, or name what exceeds the budget
	FlattenNone  FlattenMode = "none"  // tabulate nothing
)

// Options steer a solve. The zero value gives the defaults. Time limits come
// from the context. One thread and one seed always give the same run.
type Options struct {
	// Threads is the number of workers. 0 means 1.
	Threads int
	// Seed starts the random choices.
	Seed uint64
	// Free lets the solver alternate the model's search phases with its own
	// search. A model without phases is always searched freely.
	Free bool
	// Enumerate goes on after the first solution of a satisfaction problem.
	// The solutions differ on the model's outputs.
	Enumerate bool
	// Flatten chooses how constraints are held.
	Flatten FlattenMode
	// NoPresolve searches the model as it was written.
	NoPresolve bool
	// MemoryLimit is a budget in bytes for the process, or 0 for none. Near it
	// the solver sheds learnt clauses, and at worst stops with what it has.
	MemoryLimit int64
	// Log, if set, receives lines about progress, one call at a time.
	Log func(line string)
}
