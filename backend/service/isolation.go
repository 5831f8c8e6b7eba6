package service

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"
	json "github.com/go-json-experiment/json/v1"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/interrupt"
	"github.com/croque-solver/croque/backend/internal/web"
	"github.com/croque-solver/croque/backend/internal/worker"
)

// request is what a worker needs to answer a client.
type request struct {
	Path         string
	Query, Body  []byte
	MaxVariables int
	JobMemory    int64
}

// reply has one of a worker's three outcomes.
type reply struct {
	Answer []byte
	// Refusal is a problem document.
	Refusal []byte
	Fault   string
}

// job answers a request, inside a worker.
type job struct {
	maxVariables int
	memory       int64
	// tell sends a line of JSON to the client, ahead of the answer.
	tell func(line []byte)
}

// route joins the two halves of a route: one in the server, the other in a worker.
type route struct {
	path     string
	register func(s *service, server *web.Server)
	answer   func(ctx context.Context, r request, tell func([]byte)) (any, error)
}

func newRoute[Q web.AnyQuery, Answer any](
	document func(huma.Registry) bodyForms, op huma.Operation, answer func(job, context.Context, Q, []byte) (*Answer, error),
) route {
	return route{
		path: op.Path,
		register: func(s *service, server *web.Server) {
			op.RequestBody = &huma.RequestBody{Required: true, Content: document(server.Schemas())}
			web.Post(server, op, func(ctx context.Context, query Q, body []byte) (*encoded[Answer], error) {
				text, err := s.delegate(ctx, op.Path, query, body)
				return &encoded[Answer]{text}, err
			})
		},
		answer: func(ctx context.Context, r request, tell func([]byte)) (any, error) {
			var query Q
			if err := json.Unmarshal(r.Query, &query); err != nil {
				return nil, err
			}
			return answer(job{r.MaxVariables, r.JobMemory, tell}, ctx, query, r.Body)
		},
	}
}

// encoded is an Answer that a worker has already written as JSON.
type encoded[Answer any] struct{ json.RawMessage }

func (encoded[Answer]) Schema(schemas huma.Registry) *huma.Schema {
	return schemas.Schema(reflect.TypeFor[Answer](), true, "")
}

// delegate has a worker answer a request.
func (s *service) delegate(ctx context.Context, path string, query any, body []byte) (json.RawMessage, error) {
	parameters, err := json.Marshal(query)
	if err != nil {
		return nil, err
	}
	output, err := s.workers.Run(ctx, encode(request{path, parameters, body, s.MaxVariables, s.JobMemory}), func(line []byte) { web.Stream(ctx, line) })
	switch {
	case errors.Is(err, worker.ErrOverCap):
		return nil, outOfMemory(s.JobMemory)
	case errors.Is(err, worker.ErrOverTotal):
		return nil, web.ComeBack(fmt.Sprintf("the running requests reached the limit of %d MiB of memory, and this one had the most", s.MaxMemory>>20))
	case ctx.Err() != nil && errors.Is(err, ctx.Err()):
		return nil, refusal(err)
	case err != nil:
		return nil, err
	}
	var r reply
	if err := gob.NewDecoder(bytes.NewReader(output)).Decode(&r); err != nil {
		return nil, err
	}
	switch {
	case r.Fault != "":
		return nil, errors.New(r.Fault)
	case r.Refusal != nil:
		refused := new(huma.ErrorModel)
		return nil, cmp.Or[error](json.Unmarshal(r.Refusal, refused), refused)
	}
	return r.Answer, nil
}

func outOfMemory(limit int64) error {
	return web.Refuse(http.StatusUnprocessableEntity, "body", fmt.Sprintf("this needs more memory than the limit of %d MiB for one request", limit>>20))
}

// encode cannot fail on a request or a reply.
func encode(message any) []byte {
	var packed bytes.Buffer
	_ = gob.NewEncoder(&packed).Encode(message)
	return packed.Bytes()
}

// answerGrace is how long a job has for its answer once its time is up. It is
// more than a solve gives the engine, and less than the pool gives a worker.
const answerGrace = time.Second

// Work makes this process one of the workers that [Serve] starts, with in and out
// as its standard input and output.
func Work(in io.Reader, out io.Writer) error {
	all := routes()
	return worker.Work(in, out, func(ctx context.Context, input []byte, tell func([]byte)) []byte {
		answer, err := interrupt.Await(ctx, answerGrace, func() (any, error) {
			var r request
			if err := gob.NewDecoder(bytes.NewReader(input)).Decode(&r); err != nil {
				return nil, err
			}
			return all[slices.IndexFunc(all, func(known route) bool { return known.path == r.Path })].answer(ctx, r, tell)
		})
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			err = refusal(err)
		}
		return encode(newReply(answer, err))
	})
}

func newReply(answer any, err error) reply {
	var text bytes.Buffer
	if refused, isRefusal := errors.AsType[*huma.ErrorModel](err); isRefusal {
		_ = format.WriteJSON(&text, refused)
		return reply{Refusal: text.Bytes()}
	}
	if err == nil {
		err = format.WriteJSON(&text, answer)
	}
	if err != nil {
		return reply{Fault: err.Error()}
	}
	return reply{Answer: text.Bytes()}
}
