package cpsat

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/croque-solver/croque/backend/internal/cpsat/message"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

func TestAnInvalidModelIsRefusedWithThePlaceAndTheCause(t *testing.T) {
	const task = "constraints { interval { start $0 size {} end $0 } }"
	for text, want := range map[string]string{
		`variables { name: "x" }`: `variable #2 "x": the domain is empty`,
		"(0 1 2 3)":               "variable #2: a domain's intervals must ascend with gaps between them, but 1 comes before 2",
		"(0 1 3)":                 "even number",
		"(0 2305843009213693953)": "beyond Croque's range",
		`constraints { name: "a" bool_or { literals: 2 } }`:                                                      `constraint bool_or #0 "a": 2 is not the index of one of the 2 variables`,
		"constraints { enforcement_literal: -1 }":                                                                "variable #0 is used as a literal, but ranges over -2..3",
		"constraints { linear { vars: -1 coeffs: 1 } }":                                                          "-1 is not the index",
		"constraints { linear { vars: 0 } }":                                                                     "vars and coeffs differ in length: 1 and 0",
		"constraints { linear { vars: 0 coeffs: 2000000000000000000 } }":                                         "may overflow",
		"constraints { all_diff { exprs { vars: 0 coeffs: 1000000000000000000 } } }":                             "constraint all_diff #0: an expression can go beyond Croque's range",
		"constraints { enforcement_literal: 1 int_div { target $0 exprs: [$0, $0] } }":                           "the divisor can be 0",
		"constraints { int_mod { target $0 exprs: [$0, $1] } }":                                                  "the modulus must be at least 1, but can be 0",
		"constraints { int_mod { target $0 exprs $0 } }":                                                         "two exprs",
		"constraints { int_prod {} }":                                                                            "no target",
		"constraints { element {} }":                                                                             "no items",
		"constraints { element { vars: 0 exprs $0 } }":                                                           "both variables and exprs",
		"constraints { table { vars: [0, 1] values: 1 } }":                                                       "1 values do not make rows of 2",
		"constraints { automaton { transition_tail: [0, 0] transition_head: [0, 1] transition_label: [4, 4] } }": "state 0 has two transitions on the label 4",
		"constraints { inverse { f_direct: 0 } }":                                                                "differ in length",
		"constraints { circuit { tails: [3, 3] heads: [3, 3] literals: [1, 1] } }":                               "node 3 has two self-loops",
		"constraints { routes { tails: 0 heads: 2 literals: 1 } }":                                               "numbered from 0",
		"constraints { routes { tails: 0 heads: 0 literals: 1 } }":                                               "the depot",
		"constraints { interval { start $0 size $0 end $0 } }":                                                   "must be at least 0, but can be -2",
		"constraints { interval { start $0 } }":                                                                  "a start, a size and an end",
		"constraints { no_overlap { intervals: 0 } }":                                                            "no_overlap #0 is not an interval",
		task + "constraints { no_overlap_2d { x_intervals: 0 y_intervals: 7 } }":                                 "7 is not the index of one of the 2 constraints",
		task + "constraints { cumulative { intervals: 0 demands $0 } }":                                          "cumulative #1: a demand must be at least 0",
		"constraints { reservoir { min_level: 1 max_level: 2 } }":                                                "starts at 0",
		"constraints { dummy_constraint {} }":                                                                    "CP-SAT's own use",
		"objective {} floating_point_objective {}":                                                               "the objective: the model has both",
		"objective { offset: nan }":                                                                              "finite",
		"floating_point_objective { vars: 0 coeffs: inf }":                                                       "±1e20",
		"search_strategy { domain_reduction_strategy: 6 }":                                                       "a search strategy: its domain_reduction_strategy is unknown",
		"solution_hint { vars: [0, 0] values: [1, 1] }":                                                          "the hint: it has variable #0 twice",
		"assumptions: 0": "the assumptions: variable #0 is used as a literal",
	} {
		if _, err := Lower(t.Context(), parse(t, "(-2 3) (0 1)"+text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestAnObjectiveIsReportedAsTheModellerSeesIt(t *testing.T) {
	for text, want := range map[string]float64{
		"objective {}": 0,
		"objective { vars: 0 coeffs: -1 scaling_factor: -1 offset: -4 }":                             7,
		"objective { vars: [0, 1] coeffs: [1, 1] domain: [1, 2] scaling_factor: -2 offset: 0.25 }":   -2.5,
		"floating_point_objective { vars: [0, 1] coeffs: [0.1, -0.25] offset: 1 }":                   0.55,
		"floating_point_objective { vars: [0, 1] coeffs: [1000, 1e-9] maximize: true }":              3000.000000001,
		"floating_point_objective { vars: [0, 1] coeffs: [3.141592653589793, -1.4142135623730951] }": -2*math.Pi - math.Sqrt2,
		"floating_point_objective { vars: [0, 1] coeffs: [1e20, -1e19] }":                            -2.1e20,
	} {
		inst := lowered(t, parse(t, "(-2 3) (0 1)"+text), Options{})
		result, err := engine.Solve(t.Context(), inst.Model(), engine.Options{}, nil)
		if err != nil {
			t.Fatal(err)
		}
		got, bound := inst.Objective(result.Best.Values), inst.Bound(result.Bound)
		if size := max(1, math.Abs(want)); math.Abs(got-want) > 1e-15*size || math.Abs(bound-want) > 1e-8*size {
			t.Errorf("%s: got %v with the bound %v, want %v", text, got, bound, want)
		}
	}
}

func TestWeightsThatCannotAllBeKeptGetAWarning(t *testing.T) {
	var warning string
	lowered(t, parse(t, "(0 1000000000000) (0 1000000) floating_point_objective { vars: [0, 1] coeffs: [1e6, 0.123] }"), Options{Warn: func(text string) { warning = text }})
	if !strings.Contains(warning, "may be missed") {
		t.Errorf("got %q", warning)
	}
}

func TestATightenedModelKeepsEachIndex(t *testing.T) {
	const (
		constraint = "constraints { linear { vars: [0, 1] coeffs: [1, 1] domain: [2, 9] } }"
		advice     = "search_strategy { variables: -1 } assumptions: 1 "
		objective  = "objective { vars: [0, 1] coeffs: [-1, -2] scaling_factor: -1 offset: -10 "
	)
	inst := lowered(t, parse(t, "(0 5) (0 1)"+constraint+advice+objective+"} symmetry {}"), Options{})
	m := inst.Model()
	domains := make([]model.Set, m.NumVars())
	domains[0], domains[1] = model.SetOf(1, 3, 4), model.Range(0, 1)
	domains[m.Objective().Var], domains[m.Strategy().Phases[0].Vars[0]] = model.Range(13, 16), model.Range(-4, -3)
	bound := func(x model.Var, is model.Comparison, v model.Value) model.Linear { return compare(just(x), is, v) }
	got := inst.Reduced(engine.Reduced{
		Tightened: engine.Tightened{Domains: domains}, WarmStart: true, Best: &engine.Solution{Values: model.Assignment{4, 1, 16, -4}},
		Lemmas: []engine.Lemma{
			{AnyOf: []model.Linear{bound(1, model.AtMost, 0), bound(0, model.Equal, 4)}},
			{AnyOf: []model.Linear{bound(0, model.AtMost, 1), bound(0, model.AtLeast, 4)}},
			{AnyOf: []model.Linear{bound(m.Objective().Var, model.AtLeast, 14)}},
		},
	})
	want := parse(t, "(1 1 3 4) (0 1)"+constraint+advice+objective+`domain: [-6, -3] } solution_hint { vars: [0, 1] values: [4, 1] }
		constraints { linear { vars: 0 coeffs: -1 domain: [-4, -3] } }
		constraints { enforcement_literal: 1 linear { vars: 0 coeffs: 1 domain: [4, 4] } }`)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if refuted := inst.Tightened(nil); len(refuted.Constraints) != 2 || solutionsOf(t, lowered(t, &message.Model{Variables: refuted.Variables, Constraints: refuted.Constraints}, Options{})) != nil {
		t.Errorf("got %v", refuted)
	}
}

func TestNoTwoVariablesHaveOneName(t *testing.T) {
	got := uniqueNames([]message.Variable{{Name: "x"}, {}, {Name: "y"}, {Name: "y"}, {Name: "y#2"}})
	if want := []string{"x", "#1", "y#2", "y#3", "y#2#4"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// Whatever is not refused must be solved without a fault.
func FuzzRead(f *testing.F) {
	for _, c := range meanings {
		f.Add(message.Marshal(parse(f, c.before+"constraints {"+c.body+"}")))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		inst, err := Read(t.Context(), data, Options{})
		if err != nil {
			t.Skip(err)
		}
		ctx, stop := context.WithTimeout(t.Context(), time.Second)
		defer stop()
		if _, err := engine.Solve(ctx, inst.Model(), engine.Options{}, nil); err != nil {
			t.Error(err)
		}
	})
}
