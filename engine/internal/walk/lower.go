package walk

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/shape/pairs"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// maxCells bounds the words of memory that go to forms larger than the model's
	// own. Beyond it a constraint is judged whole by the model's evaluator.
	maxCells = 1 << 24
	// termCells is the memory of a term with its use.
	termCells = 6
	// pairBudget bounds the pairs of values that are tabulated into ONES.
	pairBudget = 1 << 20
)

// lowering turns the constraints of a model into nodes.
type lowering struct {
	*network
	m         *model.Model
	tabulator *pairs.Tabulator
	tables    map[tableKey]*tableIndex
	groups    []*group // candidates
	cells     int
}

// afford takes cells from the memory budget, if that many are left.
func (l *lowering) afford(cells int) bool {
	if cells > maxCells-l.cells {
		return false
	}
	l.cells += cells
	return true
}

func (l *lowering) lower(c model.Constraint) {
	switch r := c.Relation.(type) {
	case model.Linear:
		l.guard(l.linear(r), c)
	case model.Clause:
		l.guard(l.literals(atMostZero, 1, -1, r.Lits), c)
	case model.Parity:
		l.guard(l.literals(odd, 0, 1, r.Lits), c)
	case model.Member:
		l.guard(l.member(r.Var, r.Set), c)
	case model.Table:
		l.guard(l.table(r, c.Mode == model.Required), c)
	case model.Formula:
		l.guard(l.formula(r, c.Mode == model.Required), c)
	case model.Arithmetic:
		l.add(newArithmetic(r), r.X, r.Y).computes(r.Result)
	case model.Abs:
		l.add(absolute{r.X}, r.X).computes(r.Result)
	case model.Extremum:
		l.add(newExtremum(r.Vars, r.Least), r.Vars...).computes(r.Result)
	case model.ArgExtremum:
		l.add(&argExtremum{r}, r.Vars...).computes(r.Index)
	case model.Element:
		l.add(l.newElement(r), append(slices.Clip(r.Items), r.Index)...).computes(r.Result)
	case model.Lookup:
		l.add(&lookup{r}, r.Index).computes(r.Result)
	case model.MatrixElement:
		l.add(&matrixElement{r}, append(slices.Clip(r.Items), r.Row, r.Column)...).computes(r.Result)
	default:
		l.lowerGlobal(r)
	}
}

func (l *lowering) lowerGlobal(relation model.Relation) {
	switch r := relation.(type) {
	case model.AllDifferent:
		l.allDifferent(r.Vars, r.Except)
	case model.NValues:
		l.add(&nValues{newTally(l.network, r.Vars, r.Except)}, r.Vars...).computes(r.Result)
	case model.Count:
		l.count(r)
	case model.Cardinality:
		l.cardinality(r)
	case model.BinPacking:
		l.binPacking(r)
	case model.Knapsack:
		l.weightedSum(r.Amounts, r.Weights).computes(r.Weight)
		l.weightedSum(r.Amounts, r.Profits).computes(r.Profit)
	case model.Inverse:
		l.inverse(r)
	case model.Circuit:
		tour := newCircuit(l.network, r)
		l.add(tour, r.Next...)
		l.groups = append(l.groups, &group{tally: tour.tally, tour: tour})
	case model.Reachable:
		l.add(&reachable{r, newSubgraph(len(r.Nodes), r.Arcs)}, model.Constraint{Relation: r}.AppendVars(nil)...)
	case model.Acyclic:
		l.add(&acyclic{r, newSubgraph(r.Nodes, r.Arcs), make([]int, r.Nodes)}, model.Constraint{Relation: r}.AppendVars(nil)...)
	case model.Regular:
		if !l.afford((len(r.Vars) + 1) * r.Automaton.States) {
			l.opaque(r)
		} else {
			l.add(newRegular(l.network, r), r.Vars...)
		}
	case model.Lex:
		l.add(&lex{r}, slices.Concat(r.Left, r.Right)...)
	case model.Precedence:
		l.precedence(r)
	case model.Cumulative:
		resource := newCumulative(l.network, r)
		l.add(resource, resource.vars...).slope = resource.slope(l.network)
	case model.Disjunctive:
		l.boxes(slices.Collect(slices.Chunk(r.Spans, 1)), r.Strict)
	case model.NoOverlap:
		l.boxes(r.Boxes, r.Strict)
	default:
		l.opaque(r)
	}
}

// finish makes a node of the terms added since the last one. The pointer is
// valid until the next.
func (l *lowering) finish(k kind, sum value) *node {
	l.terms.Start = append(l.terms.Start, int32(len(l.terms.Items)))
	l.nodes = append(l.nodes, node{kind: k, sum: sum, weight: 1, slope: 1, target: noVar})
	return &l.nodes[len(l.nodes)-1]
}

// add makes a node of a gauge. The inputs are its slots, in order.
func (l *lowering) add(g gauge, inputs ...variable) *node {
	for slot, x := range inputs {
		if !l.fixed(x) {
			l.terms.Items = append(l.terms.Items, term{x: x, match: value(slot)})
		}
	}
	n := l.finish(gauged, 0)
	n.gauge = int32(len(l.gauges))
	l.gauges = append(l.gauges, g)
	return n
}

func (n *node) computes(target variable) { n.tie, n.target = result, target }

func (l *lowering) guard(n *node, c model.Constraint) {
	if c.Mode == model.Required {
		return
	}
	n.tie, n.target, n.negated = implied, c.Guard.Var(), c.Guard.Negated()
	if c.Mode == model.Reified {
		n.tie = reified
	}
}

func (l *lowering) opaque(r model.Relation) *node {
	vars := model.Constraint{Relation: r}.AppendVars(nil)
	cost := int64(len(vars))
	switch r := r.(type) {
	case model.Table:
		cost += int64(len(r.Cells) / len(r.Vars) / 4)
	case model.Regular:
		cost *= int64(1 + len(r.Automaton.Transitions)/8)
	}
	return l.add(&opaque{r, cost}, vars...)
}

// pair makes a node that reads ONES, or returns nil if r is not over two small domains.
func (l *lowering) pair(r model.Relation, vars []variable) *node {
	x, y, binary := pairs.Scope(l.m, vars)
	if !binary {
		return nil
	}
	if l.tabulator == nil {
		l.tabulator = pairs.NewTabulator(l.m, pairBudget)
	}
	if ones := l.tabulator.Matrix(model.Constraint{Relation: r}, x, y); ones != nil {
		return l.add(&pair{ones, x, y}, x, y)
	}
	return nil
}

func (l *lowering) allDifferent(vars []variable, except model.Set) {
	distinct := &allDifferent{newTally(l.network, vars, except)}
	l.add(distinct, vars...)
	l.groups = append(l.groups, &group{tally: distinct.tally})
}

func (l *lowering) boxes(all [][]model.Span, strict bool) {
	packing := newBoxes(l.network, all, strict)
	l.add(packing, packing.vars...).slope = packing.slope(l.network)
}
