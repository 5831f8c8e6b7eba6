package format

import (
	"bufio"
	"bytes"

	json "github.com/go-json-experiment/json/v1"

	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/engine"
)

// jsonReporter prints what the service would answer, but each solution of a list as it comes.
type jsonReporter struct {
	instance Subject
	lists    bool
	listing  *problem.Listing
	text     bytes.Buffer
}

func (r *jsonReporter) Solution(s Solution) {
	if r.lists {
		r.listing.Add(r.encode(r.instance.Named(s.Values)))
	}
}

func (r *jsonReporter) Finish(o Outcome) {
	_ = r.listing.End(r.encode((&AnswerBuilder{Subject: r.instance, Lists: r.lists}).Answer(o)))
}

func (r *jsonReporter) encode(value any) []byte {
	r.text.Reset()
	_ = WriteJSON(&r.text, value)
	return r.text.Bytes()
}

// jsonProtocol gives an [Answer], for a format with no convention of its own.
type jsonProtocol struct{}

func (jsonProtocol) PrintUnloaded(out *bufio.Writer, o Outcome, cause error) {
	if cause == nil {
		(&jsonReporter{listing: problem.NewListing(out)}).Finish(o)
	}
}

// PrintCaveat prints nothing, since the answer has fields instead.
func (jsonProtocol) PrintCaveat(*bufio.Writer, string) {}

func (jsonProtocol) PrintComment(*bufio.Writer, string) {}

func (jsonProtocol) PrintBound(*bufio.Writer, Cost) {}

// RoleOf trusts nothing, since no other solver gives such answers.
func (jsonProtocol) RoleOf(string) LineRole { return Untrusted }

func (jsonProtocol) Transcribe(output string) (t Transcript) {
	var printed struct {
		Status    string
		Solution  json.RawMessage
		Solutions []json.RawMessage
		Exhausted bool
		Objective json.RawMessage
	}
	if json.Unmarshal([]byte(output), &printed) != nil {
		return t
	}
	isOptimal := printed.Status == statusWords[engine.Optimal]
	if (isOptimal || printed.Status == statusWords[engine.Satisfiable]) && printed.Solutions == nil {
		printed.Solutions = append(printed.Solutions, printed.Solution)
	}
	for _, text := range printed.Solutions {
		t.Solutions = append(t.Solutions, newPrinted(string(text), string(printed.Objective)))
	}
	t.Complete = isOptimal || printed.Exhausted || printed.Status == statusWords[engine.Unsatisfiable]
	return t
}

func (jsonProtocol) Reprinter(out *bufio.Writer) Reprinter {
	return &jsonReprinter{listing: problem.NewListing(out)}
}

type jsonReprinter struct {
	listing *problem.Listing
	// best and objective are those of an optimisation, which lists nothing.
	best      any
	objective *int64
}

func (r *jsonReprinter) Solution(s Printed, _ bool) {
	if len(s.Cost) > 0 {
		r.best, r.objective = json.RawMessage(s.Text), &s.Cost[0]
	} else {
		r.listing.Add([]byte(s.Text))
	}
}

func (r *jsonReprinter) End(status engine.Status, _ []string) {
	text, _ := json.Marshal(struct { // it fails only on other types
		Status    string `json:"status"`
		Solution  any    `json:"solution"`
		Objective *int64 `json:"objective,omitempty"`
		Exhausted bool   `json:"exhausted,omitempty"`
	}{statusWords[status], r.best, r.objective, status == engine.Exhausted})
	_ = r.listing.End(text)
}
