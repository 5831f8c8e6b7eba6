package probe

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"regexp"

	"github.com/croque-solver/croque/backend/internal/format"
)

// colours matches the escape codes with which ACE starts its lines.
var colours = regexp.MustCompile("\x1b\\[[0-9;]*m")

// relay passes on the next solver's output, line by line, as an answer to the original instance.
type relay struct {
	probed *Probed
	out    *bufio.Writer
	// claimsAll says that exhaustion is a claim to have listed solutions.
	claimsAll bool
	// pending is the start of a line. withheld has the lines since the last solution that were not passed on.
	pending, withheld []byte
	solved, refuted   bool
}

func newRelay(p *Probed, listsOptima bool, out io.Writer) *relay {
	return &relay{probed: p, out: bufio.NewWriter(out), claimsAll: listsOptima || !p.optimises()}
}

func (r *relay) Write(text []byte) (int, error) {
	for part := range bytes.Lines(text) {
		r.pending = append(r.pending, part...)
		if bytes.HasSuffix(part, []byte("\n")) {
			r.pass(r.pending)
			r.pending = r.pending[:0]
		}
	}
	return len(text), r.out.Flush()
}

func (r *relay) pass(line []byte) {
	if !r.probed.DropsSolutions() {
		_, _ = r.out.Write(line)
		return
	}
	switch role := r.probed.instance.Format().RoleOf(string(colours.ReplaceAll(line, nil))); role {
	case format.SolutionLine, format.SolutionEnd:
		if role == format.SolutionEnd {
			_, _ = r.out.Write(r.withheld)
		}
		_, _ = r.out.Write(line)
		r.solved, r.withheld = true, r.withheld[:0]
	case format.Refutation, format.Surrender:
		r.refuted = r.refuted || role == format.Refutation
		if !r.solved && r.probed.Incumbent().Best == nil && !r.refutesCutoff() {
			_, _ = r.out.Write(line)
		}
	case format.Exhaustion:
		if !r.claimsAll {
			_, _ = r.out.Write(line)
		}
	case format.Harmless:
		_, _ = r.out.Write(line)
	default:
		r.withheld = append(r.withheld, line...)
	}
}

// refutesCutoff reports whether the solver has found that nothing is as good as the cutoff, which does not refute the model.
func (r *relay) refutesCutoff() bool { return r.refuted && r.probed.cutoff != nil }

// finish prints the probe's own solution if the solver has printed none.
func (r *relay) finish(stderr io.Writer) error {
	if len(r.pending) > 0 {
		r.pass(append(r.pending, '\n'))
	}
	if !r.solved { // they may say why
		_, _ = stderr.Write(r.withheld)
	}
	if own := r.probed.Incumbent(); own.Best != nil && !r.solved {
		if r.refuted {
			_, _ = fmt.Fprintln(stderr, "warning: the next solver calls the model unsatisfiable, but a solution has passed Croque's check")
		}
		_, _ = fmt.Fprintln(stderr, "the next solver found no solution, so the answer is the probe's own")
		reporter := r.probed.instance.Reporter(r.out, format.ReportOptions{})
		reporter.Solution(*own.Best)
		reporter.Finish(own)
	} else if !r.solved && r.refutesCutoff() {
		_, _ = fmt.Fprintln(stderr, r.probed.beyondCutoff())
		r.probed.instance.Reporter(r.out, format.ReportOptions{}).Finish(own)
	}
	if err := r.out.Flush(); err != nil {
		return fmt.Errorf("writing the answer: %w", err)
	}
	return nil
}
