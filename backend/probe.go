package backend

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// ProbeOptions says how long [Probe] works and what it writes.
type ProbeOptions struct {
	Engine engine.Options
	// TimeLimit, if positive, ends the deduction so long after the start. The
	// file is always read whole, since it has to be written back.
	TimeLimit time.Duration
	// Output, if set, is the file that takes the tightened instance. Otherwise it
	// goes to Stdout, unless JSON or Why puts a report there.
	Output string
	// JSON prints the domains and the removals.
	JSON bool
	// Why, if set, is a value to explain, as in "x=3".
	Why string
	// Stderr takes the summary, and the progress line if it is a terminal.
	Stdout, Stderr io.Writer
}

// Probe tightens the domains of the instance at path, or on standard input for
// "-", by deduction alone. Once the file is read, the end of ctx is no error:
// what is proved by then is written.
func Probe(ctx context.Context, path string, opts ProbeOptions) error {
	progress := startProgress(opts.Stderr, "reading "+printable(path))
	writes := opts.Output != "" || !opts.JSON && opts.Why == ""
	p, err := probeFile(ctx, path, opts, writes, progress.set)
	progress.stop()
	if err != nil {
		return err
	}
	writeInstance := func(w io.Writer) error { return p.instance.writeTightened(w, p.portableDomains()) }
	if opts.Output != "" && opts.Output != "-" {
		if err := writeWhole(opts.Output, writeInstance); err != nil {
			return err
		}
		writes = false
	}
	out := bufio.NewWriter(opts.Stdout)
	switch {
	case writes:
		err = writeInstance(out)
	case opts.JSON:
		err = writeJSON(out, p.report())
	case p.why != nil:
		p.why.write(out)
	}
	if err = cmp.Or(err, out.Flush()); err != nil {
		return fmt.Errorf("writing the answer: %w", err)
	}
	p.summarize(opts.Stderr)
	return nil
}

// probed is an instance with what probing proved of it.
type probed struct {
	instance instance
	engine.Tightened
	elapsed time.Duration
	why     *explanation
}

func probeFile(ctx context.Context, path string, opts ProbeOptions, rewrite bool, progress func(string)) (*probed, error) {
	start := time.Now()
	inst, err := loadFile(ctx, path, loadOptions{rewrite: rewrite, relax: true})
	if err != nil {
		return nil, err
	}
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, start.Add(opts.TimeLimit))
		defer cancel()
	}
	var why *explanation
	if opts.Why != "" {
		progress("explaining " + printable(opts.Why))
		if why, err = explain(ctx, inst, opts.Engine, opts.Why); err != nil {
			return nil, err
		}
	}
	progress(fmt.Sprintf("probing %d variables", inst.model().NumVars()))
	p, err := probeInstance(ctx, inst, opts.Engine)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	p.why = why
	return p, nil
}

// probeInstance tightens an instance that was loaded with [loadOptions.relax].
func probeInstance(ctx context.Context, inst instance, opts engine.Options) (*probed, error) {
	start := time.Now()
	tightened, err := engine.Probe(ctx, inst.model(), opts)
	return &probed{instance: inst, Tightened: tightened, elapsed: time.Since(start)}, err
}

// portableLimit is the largest integer that Gecode reads.
const portableLimit = math.MaxInt32 - 1

// portableDomains leaves an open end of a domain open where the proved bound is
// too large for solvers with 32-bit integers, which would refuse the file.
func (p *probed) portableDomains() []model.Set {
	if p.Refuted {
		return nil
	}
	domains := make([]model.Set, len(p.Domains))
	for x, domain := range p.Domains {
		declared := p.instance.model().Domain(model.Var(x))
		if declared.Min() == -model.Infinity && domain.Min() < -portableLimit {
			domain = model.Union(append(model.Range(-model.Infinity, domain.Min()), domain...)...).Intersect(declared)
		}
		if declared.Max() == model.Infinity && domain.Max() > portableLimit {
			domain = model.Union(append(model.Range(domain.Max(), model.Infinity), domain...)...).Intersect(declared)
		}
		domains[x] = domain
	}
	return domains
}
