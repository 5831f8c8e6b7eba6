package proof

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/model"
)

// Whole proofs are checked by VeriPB, in package engine.

func TestOnlyWhatTheConclusionNeedsIsWritten(t *testing.T) {
	var b model.Builder
	x := b.NewVar("x", model.Range(0, 3))
	b.Add(model.Constraint{Relation: model.Member{Var: x, Set: model.Range(3, 9)}})
	b.Add(model.Constraint{Relation: model.Member{Var: x, Set: model.Range(-9, 0)}})
	m, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	s, err := encode.Model(t.Context(), m, encode.DefaultLimits)
	if err != nil {
		t.Fatal(err)
	}
	atLeast := func(v encode.Value) encode.Lit { return encode.Lit{X: encode.ViewOf(x), Min: v} }
	log := NewLog(s)
	fromThree := []Hint{{log.Clause(0), s.Always}}
	log.Nogood([]encode.Lit{atLeast(1).Not()}, fromThree)
	two := log.Nogood([]encode.Lit{atLeast(2).Not()}, fromThree)
	if again := log.Nogood([]encode.Lit{atLeast(2).Not()}, fromThree); again != two {
		t.Errorf("one step is recorded as %d and as %d", two, again)
	}
	end := log.Nogood(nil, []Hint{{two, atLeast(2)}, {log.Clause(1), s.Always}})

	var text strings.Builder
	if err := log.Write(&text, Conclusion{Refuted: true, Step: end}); err != nil {
		t.Fatal(err)
	}
	want := `pseudo-Boolean proof version 3.0
red 1 x0_0 2 x0_1 2 ~g0_2 >= 2 : g0_2 -> 0 ;
red 1 ~x0_0 2 ~x0_1 2 g0_2 >= 2 : g0_2 -> 1 ;
pol 9 4 + s ;
rup 1 g0_2 >= 1 : ~ 10 1 ;
pol 8 7 + s ;
rup >= 1 : ~ 11 12 2 ;
output NONE ;
conclusion UNSAT : 13 ;
end pseudo-Boolean proof ;
`
	if diff := cmp.Diff(want, text.String()); diff != "" {
		t.Error(diff)
	}
}
