package format

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	json "github.com/go-json-experiment/json/v1"

	"github.com/croque-solver/croque/backend/internal/dimacs"
	"github.com/croque-solver/croque/backend/internal/minizinc"
	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/competition"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// DIMACS is DIMACS CNF.
var DIMACS = &Format{
	Extension: ".cnf", Protocol: dimacsProtocol{}, NextSolver: CommandLine, load: loadDIMACS,
	recognises: func(head []byte) bool {
		return head[0] == 'c' && !bytes.HasPrefix(head, []byte("constraint")) ||
			head[0] == 'p' && len(head) > 1 && (head[1] == ' ' || head[1] == '\t')
	},
}

type dimacsInstance struct {
	builtProblem
	formula *problem.SAT
}

func loadDIMACS(ctx context.Context, in *Input, opts LoadOptions) (Instance, error) {
	formula, err := dimacs.Read(ctx, in)
	if err != nil {
		return nil, inFile(in.Name, err)
	}
	built, err := build(in.Format, formula, opts.MaxVariables)
	if err != nil {
		return nil, inFile(in.Name, err)
	}
	return &dimacsInstance{built, formula}, nil
}

// WriteTightened adds a unit clause for each value that is gone.
func (d *dimacsInstance) WriteTightened(w io.Writer, domains []model.Set) error {
	tightened := problem.SAT{Declared: d.formula.Declared, Clauses: slices.Clip(d.formula.Clauses)}
	if domains == nil {
		tightened.Clauses = append(tightened.Clauses, nil)
	}
	for x, domain := range domains {
		if !domain.Contains(0) {
			tightened.Clauses = append(tightened.Clauses, []problem.Literal{problem.Literal(x + 1)})
		}
		if !domain.Contains(1) {
			tightened.Clauses = append(tightened.Clauses, []problem.Literal{-problem.Literal(x + 1)})
		}
	}
	return dimacs.Write(w, &tightened)
}

func (d *dimacsInstance) WriteReduced(w io.Writer, reduced engine.Reduced) error {
	return d.WriteTightened(w, reduced.Domains)
}

func (d *dimacsInstance) Statements(file string, _ *minizinc.Compiled) (statements []Statement) {
	for i, clause := range d.formula.Clauses {
		text := strings.TrimSpace(strings.Trim(fmt.Sprint(clause), "[]") + " 0")
		statements = append(statements, Statement{Name: fmt.Sprint("clause ", i+1), File: file, Text: text, Item: i, Constraints: []int{i}})
	}
	return statements
}

func (d *dimacsInstance) SolutionText(values model.Assignment) string {
	return string(competition.AppendLiterals(nil, problem.TrueLiterals(values)))
}

// ReadClaim reads the last list of literals on "v" lines, or a bare one. Some
// solvers leave out the variables that do not matter, so only a clause with no
// true literal makes it invalid.
func (d *dimacsInstance) ReadClaim(output string) (Claim, error) {
	var values, last map[model.Var]model.Value
	var misfits []error
	for line := range strings.Lines(output) {
		if kind, text := competition.ParseLine(line); kind == competition.ValuesLine {
			line = text
		}
		words := strings.Fields(line)
		if len(words) == 0 || !strings.ContainsAny(words[0][:1], "-0123456789") {
			continue
		}
		for _, word := range words {
			if values == nil {
				values = map[model.Var]model.Value{}
			}
			l, err := strconv.ParseInt(word, 10, 32)
			x, truth := model.Var(max(l, -l)-1), model.Value(max(0, min(l, 1)))
			switch earlier, repeated := values[x]; {
			case err != nil || max(l, -l) > int64(d.model.NumVars()):
				misfits = append(misfits, fmt.Errorf("%.20q is not a literal of the formula", word))
			case l == 0:
				values, last = nil, values
			case repeated && earlier != truth:
				misfits = append(misfits, Invalid("variable %d is both true and false", x+1))
			default:
				values[x] = truth
			}
		}
	}
	if last == nil {
		return Claim{}, cmp.Or(append(misfits, errors.New("there is no list of literals that ends in 0"))...)
	}
	for i, clause := range d.formula.Clauses {
		if !slices.ContainsFunc(clause, func(l problem.Literal) bool {
			v, given := last[model.Var(max(l, -l)-1)]
			return given && (v == 1) == (l > 0)
		}) {
			misfits = append(misfits, Invalid("clause %d, %v, has no true literal", i+1, clause))
			break
		}
	}
	return Claim{Values: last, Misfits: misfits}.verdict()
}

func (d *dimacsInstance) Reporter(out *bufio.Writer, opts ReportOptions) Reporter {
	return &dimacsReporter{out: out, printer: newDIMACSPrinter(out), statistics: opts.Statistics}
}

type dimacsReporter struct {
	out        *bufio.Writer
	printer    *dimacsPrinter
	statistics bool
}

func (r *dimacsReporter) Solution(s Solution) {
	r.printer.announce(competition.Satisfiable)
	_, _ = r.out.Write(competition.AppendLiterals(r.out.AvailableBuffer(), problem.TrueLiterals(s.Values)))
}

func (r *dimacsReporter) Finish(o Outcome) {
	if r.statistics {
		counts, _ := json.Marshal(newStatistics(o))
		r.printer.Comment("statistics " + string(counts))
	}
	if r.statistics && o.DecidedBy != "" {
		r.printer.Comment("decided by " + string(o.DecidedBy))
	}
	r.printer.End(o.Status, nil)
}

type dimacsProtocol struct{ competitionProtocol }

func (dimacsProtocol) PrintUnloaded(out *bufio.Writer, _ Outcome, cause error) {
	if cause == nil {
		competition.Printer{Out: out}.Status(competition.Unknown)
	}
}

func (dimacsProtocol) Transcribe(output string) Transcript {
	return transcriptOf(competition.ParseSATRun(output))
}

func (dimacsProtocol) Reprinter(out *bufio.Writer) Reprinter { return newDIMACSPrinter(out) }

type dimacsPrinter struct{ competitionPrinter }

func newDIMACSPrinter(out *bufio.Writer) *dimacsPrinter {
	return &dimacsPrinter{competitionPrinter{Printer: competition.Printer{Out: out}}}
}

func (p *dimacsPrinter) Solution(s Printed, _ bool) {
	p.announce(competition.Satisfiable)
	_, _ = io.WriteString(p.Out, s.Text)
}

func (p *dimacsPrinter) End(status engine.Status, _ []string) {
	p.announceNone(status)
	if status == engine.Exhausted {
		p.ExhaustedSAT()
	}
}
