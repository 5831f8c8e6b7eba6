package refute

import (
	"cmp"
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/model"
)

// style is a way of searching. The styles take turns, and share all that they learn, since none is best on most models.
type style uint8

const (
	byActivity style = iota
	byRelaxation
	byPhases
	// fromBelow refutes ever higher targets for the cost, so that there is a bound to show if time runs out.
	fromBelow
	styles
)

const (
	// firstTurn is the work of the first turn: some milliseconds. Later ones are longer by a part of all work so far.
	firstTurn, turnGrowth = 300_000, 40
	// leastShare is what a style gets, next to the best one, however little it has gained.
	leastShare = 0.15
	// wholeGapWorth is the gain, in clauses, of closing the range of the cost. That is surer progress than any clause.
	wholeGapWorth = 200
	// memory is how much of its record a style keeps at each of its turns.
	memory = 0.8
)

// record is how a style has done lately.
type record struct {
	// gain counts the clauses that it has learnt, each level in a clause halving its worth, and the parts of the cost's range that it has closed.
	gain, work float64
	// due is all its work, each turn divided by its share then. The style with the least is next.
	due float64
}

type turns struct {
	style              style
	records            [styles]record
	turnStart, turnEnd int64 // in work
	conflictsAtTurn    int64
	gapAtTurn          value
	phases             []model.Phase
	relaxation         *relaxation
	// relaxedAt is the node at which the relaxation was last solved.
	relaxedAt node
}

// node tells the nodes of the search apart.
type node struct{ conflicts, restarts, level int64 }

func (r *search) share(s style) float64 {
	rate := func(s style) float64 { return r.records[s].gain / (r.records[s].work + 1) }
	best := max(rate(byActivity), rate(byRelaxation), rate(byPhases))
	if s == fromBelow || best == 0 { // a target makes its clauses look better than they are
		return leastShare
	}
	return max(rate(s)/best, leastShare)
}

// nextTurn starts the turn of the style that is due, at the root.
func (r *search) nextTurn() {
	ended, spent := &r.records[r.style], float64(r.work-r.turnStart)
	if cost, optimises := r.system.Cost(); optimises {
		gap := r.upper(cost) - r.lower[cost] + 1
		ended.gain += wholeGapWorth * (1 - float64(gap)/float64(max(r.gapAtTurn, gap)))
		r.gapAtTurn = gap
	} else {
		r.records[fromBelow].due = math.Inf(1)
	}
	ended.work += spent
	ended.due += spent / r.share(r.style)
	for s := range styles {
		if r.records[s].due < r.records[r.style].due {
			r.style = s
		}
	}
	begun := &r.records[r.style]
	begun.gain, begun.work = begun.gain*memory, begun.work*memory
	length := firstTurn + r.work/turnGrowth
	r.turnStart, r.turnEnd, r.conflictsAtTurn = r.work, r.work+length, r.Conflicts
	if r.style != byRelaxation {
		return
	}
	if r.relaxation == nil {
		r.relaxation = r.newRelaxation()
	}
	if r.relaxation == nil {
		r.style, begun.due = byActivity, math.Inf(1)
		return
	}
	if r.relaxation.strengthen(r.turnEnd, r.stopped) {
		r.turnEnd = max(r.turnEnd, r.work+length/2)
	} else {
		r.conflictsAtTurn = none
	}
	r.relaxedAt = node{level: none}
	if r.isSettled() && r.contradiction == 0 {
		r.relax()
	}
}

// relax solves the relaxation, in its turn, unless it has been at this node.
func (r *search) relax() (ran bool) {
	here := node{r.Conflicts, r.restarts, int64(r.level())}
	if r.style != byRelaxation || here == r.relaxedAt {
		return false
	}
	r.relaxedAt, r.relaxation.isSolved = here, false
	if r.work >= r.turnEnd && r.level() > 0 {
		return false
	}
	if failure, failed := r.relaxation.tighten(); failed {
		r.fail(failure)
	}
	return true
}

// styled returns the decision of the style whose turn it is, if it has one.
func (r *search) styled() (l lit, found bool) {
	switch {
	case r.style == byRelaxation && r.relaxation.isSolved:
		return r.relaxation.mostActiveFractional()
	case r.style == byPhases:
		if r.phases == nil {
			r.phases = phasesOf(r.system.Model)
		}
		for _, phase := range r.phases {
			if l, found := r.follow(phase); found {
				return l, true
			}
		}
	}
	return lit{}, false
}

// phasesOf returns the model's phases, and then one for all its own variables.
func phasesOf(m *model.Model) []model.Phase {
	rest := model.Phase{Select: model.DomWDeg}
	for x := range model.Var(m.NumVars()) {
		if !m.IsHelper(x) && !m.IsDefined(x) {
			rest.Vars = append(rest.Vars, x)
		}
	}
	return append(slices.Clip(m.Strategy().Phases), rest)
}

// follow keeps to a phase as far as bounds can tell, which is near enough for a refutation.
func (r *search) follow(phase model.Phase) (l lit, found bool) {
	best := math.Inf(1)
	for _, v := range phase.Vars {
		x := encode.ViewOf(v)
		r.work++
		if r.isFixed(x) {
			continue
		}
		var key float64
		switch width := float64(r.upper(x) - r.lower[x]); phase.Select {
		case model.InputOrder:
			return r.branch(x, phase.Choose), true
		case model.Smallest:
			key = float64(r.lower[x])
		case model.Largest:
			key = -float64(r.upper(x))
		case model.FirstFail, model.MostConstrained:
			key = width
		default:
			key = width / cmp.Or(r.scores[v].activity, math.SmallestNonzeroFloat32)
		}
		if key < best || !found {
			l, found, best = r.branch(x, phase.Choose), true, key
		}
	}
	return l, found
}

func (r *search) branch(x view, choose model.Chooser) lit {
	const mostTried = 64 // values, one by one; a wider range is halved
	if choose == model.InMax || choose == model.InReverseSplit || choose == model.OutMin {
		x = x.Negated()
	}
	width := r.upper(x) - r.lower[x]
	if choose == model.InSplit || choose == model.InReverseSplit || width > mostTried {
		return lit{X: x, Min: r.lower[x] + width/2 + 1}.Not()
	}
	return lit{X: x, Min: r.lower[x] + 1}.Not()
}
