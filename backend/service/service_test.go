package service

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	json "github.com/go-json-experiment/json/v1"
)

// TestMain lets this test binary be the service's worker.
func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == "work" {
		_ = Work(os.Stdin, os.Stdout)
		return
	}
	m.Run()
}

const testSolves = 8

// testService is the service on a free port of loopback.
type testService struct {
	url    string
	client *http.Client
	// stop returns once the service has, with what it logged after its address.
	stop func() string
}

func startService(t *testing.T) *testService { return startServiceFor(t, 2000) }

func startServiceFor(t *testing.T, maxVariables int) *testService {
	t.Helper()
	logReader, logWriter, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		if err := Serve(ctx, Options{
			Addr: "127.0.0.1:0", MaxBody: 1 << 20, MaxVariables: maxVariables, MaxTime: time.Minute, MaxSolves: testSolves, Stderr: logWriter,
			JobMemory: 96 << 20, MaxMemory: 1 << 30, WorkerArgs: []string{"work"},
		}); err != nil {
			_, _ = fmt.Fprintln(logWriter, err)
		}
		_ = logWriter.Close()
	}()
	log := bufio.NewReader(logReader)
	first, _ := log.ReadString('\n')
	s := &testService{client: &http.Client{Transport: &http.Transport{}}}
	if _, err := fmt.Sscanf(first, "croque: listening on %s", &s.url); err != nil {
		t.Fatal(first)
	}
	logged := make(chan []byte, 1)
	go func() {
		rest, _ := io.ReadAll(log)
		logged <- rest
		close(logged)
		_ = logReader.Close()
	}()
	s.stop = func() string {
		s.client.CloseIdleConnections()
		cancel()
		return string(<-logged)
	}
	t.Cleanup(func() { s.stop() })
	return s
}

// send posts body, or gets path if there is none.
func (s *testService) send(ctx context.Context, path, body string) (status int, answer string, err error) {
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request, err := http.NewRequestWithContext(ctx, method, s.url+path, strings.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	response, err := s.client.Do(request)
	if err != nil {
		return 0, "", err
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	return response.StatusCode, string(text), err
}

func gzipBody(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return packed.String()
}

// exchange is a request with the status and a piece of the answer that it must get.
type exchange struct {
	path, body string
	status     int
	want       string
}

var exchanges = []exchange{
	{"/csp", `{"domains": {"a": [1,2], "b": ["red"]}, "ones": [["a",1,"b","red"]]}`, 200, `"status":"SAT","solution":{"a":2,"b":"red"}`},
	{"/csp", `{"domains": {"a": ["<b>"]}, "solutions": 0}`, 200, `"solutions":[{"a":"<b>"}],"exhausted":true`},
	{"/color", `{"adjacency": [[1,2],[2],[]], "n_colors": 2}`, 200, `"status":"UNSAT","solution":null`},
	{"/solve", `var 0.0..9.0: x :: output_var; constraint float_lin_le([2.0], [x], 5.0); solve maximize x;`, 200, `"float_objective":2.5,"float_bound":2.500001`},
	{"/nqueens?solutions=100", `{"n": 8}`, 200, `"statistics":{"solutions":92,`},
	{"/nqueens?solutions=0", `{"n": 6}`, 200, `]],"exhausted":true`},
	{"/csp?solutions=1", `{"domains": {"a": [1,2]}, "solutions": 0}`, 200, `"statistics":{"solutions":1,`},
	{"/nqueens?solutions=3", `{"n": 8}`, 200, `"statistics":{"solutions":3,`},
	{"/sudoku", exampleSudoku, 200, `"solution":[1,2,3,4,3,4,1,2,2,1,4,3,4,3,2,1],"tier":"`},
	{"/sat", exampleSAT, 200, `"solution":[1,2]`},
	{"/sat", "p cnf 2 2\n-1 -2 0\n2 0\n%\n0\n", 200, `"solution":[-1,2]`},
	{"/schedule", `{"tasks": ["a","b"], "slots": 1}`, 200, `"solution":{"a":0,"b":0}`},
	{"/solve", gzipBody(exampleFlatZinc), 200, `"status":"OPTIMAL","solution":{"x":9,"y":2},"objective":9`},
	{"/solve?solutions=9", exampleXCSP3, 200, `{"x[0]":3,"x[1]":1,"x[2]":4}`},
	{"/solve", `<instance format="XCSP3" type="COP"><variables><var id="x"> 0..9 </var><var id="y"> 0..8 </var></variables>
		<objectives><maximize type="lex"> x y </maximize></objectives></instance>`, 200, `"solution":{"x":9,"y":8},"costs":[9,8],"tier"`},
	{"/solve", "var int: x :: output_var; solve maximize x;", 200, `"unbounded":true`},
	{"/solve?all_optimal=true", "var 1..2: x :: output_var; var 1..2: y :: output_var; solve maximize x;", 200, `],"exhausted":true,"objective":2,"bound":2`},
	{"/solve?all_optimal=true&solutions=1", exampleFlatZinc, 200, `"status":"OPTIMAL","solution":{"x":9,"y":2},"solutions":[{"x":9,"y":2}],"objective":9`},
	{"/solve?all_optimal=true&solutions=1", "var 1..1: x :: output_var; solve satisfy;", 200, `"solutions":[{"x":1}]`},
	{"/solve?gap=1000%25", "var 1..9: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) maximize x;", 200, `"objective":`},
	{"/solve?gap=x", exampleFlatZinc, 422, `query.gap`},
	{"/solve", `<instance format="XCSP3" type="COP"><variables><var id="x"> 0 1 </var></variables>
		<objectives><minimize> x </minimize><maximize> x </maximize></objectives></instance>`, 200,
		`"status":"OPTIMAL","solution":{"x":0},"solutions":[{"x":0},{"x":1}],"costs":[0,0],"front":[[0,0],[1,1]]`},
	{"/csp?hint=%7B%22a%22:2,%22b%22:1%7D&improvements=1", pricedCSP, 200, `"objective":5,"early_end":"enough_improvements"`},
	{"/csp?hint=%7B%22a%22:2,%22b%22:1%7D&target=5.5", pricedCSP, 200, `"objective":5,"early_end":"reached_target"`},
	{"/csp?work_limit=1e-9", pricedCSP, 200, `"early_end":"work_done"`},
	{"/csp?target=5", exampleCSP, 422, `query.target`},
	{"/csp?stall_ms=5", exampleCSP, 422, `a stall needs`},
	{"/nqueens?hint=1", exampleQueens, 422, `query.hint`},
	{"/nqueens?diverse=3", `{"n": 4}`, 200, `"early_end":"no_other_solution"`},
	{"/solve?stream=true&hint=x%3D2", "var 1..9: x :: output_var; solve maximize x;", 200, `{"event":"solution","objective":2,`},
	{"/solve?stream=true", exampleFlatZinc, 200, "}\n" + `{"status":"OPTIMAL"`},
	{"/probe", exampleCSP, 200, `"a":[2]`},
	{"/probe?keep=optimum", "var 1..9: x :: output_var; solve maximize x;", 200, `"solution":{"x":9},"settled":true,"objective":9`},
	{"/probe?keep=optimum&omit=incumbent,dominance", "var 1..9: x :: output_var; solve maximize x;", 200, `"status":"UNKNOWN"`},
	{"/probe?keep=optimum&omit=luck", exampleCSP, 422, `unknown part`},
	{"/probe?cutoff=4", pricedCSP, 200, `"domains":{"a":[1],"b":[2]}`},
	{"/probe?hint=%7B%22a%22:2,%22b%22:1%7D", pricedCSP, 200, `"cutoff":5`},
	{"/probe?hint=%7B", pricedCSP, 422, `query.hint`},
	{"/probe?cutoff=4", exampleCSP, 422, `needs a model with one objective`},
	{"/csp?deterministic=true", exampleCSP, 200, `}}}`}, // time_ms would come last
	{"/csp", pricedCSP, 200, `"status":"OPTIMAL","solution":{"a":1,"b":2},"objective":4`},
	{"/probe?omit=bound", exampleCSP, 422, `needs keep=optimum`},
	{"/explain?better_than=9", exampleFlatZinc, 200, `"status":"UNSAT","constraints":[],"minimal":true`},
	{"/explain", "p cnf 2 3\n1 0\n2 0\n-1 0\n", 200, `[{"name":"clause 1","text":"1 0"},{"name":"clause 3","text":"-1 0"}],"minimal":true`},
	{"/explain?fix=true", "p cnf 1 3\n1 0\n1 0\n-1 0\n", 200, `"FIXED","constraints":[{"name":"clause 3","text":"-1 0"}],"minimal":true,"solution":[1]`},
	{"/explain?better_than=8.5", exampleFlatZinc, 200, `"better_than":8.5`},
	{"/explain?better_than=x", exampleFlatZinc, 422, `query.better_than`},
	{"/analyze", exampleXCSP3, 200, `"variables":3`},
	{"/landscape?walks=2", exampleFlatZinc, 200, `"trajectory_shape"`},

	{"/csp", `{"domains": {"a": [1]}, "ones": [["a",1,"z",1]]}`, 422, `"location":"body.ones[0][2]"`},
	{"/csp", `{"domains": {"a": [1]}, "solutions": 10001}`, 422, `"location":"body.solutions"`},
	{"/color", `{"adjacency": [[1]`, 400, `1:19: the JSON ends early`},
	{"/nqueens", `{"n": 2001}`, 422, `"location":"body.n"`},
	{"/nqueens?solutions=-1", `{"n": 8}`, 422, `"location":"query.solutions"`},
	{"/sat", "p cnf 2001 0\n", 422, `the limit is 2000`},
	{"/sat", "p cnf 1 2\n1 0\n", 422, `truncated`},
	{"/solve", "var 1..3: x;\nconstraint nonsense(x);\nsolve satisfy;\n", 422, `nonsense`},
	{"/solve", "var set of 1..900000: s;\nsolve satisfy;\n", 422, `2000`},
	{"/probe", `<instance format="XCSP3" type="CSP"><variables><array id="x" size="[999][999]">0 1</array></variables></instance>`, 422, `2000`},
	{"/solve", gzipBody(strings.Repeat(" ", 2<<20)), 413, `after decompression`},
}

func TestServiceAnswers(t *testing.T) {
	s := startService(t)
	for _, e := range exchanges {
		if status, answer, err := s.send(t.Context(), e.path, e.body); status != e.status || !strings.Contains(answer, e.want) {
			t.Errorf("%s %.60q: got %d %s %v, want %d %s", e.path, e.body, status, answer, err, e.status, e.want)
		}
	}
}

func TestServiceGivesUnknownAtTheTimeLimit(t *testing.T) {
	status, answer, err := startService(t).send(t.Context(), "/sat?time_ms=20", endlessFormula())
	if status != http.StatusOK || !strings.Contains(answer, `"status":"UNKNOWN","solution":null`) {
		t.Errorf("got %d %s %v", status, answer, err)
	}
}

func TestDocumentedExamplesWork(t *testing.T) {
	s := startService(t)
	_, text, _ := s.send(t.Context(), "/openapi.json", "")
	type media struct {
		Examples map[string]struct{ Value json.RawMessage }
	}
	var api struct {
		Paths map[string]struct {
			Post struct {
				RequestBody struct{ Content map[string]media }
			}
		}
	}
	if err := json.Unmarshal([]byte(text), &api); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(text, `{"$ref":"#/components/schemas/Answer"}`) {
		t.Error("the answer has no schema")
	}
	for _, path := range strings.Fields("/csp /color /nqueens /sudoku /sat /schedule /solve /probe /explain /analyze /landscape") {
		tried := 0
		for _, form := range api.Paths[path].Post.RequestBody.Content {
			for name, example := range form.Examples {
				var body string
				if json.Unmarshal(example.Value, &body) != nil {
					body = string(example.Value)
				}
				if status, answer, err := s.send(t.Context(), path, body); status != http.StatusOK {
					t.Errorf("%s, %s: got %d %s %v", path, name, status, answer, err)
				}
				tried++
			}
		}
		if tried == 0 {
			t.Errorf("%s has no example", path)
		}
	}
}

const pricedCSP = `{"domains": {"a": [1,2,3], "b": [1,2,3]}, "linear": [{"sum": {"a": 1, "b": 1}, "at_least": 3}], "minimize": {"a": 2, "b": 1}}`
