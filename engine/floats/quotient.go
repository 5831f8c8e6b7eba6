package floats

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// quotient says that the objective is a positive multiple of one integer, divided by another that is positive.
type quotient struct {
	dividend, divisor model.Var
	// definitions give the objective its value, after those of the program.
	definitions []definition
}

// findQuotient reads an objective that is all that keeps the program continuous: a quotient of two
// functions of the integers, perhaps scaled and shifted, which nothing else uses.
func (c *compiler) findQuotient() {
	definitions := c.quotientDefinitions()
	if definitions == nil {
		return
	}
	division := definitions[0].constraint
	dividend, divisor := c.forms[division.Args[0]], c.forms[division.Args[1]]
	least, _ := c.rangeOf(divisor)
	if declared := c.lows[division.Args[1]]; c.unitOf(divisor) == nil || (least == nil || least.Sign() < 0) && (declared == nil || declared.Sign() < 0) {
		return
	}
	c.subject = c.Variables[c.Objective.Var].Name
	q := &quotient{divisor: c.inUnits(divisor, c.unitOf(divisor)), definitions: definitions}
	c.confine(q.divisor, model.Range(1, model.Infinity))
	for _, d := range definitions {
		if link := d.constraint; link.Op == Linear {
			scale := over(minusOne, c.weightOf(link, d.defined))
			dividend = newCombination(zero).add(times(scale, c.weightOf(link, division.Result)), dividend).add(times(scale, minus(c.literals.of(link.RHS))), divisor).sum()
		}
		if !c.keepQuotientToEnds(d.defined, dividend, divisor) {
			return
		}
	}
	if !c.productFits(dividend, divisor) {
		return
	}
	q.dividend = c.inUnits(dividend, c.unitOf(dividend))
	c.quotient = q
}

// quotientDefinitions returns the division and the equation after it, if nothing else is left over.
func (c *compiler) quotientDefinitions() []definition {
	var left []*Constraint
	for i, isHeld := range c.held {
		if !isHeld {
			left = append(left, &c.Constraints[i])
		}
	}
	open := 0
	for _, isDefined := range c.defined {
		if !isDefined {
			open++
		}
	}
	place := slices.IndexFunc(left, func(r *Constraint) bool { return r.Op == Divide })
	if c.isContinuous || c.Objective.Sense == model.Satisfy || place < 0 || open != len(left) {
		return nil
	}
	division, goal := left[place], c.Objective.Var
	if c.forms[division.Args[0]] == nil || c.forms[division.Args[1]] == nil || c.defined[division.Result] || c.defined[goal] {
		return nil
	}
	definitions := []definition{{division, division.Result}}
	if len(left) == 1 {
		return definitions
	}
	link := left[(place+1)%len(left)]
	if len(left) > 2 || link.Op != Linear || link.Is != Equal || link.Mode != model.Required || len(link.Args) != 2 ||
		goal == division.Result || c.weightOf(link, goal).Sign() == 0 || c.weightOf(link, division.Result).Sign() == 0 {
		return nil
	}
	return append(definitions, definition{link, goal})
}

// keepQuotientToEnds posts the domain of a quotient, multiplied out, and reports whether it could.
func (c *compiler) keepQuotientToEnds(x Var, dividend, divisor *form) bool {
	for side, end := range [2]*big.Rat{c.lows[x], c.highs[x]} {
		if end == nil {
			continue
		}
		outwards := whole(model.Value(2*side - 1))
		excess := newCombination(zero).add(outwards, dividend).add(minus(times(outwards, end)), divisor).sum()
		// A compiler's own bounds are those of the ranges, but rounded.
		if _, most := c.rangeOf(excess); most != nil && exactly(most).float() <= math.Abs(exactly(end).float())*roundingOfEnds*exactly(c.unitOf(divisor)).float() {
			continue
		}
		if !c.compare(comparand{excess, AtMost, 0}, model.Required, 0) {
			return false
		}
	}
	return true
}

const roundingOfEnds = 1e-12

// productFits reports whether both forms can be counted, and the engine can hold each count times the other.
func (c *compiler) productFits(forms ...*form) bool {
	product := one
	for _, f := range forms {
		lo, hi := c.rangeOf(f)
		if lo == nil || hi == nil || c.unitOf(f) == nil {
			return false
		}
		product = times(product, over(slices.MaxFunc([]*big.Rat{hi, minus(lo)}, (*big.Rat).Cmp), c.unitOf(f)))
	}
	return fitsIn(plus(product, product), one)
}

// quotientRun is Dinkelbach's method (1967). A solution beats the quotient p/q exactly if q times its dividend
// beats p times its divisor, so each round has a linear objective, and the last proves that nothing does.
type quotientRun struct {
	*Program
	opts  engine.Options
	found func(engine.Solution) bool
	// sign is 1 to maximise, and -1 to minimise.
	sign int
	best *engine.Solution
	// ratio is that of the best solution's two integers.
	ratio *big.Rat
	// earlier counts the rounds that have ended.
	earlier engine.Stats
	isOver  bool
	fault   error
}

const (
	// A round starts again from a better solution once that has moved the quotient by restartShare, or after
	// firstPatience failures, which double from round to round. Until then its objective is near enough to the true one.
	restartShare, firstPatience = 0.1, 500
)

func (p *Program) solveQuotient(ctx context.Context, m *model.Model, opts engine.Options, found func(engine.Solution) bool) (Result, error) {
	if err := p.checkContinuous(m, opts); err != nil {
		return Result{}, err
	}
	if opts.Gap != (engine.Gap{}) && opts.Log != nil {
		opts.Log("a quotient has no bound before its optimum is proved, so no gap is met before then")
	}
	opts.Gap = engine.Gap{}
	r := &quotientRun{Program: p, opts: opts, found: found, sign: 1}
	if p.Objective.Sense == model.Minimize {
		r.sign = -1
	}
	for patience := int64(firstPatience); ; {
		before := r.ratio
		result, err := r.round(ctx, m, patience)
		if err := cmp.Or(err, r.fault); err != nil {
			return Result{}, err
		}
		if result.Stats.Failures > patience {
			patience *= 2
		}
		r.earlier = r.stats(result.Stats)
		if r.ratio != before && !r.isOver && ctx.Err() == nil {
			continue
		}
		result.Best, result.Stats, result.HasBound = r.best, r.earlier, false
		switch {
		case r.best == nil:
		case result.Status == engine.Optimal && r.ratio == before:
			result.Bound, result.HasBound = r.best.Objective, true
		default:
			result.Status = engine.Satisfiable
		}
		return Result{Result: result}, nil
	}
}

func (r *quotientRun) stats(round engine.Stats) engine.Stats {
	e := r.earlier
	round.Solutions, round.Nodes, round.Failures, round.Restarts = e.Solutions, round.Nodes+e.Nodes, round.Failures+e.Failures, round.Restarts+e.Restarts
	round.Propagations, round.InitTime, round.SolveTime = round.Propagations+e.Propagations, round.InitTime+e.InitTime, round.SolveTime+e.SolveTime
	return round
}

// round maximises the gain over the best solution, from which it starts. The first takes any solution.
func (r *quotientRun) round(ctx context.Context, m *model.Model, patience int64) (engine.Result, error) {
	opts, from, q := r.opts, r.ratio, r.quotient
	opts.Progress, opts.Hint = nil, nil
	var terms []model.Term
	if from != nil {
		sign := model.Value(r.sign)
		terms = []model.Term{{Coef: sign * model.Value(from.Denom().Int64()), Var: q.dividend}, {Coef: -sign * model.Value(from.Num().Int64()), Var: q.divisor}}
		for x, v := range r.best.Values[:m.NumVars()] {
			opts.Hint = append(opts.Hint, model.Hint{Var: model.Var(x), Value: v})
		}
	}
	b := m.Edit()
	gain := b.NewHelper("", model.Range(-1<<mostBits, 1<<mostBits))
	b.Require(model.Linear{Terms: append(terms, model.Term{Coef: -1, Var: gain}), Is: model.Equal})
	b.SetObjective(model.Objective{Sense: model.Maximize, Var: gain})
	if opts.Hint != nil {
		opts.Hint = append(opts.Hint, model.Hint{Var: gain})
	}
	if opts.Witness != nil {
		opts.Witness = append(slices.Clone(opts.Witness[:min(len(opts.Witness), m.NumVars())]), 0)
		for i := 0; i < len(terms) && len(opts.Witness) > int(gain); i++ {
			opts.Witness[gain] += terms[i].Coef * opts.Witness[terms[i].Var]
		}
	}
	linear, err := b.Build()
	if err != nil {
		return engine.Result{}, err
	}
	return engine.Solve(ctx, linear, opts, func(s engine.Solution) bool {
		s.Values = s.Values[:gain:gain]
		if !r.offer(s) {
			return !r.isOver
		} else if from == nil || r.isOver {
			return false
		}
		start := exactly(from).float()
		return math.Abs(exactly(r.ratio).float()-start) < restartShare*math.Abs(start) && s.Stats.Failures <= patience
	})
}

// offer reports a solution if it is the best so far, and returns whether it is.
func (r *quotientRun) offer(s engine.Solution) bool {
	ratio := over(whole(s.Values[r.quotient.dividend]), whole(s.Values[r.quotient.divisor]))
	if r.ratio != nil && ratio.Cmp(r.ratio) != r.sign {
		return false
	}
	at, extended := point{s.Values, make([]number, len(r.Variables))}, *r.Program
	extended.definitions = slices.Concat(r.definitions, r.quotient.definitions)
	extended.evaluate(at)
	if err := r.check(at, r.tolerated()); err != nil {
		r.fault, r.isOver = fmt.Errorf("%w: a solution failed its check: %w", engine.ErrInternal, err), true
		return false
	}
	r.earlier.Solutions++
	s.Stats = r.stats(s.Stats)
	r.ratio, r.best = ratio, r.withFloats(s, at)
	if r.opts.Progress != nil {
		r.opts.Progress(engine.Progress{Best: r.best})
	}
	r.isOver = !r.found(*r.best)
	return true
}
