package xcsp

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/croque-solver/croque/engine/model"
)

func drawExpr(t *rapid.T, depth int) *model.Expr {
	if depth == 0 {
		return &model.Expr{Op: model.OpArg, Value: model.Value(rapid.IntRange(0, 2).Draw(t, "position"))}
	}
	name := rapid.SampledFrom([]string{"neg", "abs", "add", "sub", "mul", "div", "mod", "sqr", "pow", "min", "max", "dist", "lt", "if"}).Draw(t, "operator")
	operands := make([]*model.Expr, min(operators[name].most, 3))
	for i := range operands {
		operands[i] = drawExpr(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	}
	return operators[name].build(operands...)
}

// A helper whose bounds are too tight would lose solutions.
func TestBoundsEncloseEveryValue(t *testing.T) {
	values := rapid.OneOf(rapid.Int64Range(-4, 4), rapid.Int64Range(-4, 4), rapid.Int64Range(-maxInteger, maxInteger))
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			var builder model.Builder
			var a model.Assignment
			for range 3 {
				draw := func() model.Value { return model.Value(values.Draw(t, "value")) }
				a = append(a, draw())
				builder.NewVar("", model.SetOf(a[len(a)-1], draw(), draw()))
			}
			e := drawExpr(t, 3)
			estimate := estimator{builder: &builder, vars: []model.Var{0, 1, 2}}
			b := estimate.bounds(e)
			if v, defined := e.Eval(estimate.vars, a); defined && !valuesIn(b).Contains(v) || !defined && !estimate.mayBeUndefined {
				t.Fatalf("%d (defined: %t) is not foreseen by %v", v, defined, b)
			}
		}
	})
}
