package cpsat

import (
	"fmt"
	"math"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine/model"
)

// validator keeps the first fault. Each of its checks does nothing once there is one, so it may rely on those before it.
type validator struct {
	file  *message.Model
	fault error
}

// validate refuses what CP-SAT does, and variables beyond the engine's range. It lets
// through a few models that CP-SAT refuses only to keep its own arithmetic from overflowing.
func validate(file *message.Model) error {
	v := &validator{file: file}
	for i, x := range file.Variables {
		v.variableDomain(x.Domain)
		if v.fault != nil {
			return fmt.Errorf("%s: %w", withName(fmt.Sprint("variable #", i), x.Name), v.fault)
		}
	}
	for i, c := range file.Constraints {
		v.literals(c.Enforcement)
		v.constraint(c)
		if v.fault != nil {
			return inConstraint(file, i, v.fault)
		}
	}
	for _, part := range []struct {
		name  string
		check func()
	}{
		{"the objective", v.objective},
		{"a search strategy", v.strategies},
		{"the hint", v.hint},
		{"the assumptions", func() { v.literals(file.Assumptions) }},
	} {
		part.check()
		if v.fault != nil {
			return fmt.Errorf("%s: %w", part.name, v.fault)
		}
	}
	return nil
}

// ValidateAssumptions is for a model of which all else is known to be valid.
func ValidateAssumptions(file *message.Model) error {
	v := &validator{file: file}
	v.literals(file.Assumptions)
	if v.fault != nil {
		return fmt.Errorf("the assumptions: %w", v.fault)
	}
	return nil
}

func inConstraint(file *message.Model, index int, cause error) error {
	return fmt.Errorf("constraint %s: %w", ConstraintName(file, index), cause)
}

func (v *validator) fail(format string, args ...any) {
	if v.fault == nil {
		v.fault = fmt.Errorf(format, args...)
	}
}

func (v *validator) require(holds bool, otherwise string) {
	if !holds {
		v.fail("%s", otherwise)
	}
}

func (v *validator) sameLength(what string, a, b int) {
	if a != b {
		v.fail("%s differ in length: %d and %d", what, a, b)
	}
}

func (v *validator) domain(ends []int64) {
	v.require(len(ends)%2 == 0, "a domain needs an even number of ends")
	for i := 1; i < len(ends); i++ {
		if ends[i-1] > ends[i] || i%2 == 0 && uint64(ends[i]-ends[i-1]) < 2 {
			v.fail("a domain's intervals must ascend with gaps between them, but %d comes before %d", ends[i-1], ends[i])
		}
	}
}

func (v *validator) variableDomain(ends []int64) {
	v.require(len(ends) > 0, "the domain is empty")
	v.domain(ends)
	if v.fault == nil && (ends[0] < -largestValue || ends[len(ends)-1] > largestValue) {
		v.fail("the domain %d..%d is beyond Croque's range of ±2^61", ends[0], ends[len(ends)-1])
	}
}

func (v *validator) bounds(x model.Var) model.Interval {
	ends := v.file.Variables[x].Domain
	return model.Interval{Lo: model.Value(ends[0]), Hi: model.Value(ends[len(ends)-1])}
}

func (v *validator) variables(indices ...int32) {
	for _, x := range indices {
		if x < 0 || int(x) >= len(v.file.Variables) {
			v.fail("%d is not the index of one of the %d variables", x, len(v.file.Variables))
		}
	}
}

func (v *validator) literals(references []int32) {
	for _, reference := range references {
		x := max(reference, ^reference)
		v.variables(x)
		if v.fault != nil {
			return
		}
		if r := v.bounds(model.Var(x)); r.Lo < 0 || r.Hi > 1 {
			v.fail("%s is used as a literal, but ranges over %d..%d", withName(fmt.Sprint("variable #", x), v.file.Variables[x].Name), r.Lo, r.Hi)
		}
	}
}

// expression takes nil for 0. Its terms must not overflow in any order of adding them up.
func (v *validator) expression(e *message.Expression) {
	if e == nil {
		return
	}
	v.sameLength("vars and coeffs", len(e.Vars), len(e.Coeffs))
	v.variables(e.Vars...)
	if v.fault != nil {
		return
	}
	rise := abs(max(model.Value(e.Offset), -model.Infinity))
	fall := -rise
	for i, x := range e.Vars {
		v.require(e.Coeffs[i] != math.MinInt64, "-2^63 is no coefficient")
		coef := model.Value(e.Coeffs[i])
		term := productRange(v.bounds(model.Var(x)), model.Interval{Lo: coef, Hi: coef})
		fall, rise = cappedSum(fall, min(term.Lo, 0)), cappedSum(rise, max(term.Hi, 0))
	}
	v.require(max(-fall, rise) <= largestSum, "a sum may overflow: it can go beyond ±2^62")
}

func (v *validator) expressions(list []message.Expression) {
	for i := range list {
		v.expression(&list[i])
	}
}

// affine is for the places that take at most one variable.
func (v *validator) affine(what string, e *message.Expression) {
	v.expression(e)
	if e != nil && len(e.Vars) > 1 {
		v.fail("%s may have only one variable, but has %d", what, len(e.Vars))
	}
}

// atLeast checks a valid expression's least value.
func (v *validator) atLeast(what string, e *message.Expression, least model.Value) {
	if v.fault != nil {
		return
	}
	if lo := rangeOf(sumOf(e), v.bounds).Lo; lo < least {
		v.fail("%s must be at least %d, but can be %d", what, least, lo)
	}
}

// list checks what has an older form as variables, and a newer one as expressions.
func (v *validator) list(vars []int32, exprs []message.Expression) {
	v.require(len(vars) == 0 || len(exprs) == 0, "it has both variables and exprs")
	v.variables(vars...)
	v.expressions(exprs)
}

// largestFloatWeight is CP-SAT's limit, unless its parameters say otherwise.
const largestFloatWeight = 1e20

func (v *validator) objective() {
	isFinite := func(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
	v.require(v.file.Objective == nil || v.file.FloatObjective == nil, "the model has both an integer and a floating-point one")
	if o := v.file.Objective; o != nil {
		v.expression(&message.Expression{Vars: o.Vars, Coeffs: o.Coeffs})
		v.domain(o.Domain)
		v.require(isFinite(o.Offset) && isFinite(o.ScalingFactor*(largestSum+math.Abs(o.Offset))), "the offset and the scaling factor must keep it finite")
	}
	if o := v.file.FloatObjective; o != nil {
		v.sameLength("vars and coeffs", len(o.Vars), len(o.Coeffs))
		v.variables(o.Vars...)
		v.require(isFinite(o.Offset), "the offset must be finite")
		for _, coef := range o.Coeffs {
			v.require(math.Abs(coef) <= largestFloatWeight, "a coefficient is not within ±1e20")
		}
	}
}

func (v *validator) strategies() {
	for _, s := range v.file.Strategies {
		v.require(s.Selection >= 0 && int(s.Selection) < len(selectors), "its variable_selection_strategy is unknown")
		v.require(s.Reduction >= 0 && int(s.Reduction) < len(choosers), "its domain_reduction_strategy is unknown")
		v.require(len(s.Variables) == 0 || len(s.Exprs) == 0, "it has both variables and exprs")
		for _, reference := range s.Variables {
			v.variables(max(reference, ^reference))
		}
		for i := range s.Exprs {
			v.affine("an expression", &s.Exprs[i])
		}
	}
}

func (v *validator) hint() {
	hint := v.file.Hint
	if hint == nil {
		return
	}
	v.sameLength("vars and values", len(hint.Vars), len(hint.Values))
	v.variables(hint.Vars...)
	if v.fault != nil {
		return
	}
	isHinted := make([]bool, len(v.file.Variables))
	for i, x := range hint.Vars {
		if isHinted[x] {
			v.fail("it has variable #%d twice", x)
		}
		isHinted[x] = true
		v.require(hint.Values[i] != math.MinInt64 && hint.Values[i] != math.MaxInt64, "it has an infinite value")
	}
}
