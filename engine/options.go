package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/model"
)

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
	// AllOptimal proves the optimum without reporting a solution, and then reports each
	// one that reaches it. The status is Exhausted once all are out, and Optimal before.
	// Without an objective it is Enumerate.
	AllOptimal bool
	// Gap stops an optimisation, as Satisfiable, once its bound is near enough.
	Gap Gap
	// Flatten chooses how constraints are held.
	Flatten FlattenMode
	// NoPresolve searches the model as it was written.
	NoPresolve bool
	// MemoryLimit is a budget in bytes for the process, or 0 for none. Near it
	// the solver sheds learnt clauses, and at worst stops with what it has.
	MemoryLimit int64
	// Witness, if set, is a solution of the model against which every deduction is
	// audited, for as long as it beats the best solution found. The first that cuts
	// it off is an [ErrInternal] that names its source. Dominance and symmetry
	// breaking, which may rightly drop it, are then off.
	Witness model.Assignment
	// Log, if set, receives lines about progress, one call at a time.
	Log func(line string)
	// Progress, if set, is told whenever the best solution or the bound of an
	// optimisation moves, in turn with the calls about solutions. It must be quick.
	Progress func(Progress)

	// The following choose a method by name. The empty name is the first listed.

	// Search is auto, complete (no walk and no neighbourhoods) or walk (nothing else).
	Search SearchMode
	// VarOrder is auto, activity, static, random, mrv, wdeg, frba or pick. Any but
	// auto sets the model's phases aside.
	VarOrder VarOrder
	// ValueOrder is auto, min, random, vulnerability, least-constraining,
	// most-constraining, compatibility, learnt or chain. Any but auto sets the
	// model's phases aside, and does not go with the variable order activity.
	ValueOrder ValueOrder
	// Inference is mac or fc (forward checking), and applies to the index.
	Inference Inference
	// Backtracking is auto, learning, chronological or conflict-directed.
	Backtracking Backtracking
	// WalkStrategy is focused, min-conflicts, gsat, multilevel or annealing.
	WalkStrategy WalkStrategy
	// With and Without switch methods on and off: hidden-singles, naked-subsets,
	// probing, symmetry, components, structure, fingerprint, last-conflict, walk,
	// annealing, lns, reduced-lns, cores, cost-tables, objective-probing, relaxation, sprint,
	// vivification and elimination. Only fingerprint and last-conflict are off by default.
	With, Without []Method

	limits *flatten.Limits // set by tests only
	// impatient, also for tests, has [Explain] take each step by a solve of its own.
	impatient bool
	gleaning  *gleaning // set by [ProbeOptimum] only
}

var walkStrategies = []string{"focused", "min-conflicts", "gsat", "multilevel", "annealing"}

var (
	defaultMethods = []string{
		"hidden-singles", "naked-subsets", "probing", "symmetry", "components", "structure",
		"walk", "annealing", "lns", "reduced-lns", "cores", "cost-tables", "objective-probing", "relaxation", "sprint",
		"vivification", "elimination",
	}
	optionalMethods = []string{"fingerprint", "last-conflict"}
)

// Validate names the first option that is unknown or contradicts another.
func (o Options) Validate() error {
	type choice struct {
		option, name string
		known        []string
	}
	choices := []choice{
		{"flatten mode", string(o.Flatten), []string{"auto", "index", "none"}},
		{"search", o.Search, []string{"auto", "complete", "walk"}},
		{"variable order", o.VarOrder, []string{"auto", "activity", "static", "random", "mrv", "wdeg", "frba", "pick"}},
		{"value order", o.ValueOrder, []string{
			"auto", "min", "random", "vulnerability", "least-constraining", "most-constraining", "compatibility", "learnt", "chain",
		}},
		{"inference", o.Inference, []string{"mac", "fc"}},
		{"backtracking", o.Backtracking, []string{"auto", "learning", "chronological", "conflict-directed"}},
		{"walk strategy", o.WalkStrategy, walkStrategies},
	}
	for _, method := range slices.Concat(o.With, o.Without) {
		choices = append(choices, choice{"method", method, slices.Concat(defaultMethods, optionalMethods)})
	}
	for _, c := range choices {
		if c.name != "" && !slices.Contains(c.known, c.name) {
			return fmt.Errorf("unknown %s %q: choose from %s", c.option, c.name, strings.Join(c.known, ", "))
		}
	}
	switch {
	case o.Threads < 0:
		return fmt.Errorf("%d threads are too few", o.Threads)
	case o.MemoryLimit < 0:
		return fmt.Errorf("the memory limit %d is negative", o.MemoryLimit)
	case o.VarOrder == "activity" && chosen(o.ValueOrder) != "":
		return fmt.Errorf("the value order %s needs a variable order other than activity, which decides literals", o.ValueOrder)
	case o.Gap.Absolute < 0 || o.Gap.Relative < 0 || math.IsNaN(o.Gap.Relative):
		return errors.New("a gap must be a number, and not negative")
	case o.AllOptimal && o.Gap != Gap{}:
		return errors.New("a gap leaves the optimum unproved, so the optimal solutions cannot be listed")
	case o.Search == "walk" && (o.Enumerate || o.AllOptimal):
		return fmt.Errorf("the search %s cannot enumerate solutions", o.Search)
	}
	return nil
}

// chosen returns a name, or nothing if it leaves the choice to the solver.
func chosen(name string) string {
	if name == "auto" {
		return ""
	}
	return name
}

func (o Options) uses(method string) bool {
	return !slices.Contains(o.Without, method) && (slices.Contains(o.With, method) || slices.Contains(defaultMethods, method))
}
