package service

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/backend/internal/web"
	"github.com/croque-solver/croque/backend/solve"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// An answer lists at most maxListedSolutions solutions, and stops once they
	// hold maxListedValues values.
	maxListedSolutions = 10_000
	maxListedValues    = 2_000_000
)

// solveQuery holds the query parameters of the routes that solve.
type solveQuery struct {
	web.Query
	Solutions     int64  `query:"solutions" minimum:"0" maximum:"10000" doc:"How many solutions to list, of a satisfaction problem, a Pareto front or all_optimal; 0 means all."`
	AllOptimal    bool   `query:"all_optimal" doc:"Prove the optimum, and then list the solutions that reach it."`
	Deterministic bool   `query:"deterministic" doc:"Give the same answer, byte for byte, for the same seed, unless the time or the memory runs out."`
	Gap           string `query:"gap" doc:"Stop once the bound is this near the objective: a whole number, or a percentage such as 2.5% (2.5%25 in a URL)."`

	Hint         string  `query:"hint" doc:"A solution to start from, as a solver prints it or as this service answers it. It may be partial, or no longer fit."`
	Stall        int64   `query:"stall_ms" minimum:"1" maximum:"1000000000" doc:"Stop once there has been no further solution for this long."`
	Target       string  `query:"target" doc:"Stop at a solution whose objective is this number, or better."`
	Improvements int64   `query:"improvements" minimum:"1" doc:"Stop an optimisation at this many solutions, the first included."`
	Work         float64 `query:"work_limit" exclusiveMinimum:"0" doc:"Stop at the same point on any machine. One unit takes about a second."`
	Diverse      int     `query:"diverse" minimum:"1" maximum:"10000" doc:"List this many good solutions that differ as much as they can, the best first."`
	Stream       bool    `query:"stream" doc:"Answer in lines of JSON: one for each solution and each better bound as it is found, and last the usual answer."`
}

// Resolve implements [huma.Resolver], to tell "solutions=0" from no such parameter.
func (q *solveQuery) Resolve(request huma.Context) []error {
	if request.Query("solutions") == "" {
		q.Solutions = solve.Unstated
	}
	return nil
}

// loader makes an instance of a request's body.
type loader func(ctx context.Context, body []byte, opts format.LoadOptions) (format.Subject, error)

// loadBody reads a body in any of the file formats.
func loadBody(ctx context.Context, body []byte, opts format.LoadOptions) (format.Instance, error) {
	in, err := format.FromText("body", body)
	if err != nil {
		return nil, err
	}
	return in.Load(ctx, opts)
}

func loadAnyFile(ctx context.Context, body []byte, opts format.LoadOptions) (format.Subject, error) {
	return loadBody(ctx, body, opts)
}

// loadProblem returns the loader of a builder's JSON. blamed is the field that
// sets the problem's size.
func loadProblem[T any, P interface {
	*T
	problem.Problem
}](blamed string) loader {
	return func(_ context.Context, body []byte, opts format.LoadOptions) (format.Subject, error) {
		built, err := format.ReadProblem(bytes.NewReader(body), P(new(T)), opts.MaxVariables)
		return built, blameSize(blamed, err)
	}
}

func loadCSP(_ context.Context, body []byte, opts format.LoadOptions) (format.Subject, error) {
	built, err := format.ReadCSP(bytes.NewReader(body), opts.MaxVariables)
	return built, blameSize("domains", err)
}

func blameSize(field string, err error) error {
	if errors.Is(err, format.ErrModelTooLarge) {
		return &problem.FieldError{Field: field, Cause: err.Error()}
	}
	return err
}

// loadSAT reads JSON clauses or DIMACS text.
func loadSAT(ctx context.Context, body []byte, opts format.LoadOptions) (format.Subject, error) {
	if detected, _ := format.Detect(body); detected == format.DIMACS {
		return loadBody(ctx, body, opts)
	}
	return loadProblem[problem.SAT]("clauses")(ctx, body, opts)
}

func (j job) engineOptions(query web.Query) engine.Options {
	return engine.Options{Seed: query.Seed, Free: true, MemoryLimit: j.memory}
}

// refusal turns a fault of the request into its problem document.
func refusal(err error) error {
	field, inField := errors.AsType[*problem.FieldError](err)
	parameter, inParameter := errors.AsType[parameterError](err)
	switch {
	case err == nil || errors.Is(err, engine.ErrInternal):
		return err
	case inParameter:
		return web.Refuse(http.StatusUnprocessableEntity, "query."+parameter.name, err.Error())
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

// engineGrace is how long a solve whose time is up waits for the engine's final result.
const engineGrace = 200 * time.Millisecond

// parameterError is a fault of one parameter of the query.
type parameterError struct {
	name string
	error
}

// solving returns the job of a route that solves what load makes of the body.
func solving(load loader) func(job, context.Context, solveQuery, []byte) (*format.Answer, error) {
	return func(j job, ctx context.Context, query solveQuery, body []byte) (*format.Answer, error) {
		// all_optimal always gives a list, even of one solution.
		found := gatherer{answer: format.AnswerBuilder{Lists: query.AllOptimal}}
		if !query.Deterministic {
			found.start = time.Now()
		}
		if query.Stream {
			found.tell = j.tell
		}
		// Even a solve that runs out of time while it reads has an answer: UNKNOWN.
		outcome, err := solve.Await(ctx, engineGrace, func(running *solve.Job) error {
			loaded, err := load(ctx, body, format.LoadOptions{MaxVariables: j.maxVariables, Floats: true})
			if err != nil {
				return err
			}
			plan, err := j.plan(loaded, query)
			if err == nil {
				_, err = running.Search(ctx, plan, &found)
			}
			return err
		})
		switch {
		case err != nil:
			return nil, refusal(err)
		case outcome.OutOfMemory && outcome.Best == nil:
			return nil, outOfMemory(j.memory)
		}
		return found.answer.Answer(outcome), nil
	}
}

func (j job) plan(loaded format.Subject, query solveQuery) (solve.Plan, error) {
	opts := j.engineOptions(query.Query)
	gap, err := format.ParseGap(query.Gap)
	if err == nil {
		gap, err = format.GapInModel(loaded, gap)
	}
	opts.Gap, opts.AllOptimal, opts.Deterministic = gap, query.AllOptimal, query.Deterministic
	if err := cmp.Or(err, opts.Validate(), format.CheckGap(loaded, gap)); err != nil {
		return solve.Plan{}, parameterError{"gap", err}
	}
	if err := query.steer(&opts, loaded); err != nil {
		return solve.Plan{}, err
	}
	plan, err := solve.NewPlan(loaded, opts, query.Solutions)
	if err != nil {
		return plan, err
	}
	plan.TellsBounds = query.Stream
	if asked, _ := loaded.WantedSolutions(); query.Solutions == solve.Unstated && asked > maxListedSolutions {
		return plan, &problem.FieldError{Field: "solutions", Cause: fmt.Sprintf("the limit is %d", maxListedSolutions)}
	}
	return plan, nil
}

// steer adds the hint, the stopping rules and the number of diverse solutions.
func (q solveQuery) steer(opts *engine.Options, loaded format.Subject) error {
	opts.Stop.Stall, opts.Stop.Improvements, opts.Diverse = time.Duration(q.Stall)*time.Millisecond, q.Improvements, q.Diverse
	opts.Stop.Work = q.Work
	target, err := format.ParseTarget(q.Target)
	if err == nil {
		opts.Stop.IsOnTarget, err = format.OnTarget(loaded, target)
	}
	switch {
	case err != nil:
		return parameterError{"target", err}
	case q.Diverse > 0 && q.Solutions != solve.Unstated:
		return parameterError{"diverse", errors.New("diverse says how many solutions to list, and so does solutions: give one of them")}
	case opts.Validate() != nil:
		return parameterError{"all_optimal", opts.Validate()}
	}
	opts.Hint, err = readHint(loaded, q.Hint)
	return err
}

// readHint returns nil for the empty text.
func readHint(loaded format.Subject, text string) ([]model.Hint, error) {
	inst, isFile := loaded.(format.Instance)
	if text == "" {
		return nil, nil
	} else if !isFile {
		return nil, parameterError{"hint", errors.New("only /csp, /solve and /probe take a hint")}
	}
	hint, err := format.ReadHint(inst, text)
	if err == nil && hint.Values == nil {
		err = errors.New(hint.WhyEmpty())
	}
	if err != nil {
		return nil, parameterError{"hint", err}
	}
	return hint.Values, nil
}

// gatherer is the service's [solve.Reporter]: it keeps as many solutions as an answer may list.
type gatherer struct {
	answer format.AnswerBuilder
	room   int
	// tell, unless it is nil, streams the events. They have their time since start, unless that is zero.
	tell  func(line []byte)
	start time.Time
}

func (g *gatherer) Begin(plan solve.Plan) {
	g.answer.Subject, g.answer.Lists, g.room = plan.Subject, g.answer.Lists || plan.Lists, maxListedSolutions
}

func (g *gatherer) Bound(bound format.Cost) { g.stream(format.BoundEvent(bound)) }

func (g *gatherer) stream(event format.Event) {
	if !g.start.IsZero() {
		event.Milliseconds = new(time.Since(g.start).Milliseconds())
	}
	var line bytes.Buffer
	if format.WriteJSON(&line, event) == nil {
		g.tell(line.Bytes())
	}
}

func (g *gatherer) Solution(s format.Solution) bool {
	if g.tell != nil {
		g.stream(format.SolutionEvent(g.answer.Subject, s))
	}
	g.answer.Solution(s)
	if len(g.answer.Solutions) == 1 {
		g.room = min(g.room, 1+maxListedValues/(1+countValues(reflect.ValueOf(g.answer.Solutions[0]))))
	}
	return len(g.answer.Solutions) < g.room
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
