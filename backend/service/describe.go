package service

import (
	"context"
	"net/http"
	"strings"

	"github.com/croque-solver/croque/backend/describe"
	"github.com/croque-solver/croque/backend/explain"
	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/report"
	"github.com/croque-solver/croque/backend/internal/web"
	"github.com/croque-solver/croque/backend/probe"
	"github.com/croque-solver/croque/engine"
)

type probeQuery struct {
	web.Query
	Keep   string `query:"keep" enum:"all,optimum" doc:"Keep all solutions, which is the default, or just one best solution."`
	Omit   string `query:"omit" doc:"With keep=optimum, the parts to leave out, with commas between: bound, incumbent, cutoff, warm-start, dominance, symmetry, equalities, entailed, learnt."`
	Cutoff string `query:"cutoff" pattern:"^-?[0-9]{1,18}([.][0-9]+)?$" doc:"Keep only the solutions whose objective is at least this good."`
	Hint   string `query:"hint" doc:"A solution, as a solver prints it. Keep only those that are at least as good."`
}

func (j job) probe(ctx context.Context, query probeQuery, body []byte) (*report.ProbeReport, error) {
	keepsOptimum := query.Keep == "optimum"
	var omit []engine.Part
	for _, name := range strings.FieldsFunc(query.Omit, func(r rune) bool { return r == ',' }) {
		if err := engine.Part(name).Validate(); err != nil {
			return nil, web.Refuse(http.StatusUnprocessableEntity, "query.omit", err.Error())
		}
		omit = append(omit, engine.Part(name))
	}
	if len(omit) > 0 && !keepsOptimum {
		return nil, web.Refuse(http.StatusUnprocessableEntity, "query.omit", "this needs keep=optimum")
	}
	opts := probe.Options{Engine: j.engineOptions(query.Query), KeepOptimum: keepsOptimum, Omit: omit}
	if cutoff := new(explain.Threshold); cutoff.UnmarshalText([]byte(query.Cutoff)) == nil {
		opts.Cutoff = cutoff
	}
	how := opts.Loading()
	how.MaxVariables = j.maxVariables
	inst, err := loadBody(ctx, body, how)
	if err != nil {
		return nil, refusal(err)
	}
	if opts.Engine.Hint, err = readHint(inst, query.Hint); err != nil {
		return nil, refusal(err)
	}
	tightened, err := probe.Tighten(ctx, inst, opts)
	if err != nil {
		return nil, refusal(err)
	}
	return tightened.Report(), nil
}

func (j job) analyze(ctx context.Context, query web.Query, body []byte) (*report.AnalysisReport, error) {
	inst, err := loadBody(ctx, body, format.LoadOptions{MaxVariables: j.maxVariables})
	if err != nil {
		return nil, refusal(err)
	}
	described, err := describe.Analysis(ctx, inst, engine.AnalyzeOptions{Seed: query.Seed})
	return described, refusal(err)
}

type landscapeQuery struct {
	web.Query
	Walks int `query:"walks" minimum:"1" maximum:"100" doc:"The number of walks. The default is 5."`
	Steps int `query:"steps" minimum:"1" maximum:"10000" doc:"The length of each walk. The default is 200."`
}

func (j job) landscape(ctx context.Context, query landscapeQuery, body []byte) (*report.LandscapeReport, error) {
	inst, err := loadBody(ctx, body, format.LoadOptions{MaxVariables: j.maxVariables})
	if err != nil {
		return nil, refusal(err)
	}
	described, err := describe.Walks(ctx, inst, engine.LandscapeOptions{Walks: query.Walks, Steps: query.Steps, Seed: query.Seed})
	return described, refusal(err)
}

type explainQuery struct {
	web.Query
	Fix        bool   `query:"fix" doc:"Give the fewest constraints to drop so that there is a solution."`
	BetterThan string `query:"better_than" pattern:"^-?[0-9]{1,18}([.][0-9]+)?$" doc:"Say why no solution has an objective better than this number."`
}

func (j job) explain(ctx context.Context, query explainQuery, body []byte) (*report.ConflictReport, error) {
	question := explain.Question{Fix: query.Fix, Engine: j.engineOptions(query.Query)}
	if threshold := new(explain.Threshold); threshold.UnmarshalText([]byte(query.BetterThan)) == nil {
		question.BetterThan = threshold
	}
	inst, err := loadBody(ctx, body, format.LoadOptions{Trace: true, Floats: true, MaxVariables: j.maxVariables})
	if err != nil {
		return nil, refusal(err)
	}
	conflict, err := explain.Instance(ctx, inst, "", question)
	if err != nil {
		return nil, refusal(err)
	}
	conflict.Tidy()
	return conflict, nil
}
