package backend

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/croque-solver/croque/engine/model"
)

// DescribeOptions says how [Analyze] and [Landscape] print.
type DescribeOptions struct {
	// JSON prints one JSON object instead of a table.
	JSON bool
	// Stdout takes the report. Stderr takes the progress line, if it is a terminal.
	Stdout, Stderr io.Writer
}

// description is a report that can also be a table, with tabs between its cells.
type description interface{ writeTable(out io.Writer) }

// describe loads an instance and prints the report that job makes of it.
func describe[R description](ctx context.Context, path string, output DescribeOptions,
	job func(inst instance, progress func(string)) (R, error),
) error {
	progress := startProgress(output.Stderr, "reading "+printable(path))
	var report R
	inst, err := loadFile(ctx, path, loadOptions{})
	if err == nil {
		report, err = job(inst, progress.set)
	}
	progress.stop()
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("%s: stopped before the report was ready", path)
	} else if err != nil {
		return err
	}
	out := bufio.NewWriter(output.Stdout)
	if output.JSON {
		err = writeJSON(out, report)
	} else {
		table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
		report.writeTable(table)
		err = table.Flush()
	}
	if err = cmp.Or(err, out.Flush()); err != nil {
		return fmt.Errorf("writing the report: %w", err)
	}
	return nil
}

// spell gives a value as the instance's file has it.
func spell(inst instance, x model.Var, v model.Value) any {
	switch inst := inst.(type) {
	case *cspInstance:
		return inst.csp.Value(v)
	case xcspInstance:
		if symbol, symbolic := inst.file.Symbol(x, v); symbolic {
			return symbol
		}
	}
	return v
}

// printable quotes a name that would break a table or command a terminal.
func printable(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return strconv.Quote(name)
	}
	return name
}
