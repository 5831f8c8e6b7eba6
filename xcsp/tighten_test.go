package xcsp

import (
	"slices"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/model"
)

func tightened(t testing.TB, inst *Instance, domains []model.Set) string {
	var text strings.Builder
	if err := inst.WriteTightened(&text, domains); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// domainsOf returns the least domains that keep the solutions.
func domainsOf(m *model.Model, solutions []model.Assignment) []model.Set {
	domains := make([]model.Set, m.NumVars())
	for x := range domains {
		domains[x] = model.SetOf(mapSlice(solutions, func(a model.Assignment) model.Value { return a[x] })...)
	}
	return domains
}

func solutionTexts(inst *Instance, solutions []model.Assignment) []string {
	return slices.Sorted(slices.Values(mapSlice(solutions, func(a model.Assignment) string {
		return string(inst.AppendSolution(nil, a, false))
	})))
}

func TestTightenedInstanceHasTheSolutionsWithinItsDomains(t *testing.T) {
	for _, e := range examples(t) {
		m := e.Model()
		all := bruteForce(m)
		if len(all) == 0 {
			continue
		}
		domains := domainsOf(m, []model.Assignment{all[0], all[len(all)/3]})
		kept := slices.DeleteFunc(all, func(a model.Assignment) bool {
			return slices.ContainsFunc(m.Outputs(), func(x model.Var) bool { return !domains[x].Contains(a[x]) })
		})
		text := tightened(t, e.Instance, domains)
		again := mustRead(t, text)
		if got, want := solutionTexts(again, bruteForce(again.Model())), solutionTexts(e.Instance, kept); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v from\n%s", e.name, got, want, text)
		}
		if constraints := e.text[strings.Index(e.text, "<constraints>"):strings.Index(e.text, "</constraints>")]; !strings.Contains(text, constraints) {
			t.Errorf("%s: the constraints changed in\n%s", e.name, text)
		}
	}
}

// Without <values>, precedence takes its chain from the domains.
func TestTighteningKeepsAnImplicitChain(t *testing.T) {
	inst := mustRead(t, instanceText(`<array id="x" size="[2]"> 0..2 </array>`, `<precedence> x[] </precedence>`))
	again := mustRead(t, tightened(t, inst, []model.Set{model.SetOf(0), model.SetOf(0, 2)}))
	if got := sortedKeys(again.Model(), bruteForce(again.Model())); !slices.Equal(got, []string{"[0 0]"}) {
		t.Errorf("got %v", got)
	}
}

func TestRefutedInstanceIsValidAndUnsatisfiable(t *testing.T) {
	const variables = `<instance format="XCSP3" type="CSP"><variables><var id="refuted"> 1 2 </var></variables>`
	for _, constraints := range []string{"", "<constraints/>", "<constraints></constraints>", "<constraints><block/></constraints>"} {
		text := tightened(t, mustRead(t, variables+constraints+"</instance>"), nil)
		if solutions := bruteForce(mustRead(t, text).Model()); len(solutions) > 0 {
			t.Errorf("%v solve\n%s", solutions, text)
		}
	}
}

func TestNamesAndNotesStayText(t *testing.T) {
	inst := mustRead(t, instanceText(`<var id="größe" note="a &lt;b&gt; &amp; &quot;c&quot; > d"> 1..+infinity </var><var id="y" as="größe"/>`, ""))
	again := mustRead(t, tightened(t, inst, []model.Set{model.SetOf(2), inst.Model().Domain(1)}))
	m := again.Model()
	if note := again.declarations[0].attrs[1].Value; note != `a <b> & "c" > d` || m.Name(0) != "größe" {
		t.Errorf("%s has the note %s", m.Name(0), note)
	}
	if m.Domain(0).String() != "2" || m.Domain(1).String() != "1..infinity" {
		t.Errorf("the domains are %v and %v", m.Domain(0), m.Domain(1))
	}
}
