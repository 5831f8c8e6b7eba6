package attempt

import (
	"cmp"
	"context"
	"slices"

	"github.com/croque-solver/croque/engine/internal/checkpoint"
	"github.com/croque-solver/croque/engine/internal/portfolio"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/model"
)

// OpenCheckpoint makes a checkpoint that of m. It fails with ctx's error if that ends before all its solutions are carried over.
func OpenCheckpoint(ctx context.Context, m *model.Model, opts Options, keeper *checkpoint.Keeper) (err error) {
	defer ContainPanic(&err)
	r := &run{ctx: ctx, opts: opts}
	return keeper.Open(checkpoint.Opening{
		Model: m, Name: func(x model.Var) string { return opts.nameOf(m, x) }, Log: func(line string) { r.log("%s", line) },
		Complete: func(values []model.Hint) (model.Assignment, error) {
			solution, err := r.completeBySearch(m, values)
			return solution, cmp.Or(err, ctx.Err())
		},
	})
}

// runSeeds sets a resumed run apart, which would otherwise repeat the one before.
const runSeeds = 0x9e3779b97f4a7c15

// resume takes up the checkpoint, if there is one, and returns its solutions.
func (r *run) resume() (solutions []*Solution, isRefuted bool) {
	if r.opts.Checkpoint == nil {
		return nil, false
	}
	start := r.opts.Checkpoint.Start()
	r.opts.Schedule.Seed += runSeeds * start.Runs
	r.proved.Bound, r.proved.HasBound = start.Bound, start.HasBound
	for _, values := range start.Solutions {
		solutions = append(solutions, &Solution{Values: values, Strategy: "checkpoint"})
	}
	return solutions, start.Refuted
}

// settle tells the checkpoint how the solve has ended.
func (r *run) settle(result Result) {
	keeper := r.opts.Checkpoint
	if keeper == nil {
		return
	}
	if result.HasBound {
		keeper.Bound(result.Bound)
	}
	if result.Status == Unsatisfiable || result.Status == Optimal || result.Best != nil && r.Original.Objective().Sense == model.Satisfy {
		keeper.Settle(result.Status == Unsatisfiable)
	}
}

// keep has the checkpoint follow the search of a piece, which inherits what the very same search has learnt before.
func (r *run) keep(p piece, config *portfolio.Config) (leave func()) {
	keeper, leaveSearch := r.opts.Checkpoint, func() {}
	if keeper == nil {
		return leaveSearch
	}
	searched := searchDigest(p.broken, config)
	config.Inherited = keeper.Learnt(searched)
	if learnt := config.Inherited; learnt != nil {
		r.log("checkpoint: %d root facts and %d clauses are of this very search", len(learnt.Facts), len(learnt.Ends))
	}
	// The solvers audit against a witness until they know of a solution as good. Inherited lemmas may rest on one that they lack.
	if goal := r.Original.Objective(); r.best != nil && r.opts.Witness != nil && !goal.Sense.Prefers(r.opts.Witness[goal.Var], r.best.Objective) {
		config.Loading.Witness = nil
	}
	rewritten, relabelling, others, isOptimising := r.Rewritten, r.relabelling, slices.Clone(r.values), p.Model.Objective().Sense != model.Satisfy
	var seen []*exchange.Solution
	config.Archive = func(e *exchange.Exchange) {
		leaveSearch = keeper.Follow(func() checkpoint.Finds {
			finds := checkpoint.Finds{Searched: searched, Learnt: e.Learnt()}
			if !isOptimising && e.Best() != nil {
				finds.Learnt = nil // no solution beats that one, so they may say anything
			}
			pool := e.Pool()
			for _, found := range pool {
				if slices.Contains(seen, found) {
					continue
				}
				values := relabelling.Undo(found.Values)
				if p.Original != nil {
					p.Lift(values, others)
					values = others
				}
				finds.Solutions = append(finds.Solutions, rewritten.Restore(values)[:rewritten.Original.NumVars()])
			}
			seen = pool
			return finds
		})
	}
	return func() { leaveSearch() }
}

// searchDigest covers all that the meaning of a solver's variables depends on.
func searchDigest(m *model.Model, config *portfolio.Config) checkpoint.Digest {
	kinds := make([][2]bool, m.NumVars())
	for x := range model.Var(m.NumVars()) {
		kinds[x] = [2]bool{m.IsHelper(x), m.IsDefined(x)}
	}
	how := config.Loading.Flatten
	return checkpoint.DigestOf(m, kinds, m.Outputs(), m.Strategy().Phases, m.Strategy().Relax, how.Mode, how.MemoryLimit, how.Limits)
}

// hintsFrom returns the decisions of a solution of m.
func hintsFrom(m *model.Model, solution model.Assignment) []model.Hint {
	return hint.Of(m, hint.From(m, solution)).Essence()
}
