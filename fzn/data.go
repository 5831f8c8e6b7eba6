package fzn

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/croque-solver/croque/fzn/internal/lower"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// dataItem is a name and its value, which has no spaces.
type dataItem struct{ name, value string }

// FromData restates for [Instance.ReadSolution] the last solution that MiniZinc has printed:
// as data, with or without semicolons, or as JSON. It also takes the JSON of [Instance.Values].
//
// MiniZinc 2.10 leaves an array unnamed in FlatZinc unless it is a list that starts at 1. Such outputs take
// the arrays in the order of declaration. That will do for a witness or a hint, but not for a check.
func (inst *Instance) FromData(output string) (string, error) {
	text, err := LastSolution(output)
	if err != nil {
		return "", err
	}
	var items []dataItem
	if strings.HasPrefix(text, "{") {
		var object jsontext.Value
		var printed string
		if object, printed, err = lastJSONSolution(text); printed != "" {
			return inst.FromData(printed)
		} else if err == nil {
			items = inst.jsonItems(object)
		}
	} else if items = dataItems(text); items == nil {
		err = fmt.Errorf(`expected "name = value;", found %.40q`, text)
	}
	if err != nil {
		return "", err
	}
	inst.nameArrays(items)
	var restated strings.Builder
	for _, item := range items {
		restated.WriteString(item.name + " = " + item.value + ";\n")
	}
	return restated.String() + Separator.Line(), nil
}

var itemStart = regexp.MustCompile(`('[^']*'|[A-Za-z_]\w*)\s*=`)

func dataItems(text string) (items []dataItem) {
	starts := itemStart.FindAllStringSubmatchIndex(text, -1)
	for i, start := range starts {
		end := len(text)
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		value, _, _ := strings.Cut(text[start[1]:end], ";")
		items = append(items, dataItem{text[start[2]:start[3]], strings.TrimSuffix(withoutSpaces(value), ",")})
	}
	return items
}

func withoutSpaces(text string) string { return strings.Join(strings.Fields(text), "") }

// nameArrays gives the unnamed outputs those of the items that no output is named for.
func (inst *Instance) nameArrays(items []dataItem) {
	outputs := map[string]lower.Output{}
	for _, o := range inst.program.Outputs {
		outputs[o.Name] = o
	}
	var spare []int
	for i, item := range items {
		if _, isOutput := outputs[item.name]; !isOutput && strings.Contains(item.value, "[") {
			spare = append(spare, i)
		}
		delete(outputs, item.name)
	}
	unnamed := slices.DeleteFunc(slices.Collect(maps.Values(outputs)), func(o lower.Output) bool { return !IsIntroduced(o.Name) || len(o.Indices) == 0 })
	// The compiler numbers its names as it meets the declarations.
	slices.SortFunc(unnamed, func(a, b lower.Output) int { return cmp.Or(len(a.Name)-len(b.Name), strings.Compare(a.Name, b.Name)) })
	// An array of the same length has the first call, and then one whose length has changed with the data.
	for _, anyLength := range [...]bool{false, true} {
		spare = slices.DeleteFunc(spare, func(i int) bool {
			a, _ := parseArray(items[i].value)
			k := slices.IndexFunc(unnamed, func(o lower.Output) bool {
				const mostGrowth = 2
				return len(o.Cells) == len(a.cells) || anyLength && max(len(o.Cells), len(a.cells)) <= mostGrowth*min(len(o.Cells), len(a.cells))
			})
			if k >= 0 {
				items[i] = dataItem{unnamed[k].Name, "[" + strings.Join(a.listOf(len(unnamed[k].Cells)), ",") + "]"}
				unnamed = slices.Delete(unnamed, k, k+1)
			}
			return k >= 0
		})
	}
}

// lastJSONSolution finds the last solution among JSON objects: a bare one, or one within an answer of the service or a
// message of "minizinc --json-stream". Such a message may have it as printed text instead.
func lastJSONSolution(text string) (object jsontext.Value, printed string, err error) {
	for values := jsontext.NewDecoder(strings.NewReader(text)); ; {
		value, err := values.ReadValue()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, "", fmt.Errorf("the solution is not a JSON object: %w", err)
		}
		var around struct {
			Status   string         `json:"status"`
			Event    string         `json:"event"`
			Type     string         `json:"type"`
			Solution jsontext.Value `json:"solution"`
			Output   struct {
				JSON jsontext.Value `json:"json"`
				Raw  string         `json:"raw"`
			} `json:"output"`
		}
		// No variable has text for its value, so these members are none.
		if json.Unmarshal(value, &around) != nil || around.Status+around.Event+around.Type == "" {
			around.Solution = value.Clone()
		} else if around.Output.JSON != nil {
			around.Solution = around.Output.JSON
		}
		if around.Solution.Kind() == '{' {
			object, printed = around.Solution, ""
		} else if around.Type == "solution" {
			object, printed = nil, around.Output.Raw
		}
	}
	if object == nil && printed == "" {
		return nil, "", errors.New("the answer has no solution")
	}
	return object, printed, nil
}

// jsonItems keeps the order of the members of a valid object.
func (inst *Instance) jsonItems(object jsontext.Value) (items []dataItem) {
	isSet := map[string]bool{}
	for _, o := range inst.program.Outputs {
		isSet[o.Name] = len(o.Cells) > 0 && o.Cells[0].Base == syntax.SetType
	}
	members := jsontext.NewDecoder(bytes.NewReader(object))
	for _, _ = members.ReadToken(); members.PeekKind() == '"'; {
		var name string
		_ = json.UnmarshalDecode(members, &name)
		value, _ := members.ReadValue()
		items = append(items, dataItem{name, jsonAsData(value, isSet[name])})
	}
	return items
}

// jsonNumber matches a number, also as text, and a whole one as programs write it that hold it as a float.
var jsonNumber = regexp.MustCompile(`^"?(?:(-?\d+)\.0+|(-?[\d.]+))"?$`)

// jsonAsData spells a value as MiniZinc's data does. If listsAreSets, a list of numbers is a set.
func jsonAsData(value jsontext.Value, listsAreSets bool) string {
	var object struct {
		Set         []jsontext.Value `json:"set"`
		Member      string           `json:"e"`
		Constructor string           `json:"c"`
	}
	list := elementsOf(value)
	switch {
	case value.Kind() == '{' && json.Unmarshal(value, &object) == nil && object.Constructor == "":
		if object.Member != "" {
			return "'" + withoutSpaces(object.Member) + "'"
		}
		return jsonSetAsData(object.Set)
	case value.Kind() == 'n':
		return "<>"
	case jsonNumber.Match(value):
		return jsonNumber.ReplaceAllString(string(value), "$1$2")
	case value.Kind() == '{' || value.Kind() == '"':
		return noValue
	case value.Kind() != '[':
		return string(value)
	case listsAreSets && (len(list) == 0 || list[0].Kind() == '0'):
		return jsonSetAsData(list)
	}
	var cells []string
	width := 0
	for _, element := range list {
		row := jsonAsData(element, listsAreSets)
		if nested, isArray := parseArray(row); isArray {
			row, width = strings.Join(nested.cells, ","), len(nested.cells)
		}
		cells = append(cells, row)
	}
	if width > 0 {
		return "[|" + strings.Join(cells, "|") + "|]"
	}
	return "[" + strings.Join(cells, ",") + "]"
}

// jsonSetAsData takes members, and pairs of them for ranges.
func jsonSetAsData(parts []jsontext.Value) string {
	spelt := make([]string, len(parts))
	for i, part := range parts {
		spelt[i] = jsonAsData(part, false)
		if ends := elementsOf(part); len(ends) == 2 {
			spelt[i] = jsonAsData(ends[0], false) + ".." + jsonAsData(ends[1], false)
		}
	}
	return "{" + strings.Join(spelt, ",") + "}"
}

// elementsOf returns nil for what is no list.
func elementsOf(list jsontext.Value) (elements []jsontext.Value) {
	if list.Kind() == '[' {
		_ = json.Unmarshal(list, &elements) // it is valid, having been read once
	}
	return elements
}
