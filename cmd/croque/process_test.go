//go:build unix

package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	json "github.com/go-json-experiment/json/v1"
)

// golomb returns a ruler of 14 marks: a first solution is easy, and the proof takes hours.
func golomb() string {
	const marks = 14
	var declarations, constraints, order, gaps []string
	for i := range marks {
		declarations, order = append(declarations, fmt.Sprintf("var 0..400: m%d", i)), append(order, fmt.Sprint("m", i))
		for j := range i {
			gap := fmt.Sprintf("d%d_%d", i, j)
			declarations, gaps = append(declarations, "var 1..400: "+gap), append(gaps, gap)
			constraints = append(constraints, fmt.Sprintf("int_plus(m%d,%s,m%d)", j, gap, i))
		}
	}
	return flatZinc(fmt.Sprintf("%s; %s; fzn_all_different_int([%s]); solve :: int_search([%s],input_order,indomain_min,complete) minimize m%d",
		strings.Join(declarations, "; "), strings.Join(constraints, "; "), strings.Join(gaps, ","), strings.Join(order, ","), marks-1))
}

// croque prepares a run that is killed if it hangs.
func croque(t *testing.T, input io.Reader, args ...string) (cmd *exec.Cmd, stderr *bytes.Buffer) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	cmd, stderr = exec.CommandContext(ctx, "croque", args...), new(bytes.Buffer)
	cmd.Stdin, cmd.Stderr = input, stderr
	return cmd, stderr
}

func TestTimeLimitPrintsTheBestSolution(t *testing.T) {
	t.Parallel()
	for _, limit := range []string{"1000", "10000"} { // the second is for a loaded machine
		output := pipeThrough(t, golomb(), "croque", "-t", limit, "-")
		if strings.HasSuffix(output, ";\n----------\n") && strings.Count(output, "m13 = ") == 1 {
			return
		}
	}
	t.Error("no single solution was printed")
}

func TestTimeLimitHoldsInEveryPhase(t *testing.T) {
	t.Parallel()
	silent, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = silent.Close(), writer.Close() }()
	_, _ = writer.WriteString("% a file that never ends\n")
	creeping := strings.NewReader(flatZinc("var 0..1000000000000000: x y; int_lt(x,y); int_lt(y,x)"))
	for _, input := range []io.Reader{silent, creeping} {
		cmd, stderr := croque(t, input, "-t", "300", "-")
		output, err := cmd.Output()
		if answer := string(output); err != nil || answer != "=====UNKNOWN=====\n" && (input == silent || answer != "=====UNSATISFIABLE=====\n") {
			t.Errorf("%v: %s%s", err, output, stderr)
		}
	}
}

var wholeThenStatistics = regexp.MustCompile(`----------\n(%.*\n)*%%%mzn-stat: initTime=`)

func TestSignalEndsWithAWholeSolution(t *testing.T) {
	t.Parallel()
	for _, signal := range stopSignals {
		cmd, stderr := croque(t, strings.NewReader(golomb()), "-i", "-s", "-")
		pipe, _ := cmd.StdoutPipe()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		out := bufio.NewReader(pipe)
		// Bounds may come before the first solution, and after the last.
		var output []byte
		for err := error(nil); err == nil && !bytes.HasSuffix(output, []byte("----------\n")); {
			var line []byte
			line, err = out.ReadBytes('\n')
			output = append(output, line...)
		}
		_ = cmd.Process.Signal(signal)
		rest, _ := io.ReadAll(out)
		output = append(output, rest...)
		if err := cmd.Wait(); err != nil || !wholeThenStatistics.Match(output) {
			t.Errorf("%v: %v\n%s%s", signal, err, output, stderr)
		}
	}
}

// underLimit runs a command line of the shell on input.
func underLimit(input, line string) (output string, state *os.ProcessState) {
	cmd := exec.Command("sh", "-c", line)
	cmd.Stdin = strings.NewReader(input)
	text, _ := cmd.CombinedOutput()
	return string(text), cmd.ProcessState
}

func TestTheBestSolutionComesBeforeALimitOnCPUTime(t *testing.T) {
	t.Parallel()
	if output, state := underLimit(golomb(), "ulimit -t 1 && exec croque -"); !state.Success() || !strings.HasSuffix(output, ";\n----------\n") {
		t.Errorf("%v: %s", state, output)
	}
}

// The first 1.3 GB or so are the runtime's own.
func TestALimitOnAddressSpaceIsNoCrash(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux enforces the limit")
	}
	var large strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&large, "array [1..20000] of var 1..9: x%d;\n", i)
	}
	output, state := underLimit(large.String()+"solve satisfy;", "ulimit -v 1900000 && exec croque -")
	if !state.Success() || !strings.Contains(output, "stopped at the memory limit") {
		t.Errorf("%v: %.300s", state, output)
	}
}

// SIGQUIT ends a program by the same path as memory that the system refuses.
func TestAFatalErrorIsNotBadUsage(t *testing.T) {
	t.Parallel()
	cmd := exec.Command("sh", "-c", "ulimit -c 0 && exec croque -a -")
	cmd.Stdin = strings.NewReader(endless)
	pipe, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	_, _ = pipe.Read(make([]byte, 1))
	_ = cmd.Process.Signal(syscall.SIGQUIT)
	if _ = cmd.Wait(); cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != syscall.SIGABRT {
		t.Errorf("got %v", cmd.ProcessState)
	}
}

func TestNohupStillHolds(t *testing.T) {
	t.Parallel()
	cmd := exec.Command("sh", "-c", "trap '' HUP && exec croque -n 100000 -")
	cmd.Stdin = strings.NewReader(endless)
	pipe, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	_, _ = pipe.Read(make([]byte, 1))
	_ = cmd.Process.Signal(syscall.SIGHUP)
	output, _ := io.ReadAll(pipe)
	if count := bytes.Count(output, []byte("----------\n")); cmd.Wait() != nil || count != 100000 {
		t.Errorf("%v after %d solutions", cmd.ProcessState, count)
	}
}

func TestAListInJSONIsWrittenAsItGrows(t *testing.T) {
	t.Parallel()
	var domains []string
	for i := range 60 {
		domains = append(domains, fmt.Sprintf(`"x%d": [0, 1]`, i))
	}
	cmd, stderr := croque(t, strings.NewReader(`{"domains": {`+strings.Join(domains, ",")+"}}"), "-a", "-")
	pipe, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	out := bufio.NewReader(pipe)
	_, _ = out.Peek(1)
	_ = cmd.Process.Signal(syscall.SIGTERM)
	var answer struct {
		Solutions  []map[string]int
		Exhausted  bool
		Statistics struct{ Solutions int }
	}
	if err := errors.Join(json.NewDecoder(out).Decode(&answer), cmd.Wait()); err != nil || answer.Exhausted || min(len(answer.Solutions), answer.Statistics.Solutions) == 0 {
		t.Errorf("%v: %d solutions, %s", err, len(answer.Solutions), stderr)
	}
}

const endless = "var 1..1000000000000: x :: output_var; solve satisfy;"

func TestClosedPipeEndsTheRunQuietly(t *testing.T) {
	t.Parallel()
	cmd, stderr := croque(t, strings.NewReader(endless), "-a", "-")
	pipe, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	_, _ = pipe.Read(make([]byte, 1))
	_ = pipe.Close()
	if err := cmd.Wait(); err != nil || stderr.Len() > 0 {
		t.Errorf("%v: %s", err, stderr)
	}
}

func TestFullDiskIsAnError(t *testing.T) {
	t.Parallel()
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip("this system has no /dev/full")
	}
	defer func() { _ = full.Close() }()
	for _, args := range [][]string{{"-"}, {"-a", "-"}, {"probe", "-"}, {"probe", "--json", "-"}} {
		cmd, stderr := croque(t, strings.NewReader(endless), args...)
		cmd.Stdout = full
		_ = cmd.Run()
		if cmd.ProcessState.ExitCode() != exitBadInput || !strings.Contains(stderr.String(), syscall.ENOSPC.Error()) {
			t.Errorf("%v: %v: %s", args, cmd.ProcessState, stderr)
		}
	}
}

// The cap is on the data segment, which on Linux counts Go's heap.
func TestLimitsAreRefusedUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	for name, input := range map[string]io.Reader{
		"nesting":       strings.NewReader("constraint p(" + strings.Repeat("[", 1<<20) + ");"),
		"array size":    strings.NewReader("array [1..4000000000] of var bool: a;"),
		"set size":      strings.NewReader("var set of 1..4000000000: s;"),
		"many sets":     strings.NewReader("array [1..4000000] of var set of 1..4000000: s;"),
		"set literal":   strings.NewReader("var set of 1..2: s; constraint set_eq(s, 1..4000000000);"),
		"XCSP3 nesting": strings.NewReader("<instance><constraints>" + strings.Repeat("<block>", 1<<20)),
		"XCSP3 array":   strings.NewReader("<instance><variables><array id='x' size='[99999][99999]'> 0 1 </array>"),
		"XCSP3 list": strings.NewReader("<instance><variables><array id='x' size='[9999]'> 0 1 </array></variables><constraints>" +
			"<allEqual> 1x9999999 " + strings.Repeat("x[] ", 999) + "</allEqual>"),
		"endless run": io.MultiReader(strings.NewReader("var"), spaces{}),
	} {
		cmd := exec.Command("sh", "-c", "ulimit -d 400000 && exec croque -")
		cmd.Stdin = input
		if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitBadInput || !bytes.Contains(output, []byte("the limit of")) {
			t.Errorf("%s: %v: %.300s", name, cmd.ProcessState, output)
		}
	}
}

type spaces struct{}

func (spaces) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte(" "), len(p))), nil }

func TestAModelWithoutMiniZincSaysWhereToGetIt(t *testing.T) {
	t.Parallel()
	cmd, stderr := croque(t, nil, root+"/testdata/examples/seminar.mzn")
	cmd.Env = []string{"PATH=" + t.TempDir()}
	_ = cmd.Run()
	if cmd.ProcessState.ExitCode() != exitBadInput || !strings.Contains(stderr.String(), "minizinc.org") {
		t.Errorf("%v: %s", cmd.ProcessState, stderr)
	}
}

func TestAStopForMemorySaysSo(t *testing.T) {
	t.Parallel()
	cmd, stderr := croque(t, strings.NewReader(golomb()), "--memory-limit", "1", "-")
	output, err := cmd.Output()
	if err != nil || !bytes.Contains(output, []byte("% warning: stopped at the memory limit\n")) || stderr.String() != "warning: stopped at the memory limit\n" {
		t.Errorf("%v: %s%s", err, output, stderr)
	}
}
