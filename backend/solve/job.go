// Package solve is the job that solves an instance. [Job] decides what to list, keeps the best so far and
// stops on time, for the command line and the HTTP service alike; each brings a [Reporter].
package solve

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// Unstated leaves the number of solutions to the file, or else to the kind of problem.
const Unstated = -1

// Plan is what a solve looks for.
type Plan struct {
	Subject format.Subject
	// Lists is set if the solve lists solutions: those of a satisfaction problem, the optimal ones, diverse ones, or a Pareto front.
	Lists bool
	// TellsBounds has the reporter told of each better bound, and of the bound with each solution.
	TellsBounds bool

	model  *model.Model
	engine engine.Options
	// wanted is how many solutions to list, or 0 for all.
	wanted int64
	course *course // nil unless somebody looks
}

// NewPlan decides what to list. wanted is a number of solutions, 0 for all, or [Unstated]. It fails only on a gap that means nothing for s.
func NewPlan(s format.Subject, opts engine.Options, wanted int64) (Plan, error) {
	m := s.Model()
	satisfy, asksForOptima := m.Objective().Sense == model.Satisfy, opts.AllOptimal || m.Combination() == model.Pareto
	if opts.Diverse > 0 {
		return Plan{Subject: s, Lists: true, model: m, engine: opts}, format.CheckGap(s, opts.Gap)
	}
	if wanted == Unstated {
		count, stated := s.WantedSolutions()
		wanted = count
		if !stated && !asksForOptima {
			wanted = 1
		}
	}
	// Every solution of a satisfaction problem is optimal.
	opts.Enumerate, opts.AllOptimal = satisfy && wanted != 1, opts.AllOptimal && !satisfy
	return Plan{Subject: s, Lists: opts.Enumerate || !satisfy && asksForOptima, model: m, engine: opts, wanted: wanted}, format.CheckGap(s, opts.Gap)
}

// Reporter is told of a solve as it goes. Calls never overlap, and none comes after [Await] has returned.
type Reporter interface {
	// Begin comes before the search.
	Begin(plan Plan)
	// Solution takes each solution as it is found, and reports whether there is room for more.
	Solution(s format.Solution) bool
	// Bound takes each better bound on a sole objective, if the plan tells of them.
	Bound(bound format.Cost)
}

// Job is shared by the goroutine that works and the one that has the last word.
type Job struct {
	start time.Time

	mutex    sync.Mutex
	finished bool
	outcome  format.Outcome
	// checkpoint is nil unless the solve keeps one.
	checkpoint *checkpointFile
}

// Await runs work, which loads a subject and calls [Job.Search], and returns how the solve stands when that
// is done, or a grace after ctx has ended. The end of ctx is no error. A failure does not take back the
// solutions found before it, since each has passed its check.
func Await(ctx context.Context, grace time.Duration, work func(*Job) error) (format.Outcome, error) {
	return newJob().await(ctx, grace, work)
}

func newJob() *Job { return &Job{start: time.Now()} }

func (j *Job) await(ctx context.Context, grace time.Duration, work func(*Job) error) (format.Outcome, error) {
	_, err := interrupt.Await(ctx, grace, func() (struct{}, error) { return struct{}{}, work(j) })
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = nil
	}
	j.update(func() { j.finished, j.outcome.Elapsed = true, time.Since(j.start) })
	return j.outcome, err
}

// update runs f unless the job has had its last word, and reports whether it did.
func (j *Job) update(f func()) bool {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.finished {
		return false
	}
	f()
	return true
}

// Search runs the engine, and reports the solutions as they come.
func (j *Job) Search(ctx context.Context, plan Plan, reporter Reporter) (engine.Status, error) {
	if !j.update(func() {
		j.outcome.LoadTime, j.outcome.Deterministic = time.Since(j.start), plan.engine.Deterministic
		reporter.Begin(plan)
	}) {
		return engine.Unknown, nil
	}
	var count int64
	var bound *format.Cost
	found := func(s format.Solution) (goOn bool) {
		plan.course.count()
		j.update(func() {
			count, s.Bound = count+1, bound
			j.keep(&s, false)
			goOn = reporter.Solution(s) && (!plan.Lists || count != plan.wanted)
		})
		return goOn
	}
	var progress func(format.Standing)
	// No optimal solution is reported before the proof, so the best so far is known only in this way.
	if listsOptima := plan.Lists && !plan.engine.Enumerate; listsOptima || plan.course != nil || plan.TellsBounds {
		progress = func(standing format.Standing) {
			plan.course.note(standing)
			j.update(func() {
				if listsOptima && count == 0 && standing.Best != nil {
					j.keep(standing.Best, true)
				}
				if plan.TellsBounds && len(plan.Subject.Senses()) == 1 && standing.Bound != nil && (bound == nil || *bound != *standing.Bound) {
					bound, j.outcome.Bound = standing.Bound, standing.Bound
					reporter.Bound(*bound)
				}
			})
		}
	}
	result, err := format.Solve(ctx, plan.Subject, plan.model, plan.engine, found, progress)
	plan.course.note(result.Standing)
	j.update(func() {
		j.outcome.Doubt = result.Doubt
		if err == nil {
			j.outcome.Result = result
		}
	})
	return result.Status, err
}

// keep makes a solution the answer, should the engine not stop in time.
func (j *Job) keep(best *format.Solution, unlisted bool) {
	j.outcome.Result = format.Result{Status: engine.Satisfiable, Standing: format.Standing{Best: best, Bound: j.outcome.Bound}, Stats: best.Stats}
	j.outcome.Unlisted = unlisted
}
