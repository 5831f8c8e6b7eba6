package engine

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

var certificates = flag.Uint64("certificates", 100, "the number of random models whose certificates VeriPB checks")

// texts returns the formula and the proof.
func texts(t *testing.T, e *Encoding, c *Certificate) (formula, proof string) {
	t.Helper()
	var opb, pbp bytes.Buffer
	if err := errors.Join(e.WriteOPB(&opb), c.WriteProof(&pbp)); err != nil {
		t.Fatalf("%v\n%s", err, describe(e.system.Model))
	}
	return opb.String(), pbp.String()
}

// veripb fails unless the checker exits with 0, prints the verdict, and warns of nothing.
func veripb(t *testing.T, formula, proof, verdict string) error {
	t.Helper()
	if _, err := exec.LookPath("veripb"); err != nil && os.Getenv("CI") != "" {
		t.Fatalf("veripb is needed: %v", err)
	} else if err != nil {
		t.Skipf("veripb is needed: %v", err)
	}
	folder := t.TempDir()
	opb, pbp := filepath.Join(folder, "model.opb"), filepath.Join(folder, "proof.pbp")
	if err := errors.Join(os.WriteFile(opb, []byte(formula), 0o600), os.WriteFile(pbp, []byte(proof), 0o600)); err != nil {
		t.Fatal(err)
	}
	output, err := exec.CommandContext(t.Context(), "veripb", opb, pbp).CombinedOutput()
	if err != nil || !slices.Contains(strings.Split(string(output), "\n"), verdict) || bytes.Contains(output, []byte("Warning")) {
		return errors.Join(err, fmt.Errorf("want %q, but veripb says:\n%s", verdict, output))
	}
	return nil
}

// trueVerdict is what VeriPB should say of a model that has these solutions.
func trueVerdict(m *model.Model, solutions []model.Assignment) string {
	switch optimises := m.Objective().Sense != model.Satisfy; {
	case optimises && len(solutions) == 0:
		return "s VERIFIED BOUNDS INF <= obj <= INF"
	case optimises:
		return fmt.Sprintf("s VERIFIED BOUNDS %[1]d <= obj <= %[1]d", sample.Optimum(m, solutions))
	case len(solutions) == 0:
		return "s VERIFIED UNSATISFIABLE"
	}
	return "s VERIFIED SATISFIABLE"
}

// verifies certifies a model from no solution, or from any one, so that the search has work to do.
func verifies(t *testing.T, m *model.Model, solutions []model.Assignment, seed uint64) {
	t.Helper()
	var solved Result
	if len(solutions) > 0 && seed%3 > 0 {
		solved = Result{Status: Satisfiable, Best: &Solution{Values: oneOf(newRand(seed), solutions)}}
	}
	verifiesFrom(t, encodeWith(t, m, seed), solved, trueVerdict(m, solutions), seed)
}

func verifiesFrom(t *testing.T, e *Encoding, solved Result, want string, seed uint64) {
	t.Helper()
	c, err := e.Certify(t.Context(), solved, Options{})
	if err == nil && c.Verdict != want {
		err = fmt.Errorf("the verdict is %q, want %q", c.Verdict, want)
	} else if err == nil {
		formula, proof := texts(t, e, c)
		err = veripb(t, formula, proof, want)
	}
	if err != nil {
		t.Fatalf("seed %d: %v\n%s", seed, err, describe(e.system.Model))
	}
}

func TestEachRelationIsCertified(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(battery)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range 4 * *effort {
				g := newGen(seed)
				c := g.guard(battery[name](g))
				if seed%4 < 3 {
					g.objective()
				}
				free := sample.Must(&g.Builder)
				b := free.Edit()
				b.Add(c)
				for _, h := range g.helpers {
					b.Add(h.c)
				}
				verifies(t, sample.Must(b), slices.DeleteFunc(g.completions(free), func(a model.Assignment) bool { return !c.Holds(a) }), seed)
			}
		})
	}
}

func TestRandomModelsAreCertified(t *testing.T) {
	t.Parallel()
	for seed := range *certificates {
		m, solutions := randomModel(seed)
		verifies(t, m, solutions, seed/4)
	}
}

// integerProgram has a few dense rows over integers, some of them guarded, which cuts and the relaxation decide.
func integerProgram(seed uint64) *model.Model {
	g := newGen(seed)
	vars := many(14, func() model.Var { return g.NewVar("", model.Range(-g.value(0, 3), g.value(1, 9))) })
	sum := func(lo, hi model.Value) (terms []model.Term) {
		for _, x := range vars {
			terms = append(terms, model.Term{Coef: g.value(lo, hi), Var: x})
		}
		return terms
	}
	for range 5 {
		either := g.NewVar("", model.Range(0, 1)).True()
		g.Add(model.Constraint{Relation: model.Linear{Terms: sum(0, 12), RHS: g.value(60, 120)}})
		g.Add(model.Constraint{Relation: model.Linear{Terms: sum(-2, 6), RHS: g.value(0, 40)}, Guard: either, Mode: model.Implied})
		g.Add(model.Constraint{Relation: model.Member{Var: oneOf(g.Rand, vars), Set: model.Range(-1, 1)}, Guard: either.Not(), Mode: model.Implied})
	}
	profit := g.NewVar("", model.Range(-9999, 9999))
	g.Add(model.Constraint{Relation: model.Linear{Terms: append(sum(1, 30), model.Term{Coef: -1, Var: profit}), Is: model.Equal}})
	g.SetObjective(model.Objective{Sense: model.Maximize, Var: profit})
	return sample.Must(&g.Builder)
}

// These take enough search for restarts, simplifying, the relaxation and its cuts to have a part.
func TestLargerModelsAreCertified(t *testing.T) {
	for name, draw := range map[string]func(seed uint64) *model.Model{
		"integer program": integerProgram,
		"weighted":        func(seed uint64) *model.Model { return sample.Weighted(seed, 24) },
		"project":         func(seed uint64) *model.Model { return sample.Project(seed, 10) },
		"tour":            func(seed uint64) *model.Model { return sample.Tour(seed, 18) },
		"cost tables":     func(seed uint64) *model.Model { return sample.CostTables(seed, 7, 4) },
		"labelling":       sample.Labelling,
		"3-SAT":           func(seed uint64) *model.Model { return sample.ThreeSAT(seed, 180, 810) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range 2 * *effort {
				m := draw(seed)
				solved, err := Solve(t.Context(), m, Options{}, nil)
				if err != nil {
					t.Fatal(err)
				}
				var best []model.Assignment
				if solved.Best != nil {
					best = append(best, solved.Best.Values)
				}
				verifiesFrom(t, encodeWith(t, m, seed/2), []Result{solved, {}}[seed%2], trueVerdict(m, best), seed)
			}
		})
	}
}

func TestACycleOfWideBoundsIsCertifiedWithoutCreeping(t *testing.T) {
	t.Parallel()
	const far = 1 << 40
	for name, cycle := range map[string]func(b *model.Builder, x, y, z model.Var){
		"each is below the next": func(b *model.Builder, x, y, z model.Var) {
			for _, pair := range [][2]model.Var{{x, y}, {y, z}, {z, x}} {
				b.Add(model.Constraint{Relation: sample.Compare(pair[0], pair[1], model.AtMost, -1)})
			}
		},
		"an even number is odd": func(b *model.Builder, x, y, _ model.Var) {
			b.Add(model.Constraint{Relation: model.Linear{Terms: []model.Term{{Coef: 2, Var: x}, {Coef: -2, Var: y}}, Is: model.Equal, RHS: 1}})
		},
		"neither order will do": func(b *model.Builder, x, y, _ model.Var) {
			b.Add(model.Constraint{Relation: sample.Compare(x, y, model.Equal, 0)})
			b.Add(model.Constraint{Relation: sample.Compare(x, y, model.NotEqual, 0)})
		},
	} {
		t.Run(name, func(t *testing.T) {
			var b model.Builder
			cycle(&b, b.NewVar("", model.Range(-far, far)), b.NewVar("", model.Range(0, far)), b.NewVar("", model.Range(0, far)))
			e := encodeWith(t, sample.Must(&b), 0)
			c, err := e.Certify(&endingAfter{t.Context(), 5}, Result{}, Options{})
			if err != nil {
				t.Fatal(err)
			}
			formula, proof := texts(t, e, c)
			if err := veripb(t, formula, proof, "s VERIFIED UNSATISFIABLE"); err != nil {
				t.Error(err)
			}
		})
	}
}

// ruler asks for the shortest Golomb ruler with so many marks.
func ruler(marks int) *model.Model {
	var b model.Builder
	var at, distances []model.Var
	for i := range marks {
		at = append(at, b.NewVar(fmt.Sprint("mark", i), model.Range(0, model.Value(min(i, 1)*marks*marks))))
		for _, earlier := range at[:i] {
			d := b.NewHelper("", model.Range(1, model.Value(marks*marks)))
			distances = append(distances, d)
			b.Add(model.Constraint{Relation: model.Linear{Is: model.Equal, Terms: []model.Term{{Coef: 1, Var: at[i]}, {Coef: -1, Var: earlier}, {Coef: -1, Var: d}}}})
		}
	}
	b.Add(model.Constraint{Relation: model.AllDifferent{Vars: distances}})
	b.SetObjective(model.Objective{Sense: model.Minimize, Var: at[marks-1]})
	return sample.Must(&b)
}

func certified(t *testing.T, m *model.Model) (*Encoding, *Certificate) {
	t.Helper()
	e := encodeWith(t, m, 0)
	solved, err := Solve(t.Context(), m, Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	c, err := e.Certify(t.Context(), solved, Options{})
	if err != nil || c.Result.Status != solved.Status || c.Result.Bound != solved.Bound {
		t.Fatalf("%+v, %v; the solve has %+v", c, err, solved)
	}
	return e, c
}

func TestAProofThatIsFalseOrCutShortIsRejected(t *testing.T) {
	t.Parallel()
	e, c := certified(t, ruler(7))
	formula, proof := texts(t, e, c)
	if err := veripb(t, formula, proof, "s VERIFIED BOUNDS 25 <= obj <= 25"); err != nil {
		t.Fatal(err)
	}
	shortened := regexp.MustCompile(`rup 1 \S+( 1 )`).FindStringSubmatchIndex(proof)
	for name, forged := range map[string]string{
		"a literal is left out of a step": proof[:shortened[0]] + "rup" + proof[shortened[2]:],
		"a false step is planted":         strings.Replace(proof, "soli", "rup 1 g1_2 >= 1 ;\nsoli", 1),
		"the conclusion is too strong":    strings.Replace(proof, "BOUNDS 25", "BOUNDS 26", 1),
		"the last line is lost":           proof[:strings.LastIndex(proof, "end")],
		"half is lost":                    proof[:len(proof)/2],
	} {
		var exit *exec.ExitError
		if err := veripb(t, formula, forged, c.Verdict); !errors.As(err, &exit) {
			t.Errorf("%s, and veripb does not fail: %v", name, err)
		}
	}
}

// endingAfter is a context that ends once it has been asked so many times.
type endingAfter struct {
	context.Context
	asks int
}

func (c *endingAfter) Err() error {
	c.asks--
	if c.asks < 0 {
		return context.Canceled
	}
	return nil
}

func TestAStoppedSearchCertifiesItsBounds(t *testing.T) {
	t.Parallel()
	const optimum = 72
	m := ruler(11)
	e := encodeWith(t, m, 0)
	solved, err := Solve(t.Context(), m, Options{}, func(Solution) bool { return false })
	if err != nil {
		t.Fatal(err)
	}
	var bounds []model.Value
	for _, asks := range []int{0, 1, 40} {
		c, err := e.Certify(&endingAfter{t.Context(), asks}, solved, Options{})
		if err != nil || c.Result.Status == Optimal || !c.Result.HasBound || c.Result.Bound > optimum {
			t.Fatalf("after %d asks: %+v, %v", asks, c, err)
		}
		formula, proof := texts(t, e, c)
		if err := veripb(t, formula, proof, c.Verdict); err != nil {
			t.Fatalf("after %d asks: %v", asks, err)
		}
		bounds = append(bounds, c.Result.Bound)
	}
	if bounds[2] <= bounds[1] {
		t.Errorf("the bound does not rise: %v", bounds)
	}

	b := m.Edit()
	b.SetObjective(model.Objective{Sense: model.Maximize, Var: b.Const(7)})
	e = encodeWith(t, sample.Must(b), 0)
	c, err := e.Certify(&endingAfter{Context: t.Context()}, Result{}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	formula, proof := texts(t, e, c)
	if err := veripb(t, formula, proof, "s VERIFIED BOUNDS -7 <= obj <= INF"); err != nil {
		t.Errorf("a constant objective: %v", err)
	}

	b = m.Edit()
	b.SetObjective(model.Objective{})
	if _, err := encodeWith(t, sample.Must(b), 0).Certify(&endingAfter{Context: t.Context()}, Result{}, Options{}); !errors.Is(err, ErrUncertified) {
		t.Errorf("a satisfaction problem that is stopped at once: %v", err)
	}
}

func TestAFalseClaimIsNotCertified(t *testing.T) {
	t.Parallel()
	m := ruler(5)
	e, solutions := encodeWith(t, m, 0), []Solution{}
	_, err := Solve(t.Context(), m, Options{}, func(s Solution) bool { solutions = append(solutions, s); return true })
	if err != nil || len(solutions) < 2 {
		t.Fatal(err, solutions)
	}
	for _, claim := range []Result{{Status: Unsatisfiable}, {Status: Optimal, Best: &solutions[0]}} {
		if _, err := e.Certify(t.Context(), claim, Options{}); !errors.Is(err, ErrInternal) {
			t.Errorf("%+v: %v", claim, err)
		}
	}
	if _, err := e.Certify(t.Context(), Result{Best: &Solution{Values: make(model.Assignment, m.NumVars())}}, Options{}); err == nil {
		t.Error("what is no solution is certified")
	}
}
