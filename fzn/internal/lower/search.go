package lower

import (
	"slices"
	"strconv"

	"github.com/croque-solver/croque/engine/model"
	"github.com/croque-solver/croque/fzn/internal/syntax"
)

var selectors = map[string]model.Selector{
	"input_order": model.InputOrder, "first_fail": model.FirstFail, "anti_first_fail": model.AntiFirstFail,
	"smallest": model.Smallest, "largest": model.Largest, "occurrence": model.Occurrence,
	"most_constrained": model.MostConstrained, "max_regret": model.MaxRegret, "dom_w_deg": model.DomWDeg,
	"impact": model.Impact, "random": model.RandomOrder, "random_order": model.RandomOrder,
	"smallest_largest": model.SmallestLargest, "largest_smallest": model.LargestSmallest,
}

var choosers = map[string]model.Chooser{
	"indomain": model.InMin, "indomain_min": model.InMin, "indomain_max": model.InMax,
	"indomain_middle": model.InMiddle, "indomain_median": model.InMedian, "indomain_random": model.InRandom,
	"indomain_split": model.InSplit, "indomain_split_random": model.InSplitRandom,
	"indomain_reverse_split": model.InReverseSplit, "indomain_interval": model.InInterval,
	"outdomain_min": model.OutMin, "outdomain_max": model.OutMax,
	"outdomain_median": model.OutMedian, "outdomain_random": model.OutRandom,
}

var restartKinds = map[string]model.RestartKind{
	"restart_constant": model.RestartConstant, "restart_linear": model.RestartLinear, "restart_luby": model.RestartLuby,
}

var senses = map[string]model.Sense{"minimize": model.Minimize, "maximize": model.Maximize}

func (l *Lowering) solve(item *syntax.Item) {
	l.program.Solve = item.Span
	if l.opts.Relax && (!l.opts.Goal || !l.program.IsWhole()) {
		if sense, optimize := senses[item.Name]; optimize && l.opts.Objective {
			if o := l.resolve(&item.Value); o.form == variableForm || o.form == constantForm && o.base != syntax.FloatType {
				l.builder.SetObjective(model.Objective{Sense: sense, Var: l.variable(o, item.Value.Position)})
			}
		}
		return
	}
	if sense, optimize := senses[item.Name]; optimize && !l.setFloatObjective(sense, &item.Value) {
		objective := l.variable(l.typed(&item.Value, syntax.Unstated), item.Value.Position)
		l.builder.SetObjective(model.Objective{Sense: sense, Var: objective})
	}
	a := advice{Lowering: l, Strategy: model.Strategy{Script: l.script}, hasGoal: senses[item.Name] != model.Satisfy}
	a.readAll(item.Annotations)
	l.builder.SetStrategy(a.Strategy)
}

// advice reads the annotations of the solve item.
type advice struct {
	*Lowering
	model.Strategy
	hasGoal bool
}

func (a *advice) readAll(annotations []syntax.Expr) {
	for i := range annotations {
		a.read(&annotations[i])
	}
}

func (a *advice) read(e *syntax.Expr) {
	args := e.Items
	switch name := e.Text; {
	case e.Kind == syntax.Array:
		a.readAll(args)
	case (name == "seq_search" || name == "warm_start_array") && len(args) == 1:
		a.readAll(args)
	case (name == "int_search" || name == "bool_search") && len(args) >= 3:
		vars := a.variables(&args[0], syntax.Unstated)
		a.Phases = append(a.Phases, model.Phase{Vars: vars, Select: lookUpOrWarn(a, selectors, &args[1]), Choose: lookUpOrWarn(a, choosers, &args[2])})
	case name == "priority_search" && len(args) >= 3:
		a.prioritySearch(e)
	case name == "goal_hierarchy" && len(args) == 1:
		a.goalHierarchy(e)
	case name == "on_restart": // the compiler has made constraints of it
	case name == "set_search" && len(args) >= 3:
		a.searchSets(&args[0], lookUpOrWarn(a, choosers, &args[2]))
	case (name == "warm_start" || name == "warm_start_int" || name == "warm_start_bool" || name == "warm_start_set") && len(args) == 2:
		a.warmStart(&args[0], &args[1])
	case name == "relax_and_reconstruct" && (len(args) == 2 || len(args) == 3):
		keep := min(max(a.constant(&args[1], syntax.IntType), 0), 100)
		a.Relax = model.Relax{Vars: a.variables(&args[0], syntax.Unstated), KeepPercent: int(keep)}
		if len(args) == 3 {
			a.warmStart(&args[0], &args[2])
		}
	case name == "restart_none":
		a.Restart = model.Restart{Kind: model.RestartNone}
	case restartKinds[name] != model.RestartDefault && len(args) == 1:
		a.Restart = model.Restart{Kind: restartKinds[name], Scale: a.scale(&args[0])}
	case name == "restart_geometric" && len(args) == 2:
		a.Restart = model.Restart{Kind: model.RestartGeometric, Base: growth(&args[0]), Scale: a.scale(&args[1])}
	case name == "float_search" && len(args) > 0 && a.arrayOf(&args[0]).len() == 0:
	case name == "float_search" && len(args) >= 4:
		a.searchFloats(args, lookUpOrWarn(a, selectors, &args[2]), lookUpOrWarn(a, choosers, &args[3]), len(a.Phases))
	default:
		a.warnIfUnknown(e)
	}
}

// prioritySearch adds a phase that leads one group of phases for each of its variables.
func (a *advice) prioritySearch(e *syntax.Expr) {
	vars, searches := a.variables(&e.Items[0], syntax.Unstated), annotationsIn(e, 1)
	if len(vars) != len(searches) {
		fail(e.Position, "priority_search has %d variables, but %d searches", len(vars), len(searches))
	}
	groups := make([]int, len(vars))
	a.Phases = append(a.Phases, model.Phase{Vars: vars, Select: lookUpOrWarn(a, selectors, &e.Items[2]), Groups: groups})
	for i := range searches {
		before := len(a.Phases)
		a.read(&searches[i])
		groups[i] = len(a.Phases) - before
	}
}

// lookUpOrWarn looks up a selector or chooser, and falls back on the first one.
func lookUpOrWarn[T any](a *advice, table map[string]T, e *syntax.Expr) T {
	meaning, found := table[e.Text]
	if !found {
		a.ignore(e)
	}
	return meaning
}

func (a *advice) scale(e *syntax.Expr) int64 { return int64(max(a.constant(e, syntax.IntType), 1)) }

func growth(e *syntax.Expr) float64 {
	if e.Kind == syntax.Int {
		return max(float64(e.Int), 1)
	}
	base, err := strconv.ParseFloat(e.Text, 64)
	if e.Kind != syntax.Float || err != nil {
		fail(e.Position, "type error: the base of restart_geometric must be a number")
	}
	return max(base, 1)
}

// searchSets takes the sets in the order given. It tries a value in the set
// first for an indomain choice, and out of it for an outdomain one.
func (a *advice) searchSets(sets *syntax.Expr, choice model.Chooser) {
	phase := model.Phase{Choose: model.InMax}
	if choice >= model.OutMin {
		phase.Choose = model.InMin
	}
	a.each(sets, syntax.SetType, func(int) {}, func(_ int, o operand) {
		first := len(phase.Vars)
		phase.Vars = append(phase.Vars, a.sets[o.n].Members...)
		if choice == model.InMax || choice == model.OutMax {
			slices.Reverse(phase.Vars[first:])
		}
	})
	a.Phases = append(a.Phases, phase)
}

func (a *advice) warmStart(targets, values *syntax.Expr) {
	vars, hints := a.arrayOf(targets), a.arrayOf(values)
	for i := range min(vars.len(), hints.len()) {
		switch x, hint := vars.at(i), hints.at(i); {
		case x.form == variableForm && hint.form == constantForm:
			a.WarmStart = append(a.WarmStart, model.Hint{Var: model.Var(x.n), Value: hint.n})
		case x.form == floatForm:
			a.warn("warm_start of floats", targets.Errorf("a warm start of floats is ignored"))
		case x.form == setForm && hint.form == setForm:
			set := a.sets[x.n]
			for j, member := range set.Members {
				suggestion := model.Hint{Var: member}
				if a.sets[hint.n].Fixed.Contains(set.Universe[j]) {
					suggestion.Value = 1
				}
				a.WarmStart = append(a.WarmStart, suggestion)
			}
		}
	}
}
