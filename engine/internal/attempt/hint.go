package attempt

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// A warm start is taken off the model before it is rewritten, so that it holds back no stage. Small solves
// of their own make a first solution of it. The portfolio then gets both, in terms of the rewritten model.

const (
	// hintWork, about a fifth of a second, is what completing a hint may take, and again repairing it.
	hintWork = 30_000_000
	// polishingWork lessens the changes of a repair that is the answer to a satisfaction problem.
	polishingWork = 5 * hintWork
	// mostLoadedTwice is the size, in occurrences of variables, of a model that loads in about a tenth of a second.
	mostLoadedTwice = 100_000
	// mostNamed is how many faults of a hint, or variables of one fault, are named in the log.
	mostNamed = 4
)

// takeHint returns m without its warm start, and a solution that is made from that, or nil.
// A resumed run has gone beyond a repair of it.
func (r *run) takeHint(m *model.Model, isResumed bool) (plain *model.Model, first *Solution, err error) {
	given := m.Strategy().WarmStart
	if len(given) == 0 || HasScript(m) || shape.HasEmptyDomain(m) {
		return m, nil, nil
	}
	plain, err = hint.WithWarmStart(m, nil)
	if err != nil || r.isRepair {
		r.hints = given
		return plain, r.given, err
	}
	h := hint.Of(plain, given)
	r.hints = h.Essence()
	if r.harvesting != nil {
		return plain, nil, nil // its facts rest on the solutions that the portfolio has seen
	}
	r.logGaps(plain, h)
	values, err := r.completeHint(plain, h)
	if values == nil && err == nil && !isResumed {
		values, err = r.repairHint(plain, h)
	}
	if values != nil {
		first = &Solution{Values: slices.Clip(values[:m.NumVars()]), Strategy: "hint"}
	}
	return plain, first, err
}

// canLoadTwice reports whether a solve of all of m is worth its set-up.
func canLoadTwice(m *model.Model, h *hint.Hint) bool {
	return h.Shape().NumOccurrences() <= mostLoadedTwice || m.Objective().Sense == model.Satisfy
}

// completeHint returns a solution with all the values of the hint, or else with its decisions, or nil.
func (r *run) completeHint(m *model.Model, h *hint.Hint) (solution model.Assignment, err error) {
	var verdict hint.Verdict
	for i, values := range [...][]model.Hint{h.All(), h.Essence()} {
		if len(values) == 0 || i > 0 && len(values) == len(h.All()) {
			break
		}
		verdict = h.Judge(values)
		solution = verdict.Solution
		if solution == nil && verdict.Broken == nil && (canLoadTwice(m, h) || h.Open < len(values)) {
			solution, err = r.completeBySearch(m, values)
		}
		switch {
		case err != nil:
			return nil, err
		case solution == nil:
			continue
		case i > 0:
			r.log("hint: its decisions make a solution, but what it says follows from them has changed")
		case h.Open+len(h.Outside) > 0:
			r.log("hint: completed, with no other change")
		default:
			r.log("hint: it is a solution")
		}
		return solution, nil
	}
	r.logBroken(m, h, verdict.Broken)
	return nil, nil
}

// repairHint returns the nearest solution that a short search finds, or nil.
func (r *run) repairHint(m *model.Model, h *hint.Hint) (solution model.Assignment, err error) {
	// To keep most start times of a large schedule is to push a few tasks to its end. Its orders are the better thing to keep.
	keepsOrders := m.Objective().Sense != model.Satisfy && strategy.HasManyOrdered(h.Shape())
	if len(r.hints) > 0 && canLoadTwice(m, h) && !keepsOrders {
		solution, err = r.nearestSolution(m)
	}
	if solution == nil {
		r.log("hint: the search starts from it")
		return nil, err
	}
	changed := slices.DeleteFunc(slices.Clone(r.hints), func(v model.Hint) bool { return solution[v.Var] == v.Value })
	r.log("hint: repaired by changing %d of %d values%s", len(changed), len(r.hints), r.listValues(m, ": it had ", changed))
	return solution, nil
}

func (r *run) completeBySearch(m *model.Model, values []model.Hint) (model.Assignment, error) {
	kept, err := hint.Keeping(m, values)
	if err != nil {
		return nil, err
	}
	solution, _, err := r.solveAside(r.ctx, kept, nil, hintWork)
	return solution, err
}

func (r *run) nearestSolution(m *model.Model) (model.Assignment, error) {
	nearest, err := hint.Nearest(m, r.hints)
	if err != nil {
		return nil, err
	}
	solution, isBest, err := r.solveAside(r.ctx, nearest, nil, hintWork)
	if solution != nil && m.Objective().Sense != model.Satisfy {
		// The values that had to change are chosen again, now for the objective.
		cheapest, err := r.completeBySearch(m, slices.DeleteFunc(slices.Clone(r.hints), func(v model.Hint) bool { return solution[v.Var] != v.Value }))
		if cheapest != nil || err != nil {
			return cheapest, err
		}
		return solution, nil
	} else if solution == nil || isBest {
		return solution, err
	}
	// The answer must not be held back until the time is up.
	ctx, cancel := PartOfTime(r.ctx, 1.0/2)
	defer cancel()
	solution, _, err = r.solveAside(ctx, nearest, &Solution{Values: solution}, polishingWork)
	return solution, err
}

// solveAside is a short solve on one thread, which reports to nobody. first may be nil.
func (r *run) solveAside(ctx context.Context, m *model.Model, first *Solution, work int64) (best model.Assignment, isOptimal bool, err error) {
	opts := r.opts.Aside()
	opts.Schedule.Threads, opts.Schedule.WorkLimit = 1, work
	result, err := (&run{ctx: ctx, opts: opts, head: head{isRepair: true, given: first}}).contained(m)
	if err != nil && IsFault(err) {
		return nil, false, err
	} else if result.Best == nil {
		return nil, false, nil // an error about the model will come again, from the solve itself
	}
	return result.Best.Values, result.Status == Optimal, nil
}

func (r *run) logGaps(m *model.Model, h *hint.Hint) {
	for _, v := range h.Outside[:min(len(h.Outside), mostNamed)] {
		r.log("hint: %s = %d is outside its domain %.60s", r.opts.nameOf(m, v.Var), v.Value, m.Domain(v.Var).String())
	}
	if more := len(h.Outside) - mostNamed; more > 0 {
		r.log("hint: %d more values are outside their domains", more)
	}
	if h.Open > 0 {
		r.log("hint: %d of %d variables have no value", h.Open, h.Open+len(h.Decisions)+len(h.Outside))
	}
}

func (r *run) logBroken(m *model.Model, h *hint.Hint, broken []int32) {
	if r.opts.Log == nil {
		return
	}
	for _, c := range broken[:min(len(broken), mostNamed)] {
		r.log("hint: it breaks %v%s", m.Constraints()[c], r.listValues(m, ", with ", h.Behind(c, mostNamed+1)))
	}
	if more := len(broken) - mostNamed; more > 0 {
		r.log("hint: it breaks %d more constraints", more)
	} else if broken == nil {
		r.log("hint: it breaks no one constraint, but no completion of it was found at once")
	}
}

// listValues is empty for no values.
func (r *run) listValues(m *model.Model, lead string, values []model.Hint) string {
	if len(values) == 0 {
		return ""
	}
	var spelt []string
	for _, v := range values[:min(len(values), mostNamed)] {
		spelt = append(spelt, fmt.Sprintf("%s = %d", r.opts.nameOf(m, v.Var), v.Value))
	}
	if len(values) > mostNamed {
		spelt = append(spelt, "...")
	}
	return lead + strings.Join(spelt, ", ")
}
