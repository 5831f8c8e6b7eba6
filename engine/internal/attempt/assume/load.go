package assume

import (
	"errors"
	"slices"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/flatten"
	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/rewrite"
	"github.com/croque-solver/croque/engine/internal/rewrite/presolve"
	"github.com/croque-solver/croque/engine/internal/rewrite/tabulate"
	"github.com/croque-solver/croque/engine/internal/search"
	"github.com/croque-solver/croque/engine/model"
)

// withoutGoal returns m with nothing to optimise, and no script.
func withoutGoal(m *model.Model) *model.Builder {
	b := m.Edit()
	b.SetObjective(model.Objective{})
	b.SetStrategy(attempt.WithoutScript(m.Strategy()))
	return b
}

// catchUp makes the learner hold m, which extends the model that it has. A learner that is stopped meanwhile is of no use.
func (l *learner) catchUp(m *model.Model, opts attempt.Options) (err error) {
	if l.model == m {
		return nil
	}
	var hinted []model.Hint
	if l.model == nil {
		err = l.load(m, opts)
	} else if hinted = l.model.Strategy().WarmStart; !l.isRefuted() {
		err = l.add(m, opts)
	}
	if errors.Is(err, flatten.ErrStopped) {
		return nil
	} else if err != nil {
		return err
	}
	l.model = m
	if hints := m.Strategy().WarmStart; !slices.Equal(hints, hinted) {
		l.untried = hints
	}
	return nil
}

func (l *learner) load(m *model.Model, opts attempt.Options) error {
	// Any variable may be assumed or constrained later. So none may go into a table, and as an output each gets a view.
	b, all := withoutGoal(m), make([]model.Var, m.NumVars())
	for x := range all {
		all[x] = model.Var(x)
	}
	b.SetOutputs(all)
	plain, err := b.Build()
	if err != nil {
		return err
	}
	rewriting := opts.Rewriting(presolve.Options{Level: presolve.KeepSolutions, Relax: true, Stop: l.stop.Load})
	if rewriting.Tabulation != rewrite.TabulateNothing {
		rewriting.Tabulation = rewrite.TabulateFormulas
	}
	l.searcher, l.branchings, l.views, l.asserted = nil, nil, nil, 0
	rewritten, err := rewrite.Run(plain, rewriting)
	if err != nil || rewritten.Model == nil {
		return err
	}
	problem, err := flatten.Build(rewritten.Model, opts.Loading.Flatten, &l.stop)
	if err != nil {
		return err
	}
	l.searcher, l.isRelaxed = search.New(problem, opts.Schedule.Seed), len(rewritten.Presolved.LeftOut) > 0
	for _, x := range all {
		view, _ := problem.View(rewritten.Presolved.Representative(x))
		l.views = append(l.views, view)
	}
	return nil
}

// add posts what m has beyond the learner's model. Only presolve can deal with an unbounded variable, so then it starts afresh.
func (l *learner) add(m *model.Model, opts attempt.Options) error {
	b := withoutGoal(m)
	b.SetConstraints(m.Constraints()[len(l.model.Constraints()):])
	addition, err := b.Build()
	if err != nil {
		return err
	}
	addition, err = tabulate.Formulas(addition, opts.Loading.Flatten.Mode != flatten.None, l.stop.Load)
	if err != nil {
		return err
	} else if l.isRelaxed || !l.canHold(addition) {
		return l.load(m, opts)
	}
	s := l.searcher
	if !s.Restart() {
		return nil
	}
	firstNew := core.Var(s.NumCells())
	views, err := s.Add(addition, l.views, opts.Loading.Flatten)
	if err != nil {
		return err
	}
	l.views = views[:m.NumVars()]
	for v := firstNew; int(v) < s.NumCells(); v += 2 {
		if s.IsVariable(v) {
			s.Track(core.Int{Var: v})
		}
	}
	return nil
}

// canHold reports whether the variables that an addition creates or constrains lie within the solver's range.
func (l *learner) canHold(addition *model.Model) bool {
	var vars []model.Var
	for x := len(l.views); x < addition.NumVars(); x++ {
		vars = append(vars, model.Var(x))
	}
	for _, c := range addition.Constraints() {
		vars = c.AppendVars(vars)
	}
	return !slices.ContainsFunc(vars, func(x model.Var) bool {
		domain := addition.Domain(x)
		return !domain.IsEmpty() && (domain.Min() < -num.MaxValue || domain.Max() > num.MaxValue)
	})
}
