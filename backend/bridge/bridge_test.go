package bridge

import (
	"bufio"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine"
)

// What Python makes of the answers is tested in backend/python.

// caller is the other end of the wire.
type caller struct {
	*testing.T
	requests   *io.PipeWriter
	events     *bufio.Reader
	interrupts chan os.Signal
	served     chan error
}

func newCaller(t *testing.T) caller {
	in, requests := io.Pipe()
	events, out := io.Pipe()
	c := caller{t, requests, bufio.NewReader(events), make(chan os.Signal, 1), make(chan error, 1)}
	go func() { c.served <- Serve(t.Context(), in, out, c.interrupts) }()
	t.Cleanup(func() { _, _ = requests.Close(), events.Close() })
	return c
}

func (c caller) send(r request, file *message.Model) {
	var data []byte
	if file != nil {
		data = message.Marshal(file)
	}
	r.Size = int64(len(data))
	line, err := json.Marshal(r)
	if err == nil {
		_, err = c.requests.Write(slices.Concat(line, []byte("\n"), data))
	}
	if err != nil {
		c.Fatal(err)
	}
}

func (c caller) next() (e event) {
	line, err := c.events.ReadBytes('\n')
	if err := errors.Join(err, json.Unmarshal(line, &e)); err != nil {
		c.Fatal(err)
	}
	return e
}

func digits(n int) *message.Model {
	return &message.Model{Variables: slices.Repeat([]message.Variable{{Domain: []int64{0, 9}}}, n)}
}

func TestAListWaitsForTheCallerAndEndsInEveryWay(t *testing.T) {
	for name, end := range map[string]func(caller){
		"stop":      func(c caller) { c.send(request{Ask: askStop}, nil) },
		"interrupt": func(c caller) { c.interrupts <- os.Interrupt },
		"hang-up":   func(c caller) { _ = c.requests.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			c := newCaller(t)
			c.send(request{Ask: askSolve, Threads: 1, Solve: search{Enumerate: true, TellsSolutions: true}}, digits(20))
			first := c.next().Solution
			c.send(request{Ask: askMore}, nil)
			second := c.next().Solution
			end(c)
			last := c.next().Response
			if slices.Equal(first.Solution, second.Solution) || last.Status != message.Feasible || !slices.Equal(last.Solution, second.Solution) {
				t.Errorf("%+v, %+v, and then %+v", first, second, last)
			}
			_ = c.requests.Close()
			if err := <-c.served; err != nil {
				t.Error(err)
			}
		})
	}
}

func TestALateStopSparesTheNextRequest(t *testing.T) {
	c := newCaller(t)
	for range 2 {
		c.send(request{Ask: askSolve, Threads: 1}, digits(2))
		if r := c.next().Response; r.Status != message.Optimal {
			t.Fatalf("%+v", r)
		}
		c.send(request{Ask: askStop}, nil)
	}
}

func TestARequestOfAnotherReleaseIsRefused(t *testing.T) {
	for _, line := range []string{`{"ask":"solve","novelty":1}`, `{"ask":"dance"}`, "solve"} {
		if err := Serve(t.Context(), strings.NewReader(line+"\n"), io.Discard, nil); !errors.Is(err, errMalformed) {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func TestTheSolverStaysOnlyWhileTheModelGrows(t *testing.T) {
	file, kept := digits(2), keptSolver{}
	row := &message.Linear{Vars: []int32{0}, Coeffs: []int64{1}, Domain: []int64{3, 5}}
	for _, step := range []struct {
		name   string
		change func()
		stays  bool
	}{
		{"the first model", func() {}, false},
		{"a constraint", func() { file.Constraints = append(file.Constraints, message.Constraint{Body: row}) }, true},
		{"a variable", func() { file.Variables = append(file.Variables, message.Variable{Domain: []int64{0, 1}}) }, true},
		{"an assumption", func() { file.Assumptions = []int32{-3} }, true},
		{"an objective", func() { file.Objective = &message.Objective{Vars: row.Vars, Coeffs: row.Coeffs, Domain: []int64{4, 4}} }, true},
		{"the end of its domain", func() { file.Objective = nil }, false},
		{"an edited constraint", func() { row.Domain = []int64{6, 7} }, false},
	} {
		before := kept.solver
		step.change()
		if _, err := kept.update(t.Context(), message.Marshal(file), engine.Options{}, nil); err != nil || (kept.solver == before) != step.stays {
			t.Errorf("%s: %v, and the solver stays: %v", step.name, err, kept.solver == before)
		}
	}
}
