// Plan does one job on the model of plan.mzn through the Go API, for the benchmark of jobs to time.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/alecthomas/kong"

	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

type arguments struct {
	Job    string `arg:"" enum:"solve,probe,explain,check,analyze,resume,certify"`
	Tasks  int    `arg:""`
	Folder string `arg:"" help:"Where a checkpoint is kept."`
}

func main() {
	var args arguments
	parser := kong.Parse(&args)
	answer, err := args.do(context.Background())
	parser.FatalIfErrorf(err)
	fmt.Println(answer)
}

// plan returns the model, and a solution of it unless it is rushed.
func plan(n int, isRushed bool) (m *model.Model, serial model.Assignment, err error) {
	var b model.Builder
	add := func(domain model.Set, value int) model.Var {
		serial = append(serial, model.Value(value))
		return b.NewVar("", domain)
	}
	difference := func(x, y model.Var, is model.Comparison, rhs int) model.Linear {
		return model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: y}}, Is: is, RHS: model.Value(rhs)}
	}
	times := model.Range(0, model.Value(5*n))
	start, crew, makespan := make([]model.Var, n), make([]model.Var, n), add(times, 5*n)
	for i := range n {
		start[i], crew[i] = add(times, 5*i), add(model.Range(1, 4), 1+i%4)
	}
	for i := range n {
		length := 1 + 2*(i+1)%5
		if i+3 < n {
			b.Require(difference(start[i], start[i+3], model.AtMost, -length))
			b.Require(difference(crew[i], crew[i+1], model.NotEqual, 0))
			b.Require(difference(crew[i], crew[i+3], model.NotEqual, 0))
		}
		if i+2 < n {
			shares := add(model.Range(0, 1), 0).True()
			b.Add(model.Constraint{Relation: difference(crew[i], crew[i+2], model.Equal, 0), Guard: shares, Mode: model.Reified})
			b.Add(model.Constraint{Relation: difference(start[i], start[i+2], model.AtMost, -length), Guard: shares, Mode: model.Implied})
		}
		b.Require(difference(start[i], makespan, model.AtMost, -length))
	}
	if isRushed {
		b.Require(difference(start[n/2+8], start[n/2-1], model.AtMost, 3))
	}
	b.SetObjective(model.Objective{Sense: model.Minimize, Var: makespan})
	m, err = b.Build()
	return m, serial, err
}

func (a arguments) do(ctx context.Context) (answer string, err error) {
	m, serial, err := plan(a.Tasks, a.Job == "explain")
	if err != nil {
		return "", err
	}
	switch a.Job {
	case "probe":
		tightened, err := engine.Probe(ctx, m, engine.Options{})
		if err != nil {
			return "", err
		}
		return fmt.Sprint("earliest end ", tightened.Domains[m.Objective().Var].Min()), nil
	case "explain":
		groups := make([][]int, len(m.Constraints()))
		for i := range groups {
			groups[i] = []int{i}
		}
		diagnosis, err := engine.Explain(ctx, m, engine.Options{}, groups)
		return fmt.Sprint(len(diagnosis.Groups), " constraints"), err
	case "check":
		return "OK", m.Check(serial)
	case "analyze":
		analysis, err := engine.Analyze(ctx, m, engine.AnalyzeOptions{})
		return fmt.Sprint(analysis.Components, " components"), err
	case "resume":
		return resume(ctx, m, filepath.Join(a.Folder, "go.checkpoint"))
	case "certify":
		return certify(ctx, m)
	}
	result, err := engine.Solve(ctx, m, engine.Options{}, nil)
	return statusOf(result), err
}

func statusOf(result engine.Result) string {
	if result.Status == engine.Optimal {
		return "OPTIMAL"
	}
	return "unproved"
}

func resume(ctx context.Context, m *model.Model, path string) (string, error) {
	checkpoint := engine.NewCheckpoint("plan", "")
	if saved, err := os.ReadFile(path); err == nil {
		if err := checkpoint.UnmarshalBinary(saved); err != nil {
			return "", err
		}
	}
	result, solveErr := engine.Solve(ctx, m, engine.Options{Checkpoint: checkpoint}, nil)
	saved, err := checkpoint.MarshalBinary()
	return statusOf(result), errors.Join(solveErr, err, os.WriteFile(path, saved, 0o600))
}

func certify(ctx context.Context, m *model.Model) (string, error) {
	encoding, err := engine.Encode(ctx, m)
	if err != nil {
		return "", err
	}
	result, err := engine.Solve(ctx, m, engine.Options{}, nil)
	if err != nil {
		return "", err
	}
	certificate, err := encoding.Certify(ctx, result, engine.Options{})
	if err != nil {
		return "", err
	}
	return statusOf(certificate.Result), errors.Join(encoding.WriteOPB(io.Discard), certificate.WriteProof(io.Discard))
}
