package shape

import (
	"iter"
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// reader finds the variables that are functions of one choice. Each question to a
// [Shape] has its own, since which variables count as choices depends on the question.
type reader struct {
	*Shape
	// places has, by variable, one more than its place in functions, or else unread or unreadable.
	// The second is for when any integer may be taken as a choice.
	places    [2][]int32
	functions []Function
	integers  map[model.Var]*Choice
	values    model.Assignment
	// rows counts the choices that are rows of Booleans, and cells the entries of tables.
	rows, cells int
	depth       int
	// doubtsTotals lets a Boolean into a row although a compiler has solved a long equation for it.
	doubtsTotals bool
}

const (
	unread, unreadable = 0, -1
	// mostOptions is the widest integer that can be a choice, and mostCompared the widest whose bounds are tested option by option.
	mostOptions, mostCompared = 1 << 14, 256
	// mostCells bounds the tables of one reader: 400 MB, which is a dense matrix of 7,000 nodes.
	mostCells = 50_000_000
	// longestChain bounds the recursion through definitions.
	longestChain = 24
)

func (s *Shape) newReader() *reader { return s.newReaderOf(slices.All(s.Constraints())) }

// newReaderOf takes the rows in a given order, which decides between the rows and the columns of a square.
func (s *Shape) newReaderOf(constraints iter.Seq2[int, model.Constraint]) *reader {
	n := s.NumVars()
	r := &reader{Shape: s, places: [2][]int32{make([]int32, n), make([]int32, n)}, integers: map[model.Var]*Choice{}}
	for i, c := range constraints {
		if lits, isOneHot := s.OneHotOf(c); isOneHot {
			r.addRow([2]int{i, None}, lits)
		} else if lits, clause, isOneHot := s.oneHotInHalves(c); isOneHot {
			r.addRow([2]int{i, clause}, lits)
		}
	}
	return r
}

// addRow makes a choice of a row of decisions, unless an earlier row has one of them.
func (r *reader) addRow(constraints [2]int, lits []model.Lit) {
	for i, l := range lits {
		lits[i] = r.original(l)
	}
	vars := (&Choice{Var: None, Lits: lits}).AppendVars(nil)
	slices.Sort(vars)
	isTaken := func(x model.Var) bool { return r.Definer(x) != None && !r.isDoubted(x) || r.places[0][x] != unread }
	if slices.ContainsFunc(vars, isTaken) || len(slices.Compact(vars)) < len(lits) {
		return
	}
	r.rows++
	choice := &Choice{Var: None, Lits: lits, Size: len(lits), rows: constraints}
	for option, l := range lits {
		r.note(l.Var(), false, test(choice, option, truth(!l.Negated()), truth(l.Negated())), true)
	}
}

// isDoubted reports whether a defined variable may be a decision all the same.
func (r *reader) isDoubted(x model.Var) bool {
	row, isEquation := Equation(r.Constraints()[r.Definer(x)])
	return r.doubtsTotals && isEquation && len(row.Terms) > 2 || r.testsLoop(x)
}

// testsLoop reports whether x is defined by a test of a circuit's successor. That says where a task is left out,
// and does not decide it: the row of the task's machines does.
func (s *Shape) testsLoop(x model.Var) bool {
	row, _ := s.Constraints()[s.Definer(x)].Relation.(model.Linear)
	if len(row.Terms) != 1 {
		return false
	}
	t, isTie := s.tieOf(s.Constraints()[s.Definer(x)], row.Terms[0].Var)
	loop, isSuccessor := s.loops.get(s.readLoops)[row.Terms[0].Var]
	return isTie && isSuccessor && t.offset == loop
}

// readLoops returns, for each successor of a partial circuit, the value that leaves its node out.
func (s *Shape) readLoops() map[model.Var]model.Value {
	loops := map[model.Var]model.Value{}
	for _, c := range s.Constraints() {
		if circuit, _ := c.Relation.(model.Circuit); circuit.Partial {
			for node, x := range circuit.Next {
				loops[x] = circuit.Base + model.Value(node)
			}
		}
	}
	return loops
}

func (r *reader) note(x model.Var, adopts bool, f Function, ok bool) {
	place := int32(unreadable)
	if ok {
		r.functions = append(r.functions, f)
		place = int32(len(r.functions))
	}
	r.places[truth(adopts)][x] = place
}

// function reads x as a function of a choice. A Boolean decision is a choice,
// but a wider one only where it is an index or is tested, or once it is decided.
func (r *reader) function(x model.Var) (Function, bool) { return r.read(x, false) }

// operand is function, but takes any integer decision for a choice.
func (r *reader) operand(x model.Var) (Function, bool) { return r.read(x, true) }

// decide is operand, and from now on function takes that integer for a choice too.
func (r *reader) decide(x model.Var) (Function, bool) {
	f, ok := r.operand(x)
	if ok && f.Choice != nil && f.Choice.Var != None {
		own, _ := r.integer(f.Choice.Var)
		r.note(f.Choice.Var, false, own, true)
		r.note(x, false, f, true)
	}
	return f, ok
}

func (r *reader) read(x model.Var, adopts bool) (Function, bool) {
	domain := r.Domain(x)
	if !r.isModest(x) {
		return Function{}, false
	} else if domain.IsSingleton() {
		return constant(domain.Min()), true
	} else if place := r.places[0][x]; place > 0 {
		return r.functions[place-1], true
	}
	if r.places[truth(adopts)][x] == unread && r.depth < longestChain {
		r.note(x, adopts, Function{}, false) // for a circle of definitions
		r.depth++
		f, ok := r.derive(x, adopts)
		r.depth--
		r.note(x, adopts, f, ok && f.isModest())
	}
	if place := r.places[truth(adopts)][x]; place > 0 {
		return r.functions[place-1], true
	}
	return Function{}, false
}

func (s *Shape) isModest(x model.Var) bool {
	return max(s.Domain(x).Max(), -s.Domain(x).Min()) <= LargestAmount
}

func (r *reader) derive(x model.Var, adopts bool) (Function, bool) {
	definer := r.Definer(x)
	if definer != None {
		if f, ok := r.compose(definer, x, adopts); ok {
			return f, true
		}
	}
	if f, ok := r.byCases(x); ok {
		return f, true
	}
	if definer == None && (adopts || r.isBoolean(x)) {
		return r.integer(x)
	}
	return Function{}, false
}

// integer returns a decision as a function of itself.
func (r *reader) integer(x model.Var) (Function, bool) {
	domain := r.Domain(x)
	if domain.Max()-domain.Min() >= mostOptions {
		return Function{}, false
	}
	if r.integers[x] == nil {
		r.integers[x] = &Choice{Var: x, Size: int(domain.Max()-domain.Min()) + 1, domain: domain, rows: [2]int{None, None}}
	}
	if c := r.integers[x]; c.Size == 2 {
		return test(c, 1, domain.Max(), domain.Min()), true
	}
	return Function{Choice: r.integers[x], offset: domain.Min(), scale: 1, tested: identity, lo: domain.Min(), hi: domain.Max()}, true
}

// literal reads l as a function that is 1 where it is true.
func (r *reader) literal(l model.Lit) (Function, bool) {
	f, ok := r.function(l.Var())
	if l.Negated() {
		f = f.times(-1).plus(1)
	}
	return f, ok
}

// terms splits a sum into the functions of choices, and the plain terms. It gives up beyond so many of those.
func (r *reader) terms(terms []model.Term, adopts bool, plain []model.Term) (Sum, []model.Term, bool) {
	var functions []Function
	for _, t := range terms {
		f, isFunction := r.read(t.Var, adopts)
		f = f.times(t.Coef)
		switch {
		case isFunction && f.isModest():
			functions = append(functions, f)
		case len(plain) < cap(plain):
			plain = append(plain, t)
		default:
			return Sum{}, nil, false
		}
	}
	return newSum(0, functions), plain, true
}

// LeastValues returns a new assignment with each variable at its least value, and so each constant at its own.
func (s *Shape) LeastValues() model.Assignment {
	values := make(model.Assignment, s.NumVars())
	for x := range values {
		values[x] = s.Domain(model.Var(x)).Min()
	}
	return values
}
