package probe

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/competition"
	"github.com/croque-solver/croque/engine/model"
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
	// metCutoff is set once the solver has stated an objective that is as good as the cutoff.
	metCutoff bool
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
	plain := string(colours.ReplaceAll(line, nil))
	switch role := r.probed.instance.Format().RoleOf(plain); role {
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
		if r.claimsOptimumBeyondCutoff(plain) {
			line = fmt.Appendln(nil, competition.StatusLine, competition.Satisfiable)
		}
		_, _ = r.out.Write(line)
	default:
		r.withheld = append(r.withheld, line...)
	}
}

// claimsOptimumBeyondCutoff follows the objectives of an answer to XCSP3, which cannot state every cutoff.
// The best of the worse solutions that the file then keeps need not be the best of the original.
func (r *relay) claimsOptimumBeyondCutoff(line string) bool {
	limit := r.probed.cutoff
	if limit == nil || r.probed.Incumbent().Best != nil {
		return false
	}
	kind, text := competition.ParseLine(line)
	var cost model.Value
	if _, err := fmt.Sscan(text, &cost); kind == competition.ObjectiveLine && err == nil {
		r.metCutoff = !r.probed.instance.Model().Objective().Sense.Prefers(limit.worst, cost)
	}
	return kind == competition.StatusLine && strings.HasPrefix(text, string(competition.OptimumFound)) && !r.metCutoff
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
