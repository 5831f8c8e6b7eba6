package hint

import "github.com/croque-solver/croque/engine/model"

// WithWarmStart returns m with another warm start.
func WithWarmStart(m *model.Model, values []model.Hint) (*model.Model, error) {
	advice := m.Strategy()
	if len(advice.WarmStart)+len(values) == 0 {
		return m, nil
	}
	advice.WarmStart = values
	b := m.Edit()
	b.SetStrategy(advice)
	return b.Build()
}

// From returns the values that a solution of m gives to the modeller's open variables.
func From(m *model.Model, solution model.Assignment) (values []model.Hint) {
	for x := range model.Var(m.NumVars()) {
		if !m.IsHelper(x) && !m.Domain(x).IsSingleton() {
			values = append(values, model.Hint{Var: x, Value: solution[x]})
		}
	}
	return values
}

// Keeping returns the part of m in which the values hold.
func Keeping(m *model.Model, values []model.Hint) (*model.Model, error) {
	b := m.Edit()
	for _, v := range values {
		b.Restrict(v.Var, model.SetOf(v.Value))
	}
	return b.Build()
}

// Nearest returns m with the objective of changing as few of the values as it can, and with them for its only advice.
func Nearest(m *model.Model, values []model.Hint) (*model.Model, error) {
	b := m.Edit()
	b.SetObjective(model.Objective{Sense: model.Minimize, Var: Changes(b, values)})
	b.SetStrategy(model.Strategy{WarmStart: values})
	return b.Build()
}

// Changes adds a variable that counts the values which a solution does not have.
func Changes(b *model.Builder, values []model.Hint) model.Var {
	sum := model.Linear{Is: model.Equal}
	for _, v := range values {
		changed := b.NewHelper("", model.Range(0, 1))
		differs := model.Linear{Terms: []model.Term{{Coef: 1, Var: v.Var}}, Is: model.NotEqual, RHS: v.Value}
		b.Add(model.Constraint{Relation: differs, Mode: model.Reified, Guard: changed.True()})
		sum.Terms = append(sum.Terms, model.Term{Coef: 1, Var: changed})
	}
	changes := b.NewHelper("", model.Range(0, model.Value(len(values))))
	sum.Terms = append(sum.Terms, model.Term{Coef: -1, Var: changes})
	b.Require(sum)
	return changes
}
