package web

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
)

type humaContext = huma.Context

// exchange is a request whose answer may follow other lines.
type exchange struct {
	humaContext
	isStreaming, isCutOff bool
}

// SetStatus does nothing once the first line has taken the status with it.
func (e *exchange) SetStatus(status int) {
	if !e.isStreaming {
		e.humaContext.SetStatus(status)
	}
}

// Stream sends a line of JSON ahead of the answer to the request of a [Job]. The answer, or its
// problem document, is then the last line. A client that does not read holds it up only until the time limit.
func Stream(ctx context.Context, line []byte) {
	e := ctx.Value(exchangeKey{}).(*exchange)
	if e.isCutOff {
		return
	}
	_, w := humago.Unwrap(e.humaContext)
	if !e.isStreaming {
		w.Header().Set("Content-Type", "application/x-ndjson")
		e.isStreaming = true
	}
	const lastLines = time.Second
	deadline, _ := ctx.Deadline()
	control := http.NewResponseController(w)
	_ = control.SetWriteDeadline(deadline.Add(lastLines))
	_, err := w.Write(line)
	e.isCutOff = err != nil || control.Flush() != nil
}
