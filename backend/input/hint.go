package input

import (
	"context"
	"fmt"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/report"
	"github.com/croque-solver/croque/engine/model"
)

// ReadHint reads the hint in the file at path, for [engine.Options.Hint]. log, unless it is nil, is told
// what does not suit the instance. If that is all of it, warn is told, and the hint is nil.
func ReadHint(ctx context.Context, inst format.Instance, path string, log, warn func(string)) ([]model.Hint, error) {
	output, err := ReadText(ctx, path)
	if err != nil {
		return nil, err
	}
	hint, err := format.ReadHint(inst, output)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, note := range hint.Notes {
		if log != nil {
			log("hint: " + report.Printable(note))
		}
	}
	if hint.Values == nil {
		warn(fmt.Sprintf("%s is set aside: %s", path, report.Printable(hint.WhyEmpty())))
	}
	return hint.Values, nil
}
