package probe

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/croque-solver/croque/backend/input"
	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/wholefile"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// warmStartSuffix is added to the name of a tightened instance for the file with its incumbent.
	warmStartSuffix = ".sol"
	// warmStartMark ends that file. The user has not named it, so no other may be replaced or removed.
	// Only XCSP3 has an objective and no place for a warm start.
	warmStartMark = "<!-- a warm start that croque probe wrote -->\n"
)

func isOwnWarmStart(path string) bool {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	text, _ := os.ReadFile(path)
	return bytes.HasSuffix(bytes.TrimSpace(text), bytes.TrimSpace([]byte(warmStartMark)))
}

func isForeignWarmStart(path string) bool {
	_, err := os.Lstat(path)
	return err == nil && !isOwnWarmStart(path)
}

// checkOutput is [input.Args.CheckOutput] for a tightened instance and the warm start beside it.
func checkOutput(ctx context.Context, in input.Args, then Handover, opts Options) error {
	if opts.Output == "" || opts.Output == "-" {
		return nil
	}
	if beside := opts.Output + warmStartSuffix; isOwnWarmStart(beside) {
		if err := input.CheckUnread(beside, []string{opts.Witness, opts.Hint}); err != nil {
			return err
		}
	}
	return in.CheckOutputFor(ctx, then.Solver, then.CompileArgs, opts.Output, opts.Witness, opts.Hint)
}

// checkRoomForWarmStart refuses a probe whose warm start would take the place of somebody else's file.
func checkRoomForWarmStart(inst format.Instance, opts Options) error {
	mayWrite := opts.Output != "" && opts.KeepOptimum && !slices.Contains(opts.Omit, engine.PartWarmStart) &&
		!inst.Format().HoldsWarmStart && inst.Model().Objective().Sense != model.Satisfy
	if beside := opts.Output + warmStartSuffix; mayWrite && isForeignWarmStart(beside) {
		return fmt.Errorf("the warm start would replace %s, which this Croque did not write: move it, or add --omit warm-start", beside)
	}
	return nil
}

// writeProbed writes the instance, and beside it the warm start if that has no place within.
// The warm start of an earlier instance is removed.
func writeProbed(path string, p *Probed, stderr io.Writer) error {
	if err := wholefile.Write(path, p.WriteInstance); err != nil || wholefile.IsStream(path) {
		return err
	}
	switch solution, beside := p.SeparateWarmStart(), path+warmStartSuffix; {
	case isForeignWarmStart(beside):
		_, _ = fmt.Fprintf(stderr, "warning: %s is no warm start of the new %s; it is left, since this Croque did not write it\n", beside, path)
	case solution != "":
		return wholefile.Write(beside, wholefile.Text(solution+warmStartMark))
	case isOwnWarmStart(beside):
		return os.Remove(beside)
	}
	return nil
}
