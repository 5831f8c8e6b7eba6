package dimacs

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/croque-solver/croque/backend/internal/problem"
)

// Write writes a formula, one clause a line.
func Write(w io.Writer, formula *problem.SAT) error {
	out := bufio.NewWriter(w)
	_, _ = fmt.Fprintf(out, "p cnf %d %d\n", formula.Variables(), len(formula.Clauses))
	for _, clause := range formula.Clauses {
		line := out.AvailableBuffer()
		for _, l := range clause {
			line = append(strconv.AppendInt(line, int64(l), 10), ' ')
		}
		_, _ = out.Write(append(line, "0\n"...))
	}
	return out.Flush()
}

// The lines that state a verdict. The competition has none for the end of an
// enumeration, so that one is a comment.
const (
	Satisfiable   = "s SATISFIABLE\n"
	Unsatisfiable = "s UNSATISFIABLE\n"
	Unknown       = "s UNKNOWN\n"
	Exhausted     = "c all solutions were found\n"
)

// valueLineWidth starts a new line early enough to stay within 80 columns.
const valueLineWidth = 68

// AppendValues appends the "v" lines of a solution, which end in 0.
func AppendValues(text []byte, solution []problem.Literal) []byte {
	lineStart := len(text)
	text = append(text, 'v')
	for _, l := range solution {
		text = strconv.AppendInt(append(text, ' '), int64(l), 10)
		if len(text)-lineStart > valueLineWidth {
			lineStart = len(text) + 1
			text = append(text, "\nv"...)
		}
	}
	return append(text, " 0\n"...)
}
