package format

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn"
)

// Hint is what an instance can use of a solution, which may be partial or of other data.
type Hint struct {
	// Values is in the order of the variables. A value may lie outside its domain, which the engine notes and repairs.
	Values []model.Hint
	// Notes says what was missing or had no place in the instance.
	Notes []string
}

// mostNotes keeps a hint for quite another model from flooding the log.
const mostNotes = 5

// ReadHint reads the last solution in a solver's output. It fails only if there is none, or it cannot be parsed.
func ReadHint(inst Instance, output string) (Hint, error) {
	output, err := inst.FromData(output)
	if err != nil {
		return Hint{}, err
	}
	claim, err := inst.ReadClaim(output)
	if err != nil && claim.Misfits == nil {
		return Hint{}, err
	}
	var hint Hint
	for _, x := range slices.Sorted(maps.Keys(claim.Values)) {
		hint.Values = append(hint.Values, model.Hint{Var: x, Value: claim.Values[x]})
	}
	// The compiler's own variables are none of the user's business, such as the value of an absent one.
	claim.Misfits = slices.DeleteFunc(claim.Misfits, func(misfit error) bool {
		unmatched, isUnmatched := errors.AsType[fzn.UnmatchedError](misfit)
		return isUnmatched && IsIntroduced(unmatched.Name) && !unmatched.IsArray
	})
	for _, misfit := range claim.Misfits[:min(len(claim.Misfits), mostNotes)] {
		hint.Notes = append(hint.Notes, strings.TrimPrefix(misfit.Error(), ErrInvalidSolution.Error()+": "))
	}
	if more := len(claim.Misfits) - mostNotes; more > 0 {
		hint.Notes = append(hint.Notes, fmt.Sprintf("%d more of its parts do not fit", more))
	}
	if len(claim.Floats) > 0 {
		hint.Notes = append(hint.Notes, "its floats are worked out again from its integers")
	}
	return hint, nil
}

// WhyEmpty explains a hint without values.
func (h Hint) WhyEmpty() string {
	why := "it gives no integer variable of the instance a value"
	if len(h.Notes) > 0 {
		why += " (" + h.Notes[0] + ")"
	}
	return why
}
