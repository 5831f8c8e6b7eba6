package grouping

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/num"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

// Options steer the reading.
type Options struct {
	// ListsNoPairs leaves what depends on two items as nodes, where it would become a matrix.
	ListsNoPairs bool
	// Stop ends it early.
	Stop func() bool

	keepsNames bool
}

// reader works forwards from the items. Once all the variables of a constraint are known
// but its result, it gives that an amount, and once all are known it sets limits.
type reader struct {
	*Grouping
	decisions *shape.Decisions
	vars      []variable
	// unknowns counts, by constraint, the occurrences of variables that are not yet known.
	unknowns []int32
	isRead   []bool
	ready    []int32
	// unsettled has the variables that may have come to follow from their limits.
	unsettled []model.Var
	rowNodes  map[*shape.Choice]int32

	nodes, curves map[digest]int32
	applications  map[digest]application
	lists         map[shape.ListKey[model.Value]]digest
	constants     map[shape.ListKey[model.Var]][]model.Value
	equalLists    map[digest][]model.Value
	functional    map[digest]bool
	spellers      map[word]*speller
	scratch       model.Assignment

	spent, allowed, pollAt int
	amountOptions          int64
	gaveUp                 bool
}

// variable is what is known of one.
type variable struct {
	amount
	isKnown, isUnsettled bool
	// looked counts the constraints that have been looked through to settle it.
	looked int
	// price has the sign of its weight in the cost.
	price int8
	// isSettled says that it stays as near one end of its domain as its limits allow, and side is 1 if that is the lower.
	isSettled bool
	side      int8
}

const (
	// mostOptions is the widest item, and mostPlacements bounds the options of all together.
	mostOptions, mostPlacements = 2048, 4_000_000
	// Reading may spend so many cells of memory for each option and each occurrence of a variable, and some more.
	cellsEach, spareCells = 12, 3_000_000
	// workPerCell converts those into the solver's units.
	workPerCell = 10
)

// Read returns nil if the model has no items, or decisions too wide to be items, or if its tables
// would be far larger than the model itself, or its chains of nodes too long. It returns the work in any case.
func Read(s *shape.Shape, opts Options) (g *Grouping, work int64) {
	r := &reader{Grouping: &Grouping{Shape: s, Curves: []Curve{Identity: {}}, options: opts}}
	if slices.ContainsFunc(s.Constraints(), isAboutOrders) {
		return nil, 0
	}
	r.begin()
	r.chooseItems()
	if !r.gaveUp {
		r.finish()
	}
	r.Work = workPerCell * int64(r.spent)
	if r.gaveUp || r.numDepartures() > mostDepartures || r.numChainSteps() > mostChainSteps {
		return nil, r.Work
	}
	return r.Grouping, r.Work
}

// mostDepartures bounds what a search lists of the sums, to some hundreds of megabytes.
// Curves are shared, so reading costs far less where many sums each depend on all options of their items.
const mostDepartures = 4 * mostPlacements

// numDepartures is at least the number of options that [Grouping.Departures] visits in all sums.
func (g *Grouping) numDepartures() (count model.Value) {
	for _, n := range g.Nodes[:g.NumLive] {
		for _, a := range n.Inputs {
			if n.Kind == Sum && a.Node != None && int(a.Node) < len(g.Items) {
				_, but := g.Curves[a.Curve].Usual(g.Nodes[a.Node].Range)
				count += max(0, but.Hi-but.Lo+1)
			}
		}
	}
	return count
}

// mostChainSteps is about a second of search. With more, as in a long schedule whose items shift all that follows, it would not get far.
const mostChainSteps = 16_000_000

// numChainSteps counts the nodes that trying each option once may pass through, one after another, beyond what any model has.
func (g *Grouping) numChainSteps() (count int) {
	const usualHeight = 64
	heights := make([]int, g.NumLive)
	for node, n := range slices.Backward(g.Nodes[:g.NumLive]) {
		for _, a := range n.Inputs {
			if a.Node != None {
				heights[a.Node] = max(heights[a.Node], heights[node]+1)
			}
		}
	}
	for i, it := range g.Items {
		count += len(it.Groups) * max(heights[i]-usualHeight, 0)
	}
	return count
}

// isAboutOrders reports whether moves of single items would nearly always break a constraint.
func isAboutOrders(c model.Constraint) bool {
	switch c.Relation.(type) {
	case model.Circuit, model.Disjunctive, model.NoOverlap:
		return true
	}
	return false
}

// spend counts cells against the budget.
func (r *reader) spend(cells int) {
	const pollEvery = 1 << 16
	r.spent += cells
	if r.spent >= r.pollAt {
		r.pollAt = r.spent + pollEvery
		r.gaveUp = r.gaveUp || r.spent > r.allowed || r.options.Stop != nil && r.options.Stop()
	}
}

func (r *reader) begin() {
	r.vars, r.unknowns, r.isRead = make([]variable, r.NumVars()), make([]int32, len(r.Constraints())), make([]bool, len(r.Constraints()))
	r.nodes, r.curves, r.applications = map[digest]int32{}, map[digest]int32{}, map[digest]application{}
	r.lists, r.functional, r.spellers = map[shape.ListKey[model.Value]]digest{}, map[digest]bool{}, map[word]*speller{}
	r.constants, r.equalLists = map[shape.ListKey[model.Var]][]model.Value{}, map[digest][]model.Value{}
	r.rowNodes, r.scratch, r.decisions = map[*shape.Choice]int32{}, r.LeastValues(), r.NewDecisions()
	r.allowed = spareCells + cellsEach*r.NumOccurrences()
	r.spend(2 * r.NumOccurrences())
	for x := range model.Var(r.NumVars()) {
		domain := r.Domain(x)
		if domain.IsSingleton() || len(r.Uses(x)) == 0 && !r.isObjective(x) {
			r.vars[x] = variable{amount: constant(domain.Min()), isKnown: true}
			r.gaveUp = r.gaveUp || domain.IsSingleton() && num.Abs(domain.Min()) > largest
		}
	}
	for _, t := range r.Cost().Terms {
		r.vars[t.Var].price = int8(min(max(t.Coef, -1), 1))
		r.suspect(t.Var)
	}
	for c := range r.unknowns {
		r.unknowns[c] = int32(len(r.Scope(c)))
		r.reconsider(int32(c))
	}
}

func (r *reader) isObjective(x model.Var) bool {
	return r.Objective().Sense != model.Satisfy && r.Objective().Var == x
}

// learn gives a variable an amount that lies in its domain.
func (r *reader) learn(x model.Var, a amount) {
	r.vars[x].amount, r.vars[x].isKnown = a, true
	r.gaveUp = r.gaveUp || max(-a.lo, a.hi) > largest
	for _, c := range r.Uses(x) {
		r.unknowns[c]--
		r.reconsider(c)
	}
}

// define makes a variable equal an amount. The objective's domain is left to the search, which only keeps what costs less in any case.
func (r *reader) define(x model.Var, a amount) {
	if r.vars[x].isKnown {
		r.limit(r.sum(a, r.vars[x].times(-1)), 0, 0)
		return
	}
	if domain := r.Domain(x); !r.isObjective(x) {
		r.limit(a, max(domain.Min(), -largest), min(domain.Max(), largest))
		a.lo, a.hi = max(a.lo, domain.Min()), min(a.hi, domain.Max())
		r.gaveUp = r.gaveUp || a.lo > a.hi
		if len(domain) > 1 {
			r.require(r.member(a, domain))
		}
	}
	r.learn(x, a)
}

func (r *reader) reconsider(c int32) {
	most := 2 // an equation with a slack on each side
	switch relation := r.Constraints()[c].Relation.(type) {
	case model.Cardinality:
		most = len(relation.Counts)
	case model.BinPacking:
		most = len(relation.Loads)
	case model.Inverse:
		most = len(relation.F)
	case model.Element:
		most = len(relation.Items)
	}
	if int(r.unknowns[c]) <= most && !r.isRead[c] && (len(r.ready) == 0 || r.ready[len(r.ready)-1] != c) {
		r.ready = append(r.ready, c)
	}
}

// follow reads every constraint that has become readable.
func (r *reader) follow() {
	for i := 0; i < len(r.ready) && !r.gaveUp; i++ {
		if c := r.ready[i]; !r.isRead[c] {
			r.read(c)
		}
	}
	r.ready = r.ready[:0]
}

func (r *reader) read(c int32) {
	constraint, scope := r.Constraints()[c], r.Scope(int(c))
	r.spend(1 + len(scope)/16)
	r.isRead[c] = true
	switch {
	case r.readTotals(constraint):
		return
	case r.unknowns[c] == 0:
		r.judge(constraint)
		return
	case r.unknowns[c] == 1:
		if x := scope[slices.IndexFunc(scope, r.isUnknown)]; r.computes(c, x) {
			r.compute(constraint, x)
			return
		}
	}
	r.isRead[c] = false
	for _, x := range scope {
		r.suspect(x)
	}
}

// suspect notes that a variable may have come to follow from its limits.
func (r *reader) suspect(x model.Var) {
	if v := &r.vars[x]; !v.isKnown && !v.isUnsettled && r.Definer(x) == None {
		v.isUnsettled, r.unsettled = true, append(r.unsettled, x)
	}
}

func (r *reader) isUnknown(x model.Var) bool { return !r.vars[x].isKnown }

func (r *reader) areKnown(vars []model.Var) bool { return !slices.ContainsFunc(vars, r.isUnknown) }

// computes reports whether a constraint is to give its one unknown variable an amount.
func (r *reader) computes(c int32, x model.Var) bool {
	constraint, definer := r.Constraints()[c], r.Definer(x)
	if row, isEquation := shape.Equation(constraint); isEquation {
		isUnit := slices.ContainsFunc(row.Terms, func(t model.Term) bool { return t.Var == x && num.Abs(t.Coef) == 1 })
		return isUnit && (definer == int(c) || len(row.Terms) <= 2 || definer == None && !r.isAskedByValue(x))
	} else if table, isTable := constraint.Relation.(model.Table); isTable && constraint.Mode == model.Required {
		return definer == None && r.isFunctional(table, slices.Index(table.Vars, x))
	}
	result, has := shape.Result(constraint)
	return has && result == x
}

func (r *reader) amountsOf(vars []model.Var) []amount {
	amounts := make([]amount, len(vars))
	for i, x := range vars {
		amounts[i] = r.vars[x].amount
	}
	return amounts
}

func (r *reader) literal(l model.Lit) amount {
	if l.Negated() {
		return r.vars[l.Var()].not()
	}
	return r.vars[l.Var()].amount
}
