package floats_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
)

func TestAQuotientReachesItsOptimumByLinearRounds(t *testing.T) {
	const items = 6
	solvable := 0
	for seed := range uint64(60) {
		r, p := rand.New(rand.NewPCG(seed, 0)), &problem{}
		var picks []floats.Var
		var gains, costs []float64
		for range items {
			picks, gains, costs = append(picks, p.integer(0, 1)), append(gains, float64(r.IntN(40)-10)/4), append(costs, float64(r.IntN(9)))
		}
		dividend, divisor := p.free(), p.real(0, math.Inf(1))
		p.require(append(gains[:items:items], -1), append(picks[:items:items], dividend), floats.Equal, 0)
		p.require(append(costs[:items:items], -1), append(picks[:items:items], divisor), floats.Equal, 0)
		goal, scale, shift, most := p.apply(floats.Divide, dividend, divisor), 1.0, 0.0, math.Inf(1)
		if seed%2 == 0 {
			ratio := goal
			scale, shift, most = []float64{-2, 100}[r.IntN(2)], 3, float64(r.IntN(200))
			goal = p.real(math.Inf(-1), most)
			p.require([]float64{1, -scale}, []floats.Var{goal, ratio}, floats.Equal, shift)
		}
		sense := model.Sense(1 + r.IntN(2))
		p.optimise(sense, goal)

		want, exists := 0.0, false
		for set := range 1 << items {
			var gain, cost float64
			for i := range items {
				gain, cost = gain+gains[i]*float64(set>>i&1), cost+costs[i]*float64(set>>i&1)
			}
			if v := scale*gain/cost + shift; cost > 0 && v <= most+1e-9 && (!exists || v < want == (sense == model.Minimize)) {
				want, exists = v, true
			}
		}
		result := solve(t, p.compile(t), engine.Options{Log: func(line string) {
			if strings.Contains(line, "continuous") {
				t.Errorf("seed %d: %s", seed, line)
			}
		}})
		switch {
		case !exists && result.Status == engine.Unsatisfiable:
		case exists && result.Status == engine.Optimal && math.Abs(floats.Decode(result.Best.Objective)-want) < 1e-9:
			solvable++
		default:
			t.Fatalf("seed %d: %v with %+v, want %v (%v)", seed, result.Status, result.Best, want, exists)
		}
	}
	if solvable < 30 {
		t.Errorf("only %d instances have a solution", solvable)
	}
}
