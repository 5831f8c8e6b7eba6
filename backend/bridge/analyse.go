package bridge

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/croque-solver/croque/backend/explain"
	"github.com/croque-solver/croque/backend/internal/cpsat"
	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/probe"
	"github.com/croque-solver/croque/engine/model"
)

// read loads the whole model even if ctx ends, since a probe has to give it back.
func (j *job) read(ctx context.Context, opts cpsat.Options) (*cpsat.Instance, error) {
	opts.Warn = j.warn
	inst, err := cpsat.Read(context.WithoutCancel(ctx), j.data, opts)
	if err != nil {
		return nil, invalidModel{err}
	}
	return inst, nil
}

func (j *job) probe(ctx context.Context) (event, error) {
	// The program may go on to solve under other assumptions, unless it only wants the optimum under these.
	inst, err := j.read(ctx, cpsat.Options{WithoutAssumptions: !j.KeepOptimum})
	if err != nil {
		return event{}, err
	}
	opts := probe.Options{Engine: j.options(), KeepOptimum: j.KeepOptimum, Cutoff: j.Cutoff}
	for _, x := range slices.Sorted(maps.Keys(j.Hint)) {
		if x < 0 || int(x) >= len(inst.File().Variables) {
			return event{}, invalidModel{fmt.Errorf("the hint has variable #%d, which the model lacks", x)}
		}
		opts.Engine.Hint = append(opts.Engine.Hint, model.Hint{Var: x, Value: j.Hint[x]})
	}
	probed, err := probe.Tighten(ctx, format.OfCPSAT(inst), opts)
	if errors.Is(err, errors.ErrUnsupported) {
		return event{}, invalidModel{err}
	} else if err != nil {
		return event{}, err
	}
	if j.Hint != nil {
		j.warn(probed.Report().HintNote)
	}
	probed.FitToFile()
	var written bytes.Buffer
	var file message.Model
	if err := probed.WriteInstance(&written); err != nil {
		return event{}, err
	} else if err := message.Unmarshal(written.Bytes(), &file); err != nil {
		return event{}, err
	}
	text, err := message.MarshalText(&file)
	return event{Model: new(string(text))}, err
}

func (j *job) explain(ctx context.Context) (event, error) {
	inst, err := j.read(ctx, cpsat.Options{Trace: true})
	if err != nil {
		return event{}, err
	}
	question := explain.Question{Fix: j.Fix, Engine: j.options()}
	found, err := explain.Instance(ctx, format.OfCPSAT(inst), "", question)
	if isStop(ctx, err) {
		found = question.Unanswered()
	} else if err != nil {
		return event{}, err
	}
	c := &conflict{Status: found.Status, Minimal: found.Minimal, Confirmed: !found.Unconfirmed}
	for _, s := range found.Constraints {
		culprit, first := blame{Name: s.Name, Text: s.Text}, s.Constraints[0]
		if source := inst.Source(first); source != cpsat.NoSource {
			culprit.Constraint = &source
		} else if slices.Contains(inst.Assumptions(), first) {
			culprit.Assumption = &inst.Core([]int{first})[0]
		}
		c.Culprits = append(c.Culprits, culprit)
	}
	return event{Conflict: c}, nil
}
