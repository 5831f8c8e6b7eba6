package minizinc

import (
	"context"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/croque-solver/croque/fzn"
)

// mostDimensions is as far as MiniZinc's library has functions for index sets.
const mostDimensions = 6

// unshownOutput returns an output item that mentions every variable and prints nothing, if the model has an output
// item that may leave some out. It is empty for a model that is refused, as the compilation will then say why.
func (m *Model) unshownOutput(ctx context.Context, folder string, enumerates bool) string {
	files, err := m.stage(folder, Compilation{})
	if err != nil {
		return ""
	}
	query := m.driver.command(ctx, []string{"--solver", m.driver.solver, "--model-interface-only", "--output-mode", "dzn"}, m.dataFlags(), files.operands)
	var text strings.Builder
	query.Stop, query.Dir, query.Stdout = os.Kill, files.folder, &text
	type declaration struct {
		Dimensions int `json:"dim"`
	}
	var declared struct {
		Output        map[string]declaration `json:"output"`
		HasOutputItem bool                   `json:"has_output_item"`
		Method        string                 `json:"method"`
	}
	if query.Run() != nil || json.Unmarshal([]byte(text.String()), &declared) != nil || !declared.HasOutputItem || enumerates && declared.Method == "sat" {
		return ""
	}
	var shown strings.Builder
	for _, name := range slices.Sorted(maps.Keys(declared.Output)) {
		// To show an index set brings the members of its enum into the output model.
		quoted, dimensions := "'"+strings.Trim(name, "'")+"'", declared.Output[name].Dimensions
		fmt.Fprintf(&shown, "show(%s) ++ ", quoted)
		if dimensions == 1 {
			fmt.Fprintf(&shown, "show(index_set(%s)) ++ ", quoted)
		}
		for d := 1; d <= dimensions && dimensions > 1 && dimensions <= mostDimensions; d++ {
			fmt.Fprintf(&shown, "show(index_set_%dof%d(%s)) ++ ", d, dimensions, quoted)
		}
	}
	return "\noutput [if false then " + shown.String() + `"" else "" endif];` + "\n"
}

// The lines of an output model that lead from FlatZinc's numbers to the model's values.
var (
	// enumNames has the members that an enum begins with. Those after a constructor have numbers that depend on it.
	enumNames  = regexp.MustCompile(`(?m)^array \[.*\] of string: _enum_to_string_0_\w+ = \[(.*)\];\r?$`)
	optionals  = regexp.MustCompile(`(?m)^array \[.*\] of opt [^:\n]+: (\w+) = (?:array\dd\(([^\[]*?),?)?(?:\[(.*)\]|(\w+))\)?;\r?$`)
	optional   = regexp.MustCompile(`(?m)^opt \w+: (\w+) = (?:reverse_map_var_opt\w*\((\w+),([-\w]+)\)|(\w+));\r?$`)
	occurrence = regexp.MustCompile(`(?m)^bool: (\w+) = int_ne\(\w+,0\);\r?$`)

	memberName = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	dataWord   = regexp.MustCompile(`'[^']*'|\b[A-Za-z]\w*`)
)

// InFlatTerms restates what [fzn.Instance.FromData] gives for a hint. A member of an enum becomes
// its number, and an optional variable becomes the one or two that stand for it.
func (c Compiled) InFlatTerms(data string) (string, error) {
	text, err := os.ReadFile(c.OutputModel)
	if err != nil {
		return "", err
	}
	terms := readFlatTerms(string(text))
	var restated strings.Builder
	for line := range strings.Lines(data) {
		name, value, isItem := strings.Cut(strings.TrimSuffix(line, ";\n"), " = ")
		if !isItem {
			restated.WriteString(line)
			continue
		}
		value = dataWord.ReplaceAllStringFunc(value, func(word string) string {
			if number, isMember := terms.members[strings.Trim(word, "'")]; isMember {
				return strconv.Itoa(number)
			}
			return word
		})
		terms.assign(&restated, name, value)
	}
	return restated.String(), nil
}

// flatTerms is what an output model says of the model's values.
type flatTerms struct {
	members map[string]int
	arrays  map[string]optionalArray
	parts   map[string]optionalParts
	// testsForZero has the Booleans that FlatZinc lacks, since there 0 stands for absent.
	testsForZero map[string]bool
	assigned     map[string]bool
}

type optionalArray struct {
	indexSets string
	elements  []string
}

// optionalParts names the variables behind an optional one. alias is set in their place if it is another's.
type optionalParts struct{ occurs, value, alias string }

func readFlatTerms(outputModel string) flatTerms {
	t := flatTerms{map[string]int{}, map[string]optionalArray{}, map[string]optionalParts{}, map[string]bool{}, map[string]bool{}}
	for _, enum := range enumNames.FindAllStringSubmatch(outputModel, -1) {
		for i, name := range memberName.FindAllString(enum[1], -1) {
			t.members[strings.Join(strings.Fields(name[1:len(name)-1]), "")] = i + 1
		}
	}
	arrays := optionals.FindAllStringSubmatch(outputModel, -1)
	for _, a := range arrays {
		t.arrays[a[1]] = optionalArray{a[2], strings.Split(a[3], ",")}
	}
	for _, a := range arrays {
		if list := a[4]; list != "" {
			t.arrays[a[1]] = optionalArray{a[2], t.arrays[list].elements}
		}
	}
	for _, o := range optional.FindAllStringSubmatch(outputModel, -1) {
		t.parts[o[1]] = optionalParts{o[2], o[3], o[4]}
	}
	for _, test := range occurrence.FindAllStringSubmatch(outputModel, -1) {
		t.testsForZero[test[1]] = true
	}
	return t
}

// assign writes the items for one name. Several optional variables may share a part, which then gets its first value.
func (t flatTerms) assign(items *strings.Builder, name, value string) {
	array, isArray := t.arrays[name]
	parts, isOptional := t.parts[name]
	switch isAbsent := value == "<>"; {
	case t.assigned[name] || value == "_" || dataWord.FindString(name) != name && name != "_objective" || name == "true" || name == "false":
		return
	case isArray:
		for i, cell := range fzn.Cells(value, array.indexSets, len(array.elements)) {
			t.assign(items, array.elements[i], cell)
		}
	case !isOptional:
		items.WriteString(name + " = " + value + ";\n")
	case parts.alias != "":
		t.assign(items, parts.alias, value)
	case isAbsent && t.testsForZero[parts.occurs]:
		t.assign(items, parts.value, "0")
	case isAbsent:
		t.assign(items, parts.occurs, "false")
	default:
		t.assign(items, parts.value, value)
		if !t.testsForZero[parts.occurs] {
			t.assign(items, parts.occurs, "true")
		}
	}
	t.assigned[name] = true
}
