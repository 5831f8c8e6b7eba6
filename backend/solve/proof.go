package solve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/croque-solver/croque/backend/input"
	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/wholefile"
	"github.com/croque-solver/croque/backend/limits"
	"github.com/croque-solver/croque/engine"
)

// The files of a certificate.
const (
	formulaFile = "model.opb"
	proofFile   = "proof.pbp"
)

// Under a limit, the solve ends at solveShare of the time, and the search for a proof at
// searchShare. The rest is for writing, which takes up to half as long as that search.
const (
	solveShare  = 0.4
	searchShare = 0.8
)

const uncertified = "not certified: the run ended before it had written a proof"

// prepareProof makes the folder, and removes an earlier proof, which could pass for this run's.
func (o Options) prepareProof(ctx context.Context, in input.Args) error {
	if o.Proof == "" {
		return nil
	}
	if err := os.MkdirAll(o.Proof, 0o777); err != nil {
		return fmt.Errorf("the folder for the proof: %w", err)
	}
	for _, name := range []string{formulaFile, proofFile} {
		path := filepath.Join(o.Proof, name)
		if path == filepath.Clean(o.Plot) || path == filepath.Clean(o.Checkpoint) {
			return fmt.Errorf("%s is a file of the proof: choose another name", path)
		}
		if err := in.CheckOutput(ctx, path, o.Witness, o.Hint, o.Checkpoint, o.Plot); err != nil {
			return err
		}
	}
	if err := os.Remove(filepath.Join(o.Proof, proofFile)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// searchAndCertify is [Job.Search], followed by the second pass if a proof is wanted.
func (j *Job) searchAndCertify(ctx context.Context, inst format.Instance, plan Plan, opts Options, reporter Reporter) (engine.Status, error) {
	if opts.Proof == "" {
		return j.Search(ctx, plan, reporter)
	}
	encoding, err := encode(ctx, inst, plan)
	if err == nil {
		err = writeUntil(ctx, filepath.Join(opts.Proof, formulaFile), encoding.WriteOPB)
	}
	if err != nil {
		return engine.Unknown, err
	}
	solving, endSolve := opts.share(ctx, solveShare)
	defer endSolve()
	searching, endSearch := opts.share(ctx, searchShare)
	defer endSearch()
	status, err := j.Search(solving, plan, reporter)
	if err != nil || ctx.Err() != nil {
		return status, err
	}
	var solved engine.Result
	j.update(func() { solved = j.outcome.InEngine })
	certificate, err := encoding.Certify(searching, solved, plan.engine)
	if errors.Is(err, engine.ErrUncertified) {
		return status, nil
	} else if certificate == nil {
		return status, err
	}
	if !j.update(func() { j.adopt(inst, certificate.Result, reporter) }) || err != nil {
		return status, err
	}
	if err := writeUntil(ctx, filepath.Join(opts.Proof, proofFile), certificate.WriteProof); err != nil {
		return status, err
	}
	j.update(func() { j.outcome.Certificate, status = describe(inst, certificate), j.outcome.Status })
	return status, nil
}

// encode refuses, by name, what a certificate cannot speak of.
func encode(ctx context.Context, inst format.Instance, plan Plan) (*engine.Encoding, error) {
	if inst.Floats() != nil {
		for name := range inst.FloatNames() {
			return nil, fmt.Errorf("cannot be certified: the variable %q is a float", name)
		}
		return nil, errors.New("cannot be certified: it has floats")
	}
	encoding, err := engine.Encode(ctx, inst.Model())
	if variable, isVariable := errors.AsType[*engine.UncertifiableVar](err); isVariable {
		variable.Name = format.Names(inst)(variable.Var)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot be certified: %w", err)
	} else if plan.Lists {
		return nil, errors.New("cannot be certified: a proof is of one solution, and a list is asked for")
	}
	return encoding, nil
}

// share returns a context that ends once a part of the time that is left, or of the CPU time, has gone.
func (o Options) share(ctx context.Context, part float64) (context.Context, context.CancelFunc) {
	within := limits.Limits{CPUTime: time.Duration(part * float64(o.CPULimit))}
	if deadline, hasDeadline := ctx.Deadline(); hasDeadline {
		within.Time = max(time.Duration(part*float64(time.Until(deadline))), 1)
	}
	ctx, stop := context.WithCancelCause(ctx)
	go within.Enforce(ctx, stop)
	return ctx, func() { stop(nil) }
}

// adopt takes into the answer whatever the second pass has found that the solve had not.
func (j *Job) adopt(s format.Subject, proved engine.Result, reporter Reporter) {
	o, solved := &j.outcome, j.outcome.InEngine
	if proved.Best != nil && (solved.Best == nil || solved.Best.Objective != proved.Best.Objective) {
		o.Status, o.Best = proved.Status, format.SolutionOf(s, proved.Best)
		reporter.Solution(*o.Best)
	}
	if proved.Status == engine.Optimal || proved.Status == engine.Unsatisfiable {
		o.Status, o.Bound, o.EarlyEnd, o.OutOfMemory = proved.Status, format.BoundOf(s, proved), "", false
	}
}

func describe(s format.Subject, c *engine.Certificate) string {
	what := map[engine.Status]string{engine.Optimal: "optimal", engine.Unsatisfiable: "unsatisfiable", engine.Satisfiable: "satisfiable"}[c.Result.Status]
	if c.Result.HasBound && c.Result.Status != engine.Optimal {
		what = "only that no solution is better than " + format.BoundOf(s, c.Result).String()
	}
	return fmt.Sprintf("certified %s; veripb should print: %s", what, c.Verdict)
}

// writeUntil writes a whole file, or none if ctx ends first.
func writeUntil(ctx context.Context, path string, write func(io.Writer) error) error {
	return wholefile.Write(path, func(w io.Writer) error { return write(stoppable{ctx, w}) })
}

type stoppable struct {
	ctx context.Context
	io.Writer
}

func (w stoppable) Write(text []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(text)
}
