package backend

import (
	"context"

	"github.com/croque-solver/croque/backend/internal/web"
	"github.com/croque-solver/croque/engine"
)

func (s *service) probe(ctx context.Context, query web.Query, body []byte) (*probeReport, error) {
	inst, err := loadBody(ctx, body, loadOptions{relax: true, maxVariables: s.MaxVariables})
	if err != nil {
		return nil, refusal(err)
	}
	tightened, err := probeInstance(ctx, inst, s.engineOptions(query))
	if err != nil {
		return nil, refusal(err)
	}
	return tightened.report(), nil
}

func (s *service) analyze(ctx context.Context, query web.Query, body []byte) (*analysisReport, error) {
	inst, err := loadBody(ctx, body, loadOptions{maxVariables: s.MaxVariables})
	if err != nil {
		return nil, refusal(err)
	}
	report, err := analyzeInstance(ctx, inst, engine.AnalyzeOptions{Seed: query.Seed})
	return report, refusal(err)
}

type landscapeQuery struct {
	web.Query
	Walks int `query:"walks" minimum:"1" maximum:"100" doc:"The number of walks. The default is 5."`
	Steps int `query:"steps" minimum:"1" maximum:"10000" doc:"The length of each walk. The default is 200."`
}

func (s *service) landscape(ctx context.Context, query landscapeQuery, body []byte) (*landscapeReport, error) {
	inst, err := loadBody(ctx, body, loadOptions{maxVariables: s.MaxVariables})
	if err != nil {
		return nil, refusal(err)
	}
	report, err := landscapeOfInstance(ctx, inst, engine.LandscapeOptions{Walks: query.Walks, Steps: query.Steps, Seed: query.Seed})
	return report, refusal(err)
}
