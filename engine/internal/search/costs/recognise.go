package costs

import (
	"math"
	"slices"

	"github.com/croque-solver/croque/engine/internal/rewrite/onehot"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

const (
	// mostValues is the largest domain of a node, and mostCells bounds all pairs' tables: 64 MB.
	mostValues = onehot.MostValues
	mostCells  = 8_000_000
	// largestCost leaves room to scale and add up the costs in a machine word.
	largestCost = 1 << 40
	// fewestPairs is where moving costs between tables can first beat adding up their bounds.
	fewestPairs = 2
	// stepWork is the work of one step of a chain on one pair of values.
	stepWork = 8
)

// Recogniser turns a cost into a network, in slices of work.
type Recogniser struct {
	// Work counts what it has done so far.
	Work int64

	pending []plannedTerm
	m       *shape.Shape
	network Network
	nodeOf  map[model.Var]int
	pairOf  map[[2]int]int
	cells   int
	// definers and tables have, by variable, the constraints that may give its value.
	definers, tables map[model.Var][]int32
	isTerm           []bool
	values           model.Assignment
	vars             []model.Var
}

// plannedTerm is a term of the cost that is a function of one or two variables, or is given by the rows of a table.
type plannedTerm struct {
	model.Term
	function
	rows model.Table
}

func newRecogniser(m *shape.Shape) *Recogniser {
	r := &Recogniser{
		m: m, nodeOf: map[model.Var]int{}, pairOf: map[[2]int]int{},
		definers: map[model.Var][]int32{}, tables: map[model.Var][]int32{}, values: make(model.Assignment, m.NumVars()),
	}
	r.index()
	return r
}

// Recognise finds out which terms of m's cost are tables. Unless pairs make up a good
// part of the cost, there is no network to fill in, and [Recogniser.Network] says so at once.
func Recognise(m *shape.Shape, stop func() bool) *Recogniser {
	r, cost := newRecogniser(m), m.Cost()
	r.network.Offset = cost.Offset
	r.isTerm = make([]bool, m.NumVars())
	for _, t := range cost.Terms {
		r.isTerm[t.Var] = true
	}
	var planned []plannedTerm
	var inPairs, whole, magnitude float64
	for _, t := range cost.Terms {
		domain, weight := m.Domain(t.Var), math.Abs(float64(t.Coef))
		magnitude += weight * float64(max(domain.Max(), -domain.Min()))
		if magnitude > largestCost || stop() {
			return r
		}
		width := weight * float64(domain.Max()-domain.Min())
		whole += width
		term, isTable := r.plan(t)
		if !isTable {
			r.network.Rest = append(r.network.Rest, t)
			continue
		}
		planned = append(planned, term)
		if len(term.inputs) == 2 {
			inPairs += width
		}
	}
	if inPairs > 0 && 3*inPairs >= whole && math.Abs(float64(cost.Offset)) <= largestCost {
		r.pending = planned
	}
	return r
}

// Network fills in tables for about that much work. Once it is done, it returns
// the network, or nil if there is none. It may not be called after that.
func (r *Recogniser) Network(budget int64) (network *Network, isDone bool) {
	for start := r.Work; len(r.pending) > 0; r.pending = r.pending[1:] {
		if r.Work-start > budget {
			return nil, false
		}
		r.addTerm(r.pending[0])
	}
	if len(r.network.Pairs) < fewestPairs {
		return nil, true
	}
	r.forbidEqualValues()
	return &r.network, true
}

func (r *Recogniser) index() {
	isDecision := map[model.Var]bool{}
	for _, phase := range r.m.Strategy().Phases {
		for _, x := range phase.Vars {
			isDecision[x] = r.m.Domain(x).Size() > 2 && r.m.Domain(x).Size() <= mostValues
		}
	}
	for x := range r.values {
		r.values[x] = r.m.Domain(model.Var(x)).Min()
	}
	for i, c := range r.m.Constraints() {
		if x, ok := r.m.Defined(c); ok && !isDecision[x] && !r.m.Domain(x).IsSingleton() {
			r.definers[x] = append(r.definers[x], int32(i))
		}
		if table, isTable := c.Relation.(model.Table); isTable && c.Mode == model.Required && !table.Forbidden && len(table.Vars) <= mostOperands {
			for _, x := range table.Vars {
				r.tables[x] = append(r.tables[x], int32(i))
			}
		}
	}
	r.Work += int64(len(r.values) + 10*len(r.m.Constraints()))
}

func (r *Recogniser) areSmall(inputs []model.Var) bool {
	return len(inputs) > 0 && len(inputs) <= 2 && !slices.ContainsFunc(inputs, func(x model.Var) bool { return r.m.Domain(x).Size() > mostValues })
}

// plan reports false for a term that must stay outside the network.
func (r *Recogniser) plan(t model.Term) (plannedTerm, bool) {
	f := r.express(t.Var, nil)
	var rows model.Table
	if len(f.steps) == 0 {
		for _, i := range r.tables[t.Var] {
			c := r.m.Constraints()[i]
			// A decision with a cost of its own is in tables too, but in more constraints than their costs are.
			isCost := func(x model.Var) bool { return len(r.m.Uses(x)) < len(r.m.Uses(t.Var)) && r.isTerm[x] }
			if inputs, ok := r.operands(c, t.Var); ok && r.areSmall(inputs) && !slices.ContainsFunc(inputs, isCost) {
				f.inputs, rows = inputs, c.Relation.(model.Table)
				break
			}
		}
	}
	slices.Sort(f.inputs)
	return plannedTerm{t, f, rows}, r.areSmall(f.inputs) && !r.m.Domain(t.Var).IsSingleton() && r.hasRoom(f.inputs)
}

func (r *Recogniser) addTerm(t plannedTerm) {
	costs := r.table(t.inputs)
	own := slices.Repeat([]model.Value{forbidden}, len(costs))
	if t.rows.Vars != nil {
		r.readRows(t.rows, t.Term, t.inputs, own)
	} else {
		r.tabulate(t.function, t.Term, own)
	}
	for i, cost := range own {
		costs[i] = plus(costs[i], cost)
	}
}

// hasRoom takes the cells of a table from the budget. A pair that several terms share counts each time, as it takes time each time.
func (r *Recogniser) hasRoom(inputs []model.Var) bool {
	cells := 1
	for _, x := range inputs {
		cells *= int(r.m.Domain(x).Size())
	}
	if !r.m.Fits(r.cells+cells, mostCells, "some cost tables") {
		return false
	}
	r.cells += cells
	return true
}

func (r *Recogniser) node(x model.Var) int {
	i, known := r.nodeOf[x]
	if !known {
		values := slices.Collect(r.m.Domain(x).Values())
		i = len(r.network.Nodes)
		r.nodeOf[x], r.network.Nodes = i, append(r.network.Nodes, Node{x, values, make([]model.Value, len(values))})
	}
	return i
}

func (r *Recogniser) valuesOf(x model.Var) []model.Value { return r.network.Nodes[r.nodeOf[x]].Values }

// table returns the costs on one or two variables, which must ascend.
func (r *Recogniser) table(inputs []model.Var) []model.Value {
	first := r.node(inputs[0])
	if len(inputs) == 1 {
		return r.network.Nodes[first].Costs
	}
	key := [2]int{first, r.node(inputs[1])}
	i, known := r.pairOf[key]
	if !known {
		i = len(r.network.Pairs)
		r.pairOf[key] = i
		r.network.Pairs = append(r.network.Pairs, Pair{key[0], key[1], make([]model.Value, len(r.valuesOf(inputs[0]))*len(r.valuesOf(inputs[1])))})
	}
	return r.network.Pairs[i].Costs
}

func (r *Recogniser) tabulate(f function, t model.Term, costs []model.Value) {
	first, last := f.inputs[0], f.inputs[len(f.inputs)-1]
	rows, columns := r.valuesOf(first), r.valuesOf(last)
	for cell := range costs {
		r.values[first] = rows[cell/len(columns)]
		r.values[last] = columns[cell%len(columns)]
		if r.apply(f) {
			costs[cell] = t.Coef * r.values[t.Var]
		}
	}
	r.Work += stepWork * int64(len(costs)*(1+len(f.steps)))
}

// readRows gives each cell the least cost of a row that matches it. Rows are not held
// to the table's constants or repeated variables, which can only lower a cost.
func (r *Recogniser) readRows(table model.Table, t model.Term, inputs []model.Var, costs []model.Value) {
	domain, own := r.m.Domain(t.Var), slices.Index(table.Vars, t.Var)
	last := inputs[len(inputs)-1]
	width := len(r.valuesOf(last))
	for row := range slices.Chunk(table.Cells, len(table.Vars)) {
		cost := min(t.Coef*domain.Min(), t.Coef*domain.Max())
		if row[own] != model.Any {
			if !domain.Contains(row[own]) {
				continue
			}
			cost = t.Coef * row[own]
		}
		fromRow, toRow := 0, 1
		if len(inputs) == 2 {
			fromRow, toRow = r.matching(inputs[0], row[slices.Index(table.Vars, inputs[0])])
		}
		from, to := r.matching(last, row[slices.Index(table.Vars, last)])
		for a := fromRow; a < toRow; a++ {
			for b := from; b < to; b++ {
				costs[a*width+b] = min(costs[a*width+b], cost)
			}
		}
	}
	r.Work += stepWork * int64(len(table.Cells))
}

// matching returns the range of places of x's values that a table's cell stands for.
func (r *Recogniser) matching(x model.Var, cell model.Value) (from, to int) {
	if cell == model.Any {
		return 0, len(r.valuesOf(x))
	}
	if place, found := slices.BinarySearch(r.valuesOf(x), cell); found {
		return place, place + 1
	}
	return 0, 0
}

// forbidEqualValues keeps the bound of an assignment problem from putting everything in one place.
func (r *Recogniser) forbidEqualValues() {
	for _, c := range r.m.Constraints() {
		distinct, isDistinct := c.Relation.(model.AllDifferent)
		if !isDistinct || !distinct.Except.IsEmpty() {
			continue
		}
		nodes := slices.DeleteFunc(slices.Clone(distinct.Vars), func(x model.Var) bool {
			_, isNode := r.nodeOf[x]
			return !isNode
		})
		for _, x := range nodes {
			for _, y := range nodes {
				if i, known := r.pairOf[[2]int{r.nodeOf[x], r.nodeOf[y]}]; known {
					r.forbidDiagonal(r.network.Pairs[i], x, y)
				}
			}
		}
	}
}

func (r *Recogniser) forbidDiagonal(pair Pair, x, y model.Var) {
	for a, value := range r.valuesOf(x) {
		if b, end := r.matching(y, value); b < end {
			pair.Costs[a*len(r.valuesOf(y))+b] = forbidden
		}
	}
}
