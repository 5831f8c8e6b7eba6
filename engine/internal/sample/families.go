package sample

import (
	"math/rand/v2"
	"reflect"

	"github.com/croque-solver/croque/engine/model"
)

// Compare returns the relation "x - y is rhs", for example x - y <= rhs.
func Compare(x, y model.Var, is model.Comparison, rhs model.Value) model.Linear {
	return model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: y}}, Is: is, RHS: rhs}
}

// Vars adds n variables over 0 to size-1.
func (k *Maker) Vars(n, size int) []model.Var {
	domain := model.Range(0, model.Value(size-1))
	return list(n, func() model.Var { return k.NewVar("", domain) })
}

// Queens has three all-different constraints, two of them over helpers.
func Queens(n int) *model.Model {
	k := NewMaker(0)
	columns := k.Vars(n, n)
	k.Require(model.AllDifferent{Vars: columns})
	for _, slope := range []model.Value{1, -1} {
		diagonals := make([]model.Var, n)
		for row, column := range columns {
			shift := slope * model.Value(row)
			diagonals[row] = k.NewHelper("", model.Range(shift, shift+model.Value(n-1)))
			k.Require(Compare(diagonals[row], column, model.Equal, shift))
		}
		k.Require(model.AllDifferent{Vars: diagonals})
	}
	return Must(&k.Builder)
}

// Colouring colours the random graph G(n, p).
func Colouring(seed uint64, n int, p float64, colours int) *model.Model {
	k := NewMaker(seed)
	vertices := k.Vars(n, colours)
	for i, x := range vertices {
		for _, y := range vertices[:i] {
			if k.Float64() < p {
				k.Require(Compare(x, y, model.NotEqual, 0))
			}
		}
	}
	return Must(&k.Builder)
}

// Sudoku keeps a random share of the cells of a full grid with boxes of the given side.
func Sudoku(seed uint64, box int, clues float64) *model.Model {
	k := NewMaker(seed)
	side := box * box
	digits, groups := k.Perm(side), make([][]model.Var, 3*side)
	for i, cell := range k.Vars(side*side, side) {
		row, column := i/side, i%side
		if k.Float64() < clues {
			k.Restrict(cell, model.SetOf(model.Value(digits[(row%box*box+row/box+column)%side])))
		}
		for _, group := range [...]int{row, side + column, 2*side + row/box*box + column/box} {
			groups[group] = append(groups[group], cell)
		}
	}
	for _, group := range groups {
		k.Require(model.AllDifferent{Vars: group})
	}
	return Must(&k.Builder)
}

// ThreeSAT is a uniform random formula.
func ThreeSAT(seed uint64, n, clauses int) *model.Model {
	k := NewMaker(seed)
	vars := k.Vars(n, 2)
	for range clauses {
		lits := make([]model.Lit, 3)
		for i := range lits {
			j := i + k.IntN(n-i)
			vars[i], vars[j] = vars[j], vars[i]
			lits[i] = vars[i].True() ^ model.Lit(k.IntN(2))
		}
		k.Require(model.Clause{Lits: lits})
	}
	return Must(&k.Builder)
}

// Chain adds n variables with room to spare, and returns them with the rows by which each comes before the next.
// Neither the variables' numbers nor the rows follow the chain.
func Chain(b *model.Builder, n int) (times []model.Var, links []model.Linear) {
	r := rand.New(rand.NewPCG(1, 1))
	for range n {
		times = append(times, b.NewVar("", model.Range(0, model.Value(3*n))))
	}
	r.Shuffle(n, reflect.Swapper(times))
	for _, i := range r.Perm(n - 1) {
		links = append(links, Compare(times[i], times[i+1], model.AtMost, -1))
	}
	return times, links
}
