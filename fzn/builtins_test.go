package fzn_test

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// builtin states a predicate's meaning apart from the lowering and the model.
type builtin struct {
	// signature has a letter for each argument: i an integer, b a Boolean, s a set,
	// and k, t, z their constant forms. A capital is an array of them.
	name, signature string
	// holds takes each argument as a list. A set is a mask over 1..3.
	holds func(a [][]int) bool
}

func scalars(f func(x, y, z int) bool) func([][]int) bool {
	return func(a [][]int) bool {
		v := append(slices.Concat(a...), 0, 0)
		return f(v[0], v[1], v[2])
	}
}

func elementsOf(mask int) (values []int) {
	for v := 1; v <= 3; v++ {
		if mask>>(v-1)&1 == 1 {
			values = append(values, v)
		}
	}
	return values
}

func dot(a, b []int) (sum int) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func builtins() []builtin {
	element := func(a [][]int) bool { return a[0][0] >= 1 && a[0][0] <= len(a[1]) && a[1][a[0][0]-1] == a[2][0] }
	power := scalars(func(x, y, z int) bool { return (x != 0 || y >= 0) && int(math.Pow(float64(x), float64(y))) == z })
	list := []builtin{
		{"int_plus", "iii", scalars(func(x, y, z int) bool { return x+y == z })},
		{"int_times", "iii", scalars(func(x, y, z int) bool { return x*y == z })},
		{"int_div", "iii", scalars(func(x, y, z int) bool { return y != 0 && x/y == z })},
		{"int_mod", "iii", scalars(func(x, y, z int) bool { return y != 0 && x%y == z })},
		{"int_pow", "iii", power}, {"int_pow_fixed", "iki", power},
		{"int_abs", "ii", scalars(func(x, y, _ int) bool { return max(x, -x) == y })},
		{"int_max", "iii", scalars(func(x, y, z int) bool { return max(x, y) == z })},
		{"int_min", "iii", scalars(func(x, y, z int) bool { return min(x, y) == z })},
		{"bool2int", "bi", scalars(func(x, y, _ int) bool { return x == y })},
		{"array_int_maximum", "iI", func(a [][]int) bool { return len(a[1]) > 0 && slices.Max(a[1]) == a[0][0] }},
		{"array_int_minimum", "iI", func(a [][]int) bool { return len(a[1]) > 0 && slices.Min(a[1]) == a[0][0] }},
		{"array_int_element", "iKi", element}, {"array_var_int_element", "iIi", element},
		{"array_bool_element", "iTb", element}, {"array_var_bool_element", "iBb", element},
		{"array_set_element", "iZs", element}, {"array_var_set_element", "iSs", element},
		{"set_card", "si", scalars(func(x, y, _ int) bool { return bits.OnesCount(uint(x)) == y })},
		{"set_union", "sss", scalars(func(x, y, z int) bool { return x|y == z })},
		{"set_intersect", "sss", scalars(func(x, y, z int) bool { return x&y == z })},
		{"set_diff", "sss", scalars(func(x, y, z int) bool { return x&^y == z })},
		{"set_symdiff", "sss", scalars(func(x, y, z int) bool { return x^y == z })},
	}
	withGuards := func(b builtin, reified string) {
		last := len(b.signature)
		list = append(list,
			builtin{b.name + reified, b.signature + "b", func(a [][]int) bool { return b.holds(a[:last]) == (a[last][0] == 1) }},
			builtin{b.name + "_imp", b.signature + "b", func(a [][]int) bool { return b.holds(a[:last]) || a[last][0] == 0 }})
	}
	differ := scalars(func(x, y, _ int) bool { return x != y })
	for _, b := range []builtin{
		{"bool_and", "bb", scalars(func(x, y, _ int) bool { return x&y == 1 })},
		{"bool_or", "bb", scalars(func(x, y, _ int) bool { return x|y == 1 })},
		{"bool_xor", "bb", differ},
		{"array_bool_and", "B", func(a [][]int) bool { return !slices.Contains(a[0], 0) }},
		{"array_bool_or", "B", func(a [][]int) bool { return slices.Contains(a[0], 1) }},
	} {
		withGuards(b, "")
	}
	guarded := []builtin{
		{"bool_not", "bb", differ}, {"bool_xor", "bb", differ}, {"set_ne", "ss", differ},
		{"array_bool_xor", "B", func(a [][]int) bool { return dot(a[0], a[0])%2 == 1 }},
		{"bool_clause", "BB", func(a [][]int) bool { return slices.Contains(a[0], 1) || slices.Contains(a[1], 0) }},
		{"set_in", "is", scalars(func(x, y, _ int) bool { return slices.Contains(elementsOf(y), x) })},
		{"set_eq", "ss", scalars(func(x, y, _ int) bool { return x == y })},
		{"set_subset", "ss", scalars(func(x, y, _ int) bool { return x&^y == 0 })},
		{"set_superset", "ss", scalars(func(x, y, _ int) bool { return y&^x == 0 })},
		{"set_le", "ss", scalars(func(x, y, _ int) bool { return slices.Compare(elementsOf(x), elementsOf(y)) <= 0 })},
		{"set_lt", "ss", scalars(func(x, y, _ int) bool { return slices.Compare(elementsOf(x), elementsOf(y)) < 0 })},
	}
	for name, signs := range map[string]string{"eq": "=", "ne": "<>", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"} {
		compare := func(x, y, _ int) bool { return strings.ContainsRune(signs, rune("<=>"[1+min(max(x-y, -1), 1)])) }
		linear := func(a [][]int) bool { return compare(dot(a[0], a[1]), a[2][0], 0) }
		guarded = append(guarded, builtin{"int_" + name, "ii", scalars(compare)}, builtin{"bool_" + name, "bb", scalars(compare)},
			builtin{"int_lin_" + name, "KIk", linear}, builtin{"bool_lin_" + name, "KBi", linear})
	}
	for _, b := range guarded {
		list = append(list, b)
		withGuards(b, "_reif")
	}
	slices.SortFunc(list, func(a, b builtin) int { return strings.Compare(a.name+" "+a.signature, b.name+" "+b.signature) })
	return list
}

type testVar struct {
	kind   byte
	domain []int
	value  int
}

// randomFile is FlatZinc under construction, with the means to judge an assignment.
type randomFile struct {
	*rand.Rand
	vars        []*testVar
	constraints string
	checks      []func() bool
}

func literal(kind byte, v int) string {
	switch kind {
	case 'b':
		return fmt.Sprint(v == 1)
	case 's':
		return []string{"{}", "1..1", "2..2", "1..2", "3..3", "{1,3}", "2..3", "1..3"}[v]
	}
	return fmt.Sprint(v)
}

// operand returns a constant, a new variable or an earlier one.
func (f *randomFile) operand(letter byte) (string, *testVar) {
	kind := "ibsibs"[strings.IndexByte("ibsktz", letter)]
	all := map[byte][]int{'i': {-3, -2, -1, 0, 1, 2, 3}, 'b': {0, 1}, 's': {0, 1, 2, 3, 4, 5, 6, 7}}[kind]
	if i := f.IntN(2*len(f.vars) + 1); kind == letter && i < len(f.vars) && f.vars[i].kind == kind {
		return fmt.Sprint("v", i), f.vars[i]
	}
	if kind != letter || len(f.vars) == 4 || f.IntN(6) == 0 {
		v := all[f.IntN(len(all))]
		return literal(kind, v), &testVar{value: v}
	}
	universe := all[len(all)-1-f.IntN(2)*f.IntN(len(all))]
	f.vars = append(f.vars, &testVar{kind: kind, domain: slices.DeleteFunc(all, func(v int) bool {
		return kind == 'i' && v != universe && f.IntN(4) == 0 || kind == 's' && v&^universe != 0
	})})
	return fmt.Sprint("v", len(f.vars)-1), f.vars[len(f.vars)-1]
}

func (f *randomFile) constrain(b builtin) {
	length := f.IntN(4)
	var texts []string
	args := make([][]*testVar, len(b.signature))
	for i, letter := range []byte(b.signature) {
		count, form := 1, "%s"
		if letter < 'a' {
			count, form = length, "[%s]"
		}
		var parts []string
		for range count {
			text, v := f.operand(letter | ' ')
			parts, args[i] = append(parts, text), append(args[i], v)
		}
		texts = append(texts, fmt.Sprintf(form, strings.Join(parts, ",")))
	}
	f.constraints += fmt.Sprintf("constraint %s(%s);\n", b.name, strings.Join(texts, ","))
	f.checks = append(f.checks, func() bool {
		values := make([][]int, len(args))
		for i, arg := range args {
			for _, v := range arg {
				values[i] = append(values[i], v.value)
			}
		}
		return b.holds(values)
	})
}

func (f *randomFile) text() (text string) {
	for i, v := range f.vars {
		domain := "bool"
		switch v.kind {
		case 'i':
			domain = "{" + strings.Join(strings.Fields(strings.Trim(fmt.Sprint(v.domain), "[]")), ",") + "}"
		case 's':
			domain = "set of " + literal('s', slices.Max(v.domain))
		}
		text += fmt.Sprintf("var %s: v%d :: output_var;\n", domain, i)
	}
	return text + f.constraints + "solve satisfy;\n"
}

func (f *randomFile) bruteForce(next int, shown string) (found []string) {
	if next == len(f.vars) {
		if slices.ContainsFunc(f.checks, func(holds func() bool) bool { return !holds() }) {
			return nil
		}
		return []string{shown}
	}
	v := f.vars[next]
	for _, v.value = range v.domain {
		found = append(found, f.bruteForce(next+1, fmt.Sprintf("%sv%d=%s;", shown, next, literal(v.kind, v.value)))...)
	}
	slices.Sort(found)
	return found
}

// Each builtin is tried alone, and then beside others chosen at random.
func TestBuiltinsAgainstAnIndependentEvaluator(t *testing.T) {
	list := builtins()
	for i, b := range list {
		for round := range 12 {
			f := &randomFile{Rand: rand.New(rand.NewPCG(uint64(i), uint64(round)))}
			f.constrain(b)
			for range max(round-8, 0) {
				f.constrain(list[f.IntN(len(list))])
			}
			if diff := cmp.Diff(f.bruteForce(0, ""), solutions(t, f.text())); diff != "" {
				t.Fatalf("%s(-want +got):\n%s", f.text(), diff)
			}
		}
	}
}
