package format

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/croque-solver/croque/competition"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/xcsp"
)

func (x xcspInstance) Reporter(out *bufio.Writer, opts ReportOptions) Reporter {
	optimises := x.Model().Objective().Sense != model.Satisfy
	return &xcspReporter{
		file: x.file, printer: competition.Printer{Out: out}, optimises: optimises, statistics: opts.Statistics,
		printsEach: opts.Enumerate || optimises && opts.Improvements,
	}
}

// xcspReporter prints a solve in the competition's protocol.
type xcspReporter struct {
	file                              *xcsp.Instance
	printer                           competition.Printer
	optimises, printsEach, statistics bool
	solutions                         int64
	cost                              string // of the last o line
}

func (r *xcspReporter) Solution(s Solution) {
	r.solutions++
	if cost := r.file.Cost(s.Values); r.optimises && cost != r.cost {
		r.cost = cost
		r.printer.Objective(cost)
		if s.Bound != nil {
			r.printer.Diagnostic(boundDiagnostic, *s.Bound)
		}
	}
	if r.printsEach {
		r.printer.Solution(string(r.file.AppendSolution(nil, s.Values, false)))
	}
}

func (r *xcspReporter) Finish(o Outcome) {
	if o.Unlisted {
		r.printer.Objective(r.file.Cost(o.Best.Values))
	}
	if o.Status == engine.Exhausted && r.optimises {
		r.printer.Status(competition.OptimumFound)
	} else {
		r.printer.Status(competitionStatuses[o.Status])
	}
	if o.Best != nil && (!r.printsEach || o.Unlisted) {
		r.printer.Solution(string(r.file.AppendSolution(nil, o.Best.Values, o.Status == engine.Optimal)))
	}
	r.printer.Diagnostic("FOUND SOLUTIONS", r.solutions)
	if o.Status == engine.Exhausted {
		r.printer.Exhausted()
	}
	if o.Status == engine.Unbounded {
		r.printer.Unbounded()
	}
	if r.statistics {
		r.printStatistics(o)
	}
}

func (r *xcspReporter) printStatistics(o Outcome) {
	line := r.printer.Diagnostic
	// The bound of a lexicographic order is on a weighted sum that the file knows nothing of.
	if o.Bound != nil && len(r.file.Senses()) == 1 {
		line("PROVED BOUND", *o.Bound)
	}
	line("NODES", o.Stats.Nodes)
	line("FAILURES", o.Stats.Failures)
	line("RESTARTS", o.Stats.Restarts)
	line("PROPAGATIONS", o.Stats.Propagations)
	line("NOGOODS", o.Stats.Nogoods)
	line("LEARNT PAIRS", o.Stats.LearntPairs)
	line("IN INDEX", o.Stats.InIndex)
	line("IN CLAUSES", o.Stats.InClauses)
	line("IN PROPAGATORS", o.Stats.InPropagators)
	for _, count := range o.Stats.Removed {
		line("REMOVED BY "+string(count.Tier), count.Removed)
	}
	if o.DecidedBy != "" {
		line("DECIDED BY", o.DecidedBy)
	}
	line("LOAD TIME", fmt.Sprintf("%.3f", o.LoadTime.Seconds()))
	line("INIT TIME", fmt.Sprintf("%.3f", o.Stats.InitTime.Seconds()))
	line("TOTAL TIME", fmt.Sprintf("%.3f", o.Elapsed.Seconds()))
}

type xcspProtocol struct{ competitionProtocol }

func (xcspProtocol) PrintUnloaded(out *bufio.Writer, _ Outcome, cause error) {
	switch printer := (competition.Printer{Out: out}); {
	case cause == nil:
		printer.Status(competition.Unknown)
	case errors.Is(cause, errors.ErrUnsupported):
		printer.Comment(cause.Error())
		printer.Status(competition.Unsupported)
	}
}

func (xcspProtocol) Transcribe(output string) Transcript {
	return transcriptOf(competition.ParseRun(output))
}

func (xcspProtocol) Reprinter(out *bufio.Writer) Reprinter {
	return &xcspReprinter{competitionPrinter{Printer: competition.Printer{Out: out}}}
}

type xcspReprinter struct{ printer competitionPrinter }

func (r *xcspReprinter) Solution(s Printed, isOptimal bool) {
	if s.Cost != nil {
		r.printer.Objective(strings.Trim(fmt.Sprint(s.Cost), "[]"))
	}
	status := competition.Satisfiable
	if isOptimal {
		status, s.Text = competition.OptimumFound, competition.AsOptimum(s.Text)
	}
	r.printer.announce(status)
	r.printer.Solution(s.Text)
}

func (r *xcspReprinter) End(status engine.Status, caveats []string) {
	_, _ = io.WriteString(r.printer.Out, strings.Join(caveats, ""))
	r.printer.announceNone(status)
	switch status {
	case engine.Exhausted:
		r.printer.Exhausted()
	case engine.Unbounded:
		r.printer.Unbounded()
	}
}
