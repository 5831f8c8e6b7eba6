package format

import (
	"bufio"
	"strings"

	"github.com/croque-solver/croque/competition"
	"github.com/croque-solver/croque/engine"
)

// competitionProtocol has what the answers to XCSP3 and DIMACS share.
type competitionProtocol struct{}

func (competitionProtocol) PrintCaveat(out *bufio.Writer, caveat string) {
	competition.Printer{Out: out}.Warning(caveat)
}

func (competitionProtocol) PrintComment(out *bufio.Writer, text string) {
	competition.Printer{Out: out}.Comment(text)
}

const boundDiagnostic = "BOUND"

func (competitionProtocol) PrintBound(out *bufio.Writer, bound Cost) {
	competition.Printer{Out: out}.Diagnostic(boundDiagnostic, bound)
}

// RoleOf trusts only a few lines, since solvers have no common way to say that they have
// listed every solution: it may be a comment, a diagnostic, a count or a last refutation.
func (competitionProtocol) RoleOf(line string) LineRole {
	kind, text := competition.ParseLine(line)
	states := func(s competition.Status) bool {
		return kind == competition.StatusLine && strings.HasPrefix(text, string(s))
	}
	switch {
	case kind == competition.ValuesLine:
		return SolutionLine
	case states(competition.Unsatisfiable):
		return Refutation
	case states(competition.Unknown), states(competition.Unsupported):
		return Surrender
	case kind == competition.ObjectiveLine, states(competition.Satisfiable), states(competition.OptimumFound),
		kind == competition.DiagnosticLine && strings.HasPrefix(text, competition.UnboundedDiagnostic):
		return Harmless
	}
	return Untrusted
}

func transcriptOf(run competition.Run) Transcript {
	t := Transcript{Complete: run.Complete, Unbounded: run.Unbounded, Caveats: rangeCaveatsAmong(run.Comments)}
	for _, s := range run.Solutions {
		t.Solutions = append(t.Solutions, newPrinted(s.Text, s.Cost))
	}
	return t
}

// competitionPrinter prints an answer whose status comes before its first solution.
type competitionPrinter struct {
	competition.Printer
	announced bool
}

func (p *competitionPrinter) announce(status competition.Status) {
	if !p.announced {
		p.Status(status)
		p.announced = true
	}
}

// announceNone gives the status of an answer without solutions.
func (p *competitionPrinter) announceNone(status engine.Status) {
	if status == engine.Unknown || status == engine.Unsatisfiable {
		p.announce(competitionStatuses[status])
	}
}

var competitionStatuses = map[engine.Status]competition.Status{
	engine.Unknown:       competition.Unknown,
	engine.Satisfiable:   competition.Satisfiable,
	engine.Unbounded:     competition.Satisfiable,
	engine.Exhausted:     competition.Satisfiable,
	engine.Unsatisfiable: competition.Unsatisfiable,
	engine.Optimal:       competition.OptimumFound,
}
