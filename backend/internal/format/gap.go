package format

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// ParseGap reads a distance, as in "10", or a percentage, as in "2.5%". The empty text is no gap.
func ParseGap(text string) (engine.Gap, error) {
	if text == "" {
		return engine.Gap{}, nil
	}
	if number, isRelative := strings.CutSuffix(text, "%"); isRelative {
		if percent, err := strconv.ParseFloat(number, 64); err == nil && percent >= 0 && !math.IsInf(percent, 0) {
			return engine.Gap{Relative: percent / 100}, nil
		}
	} else if distance, err := strconv.ParseUint(text, 10, 63); err == nil {
		return engine.Gap{Absolute: model.Value(distance)}, nil
	}
	return engine.Gap{}, errors.New("a gap is a whole number, as in 10, or a percentage, as in 2.5%")
}

// CheckGap refuses a gap that would mean nothing for s.
func CheckGap(s Subject, gap engine.Gap) error {
	if gap != (engine.Gap{}) && (len(s.Senses()) > 1 || s.Model().Objective().Sense == model.Satisfy) {
		return errors.New("a gap needs a model with one objective")
	}
	return nil
}

// GapInModel restates a gap on the file's objective as one on the model's variable.
func GapInModel(s Subject, gap engine.Gap) (engine.Gap, error) {
	scale, isScaled := s.Scale()
	if !isScaled {
		return gap, nil
	} else if gap.Relative > 0 && scale.Offset != 0 {
		return gap, errors.New("the gap of a fractional objective with a constant term must be a distance, not a percentage")
	}
	gap.Absolute, _ = Scale{Factor: scale.Factor}.InModel(float64(gap.Absolute))
	return gap, nil
}
