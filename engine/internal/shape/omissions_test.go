package shape_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/shape"
)

func TestAnOmissionIsToldOnce(t *testing.T) {
	var lines []string
	o := shape.Omissions{Logf: func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }}
	fits := []bool{o.Fits(3, 3, "small"), o.Fits(4, 3, "large"), o.Fits(5, 3, "large")}
	if !slices.Equal(fits, []bool{true, false, false}) || !slices.Equal(lines, []string{"left out for the model's size: large"}) {
		t.Errorf("%v, with %q", fits, lines)
	}
}
