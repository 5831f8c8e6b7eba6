package format

import (
	"bufio"
	"slices"
	"strconv"
	"strings"

	"github.com/croque-solver/croque/engine"
)

// Protocol reads and prints a format's answers where there is no instance at hand.
type Protocol interface {
	// PrintUnloaded prints the answer of a solve that ended without an instance.
	// cause is the loader's error, or nil if the solve was stopped.
	PrintUnloaded(out *bufio.Writer, o Outcome, cause error)
	// PrintCaveat puts one of [Outcome.Caveats] into an answer, before its end.
	PrintCaveat(out *bufio.Writer, caveat string)
	// PrintComment puts a line of text into an answer, before its end.
	PrintComment(out *bufio.Writer, text string)
	// PrintBound puts a better bound on the objective into an answer, as a statistic.
	PrintBound(out *bufio.Writer, bound Cost)
	// Transcribe reads what a run of Croque has printed, which may be cut short anywhere.
	Transcribe(output string) Transcript
	// Reprinter prints one answer from the solutions of several transcripts.
	Reprinter(out *bufio.Writer) Reprinter
	// RoleOf says what a line of another solver's output claims.
	RoleOf(line string) LineRole
}

// ReportOptions says what a [Reporter] prints.
type ReportOptions struct {
	// Enumerate is set if the solve lists solutions: those of a satisfaction problem, the optimal ones, or a Pareto front.
	Enumerate bool
	// Improvements asks for every improvement of an objective.
	Improvements bool
	Statistics   bool
}

// Reporter prints a solve in a format's convention. Calls never overlap.
type Reporter interface {
	// Solution is told of each solution as it is found. It need not print it,
	// since Finish is given the best one.
	Solution(s Solution)
	// Finish is the last call. It must be quick: the process may be about to be killed.
	Finish(o Outcome)
}

// Transcript is what one run printed.
type Transcript struct {
	Solutions []Printed
	// Complete is set if the run claims that there is no other solution, or no better one.
	Complete bool
	// Unbounded is set if it proved that the objective improves without end.
	Unbounded bool
	// Caveats are the lines that say that only a range of some variable was searched.
	Caveats []string
}

// Printed is a solution as the solver printed it.
type Printed struct {
	Text string
	Cost []int64 // one number for each objective, if the output states them
}

// newPrinted leaves out a cost that is not a list of integers.
func newPrinted(text, cost string) Printed {
	p := Printed{Text: text}
	for word := range strings.FieldsSeq(cost) {
		n, err := strconv.ParseInt(word, 10, 64)
		if err != nil {
			return Printed{Text: text}
		}
		p.Cost = append(p.Cost, n)
	}
	return p
}

func rangeCaveatsAmong(lines []string) []string {
	return slices.DeleteFunc(lines, func(line string) bool { return !strings.Contains(line, rangeCaveat) })
}

// Reprinter prints an answer from the text of its solutions.
type Reprinter interface {
	Solution(s Printed, isOptimal bool)
	// End is the last call. caveats is as in [Transcript].
	End(status engine.Status, caveats []string)
}

// LineRole is what a line of a solver's output claims.
type LineRole uint8

// The roles.
const (
	// Untrusted is any other line. It may be part of a solution that a [SolutionEnd] follows.
	Untrusted LineRole = iota
	// SolutionLine has a solution, or part of one.
	SolutionLine
	// SolutionEnd makes a solution of the untrusted lines before it.
	SolutionEnd
	// Refutation claims that there is no solution.
	Refutation
	// Surrender is any other way to end without a solution.
	Surrender
	// Exhaustion claims optimality, or else that every solution is listed.
	Exhaustion
	// Harmless stays true of an instance that has more solutions and the same optimum.
	Harmless
)
