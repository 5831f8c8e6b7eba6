package attempt

import (
	"github.com/croque-solver/croque/engine/internal/checkpoint"
	"github.com/croque-solver/croque/engine/internal/flatten/deduce"
	"github.com/croque-solver/croque/engine/internal/portfolio"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/portfolio/scheduler"
	"github.com/croque-solver/croque/engine/internal/portfolio/strategy"
	"github.com/croque-solver/croque/engine/model"
)

// Options steer a solve. Start from [Defaults]. Package engine has the names by which users choose them.
type Options struct {
	// Enumerate goes on after the first solution of a satisfaction problem.
	Enumerate bool
	// Free makes the model's search annotation mere advice. Failing that, Fixed follows it alone.
	Free, Fixed bool
	Gap         Gap
	// The following switch on stages before the portfolio.
	Presolve, OneHot, Elimination, Components, Symmetry bool
	// Loading and Schedule have what does not depend on the model.
	Loading  strategy.Loading
	Schedule scheduler.Settings
	// Witness, if set, must be a solution. Every deduction is audited against it.
	Witness model.Assignment
	// Checkpoint, if set, is open for the model, and is gone on from and kept up to date.
	Checkpoint *checkpoint.Keeper
	// Log and Progress may be nil.
	Log      func(line string)
	Progress func(Progress)
	// Names, if set, names variables for the log in place of the model.
	Names func(model.Var) string
}

// Defaults returns the options of a user who has chosen nothing.
func Defaults() Options {
	o := Options{
		Presolve: true, OneHot: true, Elimination: true, Components: true, Symmetry: true,
		Schedule: scheduler.Settings{Options: strategy.Options{Methods: method.All, Threads: 1, Search: strategy.SearchOptions{Leap: true, Vivify: true}}},
	}
	for tier := range o.Loading.Tiers {
		o.Loading.Tiers[tier] = true
	}
	return o
}

// completeSearch returns the options for the small models that a solve makes for itself.
func completeSearch() Options {
	o := Defaults()
	o.Schedule.Methods &^= method.Walk | method.LNS
	return o
}

// Aside returns the options for a further solve whose one result is for the solver's own use.
func (o Options) Aside() Options {
	o.Enumerate, o.Gap, o.Witness, o.Log, o.Progress, o.Checkpoint = false, Gap{}, nil, nil, nil, nil
	return o
}

func (o Options) nameOf(m *model.Model, x model.Var) string {
	if o.Names != nil {
		return o.Names(x)
	}
	return m.Name(x)
}

// Runs reports whether a deduction tier is on.
func (o Options) Runs(tier deduce.Tier) bool {
	if tier == deduce.Probing {
		return o.Schedule.Methods.Has(method.Probing)
	}
	return o.Loading.Tiers[tier]
}

// OnlyWalks reports whether every complete search is off.
func (o Options) OnlyWalks() bool { return !o.Schedule.Methods.Has(method.Complete) }

// annotationRole says what becomes of the search that m asks for.
func (o Options) annotationRole(m *model.Model) scheduler.Role {
	advice := m.Strategy()
	advises := len(advice.Phases) > 0 || advice.Restart.Kind != model.RestartDefault
	switch {
	case !advises || o.Free || o.Schedule.Search.ChoosesOrder() || o.OnlyWalks():
		return scheduler.Advises
	case o.Fixed || o.Enumerate:
		return scheduler.Alone
	case m.Objective().Sense == model.Satisfy:
		return scheduler.Answers
	case o.Schedule.Favoured != 0:
		return scheduler.TakesTurns
	}
	return scheduler.Leads
}

func (o Options) config(m *model.Model) portfolio.Config {
	config := portfolio.Config{Loading: o.Loading, Schedule: o.Schedule, Enumerate: o.Enumerate, Unbroken: m, Log: o.Log}
	config.Schedule.Annotation = o.annotationRole(m)
	return config
}
