package format

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/croque-solver/croque/backend/limits"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn"
)

func (f flatZincInstance) Reporter(out *bufio.Writer, opts ReportOptions) Reporter {
	optimize := f.Model().Objective().Sense != model.Satisfy
	return &flatZincReporter{Instance: f.file, out: out, opts: opts, optimize: optimize, eager: !optimize || opts.Improvements || opts.Enumerate}
}

type flatZincReporter struct {
	*fzn.Instance
	out      *bufio.Writer
	opts     ReportOptions
	optimize bool
	eager    bool // solutions are printed as they come, rather than the best at the end
}

func (r *flatZincReporter) Solution(s Solution) {
	if r.eager {
		r.print(s)
	}
}

func (r *flatZincReporter) print(s Solution) {
	_, _ = r.out.Write(r.AppendSolution(r.out.AvailableBuffer(), s.Values))
	if r.opts.Statistics && r.optimize && r.eager {
		list := []statistic{{fzn.ObjectiveStatistic, s.Objective}}
		if s.Bound != nil {
			list = append(list, statistic{boundStatistic, *s.Bound})
		}
		r.printStatistics(append(list,
			statistic{"nodes", s.Stats.Nodes}, statistic{"failures", s.Stats.Failures}, statistic{"solveTime", seconds(s.Stats.SolveTime.Seconds())}))
	}
	_, _ = r.out.WriteString(fzn.Separator.Line())
}

func (r *flatZincReporter) Finish(o Outcome) {
	if o.Best != nil && (!r.eager || o.Unlisted) {
		r.print(*o.Best)
	}
	if o.Core != nil {
		_, _ = r.out.WriteString(r.CoreLine(o.Core))
	}
	_, _ = r.out.WriteString(r.marker(o).Line())
	if r.opts.Statistics {
		r.printStatistics(r.finalStatistics(o))
	}
}

func (r *flatZincReporter) marker(o Outcome) fzn.Marker {
	switch {
	case o.EarlyEnd == engine.ScriptComplete && o.Best != nil:
		return fzn.Complete // MiniZinc defines complete() by this marker
	case o.Status == engine.Optimal && r.opts.Enumerate:
		return "" // the list of optimal solutions was cut short
	}
	return fzn.EndMarker(o.Status)
}

const boundStatistic = "objectiveBound"

type statistic struct {
	name  string
	value any
}

func (r *flatZincReporter) printStatistics(statistics []statistic) {
	for _, s := range statistics {
		_, _ = r.out.WriteString(fzn.StatisticLine(s.name, s.value))
	}
	_, _ = r.out.WriteString(fzn.StatisticsEnd)
}

func seconds(s float64) string { return fmt.Sprintf("%.6f", s) }

// finalStatistics uses MiniZinc's names where it has them.
func (r *flatZincReporter) finalStatistics(o Outcome) []statistic {
	s := o.Stats
	initTime := o.LoadTime + s.InitTime
	list := []statistic{
		{"initTime", seconds(initTime.Seconds())}, {"solveTime", seconds(max(o.Elapsed-initTime, 0).Seconds())},
		{"parseTime", seconds(o.LoadTime.Seconds())}, {"peakMem", fmt.Sprintf("%.2f", float64(limits.PeakMemory())/(1<<20))},
		{"solutions", s.Solutions}, {"variables", s.IntVars + s.BoolVars}, {"intVariables", s.IntVars}, {"boolVariables", s.BoolVars},
		{"propagators", s.Propagators}, {"propagations", s.Propagations}, {"nodes", s.Nodes}, {"failures", s.Failures},
		{"restarts", s.Restarts}, {"peakDepth", s.PeakDepth}, {"nogoods", s.Nogoods}, {"backjumps", s.Backjumps},
		{"learntPairs", s.LearntPairs}, {"constraintsInIndex", s.InIndex}, {"constraintsInClauses", s.InClauses},
		{"constraintsInPropagators", s.InPropagators},
	}
	if r.optimize && o.Best != nil {
		list = append(list, statistic{fzn.ObjectiveStatistic, o.Best.Objective})
	}
	if r.optimize && o.Bound != nil {
		list = append(list, statistic{boundStatistic, *o.Bound})
	}
	for _, tier := range s.Removed {
		list = append(list, statistic{"removedBy_" + string(tier.Tier), tier.Removed})
	}
	if o.DecidedBy != "" {
		list = append(list, statistic{"decidedBy", fmt.Sprintf("%q", o.DecidedBy)})
	}
	return list
}

type flatZincProtocol struct{}

func (flatZincProtocol) PrintUnloaded(out *bufio.Writer, _ Outcome, cause error) {
	if cause == nil {
		_, _ = out.WriteString(fzn.Unknown.Line())
	}
}

func (flatZincProtocol) PrintCaveat(out *bufio.Writer, caveat string) {
	_, _ = out.WriteString(fzn.WarningLine(caveat))
}

func (flatZincProtocol) PrintComment(out *bufio.Writer, text string) {
	_, _ = out.WriteString("% " + text + "\n")
}

func (flatZincProtocol) PrintBound(out *bufio.Writer, bound Cost) {
	_, _ = out.WriteString(fzn.StatisticLine(boundStatistic, bound) + fzn.StatisticsEnd)
}

func (flatZincProtocol) Transcribe(output string) Transcript {
	answer := fzn.ParseAnswer(output)
	t := Transcript{
		Complete:  answer.End == fzn.Complete && len(answer.Solutions) > 0 || answer.End == fzn.Unsatisfiable,
		Unbounded: answer.End == fzn.Unbounded,
		Caveats:   rangeCaveatsAmong(answer.Warnings),
	}
	for _, s := range answer.Solutions {
		t.Solutions = append(t.Solutions, newPrinted(s.Text, s.Objective))
	}
	return t
}

var markerRoles = map[fzn.Marker]LineRole{
	fzn.Separator: SolutionEnd, fzn.Complete: Exhaustion, fzn.Unsatisfiable: Refutation, fzn.Unbounded: Harmless,
	fzn.Unknown: Surrender, fzn.Failed: Surrender, fzn.UnsatisfiableOrUnbounded: Surrender,
}

func (flatZincProtocol) RoleOf(line string) LineRole {
	if fzn.IsComment(line) {
		return Harmless
	}
	return markerRoles[fzn.MarkerIn(line)]
}

func (flatZincProtocol) Reprinter(out *bufio.Writer) Reprinter { return flatZincReprinter{out} }

type flatZincReprinter struct{ out *bufio.Writer }

func (r flatZincReprinter) Solution(s Printed, _ bool) {
	_, _ = r.out.WriteString(s.Text + fzn.Separator.Line())
}

func (r flatZincReprinter) End(status engine.Status, caveats []string) {
	_, _ = r.out.WriteString(strings.Join(caveats, "") + fzn.EndMarker(status).Line())
}
