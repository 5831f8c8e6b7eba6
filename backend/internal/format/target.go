package format

import (
	"cmp"
	"errors"
	"math"
	"strconv"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// ParseTarget reads a value of the objective. The empty text is none.
func ParseTarget(text string) (*Cost, error) {
	if text == "" {
		return nil, nil
	} else if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return new(wholeCost(model.Value(whole))), nil
	} else if x, err := strconv.ParseFloat(text, 64); err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) {
		return new(floatCost(x)), nil
	}
	return nil, errors.New("a target is a number, as in 930 or 12.5")
}

// OnTarget returns [engine.StopRules.IsOnTarget] for a target in the terms of the file, or nil for none.
func OnTarget(s Subject, target *Cost) (func(engine.Solution) bool, error) {
	senses := s.Senses()
	if target == nil {
		return nil, nil
	} else if len(senses) != 1 || senses[0] == model.Satisfy && !s.HasFloatObjective() {
		return nil, errors.New("a target needs a model with one objective")
	}
	sense := senses[0]
	if s.HasFloatObjective() {
		sense = s.Floats().Objective.Sense
	}
	return func(found engine.Solution) bool {
		order := s.Costs(found.Values)[0].compare(*target)
		return order == 0 || (order < 0) == (sense == model.Minimize)
	}, nil
}

func (c Cost) compare(other Cost) int {
	if c.isFloat || other.isFloat {
		return cmp.Compare(c.Number(), other.Number())
	}
	return cmp.Compare(c.whole, other.whole)
}
