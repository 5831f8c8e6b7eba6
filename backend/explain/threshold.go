package explain

import (
	"fmt"
	"math"
	"strconv"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/engine/model"
)

// Threshold is a value for an objective to beat. An integer is kept exactly, which a float could not do beyond 2^53.
type Threshold struct {
	number float64
	// floor and ceiling are the integers next to it.
	floor, ceiling model.Value
}

// UnmarshalText reads an integer or a float.
func (t *Threshold) UnmarshalText(text []byte) error {
	if whole, err := strconv.ParseInt(string(text), 10, 64); err == nil {
		*t = Threshold{float64(whole), model.Value(whole), model.Value(whole)}
		return nil
	}
	number, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(math.Abs(number) < math.MaxInt64) {
		return fmt.Errorf("%q is not a number within ±2^63", text)
	}
	*t = Threshold{number, model.Value(math.Floor(number)), model.Value(math.Ceil(number))}
	return nil
}

// shown returns the number for a report, or nil if there is none.
func (t *Threshold) shown() any {
	switch {
	case t == nil:
		return nil
	case t.floor == t.ceiling:
		return t.floor
	}
	return t.number
}

// inModel returns the threshold for the objective variable of an instance's model.
func (t *Threshold) inModel(inst format.Instance) *Threshold {
	scale, isScaled := inst.Scale()
	if !isScaled {
		return t
	}
	floor, ceiling := scale.InModel(t.number)
	return &Threshold{floor: floor, ceiling: ceiling}
}

// betterIntegers returns the values of an integer objective that beat it.
func (t *Threshold) betterIntegers(sense model.Sense) model.Set {
	if sense == model.Maximize {
		return model.Range(-model.Infinity, t.floor).Complement()
	}
	return model.Range(t.ceiling, model.Infinity).Complement()
}

// Worst returns the worst value of an instance's objective variable that is as good as it, and the number for a report.
func (t *Threshold) Worst(inst format.Instance) (worst model.Value, shown any) {
	sense := inst.Model().Objective().Sense
	if scale, isScaled := inst.Scale(); isScaled {
		return scale.Worst(sense, t.number), t.number
	}
	if sense == model.Maximize {
		return t.ceiling, t.ceiling
	}
	return t.floor, t.floor
}
