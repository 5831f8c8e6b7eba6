package backend

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"time"

	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/backend/internal/web"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// An answer lists at most maxListedSolutions solutions, and stops once they
	// hold maxListedValues values.
	maxListedSolutions = 10_000
	maxListedValues    = 2_000_000
)

// service answers the requests of the routes.
type service struct{ ServeOptions }

// solveQuery holds the query parameters of the routes that solve.
type solveQuery struct {
	web.Query
	Solutions int64 `query:"solutions" minimum:"1" maximum:"10000" doc:"How many solutions of a satisfaction problem to list."`
}

// loader makes an instance of a request's body.
type loader func(ctx context.Context, body []byte, opts loadOptions) (subject, error)

// subject is what a route works on: a file's instance or a builder's problem.
type subject interface {
	namer
	model() *model.Model
}

// loadBody reads a body in any of the file formats.
func loadBody(ctx context.Context, body []byte, opts loadOptions) (instance, error) {
	format, err := detectFormat(body[:min(len(body), detectionSize)])
	if err != nil {
		return nil, err
	}
	in := &input{Reader: bufio.NewReaderSize(bytes.NewReader(body), detectionSize), name: "body", format: format}
	inst, err := in.load(ctx, opts)
	if err != nil {
		return nil, err
	}
	return inst, checkVariables(inst.model().NumVars(), opts.maxVariables)
}

func loadAnyFile(ctx context.Context, body []byte, opts loadOptions) (subject, error) {
	return loadBody(ctx, body, opts)
}

// loadProblem returns the loader of a builder's JSON. blamed is the field that
// sets the problem's size.
func loadProblem[T any, P interface {
	*T
	problem.Problem
}](blamed string) loader {
	return func(_ context.Context, body []byte, opts loadOptions) (subject, error) {
		p := P(new(T))
		built, err := readProblem(bytes.NewReader(body), p, opts.maxVariables)
		if errors.Is(err, errModelTooLarge) {
			err = &problem.FieldError{Field: blamed, Cause: err.Error()}
		}
		if csp, isCSP := any(p).(*problem.CSP); isCSP {
			return &cspInstance{built, csp}, err
		}
		return built, err
	}
}

// loadSAT reads JSON clauses or DIMACS text.
func loadSAT(ctx context.Context, body []byte, opts loadOptions) (subject, error) {
	if format, _ := detectFormat(body); format == formatDIMACS {
		return loadBody(ctx, body, opts)
	}
	return loadProblem[problem.SAT]("clauses")(ctx, body, opts)
}

func (s *service) engineOptions(query web.Query) engine.Options {
	return engine.Options{Seed: query.Seed, Free: true, MemoryLimit: s.MaxMemory}
}

// refusal turns a fault of the request into its problem document.
func refusal(err error) error {
	field, inField := errors.AsType[*problem.FieldError](err)
	switch {
	case err == nil || errors.Is(err, engine.ErrInternal):
		return err
	case inField:
		return web.Refuse(http.StatusUnprocessableEntity, strings.TrimSuffix("body."+field.Field, "."), field.Cause)
	case errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled):
		return web.Refuse(http.StatusUnprocessableEntity, "query.time_ms", "the time ran out before there was an answer")
	}
	status := http.StatusUnprocessableEntity
	if errors.As(err, new(*problem.SyntaxError)) {
		status = http.StatusBadRequest
	}
	return web.Refuse(status, "body", strings.TrimSpace(strings.TrimPrefix(err.Error(), "body:")))
}

// solve returns the job of a route that solves what load makes of the body.
func (s *service) solve(load loader) web.Job[solveQuery, answer] {
	return func(ctx context.Context, query solveQuery, body []byte) (*answer, error) {
		start := time.Now()
		var builder answerBuilder
		var result engine.Result
		loaded, err := load(ctx, body, loadOptions{maxVariables: s.MaxVariables})
		if err == nil {
			result, err = s.search(ctx, loaded, query, &builder)
		}
		// A solve that runs out of time while it reads has an answer too: UNKNOWN.
		if err != nil && !errors.Is(err, ctx.Err()) {
			return nil, refusal(err)
		}
		return builder.answer(outcome{Result: result, elapsed: time.Since(start)}), nil
	}
}

func (s *service) search(ctx context.Context, loaded subject, query solveQuery, builder *answerBuilder) (engine.Result, error) {
	asked := SolveOptions{MaxSolutions: query.Solutions}
	if file, advises := loaded.(adviser); advises {
		file.advise(&asked)
	}
	if asked.MaxSolutions > maxListedSolutions {
		return engine.Result{}, &problem.FieldError{Field: "solutions", Cause: fmt.Sprintf("the limit is %d", maxListedSolutions)}
	}
	m := loaded.model()
	wanted := int(cmp.Or(asked.MaxSolutions, maxListedSolutions))
	builder.names, builder.optimises = loaded, m.Objective().Sense != model.Satisfy
	builder.lists = !builder.optimises && (asked.All || asked.MaxSolutions > 1)

	opts := s.engineOptions(query.Query)
	opts.Enumerate = builder.lists
	return engine.Solve(ctx, m, opts, func(solution engine.Solution) bool {
		if builder.solution(solution); len(builder.solutions) == 1 {
			wanted = min(wanted, 1+maxListedValues/(1+countValues(reflect.ValueOf(builder.solutions[0]))))
		}
		return len(builder.solutions) < wanted
	})
}

// countValues counts the numbers and texts in a solution, whose arrays may repeat
// one variable, or a constant, any number of times.
func countValues(v reflect.Value) (count int) {
	switch v.Kind() {
	case reflect.Interface:
		return countValues(v.Elem())
	case reflect.Map, reflect.Slice:
		for _, item := range v.Seq2() {
			count += countValues(item)
		}
		return count
	default:
		return 1
	}
}
