package xcsp

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

func mapSlice[T, U any](items []T, f func(T) U) []U {
	mapped := make([]U, len(items))
	for i, item := range items {
		mapped[i] = f(item)
	}
	return mapped
}

// growPairs refuses at once a decomposition into too many pairs.
func (l *loader) growPairs(items, sizeOfPair int) {
	l.growList(0, int64(items)*int64(items-1)/2)
	l.grow(int64(items) * int64(items-1) / 2 * int64(sizeOfPair))
}

func (l *loader) unionOfDomains(vars []model.Var) model.Set {
	var parts []model.Interval
	for _, x := range vars {
		l.growList(len(parts), int64(len(l.builder.Domain(x))))
		parts = append(parts, l.builder.Domain(x)...)
	}
	return model.Union(parts...)
}

func (l *loader) listValues(s model.Set) []model.Value {
	l.growList(0, s.Size())
	return slices.Collect(s.Values())
}

func (l *loader) nonEmptyVars(list *element) []model.Var {
	vars := l.vars(list)
	if len(vars) == 0 {
		l.fail("the list is empty")
	}
	return vars
}
