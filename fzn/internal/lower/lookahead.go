package lower

import (
	"strings"

	"github.com/croque-solver/croque/fzn/internal/syntax"
)

// minExpansion is how many variables and constraints the waiting items must stand for on
// average. A copy of an item then takes less memory than what it is going to become.
const minExpansion = 16

// lookahead lets items wait that stand for far more than their text: sets, arrays without
// a value, and constraints on sets. A short file that asks for too much is thus refused
// before any of it is built.
type lookahead struct {
	waiting []*syntax.Item
	// pending is what the waiting items stand for.
	pending expansion
	// members has the number of values that each large set variable may hold.
	members map[string]int64
	// listed has the most elements of each set that becomes a [List].
	listed map[string]int64
}

func (a *lookahead) isListed(name string) bool {
	_, is := a.listed[name]
	return is
}

// expansion is the least that items add to the model.
type expansion struct{ variables, constraints int64 }

// expansionPerMember is that of a predicate, for each value that its largest set may hold.
var expansionPerMember = map[string]expansion{
	"set_eq": {0, 1}, "set_subset": {0, 1}, "set_superset": {0, 1}, "set_ne": {1, 1}, "set_le": {7, 7}, "set_lt": {7, 7},
	"set_union": {0, 1}, "set_intersect": {0, 1}, "set_diff": {0, 1}, "set_symdiff": {0, 1},
	"array_set_element": {0, 1}, "array_var_set_element": {0, 1},
}

// Add takes the next item. It keeps no reference to it.
func (l *Lowering) Add(item *syntax.Item) error {
	ahead, own := &l.lookahead, l.expansionOf(item)
	if own == (expansion{}) && len(ahead.waiting) == 0 {
		return l.lower(item)
	}
	ahead.pending.variables += own.variables
	ahead.pending.constraints += own.constraints
	if err := l.checkRoom(ahead.pending, item.Position); err != nil {
		return err
	}
	if item.Kind != syntax.Solve && ahead.pending.variables+ahead.pending.constraints > minExpansion*int64(len(ahead.waiting)) {
		ahead.waiting = append(ahead.waiting, item.Clone())
		return nil
	}
	due := append(ahead.waiting, item) //nolint:gocritic // the list is given up
	ahead.waiting, ahead.pending = nil, expansion{}
	if item.Kind == syntax.Solve {
		ahead.listed = l.planLists(due)
	}
	for _, item := range due {
		if err := l.lower(item); err != nil {
			return err
		}
	}
	return nil
}

// expansionOf returns nothing for an item that is not worth its wait.
func (l *Lowering) expansionOf(item *syntax.Item) expansion {
	switch {
	case item.Kind == syntax.Declaration:
		variables := l.impliedVariables(item)
		if variables < minExpansion {
			break
		}
		if item.Type.Base == syntax.SetType {
			if l.lookahead.members == nil {
				l.lookahead.members = map[string]int64{}
			}
			l.lookahead.members[strings.Clone(item.Name)] = variables / max(int64(item.Type.Length), 1)
		}
		return expansion{variables: variables}
	case item.Kind == syntax.Constraint && strings.Contains(item.Name, "set_"):
		name := strings.TrimSuffix(strings.TrimSuffix(item.Name, "_reif"), "_imp")
		if l.opts.Relax && (name == "set_le" || name == "set_lt") {
			break
		}
		each, members := expansionPerMember[name], l.largestSet(item.Args)
		if members >= minExpansion && members <= maxImplicit {
			return expansion{each.variables * members, each.constraints * members}
		}
	}
	return expansion{}
}

func (l *Lowering) largestSet(args []syntax.Expr) (members int64) {
	for _, arg := range args {
		if arg.Kind == syntax.Set {
			members = max(members, l.setOf(arg.Ints).Size())
		}
		members = max(members, l.lookahead.members[arg.Text], l.largestSet(arg.Items))
	}
	return members
}

const constraintsPerVariable = 16

// checkRoom refuses what would take the model past a limit.
func (l *Lowering) checkRoom(more expansion, at syntax.Position) *syntax.Error {
	if more.variables > int64(l.opts.MaxVariables-l.builder.NumVars()-len(l.floats.Variables)) {
		return at.Errorf("this takes the model past the limit of %d variables", l.opts.MaxVariables)
	}
	if limit := constraintsPerVariable * int64(l.opts.MaxVariables); more.constraints > limit-l.posted {
		return at.Errorf("this takes the model past the limit of %d constraints", limit)
	}
	return nil
}
