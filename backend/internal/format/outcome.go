package format

import (
	"context"
	"fmt"
	"time"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// Solution is [engine.Solution] for a [Subject].
type Solution struct {
	Values    model.Assignment
	Objective Cost
	Stats     engine.Stats
	Strategy  string
	// Bound, if set, is the bound on the objective when it was found.
	Bound *Cost
}

// SolutionOf restates a solution that the engine has found for s. It keeps nil.
func SolutionOf(s Subject, found *engine.Solution) *Solution {
	if found == nil {
		return nil
	}
	cost := engineCost(s, found.Objective)
	if _, isScaled := s.Scale(); isScaled {
		cost = s.Costs(found.Values)[0]
	}
	return &Solution{Values: found.Values, Objective: cost, Stats: found.Stats, Strategy: found.Strategy}
}

// Standing is the best solution of a solve, and its bound on the first objective. Either may be nil.
type Standing struct {
	Best  *Solution
	Bound *Cost
}

func standingOf(s Subject, p engine.Progress) Standing {
	standing := Standing{Best: SolutionOf(s, p.Best)}
	if p.HasBound {
		standing.Bound = new(engineCost(s, p.Bound))
	}
	return standing
}

// BoundOf restates the bound of a result, if it has one.
func BoundOf(s Subject, r engine.Result) *Cost {
	return standingOf(s, engine.Progress{Bound: r.Bound, HasBound: r.HasBound}).Bound
}

// Result is [engine.Result] for a [Subject].
type Result struct {
	Status engine.Status
	Standing
	Clipped     []model.Var
	ClippedAt   model.Value
	OutOfMemory bool
	EarlyEnd    engine.EarlyEnd
	DecidedBy   engine.Tier
	Stats       engine.Stats
	// Doubt, if set, says why a search of floats that has ended claims nothing.
	Doubt string
	// InEngine is the result as the engine gave it.
	InEngine engine.Result
}

// Solve is [engine.Solve] for all of s, floats included. m is its model, perhaps with other
// advice on search. progress, unless it is nil, takes the place of [engine.Options.Progress].
func Solve(ctx context.Context, s Subject, m *model.Model, opts engine.Options, found func(Solution) bool, progress func(Standing)) (Result, error) {
	if progress != nil {
		opts.Progress = func(p engine.Progress) { progress(standingOf(s, p)) }
	}
	r, err := s.solve(ctx, m, opts, func(solution engine.Solution) bool { return found(*SolutionOf(s, &solution)) })
	return Result{
		Status: r.Status, Standing: standingOf(s, engine.Progress{Best: r.Best, Bound: r.Bound, HasBound: r.HasBound}),
		Clipped: r.Clipped, ClippedAt: r.ClippedAt, OutOfMemory: r.OutOfMemory, EarlyEnd: r.EarlyEnd,
		DecidedBy: r.DecidedBy, Stats: r.Stats, Doubt: r.Doubt, InEngine: r.Result,
	}, err
}

// Outcome is the end of a solve. If the engine did not stop in time, it has
// only the best solution, with the statistics of that moment.
type Outcome struct {
	Result
	// Core indexes, if there is no solution, those of [Instance.Assumptions] that are to blame.
	Core []int
	// Unlisted is set if optimal solutions were to be listed, and Best is only the best so far.
	Unlisted bool
	// Certificate says what is certified, if a proof was asked for.
	Certificate string
	// Deterministic keeps the time out of an answer that has it unasked.
	Deterministic bool
	LoadTime      time.Duration // from the start of the job to the call of the engine
	Elapsed       time.Duration // from the start of the job
}

// rangeCaveat marks the comment by which a run of any release says that it left
// out values of an unbounded variable.
const rangeCaveat = "searched only"

// MemoryCaveat is what a run says when it stops for want of memory.
const MemoryCaveat = "stopped at the memory limit"

// earlyEnds says why a solve has stopped by its own choice.
var earlyEnds = map[engine.EarlyEnd]string{
	engine.WithinGap:      "stopped within the gap, so the solution is not proved optimal",
	engine.ScriptComplete: "the model's complete() has ended the search, which is its claim and not a proof",
	engine.ScriptStuck:    "stopped, since the model's on_restart only repeats a neighbourhood that has nothing new",

	engine.Stalled:            "stopped, since the search has stalled; nothing is proved",
	engine.ReachedTarget:      "stopped at the target, so the solution is not proved optimal",
	engine.EnoughImprovements: "stopped after enough improvements, so the solution is not proved optimal",
	engine.WorkDone:           "stopped at the limit on work; nothing is proved",
	engine.NoOtherSolution:    "there are no more good solutions that differ from these",
}

// Caveats says why nothing more is claimed, unless that is only for want of time.
// inst may be nil if the engine has not been called.
func (o Outcome) Caveats(inst Instance) (caveats []string) {
	if len(o.Clipped) > 0 {
		subject := fmt.Sprintf("%q has no usable bounds and was", Names(inst)(o.Clipped[0]))
		if len(o.Clipped) > 1 {
			subject = fmt.Sprintf("%q and %d more variables have no usable bounds and were", Names(inst)(o.Clipped[0]), len(o.Clipped)-1)
		}
		caveats = append(caveats, fmt.Sprintf("%s %s within ±%d, so nothing is proved; declare bounds to get a proof", subject, rangeCaveat, o.ClippedAt))
	}
	if o.Doubt != "" {
		caveats = append(caveats, o.Doubt)
	}
	if o.OutOfMemory {
		caveats = append(caveats, MemoryCaveat)
	}
	if o.EarlyEnd != "" {
		caveats = append(caveats, earlyEnds[o.EarlyEnd])
	}
	if o.Unlisted {
		caveats = append(caveats, "no solution is proved optimal, and this is only the best so far")
	}
	return caveats
}
