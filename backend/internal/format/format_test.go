package format

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/backend/internal/problem"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

func load(t *testing.T, text string) Instance {
	t.Helper()
	in, err := newInput("a", strings.NewReader(text), maxInputSize)
	if err != nil {
		t.Fatal(err)
	}
	inst, err := in.Load(t.Context(), LoadOptions{Floats: true, Rewrite: true, Trace: true})
	if err != nil {
		t.Fatal(err)
	}
	return inst
}

// solved returns the outcome of a solve, and all that it prints.
func solved(t *testing.T, inst Instance, enumerate bool) (Outcome, string) {
	t.Helper()
	var text strings.Builder
	out := bufio.NewWriter(&text)
	reporter := inst.Reporter(out, ReportOptions{Enumerate: enumerate, Statistics: true})
	result, err := Solve(t.Context(), inst, inst.Model(), engine.Options{Enumerate: enumerate}, func(s Solution) bool {
		reporter.Solution(s)
		return true
	}, nil)
	if err != nil {
		t.Fatal(err)
	}
	reporter.Finish(Outcome{Result: result})
	_ = out.Flush()
	return Outcome{Result: result}, text.String()
}

// threeSolutions has an instance for each extension.
var threeSolutions = map[string]string{
	".fzn": "var 1..3: x :: output_var; solve satisfy;",
	".fzn.json": `{"variables": {"x": {"type": "int", "domain": [[1, 3]]}}, "arrays": {}, "constraints": [],
		"output": ["x"], "solve": {"method": "satisfy"}, "version": "1.0"}`,
	".xml": `<instance format="XCSP3" type="CSP"><variables><var id="x"> 1..3 </var></variables>
		<constraints><intension> gt(x,0) </intension></constraints></instance>`,
	".pb":     "\n\r\r\n a name \r\n.\x12\x04\x12\x02\x0b\r", // as text, the 13s would become 10s
	".pb.txt": "# a comment\nvariables { domain: [1, 3] }",
	".cnf":    "c a comment\np cnf 2 1\n1 2 0\n",
	".json":   `{"domains": {"x": [1, "two", 3]}}`,
}

// keepsThePromises asks of a format what the jobs rely on. text has three solutions.
func keepsThePromises(t *testing.T, f *Format, text string) {
	inst := load(t, text)
	if inst.Format() != f || WithExtension(f.Extension) != f {
		t.Fatalf("it is taken for %s", inst.Format().Extension)
	}
	outcome, printed := solved(t, inst, true)
	transcript := f.Transcribe(printed)
	if !transcript.Complete || len(transcript.Solutions) != 3 {
		t.Fatalf("%s is read as %+v", printed, transcript)
	}

	var again strings.Builder
	out := bufio.NewWriter(&again)
	reprinter := f.Reprinter(out)
	for _, s := range transcript.Solutions {
		reprinter.Solution(s, false)
	}
	reprinter.End(engine.Exhausted, nil)
	_ = out.Flush()
	if got := f.Transcribe(again.String()); fmt.Sprint(got) != fmt.Sprint(transcript) {
		t.Errorf("printed again, %+v is %+v", transcript, got)
	}

	claim, err := inst.ReadClaim(inst.SolutionText(outcome.Best.Values))
	if v, stated := claim.Values[0]; err != nil || !stated || v != outcome.Best.Values[0] {
		t.Errorf("%v comes back as %v, %v", outcome.Best.Values, claim.Values, err)
	}

	var domains []model.Set
	for _, v := range outcome.Best.Values {
		domains = append(domains, model.SetOf(v))
	}
	var tightened strings.Builder
	if err := inst.WriteTightened(&tightened, domains); err != nil {
		t.Fatal(err)
	}
	if fixed, _ := solved(t, load(t, tightened.String()), true); fixed.Stats.Solutions != 1 {
		t.Errorf("%s has %d solutions", &tightened, fixed.Stats.Solutions)
	}
}

func TestEachFormatKeepsThePromises(t *testing.T) {
	for _, f := range formats {
		t.Run(f.Extension, func(t *testing.T) { keepsThePromises(t, f, threeSolutions[f.Extension]) })
	}
}

// span is the least that a format has to implement. Its file has three bytes: a mark, and the bounds of one variable.
type span struct{ defaults }

const spanMark = 0x13

func loadSpan(_ context.Context, in *Input, _ LoadOptions) (Instance, error) {
	var file [3]byte
	if _, err := io.ReadFull(in, file[:]); err != nil {
		return nil, err
	}
	b := new(model.Builder)
	b.NewVar("x", model.Range(model.Value(file[1]), model.Value(file[2])))
	m, err := b.Build()
	return span{defaults{in.Format, m}}, err
}

func (span) Named(values model.Assignment) any           { return values[0] }
func (span) SolutionText(values model.Assignment) string { return fmt.Sprintln(values[0]) }

func (s span) Reporter(out *bufio.Writer, opts ReportOptions) Reporter {
	return &jsonReporter{instance: s, lists: opts.Enumerate, listing: problem.NewListing(out)}
}

func (span) ReadClaim(output string) (Claim, error) {
	var v model.Value
	_, err := fmt.Sscan(output, &v)
	return Claim{Values: map[model.Var]model.Value{0: v}}, err
}

func (span) WriteTightened(w io.Writer, domains []model.Set) error {
	_, err := w.Write([]byte{spanMark, byte(domains[0].Min()), byte(domains[0].Max())})
	return err
}

func (s span) WriteReduced(w io.Writer, r engine.Reduced) error {
	return s.WriteTightened(w, r.Domains)
}

func TestANewFormatTakesOneTypeAndOneRow(t *testing.T) {
	added := &Format{
		Extension: ".span", Protocol: jsonProtocol{}, load: loadSpan, isBinary: true,
		recognises: func(head []byte) bool { return head[0] == spanMark },
	}
	known := formats
	formats = append(slices.Clip(formats), added)
	defer func() { formats = known }()
	keepsThePromises(t, added, "\x13\x0b\r") // as text, the 13 would become a 10
}

func TestAFloatObjectiveIsGivenAsANumber(t *testing.T) {
	inst := load(t, `var 1..3: n :: output_var; var 0.0..9.0: x; var 0.0..9.0: y :: output_var;
		constraint int2float(n, x); constraint float_lin_eq([0.5, -1.0], [x, y], 0.0); solve maximize y;`)
	outcome, printed := solved(t, inst, false)
	if !strings.Contains(printed, "objective=1.5\n") || outcome.Best.Objective.Number() != 1.5 || inst.Costs(outcome.Best.Values)[0] != outcome.Best.Objective {
		t.Errorf("got %v in\n%s", outcome.Best.Objective, printed)
	}
	if a := (&AnswerBuilder{Subject: inst}).Answer(outcome); a.Objective != nil || a.Bound != nil || *a.FloatObjective != 1.5 || *a.FloatBound != 1.5 {
		t.Errorf("got %+v", a)
	}
}

func TestAWholeCostKeepsEveryDigit(t *testing.T) {
	if got := wholeCost(1<<53 + 1).String(); got != "9007199254740993" {
		t.Error(got)
	}
}
