package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/model"
)

// Options steer a solve. The zero value gives the defaults. Time limits come
// from the context. One thread and one seed always give the same run.
type Options struct {
	// Threads is the number of workers. 0 means 1.
	Threads int
	// Deterministic makes several threads give the same run too, for one seed and one number of Threads,
	// on any machine and under any load, until the context ends or memory runs short. A probe refuses it.
	Deterministic bool
	// Seed starts the random choices. Any but 0 also has a free search try random values first.
	Seed uint64
	// Free makes the model's search phases mere advice, whatever Search says: they neither
	// lead nor choose the solution. A model without phases is always searched freely.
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
	// Stop has further rules to stop by.
	Stop StopRules
	// Diverse, if positive, is a number of good solutions to report, which differ on as many outputs as they can. The first is the
	// best that half of the time gives, and the others are within Gap of it, or else within 5%. The status is then Satisfiable.
	Diverse int
	// Checkpoint, if set, is gone on from, and kept up to date.
	Checkpoint *Checkpoint
	// Cutoff, if set, lets [Probe] and [ProbeOptimum] drop the solutions with a worse objective. All else refuses it.
	Cutoff *model.Value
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
	// Hint, if set, takes the place of the model's warm start. If it is a solution, it is the first
	// that is reported. Otherwise it is completed, or repaired with few changes.
	Hint []model.Hint
	// Log, if set, receives lines about progress, one call at a time.
	Log func(line string)
	// Names, if set, gives the log the names of variables that the user knows, where the model has others.
	Names func(model.Var) string
	// Progress, if set, is told whenever the best solution or the bound of an
	// optimisation moves, in turn with the calls about solutions. It must be quick.
	Progress func(Progress)

	// The following choose a method by name. The empty name is the default.

	Search SearchMode
	// VarOrder and ValueOrder, unless they are auto, set the model's phases aside.
	// [VarOrderActivity] decides literals, and so takes no value order.
	VarOrder     VarOrder
	ValueOrder   ValueOrder
	Inference    Inference
	Backtracking Backtracking
	WalkStrategy WalkStrategy
	// With and Without switch methods on and off; see [Method.IsDefault].
	With, Without []Method
	// Favour gives a method nearly all the work, from the start; see [Method.CanBeFavoured].
	// Log is told if it does not apply to the model.
	Favour Method

	limits *flatten.Limits // set by tests only
}

// Gap is how near the best solution must be proved to lie to the optimum. Either part suffices.
type Gap struct {
	// Absolute is a distance between the objective and its bound.
	Absolute model.Value
	// Relative is that distance as a fraction of the objective's magnitude.
	Relative float64
}

// Validate names the first option that is unknown or contradicts another.
func (o Options) Validate() error {
	unknown := cmp.Or(
		checkChoice("flatten mode", o.Flatten, FlattenModes()),
		checkChoice("search", o.Search, SearchModes()),
		checkChoice("variable order", o.VarOrder, VarOrders()),
		checkChoice("value order", o.ValueOrder, ValueOrders()),
		checkChoice("inference", o.Inference, Inferences()),
		checkChoice("backtracking", o.Backtracking, Backtrackings()),
		checkChoice("walk strategy", o.WalkStrategy, WalkStrategies()),
	)
	for _, method := range slices.Concat(o.With, o.Without) {
		unknown = cmp.Or(unknown, checkChoice("method", method, Methods()))
	}
	if o.Favour != "" {
		favourable := slices.DeleteFunc(Methods(), func(m Method) bool { return !m.CanBeFavoured() })
		unknown = cmp.Or(unknown, checkChoice("method to favour", o.Favour, favourable))
	}
	switch {
	case unknown != nil:
		return unknown
	case o.Threads < 0:
		return fmt.Errorf("%d threads are too few", o.Threads)
	case o.MemoryLimit < 0:
		return fmt.Errorf("the memory limit %d is negative", o.MemoryLimit)
	case o.VarOrder == VarOrderActivity && cmp.Or(o.ValueOrder, ValueOrderAuto) != ValueOrderAuto:
		return fmt.Errorf("the value order %s needs a variable order other than activity, which decides literals", o.ValueOrder)
	case o.Gap.Absolute < 0 || o.Gap.Relative < 0 || math.IsNaN(o.Gap.Relative):
		return errors.New("a gap must be a number, and not negative")
	case o.AllOptimal && o.Gap != Gap{}:
		return errors.New("a gap leaves the optimum unproved, so the optimal solutions cannot be listed")
	case o.Stop.Stall < 0 || o.Stop.Improvements < 0 || o.Diverse < 0:
		return errors.New("a stall, or a number of improvements or of diverse solutions, must not be negative")
	case o.Stop.Work < 0 || math.IsNaN(o.Stop.Work):
		return errors.New("a limit on work must be a number, and not negative")
	case o.AllOptimal && !o.Stop.IsZero():
		return errors.New("a stall, a target, a number of improvements or a limit on work leaves the optimum unproved, so the optimal solutions cannot be listed")
	case o.Diverse > 0 && (o.Enumerate || o.AllOptimal):
		return errors.New("diverse solutions are a list of their own, so all solutions or all optimal ones cannot be listed too")
	case o.Favour != "" && !o.uses(o.Favour):
		return fmt.Errorf("the method %s is both favoured and switched off", o.Favour)
	case o.Search == SearchFixed && (o.Favour != "" || o.choosesOrder()):
		return fmt.Errorf("the search %s follows the model's annotations, and takes no favoured method, variable order or value order", o.Search)
	case o.Search == SearchWalk && (o.Enumerate || o.AllOptimal):
		return fmt.Errorf("the search %s cannot enumerate solutions", o.Search)
	}
	return nil
}

// validateFor is [Options.Validate], and also holds the witness to the model.
func (o Options) validateFor(m *model.Model) error {
	if o.Cutoff != nil {
		return errors.New("only a probe takes a cutoff: restrict the objective's domain instead")
	}
	if err := o.Validate(); err != nil || o.Witness == nil {
		return err
	}
	if err := m.Check(o.Witness); err != nil {
		return fmt.Errorf("the witness is not a solution: %w", err)
	}
	return nil
}

// checkPlan refuses the stopping rules, diverse solutions or checkpoint that do not suit m.
func (o Options) checkPlan(m *model.Model) error {
	if o.Diverse > 0 && (len(m.Objectives()) > 1 || attempt.HasScript(m)) {
		return errors.New("diverse solutions need a model with one objective at most, that does not script its restarts")
	} else if o.Checkpoint != nil && o.CheckCheckpoint(m) != nil {
		return o.CheckCheckpoint(m)
	}
	return o.Stop.Check(m, m.Objective().Sense != model.Satisfy, o.Enumerate)
}

// Hinted returns m with [Options.Hint] for its warm start, if that is set. A solve does this by itself.
func (o Options) Hinted(m *model.Model) (*model.Model, error) {
	if o.Hint == nil {
		return m, nil
	}
	return hint.WithWarmStart(m, o.Hint)
}

// choosesOrder reports whether the options say how to branch.
func (o Options) choosesOrder() bool {
	return cmp.Or(o.VarOrder, VarOrderAuto) != VarOrderAuto || cmp.Or(o.ValueOrder, ValueOrderAuto) != ValueOrderAuto
}
