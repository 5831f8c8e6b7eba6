package format

import (
	"math"
	"strconv"

	"github.com/croque-solver/croque/engine/floats"
	"github.com/croque-solver/croque/engine/model"
)

// Cost is a value of an objective, or a bound on one: an integer or a float.
type Cost struct {
	whole   model.Value
	float   float64
	isFloat bool
}

func wholeCost(v model.Value) Cost { return Cost{whole: v} }

func floatCost(x float64) Cost { return Cost{float: x, isFloat: true} }

// engineCost reads an objective or a bound as the engine gives it, which for a float is as bits.
func engineCost(s Subject, v model.Value) Cost {
	if s.HasFloatObjective() {
		return floatCost(floats.Decode(v))
	} else if scale, isScaled := s.Scale(); isScaled {
		return floatCost(scale.bound(v))
	}
	return wholeCost(v)
}

// Scale says that the file's objective is Factor × the model's variable + Offset. Factor is positive.
type Scale struct {
	Factor, Offset float64
	// bound restates a bound on the variable, with room for any rounding of the objective's weights.
	bound func(model.Value) float64
}

// InModel returns the whole numbers just below and just above the value that the model's variable has at a cost.
// They are the same if it is whole but for the rounding of floats.
func (s Scale) InModel(cost float64) (floor, ceiling model.Value) {
	const rounding, beyondAll = 1e-14, 1 << 62
	v := min(max((cost-s.Offset)/s.Factor, -beyondAll), beyondAll)
	if nearest := math.Round(v); math.Abs(v-nearest) <= rounding*(math.Abs(cost)+math.Abs(s.Offset))/s.Factor {
		v = nearest
	}
	return model.Value(math.Floor(v)), model.Value(math.Ceil(v))
}

// Worst returns the worst value of the model's variable that a solution as good as a cost can have.
func (s Scale) Worst(sense model.Sense, cost float64) model.Value {
	roundedOff := math.Abs(s.bound(0) - s.Offset)
	if sense == model.Maximize {
		_, ceiling := s.InModel(cost - roundedOff)
		return ceiling
	}
	floor, _ := s.InModel(cost + roundedOff)
	return floor
}

// Number returns the nearest float.
func (c Cost) Number() float64 {
	if c.isFloat {
		return c.float
	}
	return float64(c.whole)
}

// String is exact.
func (c Cost) String() string {
	if c.isFloat {
		return string(floats.Append(nil, c.float))
	}
	return strconv.FormatInt(int64(c.whole), 10)
}

// fields returns the cost for a JSON answer, which has one field for an integer and another for a float.
func (c Cost) fields() (*model.Value, *float64) {
	if c.isFloat {
		return nil, &c.float
	}
	return &c.whole, nil
}
