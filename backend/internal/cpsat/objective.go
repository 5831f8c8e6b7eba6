package cpsat

import (
	"cmp"
	"fmt"
	"math"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

// Scale relates the objective variable of the model to the objective as the modeller sees it,
// which is Factor × variable + Offset. Factor is positive, so both have the same sense.
type Scale struct {
	Factor, Offset float64
	// Error is how far that can be from the truth, because fractional weights were rounded.
	Error float64
	// IsWhole is set if the variable is the objective itself. That does not depend on any domain.
	IsWhole bool
}

// objective says what the model's objective variable stands for: sign × the sum of the file's integer objective + shift.
type objective struct {
	Scale
	sign, shift model.Value
	// terms add up to the variable, if the file's objective is fractional.
	terms []model.Term
}

// Scale is meaningless for a model without an objective.
func (inst *Instance) Scale() Scale { return inst.objective.Scale }

// Objective returns the objective of a solution as CP-SAT reports it, or 0 if there is none.
func (inst *Instance) Objective(values model.Assignment) float64 {
	if o := inst.file.FloatObjective; o != nil {
		total := o.Offset
		for i, x := range o.Vars {
			total += o.Coeffs[i] * float64(values[x])
		}
		return total
	}
	if inst.file.Objective == nil {
		return 0
	}
	return inst.Bound(values[inst.model.Objective().Var])
}

// Bound restates a bound on the model's objective variable as one on [Instance.Objective].
func (inst *Instance) Bound(bound model.Value) float64 {
	if o := inst.file.Objective; o != nil {
		// Adding 0 turns -0 into 0.
		return cmp.Or(o.ScalingFactor, 1)*(float64((bound-inst.objective.shift)*inst.objective.sign)+o.Offset) + 0
	}
	s := inst.Scale()
	if inst.model.Objective().Sense == model.Maximize {
		return float64(bound)/(1/s.Factor) + s.Offset + s.Error
	}
	return float64(bound)/(1/s.Factor) + s.Offset - s.Error
}

func (l *lowering) lowerObjective() {
	var total sum
	var isMaximum bool
	switch {
	case l.file.Objective != nil:
		total, isMaximum = l.integerObjective(l.file.Objective), l.file.Objective.ScalingFactor < 0
	case l.file.FloatObjective != nil:
		total, isMaximum = l.floatObjective(l.file.FloatObjective), l.file.FloatObjective.Maximize
	default:
		return
	}
	goal := model.Objective{Sense: model.Minimize, Var: l.variable(total)}
	if isMaximum {
		goal.Sense = model.Maximize
	}
	l.builder.SetObjective(goal)
}

// largestExactFloat is where floats begin to skip integers.
const largestExactFloat = 1 << 53

func (l *lowering) integerObjective(o *message.Objective) sum {
	total := sumOf(&message.Expression{Vars: o.Vars, Coeffs: o.Coeffs})
	if len(o.Domain) > 0 {
		l.within(nil, total, setOf(o.Domain))
	}
	factor := cmp.Or(o.ScalingFactor, 1)
	l.objective = objective{Scale: Scale{Factor: math.Abs(factor), Offset: factor * o.Offset}, sign: model.Value(math.Copysign(1, factor))}
	if math.Abs(factor) == 1 && o.Offset == math.Trunc(o.Offset) && math.Abs(o.Offset) <= largestExactFloat {
		l.objective.Scale, l.objective.shift = Scale{Factor: 1, IsWhole: true}, model.Value(factor*o.Offset)
	}
	return total.times(l.objective.sign).plus(sum{offset: l.objective.shift})
}

// Fractional weights are multiplied by a power of ten and rounded. That is exact for the decimals that people write.
// Others keep so many digits that neither of these limits is passed, since more would slow the search.
const (
	// decimalError is the relative error of a decimal after a few operations on floats.
	decimalError = 1e-15
	// mostWeightError is relative to each weight, so that none is lost beside larger ones.
	mostWeightError = 1e-9
	// mostTotalError is absolute, and is what CP-SAT aims at.
	mostTotalError = 1e-6
)

// rounding is what comes of multiplying the weights by 10^exponent.
type rounding struct {
	exponent                       int
	weightError, totalError, reach float64
}

func (l *lowering) roundingOf(o *message.FloatObjective, exponent int) rounding {
	r, multiplier := rounding{exponent: exponent}, math.Pow10(exponent)
	for i, coef := range o.Coeffs {
		size, scaled := float64(magnitude(l.bounds(model.Var(o.Vars[i])))), math.Abs(coef)*multiplier
		r.reach += math.Round(scaled) * size
		if lost := math.Abs(scaled - math.Round(scaled)); size > 0 && lost > decimalError*scaled {
			r.weightError, r.totalError = max(r.weightError, lost/scaled), r.totalError+lost*size/multiplier
		}
	}
	return r
}

// chooseRounding takes the least exponent that is exact, or else one that is close enough, or else the greatest that fits.
func (l *lowering) chooseRounding(o *message.FloatObjective) rounding {
	const lastExponent = 300 // floats end soon after
	r := l.roundingOf(o, 0)
	for r.reach > largestValue/2 {
		r = l.roundingOf(o, r.exponent-1)
	}
	var enough *rounding
	for r.weightError > 0 && r.exponent < lastExponent {
		if enough == nil && r.weightError <= mostWeightError && r.totalError <= mostTotalError {
			enough = new(r)
		}
		finer := l.roundingOf(o, r.exponent+1)
		if enough != nil && finer.reach > largestExactFloat {
			return *enough
		} else if finer.reach > largestValue/2 {
			break
		}
		r = finer
	}
	return r
}

func (l *lowering) floatObjective(o *message.FloatObjective) (total sum) {
	r := l.chooseRounding(o)
	if r.totalError > mostTotalError && l.opts.Warn != nil {
		l.opts.Warn(fmt.Sprintf("the objective's weights are rounded to fit 61 bits, so the optimum may be missed by %.3g", 2*r.totalError))
	}
	l.objective.Scale = Scale{Factor: math.Pow10(-r.exponent), Offset: o.Offset, Error: r.totalError}
	for i, x := range o.Vars {
		if weight := math.Round(o.Coeffs[i] * math.Pow10(r.exponent)); weight != 0 && magnitude(l.bounds(model.Var(x))) > 0 {
			total.terms = append(total.terms, model.Term{Coef: model.Value(weight), Var: model.Var(x)})
		}
	}
	l.objective.terms = total.terms
	return total
}
