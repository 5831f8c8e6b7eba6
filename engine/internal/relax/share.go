package relax

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/kernel/linear"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/internal/relax/formulate"
	"github.com/croque-solver/croque/engine/internal/shape/reals"
	"github.com/croque-solver/croque/engine/model"
)

// Export returns the cuts that bind at the last solution and speak only of the first sharedCells cells.
func (r *Relaxation) Export(sharedCells int) (exported []linear.Inequality) {
	isPrivate := func(t cuts.Term) bool {
		return r.Vars[t.Column] == formulate.Hidden || int(r.Vars[t.Column]) >= sharedCells
	}
	for i, p := range r.active {
		if !p.isCut || r.lp.IsSlack(i) || slices.ContainsFunc(p.Terms, isPrivate) {
			continue
		}
		cut := linear.Inequality{RHS: p.Hi}
		for _, t := range p.Terms {
			cut.Terms = append(cut.Terms, linear.Term{Coef: t.Coef, X: core.Int{Var: r.Vars[t.Column]}})
		}
		exported = append(exported, cut)
	}
	return exported
}

// ExportReals returns the cuts in the simplex that can be stated over the columns of the reals' system.
func (r *Relaxation) ExportReals() (rows []reals.Row) {
	placeOf := map[cuts.Column]int32{}
	for j, x := range r.RealColumns {
		if num.Abs(x.Coef) == 1 {
			placeOf[x.Column] = int32(j)
		}
	}
	isPrivate := func(t cuts.Term) bool {
		j, has := placeOf[t.Column]
		return !has || num.Abs(r.RealColumns[j].Offset) > 1
	}
	for _, p := range r.active {
		if !p.isCut || !p.HasReals || slices.ContainsFunc(p.Terms, isPrivate) {
			continue
		}
		row := reals.Row{Lo: -model.Infinity, Hi: p.Hi}
		for _, t := range p.Terms {
			x := r.RealColumns[placeOf[t.Column]]
			row.Terms, row.Hi = append(row.Terms, reals.Term{Coef: t.Coef * x.Coef, Column: placeOf[t.Column]}), row.Hi+t.Coef*x.Coef*x.Offset
		}
		rows = append(rows, row)
	}
	return rows
}

// Import adds another solver's cuts to the idle rows, unless they speak of a variable without a column.
func (r *Relaxation) Import(imported []linear.Inequality) {
	r.indexColumns()
	draft := cuts.Draft{Box: &r.Box}
	for _, cut := range imported {
		complete := true
		for _, t := range cut.Terms {
			c, has := r.columnFor(t.X.Var)
			complete = complete && has
			if has {
				draft.Add(t.Coef, cuts.Affine{Term: cuts.Term{Coef: 1, Column: c}})
			}
		}
		if row, useful := draft.Add(-1, cuts.Constant(cut.RHS)).NonPositive(); useful && complete {
			r.audit(&row, "imported cut")
			r.idle = append(r.idle, &pooled{Row: row, norm: row.Norm(), isCut: true})
		}
	}
}
