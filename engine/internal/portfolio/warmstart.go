package portfolio

import "github.com/croque-solver/croque/engine/internal/search"

const warmStartConflicts = 1000

// warmStart keeps as many of the model's hints as propagation allows, and tries to complete them.
func (st *seat) warmStart() bool {
	hints := st.Model.Strategy().WarmStart
	if len(hints) == 0 || !st.sync() {
		return false
	}
	for _, hint := range hints {
		if x, ok := st.View(hint.Var); ok {
			st.SuggestValue(x, hint.Value)
		}
	}
	outcome := st.Run(search.Episode{Brancher: st.ByAnnotation(), Floor: st.Level(), Conflicts: warmStartConflicts})
	paid := st.conclude(outcome, FromSearch)
	st.Backtrack(0)
	for _, hint := range hints {
		if x, ok := st.View(hint.Var); ok && st.Lower(x) <= hint.Value && hint.Value <= st.Upper(x) {
			st.Save(x, hint.Value)
		}
	}
	return paid
}
