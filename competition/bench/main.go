// Bench runs Croque and whichever peers are installed over a list of instances,
// verifies their answers, and writes a table of points and a cactus plot. It also times each job through each interface.
// docs/benchmarks.md describes its use.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"time"

	"github.com/alecthomas/kong"

	"github.com/croque-solver/croque/backend/child"
)

type options struct {
	List    string         `arg:"" optional:"" type:"existingfile" help:"The instances; by default those under testdata."`
	Root    string         `placeholder:"DIR" help:"The folder that the list's paths start from; by default that of the list."`
	Only    *regexp.Regexp `placeholder:"REGEXP" help:"Run only the instances whose name matches."`
	Time    time.Duration  `default:"10s" help:"The wall-clock limit on each run."`
	Threads int            `default:"1" help:"Threads for each solver that takes them."`
	Croque  string         `default:"croque" help:"The Croque executable."`
	Peers   *regexp.Regexp `placeholder:"REGEXP" help:"Run only the peers whose name matches."`
	Xcsp    []string       `sep:"none" placeholder:"NAME=COMMAND" help:"A further XCSP3 solver; {file}, {time} and {threads} are filled in."`
	Jobs    *regexp.Regexp `placeholder:"REGEXP" help:"Only time the jobs, and of those the rows that match."`
	Sizes   []int          `default:"200,2000,20000" help:"The numbers of tasks at which the jobs are timed."`
	Out     string         `default:"bench-results" placeholder:"DIR" help:"The folder for results.md, cactus.svg and jobs.md."`
}

func main() {
	var opts options
	parser := kong.Parse(&opts, kong.Name("bench"), kong.Description("Compare Croque with its installed peers."))
	ctx, release := signal.NotifyContext(context.Background(), child.StopSignals()...)
	err := benchmark(ctx, opts)
	release()
	parser.FatalIfErrorf(err)
}

// family is the solvers and the checker for one kind of instance.
type family interface {
	// run has each solver answer the instance in turn.
	run(ctx context.Context, inst instance) (contest, error)
}

func benchmark(ctx context.Context, opts options) error {
	instances, err := listInstances(opts)
	if err != nil {
		return err
	}
	if err := checkResultsFolder(opts.Out); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "croque-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	families, err := findFamilies(ctx, opts, scratch)
	if err != nil {
		return err
	}
	if opts.Jobs == nil {
		err = compete(ctx, opts, instances, families)
	}
	if opts.Jobs != nil || opts.List == "" && opts.Only == nil && ctx.Err() == nil {
		err = errors.Join(err, timeJobs(ctx, opts, scratch, families))
	}
	return err
}

func compete(ctx context.Context, opts options, instances []instance, families map[format]family) error {
	var contests []contest
	for _, inst := range instances {
		if families[inst.format()] == nil {
			fmt.Fprintf(os.Stderr, "%s: skipped, since minizinc is not installed\n", inst.name)
			continue
		}
		c, err := families[inst.format()].run(ctx, inst)
		if ctx.Err() != nil {
			break // what was finished is still reported
		} else if err != nil {
			return fmt.Errorf("%s: %w", inst.name, err)
		}
		c.refuteClaims()
		fmt.Fprintln(os.Stderr, c)
		contests = append(contests, c)
	}
	return publish(contests, opts)
}

func findFamilies(ctx context.Context, opts options, scratch string) (map[format]family, error) {
	xcsp, err := findXCSPSolvers(opts, scratch)
	if err != nil {
		return nil, err
	}
	families := map[format]family{xcspFormat: xcsp}
	if isInstalled("minizinc") {
		families[miniZincFormat], err = findMiniZincSolvers(ctx, opts, scratch)
	}
	return families, err
}

const reportName, plotName = "results.md", "cactus.svg"

// checkResultsFolder makes the folder, and refuses it if the results would replace anything but earlier ones. It knows them by their titles.
func checkResultsFolder(dir string) error {
	for name, title := range map[string]string{reportName: cactusTitle, plotName: cactusTitle, jobsName: jobsTitle} {
		path := filepath.Join(dir, name)
		if earlier, _ := os.ReadFile(path); len(earlier) > 0 && !bytes.Contains(earlier, []byte(title)) {
			return fmt.Errorf("%s is no result of an earlier run: move it, or choose another --out", path)
		}
	}
	return os.MkdirAll(dir, 0o755)
}

func publish(contests []contest, opts options) error {
	if len(contests) == 0 {
		return errors.New("no instance was run")
	}
	summary := summaryTable(contests)
	fmt.Print("\n", summary)
	report := fmt.Sprintf("%v a run, %d threads.\n\n%s\n![%s](%s)\n\n%s", opts.Time, opts.Threads, summary, cactusTitle, plotName, detailTable(contests))
	var chart bytes.Buffer
	err := errors.Join(
		cactusPlot(contests, opts.Time).WriteSVG(&chart),
		os.WriteFile(filepath.Join(opts.Out, reportName), []byte(report), 0o644),
		os.WriteFile(filepath.Join(opts.Out, plotName), chart.Bytes(), 0o644))
	if ours := standings(contests)[0]; err == nil && ours.count[wrong]+ours.count[failed] > 0 {
		return fmt.Errorf("croque has %d wrong answers and %d errors", ours.count[wrong], ours.count[failed])
	}
	return err
}
