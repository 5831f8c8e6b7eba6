package probe

import (
	"io"
	"strings"
	"testing"

	"github.com/croque-solver/croque/backend/internal/testfile"
)

const (
	leastOfTwo = "var 1..9: x :: output_var; var 1..9: y :: output_var; constraint int_lt(y, x); solve minimize x;"
	anyOfThree = `<instance format="XCSP3" type="CSP"><variables><var id="x"> 1..4 </var></variables>
		<constraints><intension> gt(x,1) </intension></constraints></instance>`
)

func TestFileWritesTheTightenedInstance(t *testing.T) {
	var out, summary strings.Builder
	err := File(t.Context(), testfile.Save(t, "a.fzn", leastOfTwo), Options{Stdout: &out, Stderr: &summary})
	if err != nil || !strings.Contains(out.String(), "var 2..9: x") || !strings.HasPrefix(summary.String(), "removed 1 of 9 values") {
		t.Errorf("got %v and\n%s%s", err, &out, &summary)
	}
}

func TestTheRelayPassesOnlyWhatIsTrueOfTheOriginal(t *testing.T) {
	const solution, values = "x = 2;\ny = 1;\n----------\n", "v <instantiation/>\n"
	for name, test := range map[string]struct {
		instance                 string
		keepOptimum, listsOptima bool
		said, want               string
	}{
		"all is kept":        {leastOfTwo, false, true, "noise\n==========", "noise\n==========\n"},
		"optimality":         {leastOfTwo, true, false, "% note\n" + solution + "==========\n", "% note\n" + solution + "==========\n"},
		"all optima":         {leastOfTwo, true, true, solution + "==========\n", solution},
		"a false refutation": {leastOfTwo, true, false, "=====UNSATISFIABLE=====\n", solution + "==========\n"},
		"a count":            {anyOfThree, true, false, values + "\x1b[32ms SATISFIABLE\nd FOUND SOLUTIONS 1\n", values + "\x1b[32ms SATISFIABLE\n"},
		"a last refutation":  {anyOfThree, true, false, values + "s UNSATISFIABLE\n", values},
	} {
		p, err := probeFile(t.Context(), testfile.Save(t, "a", test.instance), Options{KeepOptimum: test.keepOptimum}, true, func(string) {})
		if err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		r := newRelay(p, test.listsOptima, &out)
		for _, c := range []byte(test.said) {
			_, _ = r.Write([]byte{c})
		}
		if err := r.finish(io.Discard); err != nil || out.String() != test.want {
			t.Errorf("%s: got %q, %v", name, &out, err)
		}
	}
}
