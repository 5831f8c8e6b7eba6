package format

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// An answer is CP-SAT's response in the text form. Each solution has a line, with its objective
// in a comment, so that an answer which is cut short can still be merged with others.
const (
	solutionField   = "solution: "
	additionalField = "additional_solutions { values: "
	statusField     = "status: "
	objectiveField  = "objective_value: "
	boundField      = "best_objective_bound: "
	costComment     = "  # objective "
	// exhaustedLine is needed since CP-SAT calls any solution optimal if there is no objective.
	exhaustedLine = "# all solutions were found"
)

func listText[T int32 | int64](values []T) string {
	text := []byte{'['}
	for i, v := range values {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = strconv.AppendInt(text, int64(v), 10)
	}
	return string(append(text, ']'))
}

// printed returns a solution as [Printed] has it.
func (c cpsatInstance) printed(values model.Assignment) string {
	text := listText(c.file.Solution(values))
	for _, cost := range c.Costs(values) {
		text += costComment + cost.String()
	}
	return text
}

func (c cpsatInstance) readResponse(output string) (Claim, error) {
	var response message.Response
	if err := message.UnmarshalText([]byte(output), &response); err != nil {
		return Claim{}, fmt.Errorf("the solution is not a response of CP-SAT in its text form: %w", err)
	}
	values, variables := response.Solution, len(c.file.File().Variables)
	if more := response.AdditionalSolutions; len(values) == 0 && len(more) > 0 {
		values = more[len(more)-1].Values
	} else if len(values) == 0 && variables > 0 {
		return Claim{}, errors.New("the response has no solution to check")
	}
	claim := Claim{Values: map[model.Var]model.Value{}, Cost: c.costChecker(response.Objective)}
	for x, v := range values[:min(len(values), variables)] {
		claim.Values[model.Var(x)] = model.Value(v)
	}
	if len(values) != variables {
		claim.Misfits = append(claim.Misfits, Invalid("there are %d values for %d variables", len(values), variables))
	}
	return claim, nil
}

// costChecker returns [Claim.Cost]. A response does not tell an objective of 0 from none.
func (c cpsatInstance) costChecker(stated float64) func(model.Assignment) (string, error) {
	const roundingOfScaled = 1e-6 // CP-SAT's own precision
	return func(values model.Assignment) (string, error) {
		costs, tolerance := c.Costs(values), 0.0
		if len(costs) == 0 {
			return "", nil
		} else if costs[0].isFloat {
			tolerance = roundingOfScaled * max(1, math.Abs(stated))
		}
		if stated != 0 && !(math.Abs(stated-costs[0].Number()) <= tolerance) {
			return "", Invalid("objective_value is %v, but the objective is %v", stated, costs[0])
		}
		return costs[0].String(), nil
	}
}

func (c cpsatInstance) Reporter(out *bufio.Writer, opts ReportOptions) Reporter {
	return &cpsatReporter{instance: c, opts: opts, printer: cpsatPrinter{out: out, lists: opts.Enumerate}}
}

type cpsatReporter struct {
	instance cpsatInstance
	opts     ReportOptions
	printer  cpsatPrinter
}

// PrintBound prints a comment, since a response has each of its fields only once.
func (p cpsatProtocol) PrintBound(out *bufio.Writer, bound Cost) {
	p.PrintComment(out, boundField+bound.String())
}

func (r *cpsatReporter) Solution(s Solution) {
	if r.opts.Statistics && r.instance.model.Objective().Sense != model.Satisfy {
		cpsatProtocol{}.PrintComment(r.printer.out, "objective_value: "+s.Objective.String())
		if s.Bound != nil {
			cpsatProtocol{}.PrintBound(r.printer.out, *s.Bound)
		}
	}
	if r.opts.Enumerate {
		r.printer.Solution(Printed{Text: r.instance.printed(s.Values)}, false)
	} else if r.opts.Improvements && r.instance.model.Objective().Sense != model.Satisfy {
		r.printer.additional(r.instance.printed(s.Values))
	}
}

func (r *cpsatReporter) Finish(o Outcome) {
	out := r.printer.out
	if o.Best != nil && !r.printer.hasSolution {
		r.printer.Solution(Printed{Text: r.instance.printed(o.Best.Values)}, false)
	}
	if o.Bound != nil && o.Status != engine.Unsatisfiable {
		_, _ = fmt.Fprintln(out, boundField+o.Bound.String())
	}
	if o.Core != nil {
		_, _ = fmt.Fprintln(out, "sufficient_assumptions_for_infeasibility:", listText(r.instance.file.Core(o.Core)))
	}
	if r.opts.Statistics {
		_, _ = fmt.Fprintf(out, "num_conflicts: %d\nnum_branches: %d\nnum_integer_propagations: %d\nnum_restarts: %d\nwall_time: %.3f\n",
			o.Stats.Failures, o.Stats.Nodes, o.Stats.Propagations, o.Stats.Restarts, o.Elapsed.Seconds())
	}
	r.printer.End(o.Status, nil)
}

// cpsatPrinter makes the first solution the response's own, and any others its additional ones.
type cpsatPrinter struct {
	out                              *bufio.Writer
	lists, hasSolution, hasObjective bool
}

func (p *cpsatPrinter) Solution(s Printed, _ bool) {
	if p.hasSolution {
		p.lists = true
		p.additional(s.Text)
		return
	}
	_, cost, hasObjective := strings.Cut(s.Text, costComment)
	p.hasSolution, p.hasObjective = true, hasObjective
	_, _ = fmt.Fprintln(p.out, solutionField+s.Text)
	if hasObjective {
		_, _ = fmt.Fprintln(p.out, objectiveField+cost)
	}
}

func (p *cpsatPrinter) additional(printed string) {
	_, _ = fmt.Fprintln(p.out, additionalField+strings.Replace(printed, "]", "] }", 1))
}

func (p *cpsatPrinter) End(status engine.Status, _ []string) {
	word := message.Feasible
	switch {
	case status == engine.Unknown:
		word = message.Unknown
	case status == engine.Unsatisfiable:
		word = message.Infeasible
	case status == engine.Exhausted:
		word = message.Optimal
		_, _ = fmt.Fprintln(p.out, exhaustedLine)
	case status == engine.Optimal, !p.hasObjective && !p.lists:
		word = message.Optimal
	}
	_, _ = fmt.Fprintln(p.out, statusField+word.String())
}

type cpsatProtocol struct{}

func (cpsatProtocol) PrintUnloaded(out *bufio.Writer, _ Outcome, cause error) {
	if cause == nil {
		(&cpsatPrinter{out: out}).End(engine.Unknown, nil)
	}
}

func (p cpsatProtocol) PrintCaveat(out *bufio.Writer, caveat string) { p.PrintComment(out, caveat) }

func (cpsatProtocol) PrintComment(out *bufio.Writer, text string) {
	_, _ = fmt.Fprintln(out, "#", text)
}

func (cpsatProtocol) Reprinter(out *bufio.Writer) Reprinter { return &cpsatPrinter{out: out} }

func (cpsatProtocol) Transcribe(output string) (t Transcript) {
	for line := range strings.Lines(output) {
		line, isWhole := strings.CutSuffix(line, "\n")
		line = strings.TrimSpace(line)
		switch text, isSolution := cutSolution(line); {
		case isSolution && isWhole:
			t.Solutions = append(t.Solutions, Printed{Text: text, Cost: rankOf(text)})
		case line == exhaustedLine, line == statusField+message.Infeasible.String():
			t.Complete = true
		case line == statusField+message.Optimal.String():
			t.Complete = t.Complete || len(t.Solutions) > 0 && t.Solutions[0].Cost != nil
		}
	}
	return t
}

func cutSolution(line string) (printed string, isSolution bool) {
	if rest, isAdditional := strings.CutPrefix(line, additionalField); isAdditional {
		return strings.Replace(rest, "] }", "]", 1), true
	}
	return strings.CutPrefix(line, solutionField)
}

// rankOf returns the objective of a printed solution, or for a float an integer that is in the same order.
func rankOf(printed string) []int64 {
	_, cost, _ := strings.Cut(printed, costComment)
	if whole, err := strconv.ParseInt(cost, 10, 64); err == nil {
		return []int64{whole}
	}
	number, err := strconv.ParseFloat(cost, 64)
	if err != nil {
		return nil
	}
	return []int64{int64(math.Copysign(1, number)) * int64(math.Float64bits(math.Abs(number)))}
}

func (cpsatProtocol) RoleOf(line string) LineRole {
	line = strings.TrimSpace(line)
	switch status, isStatus := strings.CutPrefix(line, statusField); {
	case strings.HasPrefix(line, solutionField):
		return SolutionLine
	case isStatus && status == message.Infeasible.String():
		return Refutation
	case isStatus && status != message.Feasible.String() && status != message.Optimal.String():
		return Surrender
	case isStatus, strings.HasPrefix(line, objectiveField), strings.HasPrefix(line, boundField):
		return Harmless
	}
	return Untrusted
}
