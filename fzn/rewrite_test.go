package fzn_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn"
)

func rewritten(t testing.TB, inst *fzn.Instance, domains []model.Set) string {
	t.Helper()
	var text strings.Builder
	if err := inst.WriteTightened(&text, domains); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// narrowed writes text back with the domains of the named variables cut down.
func narrowed(t *testing.T, text string, cuts map[string]model.Set) string {
	t.Helper()
	inst := read(t, text, fzn.Options{Rewrite: true, Relax: true})
	m := inst.Model()
	domains := make([]model.Set, m.NumVars())
	for x := range model.Var(len(domains)) {
		domains[x] = m.Domain(x)
		if cut, named := cuts[m.Name(x)]; named {
			domains[x] = domains[x].Intersect(cut)
		}
	}
	return rewritten(t, inst, domains)
}

func TestRewritingChangesOnlyDomains(t *testing.T) {
	got := narrowed(t, `% kept
var 1..9: holes :: output_var;
var int: open;
var int: wide;
var bool: b :: is_defined_var;
var set of 1..3: s;
var 0.0..1.0: f;
array [1..2] of var 1..5: old;
constraint mystery(f, holes) :: strange("text");
solve :: odd minimize f;`, map[string]model.Set{
		"holes": model.SetOf(2, 4), "open": model.Range(3, model.Infinity), "b": model.SetOf(1), "old[2]": model.SetOf(2, 4),
		"wide": {{Lo: 0, Hi: 4}, {Lo: 6, Hi: 9}, {Lo: 20, Hi: 99999}}, "s{1}": model.SetOf(0), "s{3}": model.SetOf(1),
	})
	const want = `% kept
var {2,4}: holes :: output_var;
var int: open;
var 0..99999: wide;
var bool: b :: is_defined_var = true;
var set of 2..3: s;
var 0.0..1.0: f;
array [1..2] of var 1..5: old;
constraint mystery(f, holes) :: strange("text");
constraint int_le(3, open);
constraint int_ne(wide, 5);
constraint set_in_reif(wide, 10..19, false);
constraint set_subset(3..3, s);
constraint int_le(2, old[2]);
constraint int_le(old[2], 4);
constraint int_ne(old[2], 3);
solve :: odd minimize f;`
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestRewritingKeepsExactlyTheSolutionsInTheDomains(t *testing.T) {
	for _, text := range []string{sampleText, sampleJSON} {
		all := solutions(t, text)
		if same := narrowed(t, text, nil); same != text {
			t.Errorf("changed without cause:\n%s", same)
		}
		for name, cut := range map[string]model.Set{
			"x": model.SetOf(1, 3, 8), "y": model.Range(2, model.Infinity), "b": model.SetOf(1), "s{1}": model.SetOf(0), "s{3}": model.SetOf(1),
		} {
			if got := solutions(t, narrowed(t, text, map[string]model.Set{name: cut})); !cmp.Equal(got, all[:1]) {
				t.Errorf("%s in %v leaves %q", name, cut, got)
			}
		}
	}
}

func TestRefutedFileIsValidAndUnsatisfiable(t *testing.T) {
	for _, text := range []string{sampleText, sampleJSON, `{"solve": {"method": "satisfy"}}`, `{"constraints": [ ], "solve": {"method": "satisfy"}}`} {
		if got := solutions(t, rewritten(t, read(t, text, fzn.Options{Rewrite: true}), nil)); got != nil {
			t.Errorf("%s\nstill has %q", text, got)
		}
	}
}

// Gecode puts {2} before {1}, so it found no solution once a probe had fixed them MiniZinc's way.
func TestNothingIsDeducedForAnotherSolverFromTheOrderOfSets(t *testing.T) {
	for _, order := range []string{"set_lt(s,u)", "set_le(s,u)", "set_lt_reif(s,u,true)", "set_le_imp(s,u,true)"} {
		text := "var set of 1..2: s;\nvar set of 1..2: u;\nconstraint " + order + ";\nsolve satisfy;\n"
		inst := read(t, text, fzn.Options{Relax: true, Goal: true})
		if len(inst.Model().Constraints()) > 0 || inst.IsWhole() {
			t.Errorf("%s became %v", order, inst.Model().Constraints())
		}
	}
}
