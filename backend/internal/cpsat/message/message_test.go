package message

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var (
	sample = &Model{
		Name:      "café \"1\"\n",
		Variables: []Variable{{Name: "x", Domain: []int64{-3, 1 << 40}}, {Domain: []int64{0, 1}}},
		Constraints: []Constraint{
			{Enforcement: []int32{-2}, Body: &Linear{Vars: []int32{0}, Coeffs: []int64{-1}, Domain: []int64{0, 0}}},
			{},
			{Body: &BoolOr{}},
			{Body: &LinMax{Target: &Expression{}, Exprs: []Expression{{Offset: -7}, {}}}},
		},
		Strategies:     []Strategy{{Variables: []int32{1}, Selection: 3, Reduction: 1}},
		FloatObjective: &FloatObjective{Vars: []int32{0}, Coeffs: []float64{0.1}, Offset: -2.5, Maximize: true},
	}
	sampleText = `# any spelling of the text form will do
		name: 'caf\303\251 "1"\n'
		variables { name: "x" domain: -3 domain: 0x10000000000 }, variables: < domain: [0, 1] >
		constraints { enforcement_literal: -2 linear { vars: 0 coeffs: -1 domain: [0, 0] } }
		constraints: [{}, { bool_or {} }]
		constraints { lin_max { target {} exprs { offset: -7 } exprs {} } }
		search_strategy { variables: 1 variable_selection_strategy: CHOOSE_MIN_DOMAIN_SIZE domain_reduction_strategy: 1 }
		floating_point_objective { vars: 0 coeffs: 1e-1 offset: -2.5 maximize: true }`
)

func TestBothFormsComeBackTheSame(t *testing.T) {
	written, err := MarshalText(sample)
	if err != nil {
		t.Fatal(err)
	}
	for name, read := range map[string]func(*Model) error{
		"binary":       func(m *Model) error { return Unmarshal(Marshal(sample), m) },
		"text":         func(m *Model) error { return UnmarshalText([]byte(sampleText), m) },
		"written text": func(m *Model) error { return UnmarshalText(written, m) },
	} {
		got := new(Model)
		if err := read(got); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if diff := cmp.Diff(sample, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestTheBinaryFormFollowsTheRulesOfProtocolBuffers(t *testing.T) {
	const (
		unpacked     = "\x12\x07\x10\x01\x12\x01\x02\x10\x04" // a list may come in pieces, packed or not
		lastKindWins = "\x1a\x06\x1a\x00\x22\x02\x08\x00"
		merged       = "\x22\x02\x08\x00\x22\x02\x20\x03"
	)
	want := &Model{
		Variables: []Variable{{Domain: []int64{1, 2, 4}}}, Constraints: []Constraint{{Body: &BoolAnd{Literals: []int32{0}}}},
		Objective: &Objective{Vars: []int32{0}, Coeffs: []int64{3}},
	}
	got := new(Model)
	if err := Unmarshal([]byte(unpacked+lastKindWins+merged), got); err != nil {
		t.Fatal(err)
	} else if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	for data, want := range map[string]string{
		"\x1a\x00\x1a\x03\xfa\x01\x00": "constraints[1]: field 31 is unknown",
		"\x12\x00\x12\x04\x12\x02\x00": "variables[1]: the data ends within a field",
		"\x12\x03\x12\x01\x80":         "variables[0]: domain: the data ends within a field",
		"\x12\x02\x08\x01":             "variables[0]: name: the field holds another type",
		"\x00":                         "not a protocol buffer",
	} {
		if err := Unmarshal([]byte(data), new(Model)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
	for text, want := range map[string]string{
		"variables {}\n constraints { knapsack {} }": "2:16: unknown field: knapsack",
		"variables { domain: 1.5 }":                  "1:21: invalid value for int64 type: 1.5",
		"variables { domain 1 }":                     "1:13: missing field separator :",
	} {
		if err := UnmarshalText([]byte(text), new(Model)); !errors.As(err, new(*SyntaxError)) || err.Error() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	if err := UnmarshalText([]byte("variables {"), new(Model)); err == nil || err.Error() != "the text ends within a field" {
		t.Error(err)
	}
}

func TestTheFormsAreToldFromOtherFiles(t *testing.T) {
	named := func(length int) string {
		return string(Marshal(&Model{Name: strings.Repeat("n", length), Variables: sample.Variables}))
	}
	for _, data := range []string{named(0), named(9), named(118), named(300), string(Marshal(&Model{Objective: &Objective{Offset: 1}}))} {
		if !IsBinaryModel([]byte(data)) {
			t.Errorf("%.40q is not taken for the binary form", data)
		}
	}
	if !IsTextModel([]byte(sampleText)) || !IsTextModel([]byte("constraints{}")) {
		t.Error("the text form is not recognised")
	}
	for _, text := range []string{
		"\nvar 1..3: x;" + strings.Repeat(" ", 107) + "\"", "\n\np cnf 1 1\n1 0\n\x1a", "\n\x00v\x00a\x00r\x00", "constraint x[1] < 2;", "int: name = 1;", `{"name": 1}`, "# nothing",
	} {
		if IsBinaryModel([]byte(text)) || IsTextModel([]byte(text)) {
			t.Errorf("%q is taken for a model", text)
		}
	}
}
