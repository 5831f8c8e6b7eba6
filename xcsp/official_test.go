package xcsp

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/model"
)

var sample = flag.Int("sample", 4, "how many solutions, and how many other assignments, of each instance go to the official checker")

const findJar = `import importlib.util, pathlib
print(max(pathlib.Path(importlib.util.find_spec("pycsp3").origin).parent.glob("solvers/ace/*.jar")))`

// checkerJar finds the official checker, which is in the ACE jar of Python's pycsp3.
func checkerJar(t *testing.T) string {
	_, err := exec.LookPath("javac")
	var jar []byte
	if err == nil {
		jar, err = exec.Command("python3", "-c", findJar).Output()
	}
	if err != nil {
		stop := t.Skipf
		if os.Getenv("CI") != "" {
			stop = t.Fatalf
		}
		stop("the official checker needs a JDK and `pip install pycsp3`: %v", err)
	}
	return strings.TrimSpace(string(jar))
}

// trial is a question for the checker. An empty verdict stands for a refusal.
type trial struct{ path, solution, verdict string }

func TestOfficialCheckerAgrees(t *testing.T) {
	jar := checkerJar(t)
	random := rand.New(rand.NewPCG(1, 2))
	var trials []trial
	for _, e := range examples(t) {
		if e.comment("not for the official checker") == "" {
			trials = append(trials, trialsOf(t, e, random)...)
		}
	}
	var input strings.Builder
	for _, trial := range trials {
		fmt.Fprintf(&input, "%s\t%s\n", trial.path, trial.solution)
	}
	checker := exec.Command("java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", jar, "testdata/CheckEach.java")
	checker.Stdin, checker.Stderr = strings.NewReader(input.String()), os.Stderr
	output, err := checker.Output()
	verdicts := slices.Collect(strings.Lines(string(output)))
	if err != nil || len(verdicts) != len(trials) {
		t.Fatalf("%d verdicts on %d solutions: %v", len(verdicts), len(trials), err)
	}
	for i, trial := range trials {
		got := strings.TrimSpace(verdicts[i])
		if trial.verdict == "" && strings.HasPrefix(got, "OK") || trial.verdict != "" && got != trial.verdict {
			t.Errorf("%s: %s: the checker says %.200q, want %q", trial.path, trial.solution, got, trial.verdict)
		}
	}
	t.Logf("%d assignments checked", len(trials))
}

// trialsOf offers the engine's answers, solutions, other assignments, and a
// solution of the instance as it is written back with tightened domains.
func trialsOf(t *testing.T, e example, random *rand.Rand) (trials []trial) {
	m := e.Model()
	accept := func(path string, a model.Assignment) {
		trials = append(trials, trial{path, string(e.AppendSolution(nil, a, false)), strings.TrimSpace("OK " + e.Cost(a))})
	}
	if answers := solve(t, e); len(answers) > 0 {
		accept(e.path, answers[0])
	}
	solutions := bruteForce(m)
	random.Shuffle(len(solutions), func(i, j int) { solutions[i], solutions[j] = solutions[j], solutions[i] })
	for _, a := range solutions[:min(len(solutions), *sample)] {
		accept(e.path, a)
	}
	if len(solutions) > 0 {
		path := filepath.Join(t.TempDir(), e.name)
		if err := os.WriteFile(path, []byte(tightened(t, e.Instance, domainsOf(m, solutions[:min(len(solutions), 2)]))), 0o600); err != nil {
			t.Fatal(err)
		}
		accept(path, solutions[0])
	}
	tried := map[string]bool{}
	for _, a := range solutions {
		tried[key(m, a)] = true
	}
	withoutCost := *e.Instance
	withoutCost.costs = nil
	for attempt, others := 0, 0; attempt < 10**sample && others < *sample; attempt++ {
		a := make(model.Assignment, m.NumVars())
		for _, x := range m.Outputs() {
			values := slices.Collect(m.Domain(x).Values())
			a[x] = values[random.IntN(len(values))]
		}
		if !tried[key(m, a)] {
			tried[key(m, a)], others = true, others+1
			trials = append(trials, trial{e.path, string(withoutCost.AppendSolution(nil, a, false)), ""})
		}
	}
	return trials
}
