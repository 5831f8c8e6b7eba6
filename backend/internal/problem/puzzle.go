package problem

import (
	"math"

	"github.com/croque-solver/croque/engine/model"
)

// Queens asks for N queens on an N by N board, none attacking another.
type Queens struct {
	N int `json:"n" minimum:"1" maximum:"1000000" doc:"The side of the board."`
}

// Variables implements [Problem].
func (p *Queens) Variables() int { return p.N }

// Build implements [Problem]. Each direction of attack is one all-different,
// so the model grows with N and not with the number of pairs.
func (p *Queens) Build() (*model.Model, error) {
	if err := checkCount("n", p.N); err != nil {
		return nil, err
	}
	var b model.Builder
	last := model.Value(p.N - 1)
	board := model.Range(0, last)
	columns := make([]model.Var, p.N)
	for row := range columns {
		columns[row] = b.NewVar(item("q", row), board)
	}
	b.Require(model.AllDifferent{Vars: columns})
	for _, slope := range []model.Value{1, -1} {
		diagonals := make([]model.Var, p.N)
		for row, column := range columns {
			shift := slope * model.Value(row)
			diagonals[row] = b.NewHelper("", model.Range(shift, last+shift))
			b.Require(model.Linear{
				Terms: []model.Term{{Coef: 1, Var: diagonals[row]}, {Coef: -1, Var: column}},
				Is:    model.Equal,
				RHS:   shift,
			})
		}
		b.Require(model.AllDifferent{Vars: diagonals})
	}
	return b.Build()
}

// Solution returns the column of each row's queen, from 0.
func (p *Queens) Solution(values model.Assignment) any { return values[:p.N] }

// Sudoku asks for the completion of a grid with square boxes.
type Sudoku struct {
	Grid []int `json:"grid" doc:"The cells row by row, 0 for an empty one: 16, 81, 256, 625 or another fourth power of them."`
}

// Variables implements [Problem].
func (p *Sudoku) Variables() int { return len(p.Grid) }

// Build implements [Problem].
func (p *Sudoku) Build() (*model.Model, error) {
	if p.Grid == nil {
		return nil, missing("grid")
	}
	box := int(math.Round(math.Sqrt(math.Sqrt(float64(len(p.Grid))))))
	side := box * box
	if side == 0 || side*side != len(p.Grid) {
		return nil, faultf("grid", "%d cells make no Sudoku: give 16, 81, 256, 625 or another fourth power", len(p.Grid))
	}
	var b model.Builder
	digits := model.Range(1, model.Value(side))
	groups := make([][]model.Var, 3*side)
	for i, clue := range p.Grid {
		if clue < 0 || clue > side {
			return nil, faultf(item("grid", i), "%d is not from 0 to %d", clue, side)
		}
		row, column := i/side, i%side
		cell := b.NewVar(item("cell", row, column), digits)
		if clue != 0 {
			b.Restrict(cell, model.Range(model.Value(clue), model.Value(clue)))
		}
		for _, group := range [...]int{row, side + column, 2*side + row/box*box + column/box} {
			groups[group] = append(groups[group], cell)
		}
	}
	for _, group := range groups {
		b.Require(model.AllDifferent{Vars: group})
	}
	return b.Build()
}

// Solution returns the full grid, row by row.
func (p *Sudoku) Solution(values model.Assignment) any { return values }
