package symmetry

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

var thorough = Budget{Swaps: math.MaxInt64, Drawing: math.MaxInt64, Search: math.MaxInt64}

// mirrored draws a model in which most constraints come with their image under a permutation
// of several variables. The images are sometimes a little off. Half the constraints use values as names.
func mirrored(seed uint64) *model.Model {
	k := sample.NewMaker(seed)
	domain := model.Range(0, 2)
	if k.IntN(4) == 0 {
		domain = k.Set()
	}
	for range 4 {
		if k.IntN(12) == 0 {
			domain = k.Set()
		}
		k.Ints = append(k.Ints, k.NewVar("", domain))
	}
	k.Bools = k.Vars(2, 2)
	image := [][]model.Var{{1, 0, 3, 2, 5, 4}, {2, 3, 0, 1, 4, 5}, {1, 0, 2, 3, 5, 4}, {0, 1, 2, 3, 5, 4}}[k.IntN(4)]
	renaming := []Renaming{nil, {0: 1, 1: 0}, {0: 2, 2: 0}}[k.IntN(3)]
	namesOnly := k.IntN(2) == 0
	for range 1 + k.IntN(3) {
		c := k.Constraint()
		for namesOnly && renamed(c.Relation, renaming, nil) == nil {
			c = k.Constraint()
		}
		k.Add(c)
		if k.IntN(8) == 0 {
			continue
		}
		constant := func(x model.Var) model.Var { return k.Const(renaming.Of(k.Domain(x).Min())) }
		twin := c.MapVars(func(x model.Var) model.Var {
			if int(x) >= len(image) && namesOnly && k.Domain(x).Min() > 1 {
				return constant(x)
			} else if int(x) >= len(image) || k.IntN(60) == 0 {
				return x
			}
			return image[x]
		})
		if namesOnly {
			twin.Relation = renamed(twin.Relation, renaming, k)
		}
		if twin.Mode != model.Required && k.IntN(10) == 0 {
			twin.Mode = model.Implied + model.Reified - twin.Mode
		}
		k.Add(twin)
	}
	if k.IntN(3) == 0 {
		k.SetObjective(model.Objective{Sense: model.Sense(k.IntN(3)), Var: k.Var()})
	}
	if k.IntN(2) == 0 {
		k.SetStrategy(model.Strategy{Phases: []model.Phase{
			{Vars: []model.Var{k.Var(), k.Var()}, Choose: model.Chooser(k.IntN(2))}, {Vars: []model.Var{k.Var(), k.Var()}, Choose: model.InMax},
		}})
	}
	return sample.Must(&k.Builder)
}

// renamed returns a relation that is often the image of r under a renaming, or nil if r uses numbers.
func renamed(relation model.Relation, renaming Renaming, k *sample.Maker) model.Relation {
	all := func(values []model.Value) []model.Value {
		values = slices.Clone(values)
		for i, v := range values {
			values[i] = renaming.Of(v)
		}
		return values
	}
	shuffled := func(vars []model.Var, base model.Value) []model.Var {
		moved := slices.Clone(vars)
		for i := range vars {
			if j := int(renaming.Of(model.Value(i)+base) - base); j >= 0 && j < len(vars) {
				moved[j] = vars[i]
			}
		}
		return moved
	}
	switch r := relation.(type) {
	case model.Member:
		r.Set = model.SetOf(all(slices.Collect(r.Set.Intersect(model.Range(-200, 400)).Values()))...)
		return r
	case model.Table:
		r.Cells = all(r.Cells)
		return r
	case model.Cardinality:
		r.Values = all(r.Values)
		return r
	case model.Element:
		r.Items = shuffled(r.Items, r.Base)
		return r
	case model.BinPacking:
		r.Loads = shuffled(r.Loads, r.Base)
		return r
	case model.Circuit:
		r.Next = shuffled(r.Next, r.Base)
		return r
	case model.Lookup:
		if k != nil && k.IntN(2) == 0 {
			r.Items = all(r.Items)
		}
		return r
	case model.AllDifferent, model.NValues, model.Count, model.Inverse, model.MatrixElement:
		return r
	}
	return nil
}

func imageUnder(g Generator, a model.Assignment) model.Assignment {
	image := slices.Clone(a)
	for _, move := range g {
		image[move.Var] = move.Renaming.Of(a[move.Source])
	}
	return image
}

func TestGeneratorsMapSolutionsToSolutionsAndEachLeaderSurvives(t *testing.T) {
	broken := map[string]int{}
	for seed := range uint64(10_000) {
		m, budget := mirrored(seed), thorough
		if seed%8 == 0 {
			budget.Drawing, budget.Search = int64(seed%900), int64(seed%1700)
		}
		found := Detect(m, budget, nil)
		if len(found.generators) == 0 {
			continue
		}
		generators, all := found.Generators(), sample.Solutions(m)
		for _, a := range all {
			for _, g := range generators {
				if image := imageUnder(g, a); m.Check(image) != nil || sample.Cost(m, image) != sample.Cost(m, a) {
					t.Fatalf("seed %d: %+v maps %v to %v in %+v", seed, g, a, image, m.Constraints())
				}
			}
			leader, path := Leader(generators, a)
			if !slices.Equal(path.Apply(a), leader) || !slices.Equal(path.Undo(leader), a) {
				t.Fatalf("the path does not lead from %v to %v and back", a, leader)
			}
			if len(survivors([]model.Assignment{leader}, found)) == 0 {
				t.Fatalf("seed %d: %+v cuts off the leader %v", seed, found.Constraints, leader)
			}
		}
		for _, c := range found.Constraints[len(found.Constraints)-1:] {
			if slices.ContainsFunc(all, func(a model.Assignment) bool { return !c.Holds(a) }) {
				broken[fmt.Sprintf("%T", c.Relation)]++
			}
		}
	}
	for _, relation := range []string{"model.Lex", "model.Precedence", "model.Table"} {
		if broken[relation] < 5 {
			t.Errorf("too few models lost solutions to a %s: %v", relation, broken)
		}
	}
}

// matrix has 0/1 cells, with the same sum in each row and in each column.
func matrix(rows, columns int, rowSum, columnSum model.Value) (*sample.Maker, [][]model.Var) {
	k := sample.NewMaker(0)
	cells := slices.Collect(slices.Chunk(k.Vars(rows*columns, 2), columns))
	sums := make([]model.Linear, rows+columns)
	for i, row := range cells {
		for j, x := range row {
			sums[i] = model.Linear{Terms: append(sums[i].Terms, model.Term{Coef: 1, Var: x}), Is: model.Equal, RHS: rowSum}
			sums[rows+j] = model.Linear{Terms: append(sums[rows+j].Terms, model.Term{Coef: 1, Var: x}), Is: model.Equal, RHS: columnSum}
		}
	}
	for _, sum := range sums {
		k.Require(sum)
	}
	return k, cells
}

func TestRowsColumnsAndValues(t *testing.T) {
	free, _ := matrix(3, 4, 0, 0)
	assignment, _ := matrix(3, 3, 1, 1)
	ordered, cells := matrix(3, 3, 1, 1)
	ordered.Require(model.Lex{Left: cells[1], Right: cells[0]}) // against the order that the detector would choose

	bins := sample.NewMaker(0)
	bins.Require(model.BinPacking{Bins: bins.Vars(3, 3), Weights: []model.Value{1, 2, 3}, Loads: bins.Vars(3, 4)})
	steps := sample.NewMaker(0)
	steps.Require(model.Table{Vars: steps.Vars(2, 4), Cells: []model.Value{0, 1, 1, 0, 1, 2, 2, 1, 2, 3, 3, 2}})
	for name, test := range map[string]struct {
		k                *sample.Maker
		generators, left int
	}{
		"rows and columns": {free, 2 + 3, 1}, "assignment": {assignment, 4, 1}, "the modeller's order": {ordered, 0, 3}, "bins": {bins, 2, 2},
		"a reflection of values": {steps, 2, 2},
	} {
		m := sample.Must(&test.k.Builder)
		found := Detect(m, thorough, nil)
		if left := len(survivors(sample.Solutions(m), found)); len(found.generators) != test.generators || left != test.left {
			t.Errorf("%s: %d generators and %d solutions left, want %d and %d", name, len(found.generators), left, test.generators, test.left)
		}
	}
}

func TestALargeMatrixIsOrderedWithinTheWorkOfASolve(t *testing.T) {
	k, _ := matrix(30, 60, 20, 10)
	found := Detect(sample.Must(&k.Builder), Budget{Swaps: 1_000_000, Drawing: 1_000_000, Search: 10_000_000}, nil)
	isPlainSwap := func(g Generator) bool { return len(g) == 2*30 || len(g) == 2*60 }
	if len(found.generators) != 29+59 || slices.ContainsFunc(found.generators, func(g Generator) bool { return !isPlainSwap(g) }) {
		t.Errorf("%d generators, which are not the swaps of neighbouring rows and columns", len(found.generators))
	}
}
