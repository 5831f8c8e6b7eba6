package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

func TestPoints(t *testing.T) {
	c := contest{goal: minimize}
	for _, test := range []struct {
		a, b         result
		wantA, wantB float64
	}{
		{result{verdict: solved, elapsed: time.Millisecond}, result{verdict: solved, elapsed: 3 * time.Second}, 0.75, 0.25},
		{result{verdict: solved, objective: 4}, result{verdict: feasible, objective: 4}, 1, 0},
		{result{verdict: feasible, objective: 4}, result{verdict: feasible, objective: 5}, 1, 0},
		{result{verdict: feasible, objective: 4}, result{verdict: feasible, objective: 4}, 0.5, 0.5},
		{result{verdict: feasible, objective: 4}, result{verdict: wrong}, 1, 0},
		{result{verdict: unknown}, result{verdict: failed}, 0, 0},
	} {
		if a, b := c.points(test.a, test.b), c.points(test.b, test.a); a != test.wantA || b != test.wantB {
			t.Errorf("%+v: got %g and %g", test, a, b)
		}
	}
}

func TestASolutionRefutesAProof(t *testing.T) {
	c := contest{goal: maximize, results: []result{{verdict: solved, objective: 4}, {verdict: refuted}, {verdict: feasible, objective: 5}}}
	if c.refuteClaims(); c.results[0].verdict != wrong || c.results[1].verdict != wrong || c.results[2].verdict != feasible {
		t.Errorf("got %v", c)
	}
}

func TestParseList(t *testing.T) {
	instances, err := parseList("name\tfiles\n# remark\nfirst\tlex.xml\tsat\r\n\nsum.xml mdd.xml\n", "../../testdata/xcsp")
	if err != nil || len(instances) != 2 || instances[0].name != "first" || len(instances[1].files) != 2 {
		t.Errorf("got %v, %v", instances, err)
	}
	if _, err := parseList("\nmissing.xml", "."); err == nil || !strings.HasPrefix(err.Error(), "2: there is no file") {
		t.Errorf("got %v", err)
	}
}

func TestResultsReplaceOnlyEarlierResults(t *testing.T) {
	dir := t.TempDir()
	contests := []contest{{results: []result{{solver: croque, verdict: solved}}}}
	if err := errors.Join(publish(contests, options{Out: dir, Time: time.Second}), checkResultsFolder(dir)); err != nil {
		t.Fatal(err)
	}
	if os.WriteFile(filepath.Join(dir, reportName), []byte("my notes"), 0o600) != nil || checkResultsFolder(dir) == nil {
		t.Error("somebody's notes would be replaced")
	}
}

func buildCroque(t *testing.T) string {
	binary := filepath.Join(t.TempDir(), "croque.exe")
	if output, err := exec.Command("go", "build", "-o", binary, "../../cmd/croque").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return binary
}

func TestEachJobIsDoneThroughEachInterface(t *testing.T) {
	opts := options{Root: "../../testdata", Jobs: regexp.MustCompile(""), Sizes: []int{30}, Time: time.Minute, Croque: buildCroque(t), Out: t.TempDir()}
	if err := benchmark(t.Context(), opts); err != nil {
		t.Fatal(err)
	}
	table, err := os.ReadFile(filepath.Join(opts.Out, jobsName))
	if !regexp.MustCompile(`\| certify \| Go \| [\d.]+ s, \d+ MB`).Match(table) {
		t.Errorf("%v: %s", err, table)
	}
}

func TestAJobWithoutItsAnswerIsAFault(t *testing.T) {
	silent := trial{want: "OPTIMAL", run: func(context.Context) process { return process{stdout: "UNKNOWN"} }}
	if cell, fault := silent.measure(t.Context()); cell != "failed" || fault == nil {
		t.Errorf("%q, %v", cell, fault)
	}
}

// The peer is Croque on another instance, whose answer does not fit this one.
func TestAWrongPeerLosesItsPoints(t *testing.T) {
	dir, binary := t.TempDir(), buildCroque(t)
	opts := options{
		Root: "../../testdata", Only: regexp.MustCompile(`^allEqual\.xml$`), Time: time.Minute, Threads: 1, Croque: binary, Out: dir,
		Peers: regexp.MustCompile("liar"), Xcsp: []string{"liar=" + binary + " ../../testdata/xcsp/allDifferent.xml"},
	}
	if err := benchmark(t.Context(), opts); err != nil {
		t.Fatal(err)
	}
	report, err := os.ReadFile(filepath.Join(dir, "results.md"))
	for _, want := range []string{"| croque | 1 | 1 | 0 |", "| liar | 1 | 0 | 0 | 0 | 0 | 1 | 0 | 1.0 to 0.0 | 100% |", "allEqual at line"} {
		if !strings.Contains(string(report), want) {
			t.Errorf("%v: no %q in\n%s", err, want, report)
		}
	}
}
