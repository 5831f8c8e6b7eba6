package encode

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/croque-solver/croque/engine/model"
)

// The meaning of each relation is tested with the battery, in package engine.

func encoded(t *testing.T, b *model.Builder) (*System, error) {
	t.Helper()
	m, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return Model(t.Context(), m, DefaultLimits)
}

// leftSide adds up the terms of a line of OPB, and returns the words after them.
func leftSide(t *testing.T, words []string, isSet map[string]bool) (total Value, rest []string) {
	t.Helper()
	for ; len(words) > 2 && words[0] != ">="; words = words[2:] {
		name, isNegated := strings.CutPrefix(words[1], "~")
		if _, isKnown := isSet[name]; !isKnown {
			t.Fatalf("%s is no bit and no threshold", name)
		}
		if isSet[name] != isNegated {
			total += parsed(t, words[0])
		}
	}
	return total, words
}

func parsed(t *testing.T, word string) Value {
	t.Helper()
	n, err := strconv.ParseInt(word, 10, 64)
	if err != nil {
		t.Fatal(err)
	}
	return Value(n)
}

func satisfies(s *System, a model.Assignment) bool {
	holds := !slices.ContainsFunc(s.Clauses, func(c []Lit) bool {
		return !slices.ContainsFunc(c, func(l Lit) bool { return l.Holds(a) })
	})
	for x, v := range a {
		holds = holds && v <= s.Upper(ViewOf(model.Var(x)))
	}
	for _, r := range s.Rows {
		var total Value
		for _, t := range r.Terms {
			total += t.Coef * t.X.In(a)
		}
		holds = holds && (!r.Guard.Holds(a) || total <= r.Max)
	}
	return holds
}

func TestTheFormulaMeansTheSystemForEverySettingOfItsBits(t *testing.T) {
	var b model.Builder
	x, y, on := b.NewVar("x\n1 x0 >= 2 ;", model.SetOf(-2, -1, 2)), b.NewVar("y", model.Range(3, 5)), b.NewVar("on", model.Range(0, 1))
	narrow := b.NewVar("narrow", model.Range(7, 8))
	b.Add(model.Constraint{Mode: model.Reified, Guard: on.False(), Relation: model.Linear{
		Terms: []model.Term{{Coef: 2, Var: x}, {Coef: -3, Var: y}, {Coef: 1, Var: narrow}}, RHS: -6,
	}})
	b.Add(model.Constraint{Relation: model.Linear{Terms: []model.Term{{Coef: 1, Var: y}}, Is: model.NotEqual, RHS: 4}})
	b.SetObjective(model.Objective{Sense: model.Maximize, Var: x})
	s, err := encoded(t, &b)
	var text strings.Builder
	if err != nil || s.WriteOPB(&text) != nil {
		t.Fatal(err)
	}
	bits, solutions := len(s.Thresholds), 0
	for x := range model.Var(s.NumVars()) {
		bits += s.Bits(ViewOf(x))
	}
	for setting := range 1 << bits {
		next := func() bool { bit := setting & 1; setting >>= 1; return bit == 1 }
		isSet, a := map[string]bool{}, make(model.Assignment, s.NumVars())
		for x := range a {
			view := ViewOf(model.Var(x))
			a[x] = s.Lower[view]
			for bit := range s.Bits(view) {
				name := fmt.Sprint("x", x)
				if s.Bits(view) > 1 {
					name += fmt.Sprint("_", bit)
				}
				if isSet[name] = next(); isSet[name] {
					a[x] += 1 << bit
				}
			}
		}
		want, got := satisfies(s, a), true
		for _, l := range s.Thresholds {
			name := fmt.Sprintf("g%d_%d", l.X.Var(), l.Min-s.Lower[l.X])
			isSet[name] = next()
			want = want && isSet[name] == l.Holds(a)
		}
		for line := range strings.Lines(text.String()) {
			if words := strings.Fields(line); words[0] == "min:" {
				if total, rest := leftSide(t, words[1:], isSet); total+parsed(t, rest[0]) != -a[x] {
					t.Fatalf("%q is not minus x at %v", line, a)
				}
			} else if words[0] != "*" {
				total, rest := leftSide(t, words, isSet)
				got = got && total >= parsed(t, rest[1])
			}
		}
		if got != want {
			t.Fatalf("at %v the system is %v, but not\n%s", isSet, want, &text)
		} else if got {
			solutions++
		}
	}
	if solutions != 3*2*2 {
		t.Errorf("%d solutions", solutions)
	}
}

func TestWhatHasNoEncodingIsNamed(t *testing.T) {
	for domain, isUnbounded := range map[model.Interval]bool{{Lo: 0, Hi: model.Infinity}: true, {Lo: -Largest - 1, Hi: 0}: false} {
		var b model.Builder
		b.NewVar("small", model.Range(0, 1))
		b.NewVar("large", model.Set{domain})
		_, err := encoded(t, &b)
		if named, is := errors.AsType[*VariableError](err); !is || *named != (VariableError{1, "large", isUnbounded}) {
			t.Errorf("%v: %v", domain, err)
		}
	}
	var b model.Builder
	x := b.NewVar("x", model.Range(0, 1<<40))
	b.Add(model.Constraint{Relation: model.Abs{X: x, Result: x}})
	b.Add(model.Constraint{Relation: model.Arithmetic{Op: model.OpMul, X: x, Y: x, Result: x}})
	_, err := encoded(t, &b)
	if named, is := errors.AsType[*model.ConstraintError](err); !is || named.Index != 1 {
		t.Errorf("a product of 80 bits: %v", err)
	}
}
