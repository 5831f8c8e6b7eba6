// Croque solves and tightens constraint problems written in FlatZinc, XCSP3,
// DIMACS CNF or JSON. This package holds its flags and exit codes; the packages
// under backend do the work.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"time"

	"github.com/alecthomas/kong"

	"github.com/croque-solver/croque/backend/limits"
	"github.com/croque-solver/croque/engine"
)

// version is what --version prints and what the MiniZinc configuration states.
const version = "0.2.0"

// The exit codes.
const (
	exitAnswer   = 0 // any answer, "unsatisfiable" and a time-out included
	exitBadInput = 1
	exitBadUsage = 2
	exitInternal = 3
)

// commandLine lists the commands. Each has a Run method, which may take a
// context that ends on a signal to stop.
type commandLine struct {
	Version kong.VersionFlag `help:"Print the version."`

	Solve     solveCommand     `cmd:"" default:"withargs" help:"Solve an instance. This is the default command."`
	Probe     probeCommand     `cmd:"" help:"Tighten the domains of an instance without search, for any solver."`
	Explain   explainCommand   `cmd:"" help:"Say which constraints leave a model without a solution."`
	Install   installCommand   `cmd:"" help:"Make Croque known to MiniZinc."`
	Uninstall uninstallCommand `cmd:"" help:"Remove what install wrote."`
	Check     checkCommand     `cmd:"" help:"Verify any solver's answer to an instance."`
	Serve     serveCommand     `cmd:"" help:"Run the HTTP service."`
	Analyze   analyzeCommand   `cmd:"" help:"Describe an instance: size, structure, vulnerable values and expected difficulty."`
	Landscape landscapeCommand `cmd:"" help:"Show how the conflicts of short random walks fall."`
	Split     splitCommand     `cmd:"" help:"Cut an instance into parts, and write a job array that solves them."`
	Merge     mergeCommand     `cmd:"" help:"Make one answer of the parts' outputs."`

	ServeWorker workerCommand `cmd:"" hidden:""`
	Bridge      bridgeCommand `cmd:"" hidden:""`
}

// usageError is a mistake on the command line that only a command can see.
type usageError struct{ error }

func main() {
	// The runtime would end a fatal error, such as memory that the system refuses, with the code of bad usage. Now it aborts.
	debug.SetTraceback("crash")
	limits.SaveAddressSpace()
	deferFirstCollection()
	os.Exit(run(os.Args[1:]))
}

func run(args []string) (code int) {
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(os.Stderr, "croque: %v: %v\n%s", engine.ErrInternal, cause, debug.Stack())
			code = exitInternal
		}
	}()
	ctx, release := signal.NotifyContext(context.Background(), stopSignals...)
	defer release()
	// Should the orderly stop be stuck on output that nobody reads, a second signal kills.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, func() { signal.Reset(stopSignals...) }) })
	reportClosedPipes()

	parser := newParser()
	if len(args) == 0 {
		return helpForNothing(parser)
	}
	args = withHelpCommand(args)
	if err := mistypedCommand(parser, args[0]); err != nil {
		return exitCode(usageError{err})
	}
	command, err := parser.Parse(withFilesLast(parser.Model, args))
	if err != nil {
		return exitCode(usageError{err})
	}
	// The service has limits of its own, which end one request and not all.
	if !strings.HasPrefix(command.Command(), "serve") {
		ctx, release = limits.WithSystem(ctx)
		defer release()
	}
	command.BindTo(ctx, (*context.Context)(nil))
	err = command.Run()
	if cause := context.Cause(ctx); err != nil && cause != nil {
		err = fmt.Errorf("%w (%w)", err, cause)
	}
	return exitCode(err)
}

func newParser() *kong.Kong {
	return kong.Must(&commandLine{},
		kong.Name("croque"),
		kong.Description("A constraint solver for MiniZinc, FlatZinc, XCSP3, CP-SAT's models, DIMACS CNF and JSON."),
		kong.Vars{"version": "croque " + version},
		choiceVars(),
		kong.WithHyphenPrefixedParameters(true))
}

// exitCode reports err, if it needs reporting, and returns its exit code.
func exitCode(err error) int {
	if err == nil || isClosedPipe(err) {
		return exitAnswer
	}
	fmt.Fprintln(os.Stderr, "croque:", err)
	switch {
	case errors.Is(err, engine.ErrInternal):
		return exitInternal
	case errors.As(err, new(usageError)):
		fmt.Fprintln(os.Stderr, `Run "croque --help" for usage.`)
		return exitBadUsage
	}
	return exitBadInput
}
