package model

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

// holds evaluates a relation whose variable i has values[i].
func holds(r Relation, values ...Value) bool { return r.Holds(values) }

// The solver is tested against the evaluator, so the evaluator is tested against
// the specifications' own examples.
func TestMeanings(t *testing.T) {
	op := func(op Op) Relation { return Arithmetic{op, 0, 1, 2} }
	xs, span := []Var{0, 1, 2}, func(i Var) Span { return Span{2 * i, 2*i + 1} }
	spans, tasks := []Span{span(0), span(1)}, []Task{{span(0), 4}, {span(1), 4}}
	huge := Linear{Terms: []Term{{math.MaxInt64, 0}, {math.MaxInt64, 1}}, Is: AtLeast, RHS: math.MaxInt64}
	cases := map[string][2]bool{
		"div truncates":                {holds(op(OpDiv), -7, 2, -3), holds(op(OpDiv), -7, 2, -4)},
		"mod follows the dividend":     {holds(op(OpMod), 7, -2, 1), holds(op(OpMod), -7, 2, 1)},
		"no division by zero":          {holds(op(OpDiv), 0, 1, 0), holds(op(OpDiv), 0, 0, 0)},
		"0^0 is 1, 0^-1 is nothing":    {holds(op(OpPow), 0, 0, 1), holds(op(OpPow), 0, -1, 0)},
		"negative exponents":           {holds(op(OpPow), -1, -3, -1), holds(op(OpPow), 2, -1, 1)},
		"products do not wrap":         {holds(op(OpMul), 1<<31, 1<<31, 1<<62), holds(op(OpMul), 1<<32, 1<<32, 0)},
		"sums do not wrap":             {holds(huge, 2, 2), holds(huge, -2, -2)},
		"arg_max is the first":         {holds(ArgExtremum{xs, 3, 1, false}, 1, 5, 5, 2), holds(ArgExtremum{xs, 3, 1, false}, 1, 5, 5, 3)},
		"an index must be in range":    {holds(Lookup{[]Value{7}, 0, 1, 1}, 1, 7), holds(Lookup{[]Value{7}, 0, 1, 1}, 0, 7)},
		"a circuit is one tour":        {holds(Circuit{Next: xs}, 1, 2, 0), holds(Circuit{Next: xs}, 1, 0, 2)},
		"a subcircuit skips loops":     {holds(Circuit{xs, 0, true}, 1, 0, 2), holds(Circuit{xs, 0, true}, 1, 2, 2)},
		"empty and single circuits":    {holds(Circuit{}), holds(Circuit{Next: xs[:1]}, 0)},
		"empty spans, unless strict":   {holds(Disjunctive{spans, false}, 0, 4, 2, 0), holds(Disjunctive{spans, true}, 0, 4, 2, 0)},
		"an empty task uses nothing":   {holds(Cumulative{tasks, 5}, 0, 4, 2, 0, 3, 3), holds(Cumulative{tasks, 5}, 0, 4, 3, 1, 3, 5)},
		"a prefix is less":             {holds(Lex{xs[:1], xs[1:], true}, 1, 1, 0), holds(Lex{xs[1:], xs[:1], false}, 1, 1, 0)},
		"values come in order":         {holds(Precedence{xs, []Value{1, 2}}, 1, 3, 2), holds(Precedence{xs, []Value{1, 2}}, 3, 2, 1)},
		"only excepted values repeat":  {holds(AllDifferent{xs, SetOf(0)}, 0, 0, 1), holds(AllDifferent{xs, SetOf(0)}, 1, 0, 1)},
		"a star matches anything":      {holds(Table{xs[:2], []Value{1, Any}, false}, 1, 9), holds(Table{xs[:2], []Value{1, Any}, true}, 1, 9)},
		"a position counts once":       {holds(Count{xs[:1], xs[1:], 3}, 4, 4, 4, 1), holds(Count{xs[:1], xs[1:], 3}, 4, 4, 4, 2)},
		"parity is odd, and empty not": {holds(Parity{[]Lit{0, 2, 4}}, 1, 1, 1), holds(Parity{})},
	}
	for name, verdicts := range cases {
		if verdicts != [2]bool{true, false} {
			t.Errorf("%s: got %v, want the first to hold and the second not", name, verdicts)
		}
	}
}

func TestSets(t *testing.T) {
	s := Union(Interval{7, 9}, Interval{1, 2}, Interval{3, 3}, Interval{5, 4})
	if s.String() != "1..3 7..9" || s.Size() != 6 || s.Contains(4) || !s.Contains(7) {
		t.Errorf("union is %v", s)
	}
	if got := s.Complement().String(); got != "-infinity..0 4..6 10..infinity" || !slices.Equal(s.Complement().Complement(), s) {
		t.Errorf("complement is %v", got)
	}
	if got := s.Intersect(SetOf(3, 4, 8)); !slices.Equal(got, SetOf(8, 3)) || Integers().Size() != math.MaxInt64 {
		t.Errorf("intersection is %v", got)
	}
}

func TestBuildNamesWhatIsMalformed(t *testing.T) {
	cases := map[string]Constraint{
		"not of this model":     {Relation: Abs{0, 9}},
		"used as a Boolean":     {Relation: Clause{[]Lit{0}}},
		"cannot take a guard":   {Relation: Abs{0, 0}, Mode: Implied},
		"do not make rows":      {Relation: Table{Vars: []Var{0, 0}, Cells: []Value{1}}},
		"cannot take 0 operand": {Relation: Formula{Expr: &Expr{Op: OpAdd}}},
	}
	for want, c := range cases {
		var b Builder
		b.NewVar("x", Range(0, 5))
		c.Origin = Origin{Label: "rule", Line: 7}
		b.Add(c)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "rule at line 7") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCheckNamesTheFirstFault(t *testing.T) {
	var b Builder
	x := b.NewVar("x", Range(0, 5))
	b.Require(Member{x, Range(0, 3)})
	b.Require(Member{x, SetOf(1)})
	m, err := b.Build()
	if err != nil || m.Check(Assignment{1}) != nil {
		t.Fatal("1 is a solution", err)
	}
	var broken *ConstraintError
	if err := m.Check(Assignment{2}); !errors.As(err, &broken) || broken.Index != 1 || !errors.Is(err, ErrViolated) {
		t.Errorf("got %v", err)
	}
	if err := m.Check(Assignment{6}); err == nil || !strings.Contains(err.Error(), "x = 6 is outside") {
		t.Errorf("got %v", err)
	}
}
