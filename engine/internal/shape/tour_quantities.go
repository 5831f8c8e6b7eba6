package shape

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Quantity is what builds up along a tour, such as a load or the time. An equation makes two, one for each sign.
type Quantity struct {
	// Levels has its amount at each node. All else speaks of Sign times that.
	Levels []model.Var
	Sign   model.Value
	Steps  []Step
	// Limits bounds the level at each node.
	Limits []model.Interval
	// rises is set in place of those of the steps, for a quantity that goes by place.
	rises func(from, to int) model.Value
}

// Step says that the level at a node's successor is at least a rise above its own,
// or above Ready if that is higher. Unless Carries is set, its own level does not count.
type Step struct {
	Carries bool
	Ready   model.Value
	rise    Function
}

// NoRise is the rise along an arc of which the model says nothing. It takes any level below all others.
const NoRise = -8 * LargestAmount

// Rise returns the rise of a quantity along an arc that is allowed.
func (t *Tour) Rise(q *Quantity, from, to int) model.Value {
	if q.rises != nil {
		return q.rises(from, to)
	} else if step := &q.Steps[from]; step.IsUniform() {
		return step.rise.offset
	}
	return q.Steps[from].rise.At(t.Successors[from].Option(to))
}

// IsUniform reports whether the rise from each node is the same to every successor.
func (q *Quantity) IsUniform() bool {
	return q.rises == nil && !slices.ContainsFunc(q.Steps, func(s Step) bool { return !s.IsUniform() })
}

// newQuantity has no steps yet.
func (s *Shape) newQuantity(levels []model.Var, sign model.Value) Quantity {
	q := Quantity{Levels: levels, Sign: sign, Steps: slices.Repeat([]Step{noStep}, len(levels))}
	for _, x := range levels {
		q.Limits = append(q.Limits, s.signedRange(sign, x))
	}
	return q
}

func (s *Shape) signedRange(sign model.Value, x model.Var) model.Interval {
	r := s.rangeOf(x)
	return model.Interval{Lo: min(sign*r.Lo, sign*r.Hi), Hi: max(sign*r.Lo, sign*r.Hi)}
}

// IsUniform reports whether the rise is the same to every successor.
func (s *Step) IsUniform() bool { return s.rise.Choice == nil }

var noStep = Step{rise: constant(NoRise)}

// Label is a quantity that never changes along a route.
type Label struct {
	// Levels has its variable at each node, or [None], and Values what it may be there.
	Levels []model.Var
	Values []model.Set
	// Carries says of each node that its successor has the same label.
	Carries    []bool
	Capacities []Capacity
}

// Capacity limits the total weight of the nodes that have one label.
type Capacity struct {
	Label, Most model.Value
	Weights     []model.Value
}

// lowerBound says that a variable times a sign is at least a lag above another times that sign, unless a condition holds.
type lowerBound struct {
	from   model.Var
	lag    Sum
	unless []Function
	// side is the number of the comparison's half among all that are read.
	side int
}

type signedVar struct {
	sign model.Value
	x    model.Var
}

// side is one inequality of a constraint.
type side struct {
	constraint int
	isRead     bool
}

// quantityReader follows comparisons from the level at a successor back to the level at the node.
type quantityReader struct {
	*tourReader
	bounds map[signedVar][]lowerBound
	sides  []side
	// onArcs has the comparisons that hold if one arc is taken.
	onArcs []arcRule
}

// visit is an element that reads a level at a node's successor.
type visit struct {
	constraint int
	result     model.Var
}

// levelArray is the levels of a quantity, with the visits of each node.
type levelArray struct {
	levels []model.Var
	visits [][]visit
}

// visitedFrom returns the node whose successor an element is indexed by.
func (r *tourReader) visitedFrom(e model.Element) (int, bool) {
	if len(e.Items) != r.Nodes || r.Nodes == 0 {
		return 0, false
	}
	index, _ := r.operand(e.Index)
	node, isSuccessor := r.nodes[index.Choice]
	return node, isSuccessor && r.isPointer(e.Index, e.Base, &r.Successors[node])
}

// visitedByNumber is visitedFrom for an array with one item for all depots. It returns the items by node too.
func (r *tourReader) visitedByNumber(e model.Element) (node int, items []model.Var, ok bool) {
	if len(e.Items) != r.Nodes-r.Depots+1 {
		return 0, nil, false
	}
	index, _ := r.operand(e.Index)
	node, ok = r.nodes[index.Choice]
	least := slices.Min(r.numbering)
	for to := 0; ok && to < r.Nodes; to++ {
		option, item := r.Successors[node].Option(to), r.numbering[to]-least
		ok, items = option == None || index.At(option)-e.Base == item, append(items, e.Items[item])
	}
	return node, items, ok
}

func (r *tourReader) newQuantityReader() *quantityReader {
	q := &quantityReader{tourReader: r, bounds: map[signedVar][]lowerBound{}}
	r.eachRule(func(model.Constraint) bool { return true }, q.readRules)
	return q
}

func (r *tourReader) readQuantities() {
	q := r.newQuantityReader()
	for _, array := range q.levelArrays() {
		q.addQuantities(q.quantityOf(array, 1), q.quantityOf(array, -1))
	}
	q.readArcRules()
	q.settleAccounts()
}

// settleAccounts accounts for the constraints of which every side has been read.
func (q *quantityReader) settleAccounts() {
	isUnread := make(ledger, len(q.accounted))
	for _, s := range q.sides {
		isUnread[s.constraint] = isUnread[s.constraint] || !s.isRead
	}
	for _, s := range q.sides {
		q.accounted[s.constraint] = q.accounted[s.constraint] || !isUnread[s.constraint]
	}
}

func (q *quantityReader) readRules(constraint int, rules []rule) {
	for _, rule := range rules {
		if len(rule.either) != 1 || rule.either[0].is == model.NotEqual {
			q.sides = append(q.sides, side{constraint: constraint})
			continue
		}
		c := rule.either[0]
		q.readSide(constraint, c, rule.unless)
		if c.is == model.Equal {
			q.readSide(constraint, c.mirrored(), rule.unless)
		}
	}
}

func (q *quantityReader) readSide(constraint int, c comparison, unless []Function) {
	_, longest := c.lag.Range()
	number := len(q.sides)
	q.sides = append(q.sides, side{constraint, q.rangeOf(c.early).Hi+longest <= q.rangeOf(c.late).Lo})
	if q.addArcRules(c, unless) {
		return
	}
	late, early := signedVar{1, c.late}, signedVar{-1, c.early}
	if c.late != None {
		q.bounds[late] = append(q.bounds[late], lowerBound{c.early, c.lag, unless, number})
	}
	if c.early != None {
		q.bounds[early] = append(q.bounds[early], lowerBound{c.late, c.lag, unless, number})
	}
}

func (q *quantityReader) levelArrays() (arrays []levelArray) {
	for i, c := range q.Constraints() {
		e, _ := c.Relation.(model.Element)
		node, isVisit := q.visitedFrom(e)
		if q.numbering != nil {
			node, e.Items, isVisit = q.visitedByNumber(e)
		}
		if !isVisit || !q.isModest(e.Result) {
			continue
		}
		known := slices.IndexFunc(arrays, func(a levelArray) bool { return q.areSame(a.levels, e.Items) })
		if known < 0 {
			known, arrays = len(arrays), append(arrays, levelArray{e.Items, make([][]visit, q.Nodes)})
		}
		arrays[known].visits[node] = append(arrays[known].visits[node], visit{i, e.Result})
	}
	return slices.DeleteFunc(arrays, func(a levelArray) bool {
		return slices.ContainsFunc(a.levels, func(x model.Var) bool { return !q.isModest(x) })
	})
}

// areSame takes two constants of one value for one variable.
func (s *Shape) areSame(a, b []model.Var) bool {
	return slices.EqualFunc(a, b, func(x, y model.Var) bool { return x == y || s.isFixed(x) && s.rangeOf(x) == s.rangeOf(y) })
}

// path is a chain of comparisons that bounds a level at a successor.
type path struct {
	carries bool
	ready   model.Value
	lag     Sum
	unless  []Function
	sides   []int
}

// reading is a quantity, with the sides of comparisons and the elements that it rests on.
type reading struct {
	Quantity
	sides, visits []int
	carriers      int
}

func (q *quantityReader) quantityOf(array levelArray, sign model.Value) reading {
	found := reading{Quantity: q.newQuantity(array.levels, sign)}
	isLevel := map[model.Var]bool{}
	for _, x := range array.levels {
		isLevel[x] = true
	}
	for node, visits := range array.visits {
		search := pathSearch{q, sign, array.levels[node], q.Successors[node].Choice, isLevel}
		if next := q.Successors[node].node.offset; search.choice == nil && next >= 0 && next < model.Value(q.Nodes) {
			visits = []visit{{None, array.levels[next]}}
		}
		for _, v := range visits {
			p := search.from(v.result, nil)
			if v.constraint == None && !p.carries {
				continue
			}
			found.carriers += int(truth(p.carries))
			found.Steps[node], found.sides = search.stepOf(p), append(found.sides, p.sides...)
			found.visits = append(found.visits, v.constraint)
			break
		}
	}
	return found
}

// addQuantities keeps the readings that hold at a quarter of the nodes or more. Two thirds may be depots.
func (q *quantityReader) addQuantities(up, down reading) {
	label := Label{Levels: up.Levels, Carries: make([]bool, q.Nodes)}
	isLabel := true
	for node := range label.Carries {
		isFlat := func(s Step) bool { return s.Carries && s.IsUniform() && s.rise.offset == 0 }
		label.Carries[node] = isFlat(up.Steps[node]) && isFlat(down.Steps[node])
		isLabel = isLabel && (label.Carries[node] || !up.Steps[node].Carries && !down.Steps[node].Carries)
	}
	for _, found := range [2]reading{up, down} {
		if 4*found.carriers < q.Nodes {
			isLabel = false
			continue
		}
		for _, s := range found.sides {
			q.sides[s].isRead = true
		}
		for _, constraint := range found.visits {
			if constraint != None {
				q.accounted[constraint] = true
			}
		}
		if !isLabel {
			q.Quantities = append(q.Quantities, found.Quantity)
		}
	}
	if isLabel {
		for _, x := range label.Levels {
			values := model.Integers()
			if x != None {
				values = q.Domain(x)
			}
			label.Values = append(label.Values, values)
		}
		q.Labels = append(q.Labels, label)
	}
}

// pathSearch looks for the way from one node's level to that at its successor.
type pathSearch struct {
	*quantityReader
	sign    model.Value
	level   model.Var
	choice  *Choice
	isLevel map[model.Var]bool
}

const (
	// longestPath covers a wait, a service and a journey, each with a variable of its own.
	longestPath = 5
	// mostBounds tells a variable on such a way from one that gathers many, such as a makespan.
	mostBounds = 16
)

// least returns the least value of the sign times x.
func (s *pathSearch) least(x model.Var) model.Value { return s.signedRange(s.sign, x).Lo }

// from returns a path that ends at x. It starts at the node's level if it can, and otherwise at a constant.
func (s *pathSearch) from(x model.Var, trail []model.Var) path {
	if x == s.level {
		return path{carries: true, ready: s.least(x)}
	} else if f, isFunction := s.function(x); isFunction && (f.Choice == nil || f.Choice == s.choice) {
		return path{lag: newSum(0, []Function{f.times(s.sign)})}
	}
	best, bounds := path{lag: Sum{Constant: s.least(x)}}, s.bounds[signedVar{s.sign, x}]
	if len(trail) == longestPath || len(trail) > 0 && len(bounds) > mostBounds {
		return best
	}
	for _, b := range bounds {
		isForeign := func(f Function) bool { return f.Choice != nil && f.Choice != s.choice }
		if slices.Contains(trail, b.from) || s.isLevel[b.from] && b.from != s.level || slices.ContainsFunc(b.unless, isForeign) || slices.ContainsFunc(b.lag.Terms, isForeign) {
			continue
		}
		var p path
		if b.from != None {
			p = s.from(b.from, append(trail, x))
		}
		p.lag, p.unless, p.sides = p.lag.plus(b.lag), slices.Concat(p.unless, b.unless), append(p.sides, s.sidesOf(b, x)...)
		if p.carries {
			if len(p.lag.Terms) == 0 && len(p.unless) == 0 && len(trail) > 0 {
				p.ready = max(p.ready, s.least(x)-p.lag.Constant)
			}
			return p
		} else if len(best.lag.Terms)+len(best.unless) == 0 && len(p.lag.Terms)+len(p.unless) > 0 {
			best = p
		}
	}
	return best
}

// sidesOf returns the side of a bound. Both sides of an equation are read if it only names a variable on the way.
func (s *pathSearch) sidesOf(b lowerBound, x model.Var) []int {
	constraint, sides := s.sides[b.side].constraint, []int{b.side}
	if s.Definer(x) == constraint && !s.isLevel[x] || b.from != None && s.Definer(b.from) == constraint && !s.isLevel[b.from] {
		for _, other := range [2]int{b.side - 1, b.side + 1} {
			if other >= 0 && other < len(s.sides) && s.sides[other].constraint == constraint {
				sides = append(sides, other)
			}
		}
	}
	return sides
}

func (s *pathSearch) stepOf(p path) Step {
	if !p.carries && s.isFixed(s.level) {
		// Presolve has folded the level into the rows.
		p.carries, p.ready = true, s.least(s.level)
		p.lag.Constant -= p.ready
	}
	rise, _ := p.lag.function()
	if len(p.unless) > 0 && s.choice != nil {
		table := make([]model.Value, s.choice.Size)
		for option := range table {
			table[option] = rise.At(option)
			if isExcused(p.unless, nil, func(*Choice) int { return option }) {
				table[option] = NoRise
			}
		}
		rise = tabulated(s.choice, table)
	} else if isExcused(p.unless, nil, func(*Choice) int { return 0 }) {
		return noStep
	}
	return Step{p.carries, p.ready, rise}
}

// readCapacities finds the loads of the groups that a label makes.
func (r *tourReader) readCapacities() {
	if len(r.Labels) == 0 {
		return
	}
	label, nodes := &r.Labels[0], map[model.Var]int{}
	for node, x := range label.Levels {
		nodes[x] = node
	}
	delete(nodes, None) // it stands both for a node without a label and for a choice among literals
	isLeft := map[int]bool{}
	for _, load := range r.readLoads() {
		capacity, isOfLabel := Capacity{Most: load.Limits.Hi, Weights: make([]model.Value, r.Nodes)}, len(load.Members) > 0
		for i, m := range load.Members {
			node, isLevel := nodes[m.Choice.Var]
			isOfLabel = isLevel && (i == 0 || capacity.Label == m.Choice.domain.Min()+model.Value(m.Option))
			if !isOfLabel {
				break
			}
			capacity.Label = m.Choice.domain.Min() + model.Value(m.Option)
			capacity.Weights[node] += m.Weight
		}
		if isOfLabel {
			label.Capacities = append(label.Capacities, capacity)
		}
		isLeft[load.Constraint] = isLeft[load.Constraint] || !isOfLabel || !load.IsWhole || load.Limits.Lo > 0
	}
	for constraint, left := range isLeft {
		r.accounted[constraint] = r.accounted[constraint] || !left
	}
}
