package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/croque-solver/croque/backend/internal/decode"
)

const (
	// uploadsPerJob, times the largest body, bounds the bytes of all bodies in memory.
	uploadsPerJob = 8
	// jobWait absorbs a burst of short requests without building a queue.
	jobWait = 200 * time.Millisecond
	// defaultTime is the time limit of a request that asks for none.
	defaultTime = 10 * time.Second
)

type semaphore chan struct{}

func (s semaphore) acquire(ctx context.Context, wait time.Duration) bool {
	select {
	case s <- struct{}{}:
		return true
	default:
	}
	select {
	case s <- struct{}{}:
		return true
	case <-time.After(wait):
	case <-ctx.Done():
	}
	return false
}

func (s semaphore) release() { <-s }

// Query holds the query parameters of every job. A route with more embeds it.
type Query struct {
	Milliseconds int64  `query:"time_ms" minimum:"1" doc:"The time limit. The default is 10000, or the server's limit if that is lower."`
	Seed         uint64 `query:"seed" doc:"Starts the random choices."`
}

func (q Query) common() Query { return q }

// AnyQuery is [Query], or a struct that embeds it.
type AnyQuery interface{ common() Query }

// Job answers a request from its query and its body, which is decompressed
// UTF-8. ctx ends at the time limit, when the client hangs up or when the server
// stops. An error that does not come from [Refuse] is the server's own fault.
type Job[Q AnyQuery, Answer any] func(ctx context.Context, query Q, body []byte) (*Answer, error)

type response[Answer any] struct{ Body *Answer }

type exchangeKey struct{}

// Post adds a route. op.RequestBody only documents the body, which the job
// decodes: huma would hold it as a tree, and list every fault of a huge one.
func Post[Q AnyQuery, Answer any](s *Server, op huma.Operation, job Job[Q, Answer]) {
	op.Method, op.OperationID = http.MethodPost, op.Path[1:]
	op.Errors = []int{http.StatusBadRequest, http.StatusRequestEntityTooLarge, http.StatusTooManyRequests}
	if s.config.Token != "" {
		op.Security = []map[string][]string{{bearer: {}}}
		op.Errors = append(op.Errors, http.StatusUnauthorized)
	}
	op.Middlewares = huma.Middlewares{func(request huma.Context, next func(huma.Context)) {
		e := &exchange{humaContext: request}
		next(huma.WithValue(e, exchangeKey{}, e))
	}}
	// Huma reads the body of an operation that has one at registration.
	documented := op.RequestBody
	op.RequestBody = nil
	huma.Register(s.api, op, func(ctx context.Context, query *Q) (*response[Answer], error) {
		limit, err := s.timeLimit((*query).common())
		if err != nil {
			return nil, err
		}
		r, w := humago.Unwrap(ctx.Value(exchangeKey{}).(*exchange).humaContext)
		var answer *Answer
		err = s.admit(w, r, func(body []byte) (err error) {
			ctx, release := context.WithTimeout(ctx, limit)
			defer release()
			answer, err = job(ctx, *query, body)
			return err
		})
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(transferTimeout))
		if err != nil && !errors.As(err, new(huma.StatusError)) {
			s.config.Log.Printf("POST %s: %v", op.Path, err)
			err = huma.Error500InternalServerError(internalErrorDetail)
		}
		return &response[Answer]{answer}, err
	})
	s.api.OpenAPI().Paths[op.Path].Post.RequestBody = documented
}

func (s *Server) timeLimit(query Query) (time.Duration, error) {
	if most := s.config.MaxTime.Milliseconds(); query.Milliseconds > most {
		return 0, Refuse(http.StatusUnprocessableEntity, "query.time_ms", fmt.Sprintf("the limit is %d", most))
	}
	return cmp.Or(time.Duration(query.Milliseconds)*time.Millisecond, min(defaultTime, s.config.MaxTime)), nil
}

// admit runs work on the request's body, if the limits allow it.
func (s *Server) admit(w http.ResponseWriter, r *http.Request, work func(body []byte) error) error {
	if r.ContentLength > s.config.MaxBody {
		return s.tooLarge()
	}
	body := s.uploads.start(http.MaxBytesReader(w, r.Body, s.config.MaxBody), func() {
		_ = http.NewResponseController(w).SetReadDeadline(time.Now())
	})
	defer body.release()
	// Only once the body is read does net/http notice a client that hangs up.
	raw, err := body.readAll()
	if errors.Is(err, errNoRoom) {
		return ComeBack(err.Error())
	}
	if err != nil {
		return s.unreadable(err)
	}
	_ = http.NewResponseController(w).SetReadDeadline(time.Time{})

	if !s.jobs.acquire(r.Context(), jobWait) {
		return s.busy()
	}
	defer s.jobs.release()
	text, err := s.decoded(raw)
	if err != nil {
		return s.unreadable(err)
	}
	return work(text)
}

func (s *Server) decoded(raw []byte) ([]byte, error) {
	text, release, err := decode.Content(bytes.NewReader(raw), s.config.MaxBody, s.config.IsBinary)
	if err != nil {
		return nil, err
	}
	defer release()
	return io.ReadAll(text)
}

func (s *Server) unreadable(cause error) error {
	if errors.Is(cause, decode.ErrTooLarge) || errors.As(cause, new(*http.MaxBytesError)) {
		return s.tooLarge()
	}
	return Refuse(http.StatusBadRequest, "body", cause.Error())
}

func (s *Server) tooLarge() error {
	return Refuse(http.StatusRequestEntityTooLarge, "body",
		fmt.Sprintf("the limit is %d bytes, after decompression", s.config.MaxBody))
}

func (s *Server) busy() error {
	return ComeBack(fmt.Sprintf("the limit of %d solves at once is reached", s.config.MaxJobs))
}
