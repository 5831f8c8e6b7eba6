package floats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// A solution travels as an ordinary assignment: the integers first, and the bits of the floats counted from the end.

// Encode returns the bits of x as a value.
func Encode(x float64) model.Value { return model.Value(math.Float64bits(x)) }

// Decode undoes [Encode].
func Decode(v model.Value) float64 { return math.Float64frombits(uint64(v)) }

// In returns the value of x in a solution from [Program.Solve].
func (x Var) In(a model.Assignment) float64 { return Decode(a[len(a)-1-int(x)]) }

func (at point) packed() model.Assignment {
	a := slices.Grow(slices.Clip(at.integers), len(at.floats))
	for _, n := range slices.Backward(at.floats) {
		a = append(a, Encode(n.float()))
	}
	return a
}

// Result is the outcome of a solve.
type Result struct {
	engine.Result
	// Doubt, if set, says why a search that has ended claims nothing.
	Doubt string
}

// Solve is [engine.Solve] for the whole program. m is [Program.Integers], perhaps with other advice
// on search. If the objective is a float, its values and bounds are as [Encode] gives them,
// and a target must be given as [engine.StopRules.IsOnTarget].
func (p *Program) Solve(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool) (Result, error) {
	if found == nil {
		found = func(engine.Solution) bool { return true }
	}
	if opts.AllOptimal && p.Integers.Objective().Sense != model.Satisfy && (p.isContinuous || p.costError > 0) {
		return Result{}, errors.New("the optimum of these floats is known only within the tolerance, so the optimal solutions cannot be listed")
	}
	m, err := opts.Hinted(m)
	if err != nil {
		return Result{}, err
	}
	if p.quotient != nil && opts.Diverse == 0 && opts.Checkpoint == nil {
		return p.follow(ctx, m, opts, found, p.solveQuotient)
	} else if p.isContinuous {
		return p.follow(ctx, m, opts, found, p.solveContinuous)
	}
	r := &exactRun{Program: p, found: found}
	if p.mayRepeat && (opts.Enumerate || opts.AllOptimal) {
		r.listed = map[string]bool{}
	}
	result, err := engine.Solve(ctx, m, r.translate(opts), r.report)
	result.Best = r.complete(result.Best)
	result.Bound = r.bound(result.Bound)
	if err == nil {
		err = r.fault
	}
	return Result{Result: result}, err
}

// solver is a way of solving a program.
type solver func(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool) (Result, error)

// follow puts a solver that is not one solve of the integers under the stopping rules, which the solves within it do not see.
func (p *Program) follow(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool, solve solver) (whole Result, err error) {
	if opts.Diverse > 0 || opts.Checkpoint != nil {
		return Result{}, errors.New("a model with continuous floats takes no checkpoint, and gives no diverse solutions")
	}
	if p.isContinuous && opts.Stop.Work > 0 {
		return Result{}, errors.New("a model with continuous floats takes no limit on work")
	}
	rules, optimises := opts.Stop, p.Objective.Sense != model.Satisfy || m.Objective().Sense != model.Satisfy
	if err := cmp.Or(opts.Validate(), rules.Check(m, optimises, opts.Enumerate)); err != nil {
		return Result{}, err
	}
	opts.Stop = engine.StopRules{}
	whole.Result, err = rules.Follow(ctx, m.Objective().Sense, found, func(ctx context.Context, found func(engine.Solution) bool) (engine.Result, error) {
		result, err := solve(ctx, m, opts, found)
		whole = result
		return result.Result, err
	})
	return whole, err
}

// exactRun is a solve in which every float is a function of the integers.
type exactRun struct {
	*Program
	found func(engine.Solution) bool
	// listed has what the solutions so far have shown, if that can repeat.
	listed map[string]bool
	// last is kept since the engine tells of its best solution again whenever the bound moves.
	last  *engine.Solution
	fault error
}

// translate restates for the integers the options that speak of floats.
func (r *exactRun) translate(opts engine.Options) engine.Options {
	if gap := whole(opts.Gap.Absolute); r.costUnit != nil && fitsIn(gap, r.costUnit) {
		opts.Gap.Absolute = countOf(gap, r.costUnit)
	}
	opts.Witness = opts.Witness[:min(len(opts.Witness), r.Integers.NumVars())]
	if isOnTarget := opts.Stop.IsOnTarget; isOnTarget != nil {
		opts.Stop.IsOnTarget = func(s engine.Solution) bool {
			whole := r.complete(&s)
			return whole != nil && isOnTarget(*whole)
		}
	}
	if tell := opts.Progress; tell != nil {
		opts.Progress = func(p engine.Progress) {
			p.Best, p.Bound = r.complete(p.Best), r.bound(p.Bound)
			tell(p)
		}
	}
	return opts
}

func (r *exactRun) bound(count model.Value) model.Value {
	if r.costUnit == nil {
		return count
	}
	bound := exactly(times(whole(count), r.costUnit)).float()
	if r.Objective.Sense == model.Maximize {
		return Encode(bound + r.costError)
	}
	return Encode(bound - r.costError)
}

// complete adds the floats to a solution, and checks them with no leeway but that of ties.
func (r *exactRun) complete(s *engine.Solution) *engine.Solution {
	if s == nil {
		return nil
	} else if r.last != nil && slices.Equal(s.Values, r.last.Values[:len(s.Values)]) {
		return r.last
	}
	at := point{s.Values, make([]number, len(r.Variables))}
	r.evaluate(at)
	if err := r.overflow(at); err != nil {
		r.fault = err
		return nil
	} else if err := r.check(at, leeway{absolute: r.widestTie}); err != nil {
		r.fault = fmt.Errorf("%w: a solution failed its check: %w", engine.ErrInternal, err)
		return nil
	}
	r.last = r.withFloats(*s, at)
	return r.last
}

func (p *Program) withFloats(s engine.Solution, at point) *engine.Solution {
	s.Values = at.packed()
	if p.Objective.Sense != model.Satisfy {
		s.Objective = Encode(p.Objective.Var.In(s.Values))
	}
	return &s
}

func (r *exactRun) report(s engine.Solution) bool {
	whole := r.complete(&s)
	if whole == nil {
		return false
	}
	if r.listed != nil {
		var shown []byte
		for _, x := range r.stated.Outputs() {
			shown = fmt.Append(shown, whole.Values[x], " ")
		}
		for _, x := range r.Outputs {
			shown = append(Append(shown, x.In(whole.Values)), ' ')
		}
		if r.listed[string(shown)] {
			return true
		}
		r.listed[string(shown)] = true
	}
	return r.found(*whole)
}
