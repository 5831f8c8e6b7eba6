package attempt

import (
	"encoding/binary"
	"fmt"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/model"
)

// A variable that presolve cannot bound is searched within a range. This file
// keeps what is known of that range, and takes back any claim that rests on it.

// ranges is what a run knows of the ranges that it has assumed.
type ranges struct {
	// isHarmless is set once no better solution can lie outside the current cuts.
	isHarmless  bool
	isUnbounded bool
	// expandedBest is the best solution, with the helpers of its formulas.
	expandedBest model.Assignment
	nextReview   int64 // a number of solutions

	// reported has the outputs of an enumeration's solutions, unless they were too
	// many to keep, and farthest their largest magnitude.
	reported  map[string]struct{}
	forgotten bool
	farthest  model.Value
}

// mostRemembered bounds the memory of an enumeration that may have to be repeated.
const mostRemembered = 1 << 20

func (r *run) isClipped() bool {
	return r.Presolved != nil && len(r.Presolved.Clipped) > 0 && !r.isHarmless
}

func (r *run) restsOnRange(result Result) bool {
	return r.isClipped() && (result.Status == Unsatisfiable || result.Status == Optimal || result.Status == Exhausted)
}

// improvements returns the objective's values that would beat the best solution, or nil if any solution is of interest.
func (r *run) improvements() model.Set {
	switch sense := r.Original.Objective().Sense; {
	case r.best == nil || sense == model.Satisfy:
		return nil
	case sense == model.Minimize:
		return model.Range(-model.Infinity, r.best.Objective-1)
	}
	return model.Range(r.best.Objective+1, model.Infinity)
}

// giveUp takes back the claim of a search that has finished within the widest range.
func (r *run) giveUp(result Result) (Result, error) {
	result.Status = Satisfiable
	if r.ctx.Err() == nil && !r.hasEnough {
		result.Clipped, result.ClippedAt = r.Clipped(), r.Presolved.ClippedAt
	}
	if result.Best != nil {
		return r.withRealBound(result), nil
	}
	for _, x := range result.Clipped {
		domain := r.Original.Domain(x)
		for _, end := range [2]model.Value{-domain.Min(), domain.Max()} {
			if end > num.MaxValue && end < model.Infinity {
				return Result{}, fmt.Errorf("variable %s is declared over %v, and no solution has it within the solver's range of ±2^61",
					r.Original.Name(x), domain)
			}
		}
	}
	result.Status, result.DecidedBy = Unknown, NoTier
	return r.withRealBound(result), nil
}

// withRealBound replaces a bound that holds only within the cuts by what presolve had proved before them.
func (r *run) withRealBound(result Result) Result {
	if r.isUnbounded {
		result.Status, result.Bound, result.HasBound = Unbounded, 0, false
		return result
	}
	if !result.HasBound {
		return result
	}
	sense := r.Original.Objective().Sense
	if r.isClipped() {
		result.Bound = r.Presolved.Objective.Min()
		if sense == model.Maximize {
			result.Bound = r.Presolved.Objective.Max()
		}
	}
	// A further attempt speaks only of what beats the best solution.
	if r.best != nil && sense.Prefers(r.best.Objective, result.Bound) {
		result.Bound = r.best.Objective
	}
	if num.Abs(result.Bound) == model.Infinity {
		result.Bound, result.HasBound = 0, false
	}
	return result
}

// isRepeat reports whether an enumeration has had these outputs, in a narrower range or
// in another neighbourhood of a script, and remembers them.
func (r *run) isRepeat(values model.Assignment) bool {
	if r.reported == nil && !r.isClipped() && !HasScript(r.Original) {
		return false
	}
	var key []byte
	for _, x := range r.Original.Outputs() {
		key = binary.AppendVarint(key, int64(values[x]))
		r.farthest = max(r.farthest, values[x], -values[x])
	}
	if _, known := r.reported[string(key)]; known {
		return true
	}
	if r.reported == nil {
		r.reported = map[string]struct{}{}
	}
	r.forgotten = len(r.reported) == mostRemembered
	if !r.forgotten {
		r.reported[string(key)] = struct{}{}
	}
	return false
}
