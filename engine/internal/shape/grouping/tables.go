package grouping

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// mostCasesOf is how many cases of a table are worth listing. Each case of one with wildcards takes a pass over its rows.
func mostCasesOf(t model.Table) model.Value {
	if slices.Contains(t.Cells[:min(len(t.Cells), widestCurve)], model.Any) {
		return model.Value(widestList / len(t.Cells))
	}
	return widestList / 4
}

// rowKey stands for a row without one of its columns.
func rowKey(row []model.Value, skipped int) digest {
	if skipped == None {
		return digest(0).with(row...)
	}
	return digest(0).with(row[:skipped]...).with(row[skipped+1:]...)
}

// isFunctional reports whether the other columns of a table leave one value at most for a column.
func (r *reader) isFunctional(t model.Table, column int) bool {
	name := r.nameOf(t.Cells).with(model.Value(len(t.Vars)), model.Value(column))
	is, isKnown := r.functional[name]
	if !isKnown {
		is = !slices.Contains(t.Cells, model.Any)
		seen := map[digest]bool{}
		for row := range slices.Chunk(t.Cells, len(t.Vars)) {
			key := rowKey(row, column)
			if is = is && !seen[key]; !is {
				break
			}
			seen[key] = true
		}
		r.spend(len(seen))
		r.functional[name] = is
	}
	return is && !t.Forbidden && len(t.Vars) > 1
}

// rowFinder returns a table as a function from its other columns to one, or from all to whether it holds.
func (r *reader) rowFinder(t model.Table, column int) function {
	var results map[digest]model.Value
	var wild [][]model.Value
	return func(arguments []model.Value) (model.Value, bool) {
		if results == nil {
			results = map[digest]model.Value{}
			for row := range slices.Chunk(t.Cells, len(t.Vars)) {
				if slices.Contains(row, model.Any) {
					wild = append(wild, row)
				} else {
					results[rowKey(row, column)] = row[max(column, 0)]
				}
			}
			r.spend(len(results))
		}
		r.spend(len(wild) / 4)
		result, isListed := results[rowKey(arguments, None)]
		isListed = isListed || slices.ContainsFunc(wild, func(row []model.Value) bool {
			return slices.EqualFunc(row, arguments, func(cell, v model.Value) bool { return cell == v || cell == model.Any })
		})
		return result * truth(column != None), isListed != t.Forbidden
	}
}
