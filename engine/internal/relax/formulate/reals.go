package formulate

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// RealCost says that the cost is at least Offset plus a sum over the columns.
type RealCost struct {
	// Weights is by column, and may end early. It is nil unless the objective is a real.
	Weights []float64
	Offset  float64
}

// Roundoff bounds the relative error of one operation in floating point, with room for that of adding up such errors.
const Roundoff = 0x1.1p-53

// addReals gives each real a hidden column, unless the integers that are fixed leave it one value.
func (b *builder) addReals(r reals.Relation) {
	xs, known := b.views(r.Vars...)
	if !known {
		return
	}
	box := cuts.Box{Lo: make([]core.Value, len(r.Columns)), Hi: make([]core.Value, len(r.Columns))}
	columns := make([]cuts.Affine, len(r.Columns))
	for j, c := range r.Columns {
		box.Lo[j], box.Hi[j] = c.Lo, c.Hi
		if j < len(xs) {
			x := xs[j].Plus(-c.Origin)
			columns[j], box.Lo[j], box.Hi[j] = b.number(x), b.Lower(x), b.Upper(x)
		}
	}
	for pass, moved := 0, true; pass < mostNarrowings && moved; pass++ {
		moved = false
		for i := range r.Rows {
			row := &r.Rows[i]
			moved = b.narrowReals(&box, len(xs), row.Terms, 1, row.Hi) || moved
			moved = b.narrowReals(&box, len(xs), row.Terms, -1, -row.Lo) || moved
			b.Work += 3 * int64(len(row.Terms))
		}
	}
	for j := len(xs); j < len(columns); j++ {
		columns[j] = cuts.Constant(box.Lo[j])
		if box.Lo[j] < box.Hi[j] {
			columns[j] = b.real(box.Lo[j], box.Hi[j], r.Witness, j)
		}
	}
	b.RealColumns = columns
	for _, row := range r.Rows {
		b.addRealRow(row, columns)
	}
	if r.Costs != nil && b.Cost.Coef != 0 {
		b.setRealCost(r.System, columns)
	}
}

// mostNarrowings is enough passes for a closed switch to empty its flows, and those their neighbours.
const mostNarrowings = 3

// narrowReals moves the whole bounds of the reals by "sign times the sum is at most limit", and reports whether that fixed any.
func (b *builder) narrowReals(box *cuts.Box, firstReal int, terms []reals.Term, sign, limit core.Value) (fixed bool) {
	if limit >= model.Infinity {
		return false
	}
	room := limit
	for _, t := range terms {
		room -= min(sign*t.Coef*box.Lo[t.Column], sign*t.Coef*box.Hi[t.Column])
	}
	if room < 0 {
		b.AddClause()
		return false
	}
	for k := range terms {
		j, size := terms[k].Column, num.Abs(terms[k].Coef)
		if int(j) < firstReal || size*(box.Hi[j]-box.Lo[j]-1) < room {
			continue
		}
		if width := (room + size - 1) / size; sign*terms[k].Coef > 0 {
			box.Hi[j] = box.Lo[j] + width
		} else {
			box.Lo[j] = box.Hi[j] - width
		}
		fixed = fixed || room == 0
	}
	return fixed
}

func (b *builder) real(lo, hi core.Value, witness []float64, j int) cuts.Affine {
	c := b.newColumn(Hidden, lo, hi)
	b.MarkReal(c)
	if witness != nil {
		b.RealWitness = append(append(b.RealWitness, make([]float64, int(c)-len(b.RealWitness))...), witness[j])
	}
	return cuts.Affine{Term: cuts.Term{Coef: 1, Column: c}}
}

// addRealRow leaves out no row for lack of room, since nothing else propagates the reals.
func (b *builder) addRealRow(row reals.Row, columns []cuts.Affine) {
	draft := func(sign, side core.Value) {
		for _, t := range row.Terms {
			b.sum.Add(sign*t.Coef, columns[t.Column])
		}
		b.sum.Add(-sign, cuts.Constant(side))
	}
	if row.Lo == row.Hi {
		draft(1, row.Hi)
		b.keepWhole(b.sum.Zero())
		return
	}
	if row.Hi < model.Infinity {
		draft(1, row.Hi)
		b.keepWhole(b.sum.NonPositive())
	}
	if row.Lo > -model.Infinity {
		draft(-1, row.Lo)
		b.keepWhole(b.sum.NonPositive())
	}
}

// setRealCost restates the cost over the program's columns. What that may round is taken off the offset.
func (b *builder) setRealCost(system *reals.System, columns []cuts.Affine) {
	weights, offset, doubt := make([]float64, len(b.Vars)), system.CostOffset, 0.0
	for j, weight := range system.Costs {
		x := columns[j]
		if part := weight * float64(x.Offset); part != 0 {
			offset += part
			doubt += 2*math.Abs(part) + math.Abs(offset)
		}
		if part := weight * float64(x.Coef); part != 0 {
			isExact := weights[x.Column] == 0 && num.Abs(x.Coef) == 1
			if weights[x.Column] += part; !isExact {
				doubt += (math.Abs(part) + math.Abs(weights[x.Column])) * b.Reach(x.Column)
			}
		}
	}
	if doubt > 0 {
		offset -= Roundoff * (doubt + math.Abs(offset))
	}
	b.RealCost, b.Costs, b.CostOffset, b.Definition = RealCost{weights, offset}, nil, 0, cuts.Row{}
}
