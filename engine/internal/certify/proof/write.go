package proof

import (
	"bufio"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strconv"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/model"
)

// Conclusion is what a proof shows.
type Conclusion struct {
	// Solution has a value for each variable of the encoding, or is nil.
	Solution model.Assignment
	// Refuted is set if there is no solution, or no better one. Otherwise none costs less than Bound.
	Refuted bool
	Bound   encode.Value
	// Step is the contradiction, or else the bound as a row. It is none for a solution without a cost.
	Step Step
}

// Verdict returns what VeriPB prints of a conclusion, after "s VERIFIED".
func (c Conclusion) Verdict(s *encode.System) string {
	if _, optimises := s.Cost(); optimises {
		lower, upper := c.bounds(s)
		return fmt.Sprintf("BOUNDS %s <= obj <= %s", lower, upper)
	} else if c.Refuted {
		return "UNSATISFIABLE"
	}
	return "SATISFIABLE"
}

func (c Conclusion) bounds(s *encode.System) (lower, upper string) {
	upper = "INF"
	if cost, _ := s.Cost(); c.Solution != nil {
		upper = fmt.Sprint(cost.In(c.Solution))
	}
	if c.Refuted {
		return upper, upper
	}
	return fmt.Sprint(c.Bound), upper
}

// number is the checker's number of a constraint.
type number int32

type writer struct {
	*Log
	out     *bufio.Writer
	failure error
	line    []byte

	latest      number
	numbers     []number // of the derived steps
	lastUse     []Step   // of the derived steps; none if the conclusion does not need one
	improvement number
	limits      []number              // of the wide variables
	definitions map[encode.Lit]number // of the thresholds; that of the opposite follows
	links       map[[2]number]number
	spent       []number

	// bounds has, for each view, those that are true so far in the nogood at hand.
	bounds  [][]encode.Value
	bounded []encode.View
	hinted  record
	hints   []number
}

// Write writes the proof of a conclusion. The lines that make it one come last.
func (l *Log) Write(out io.Writer, c Conclusion) error {
	s := l.system
	w := &writer{
		Log: l, out: bufio.NewWriterSize(out, 64<<10), latest: number(l.first - 1),
		numbers: make([]number, len(l.ends)), lastUse: make([]Step, len(l.ends)), limits: make([]number, s.NumVars()),
		definitions: map[encode.Lit]number{}, links: map[[2]number]number{}, bounds: make([][]encode.Value, len(s.Lower)),
	}
	for x := range w.limits {
		if s.IsWide(encode.ViewOf(model.Var(x))) {
			w.latest++
			w.limits[x] = w.latest
		}
	}
	for _, threshold := range s.Thresholds {
		w.definitions[threshold] = w.latest + 1
		w.latest += 2
	}
	_, _ = w.out.WriteString("pseudo-Boolean proof version 3.0\n")
	if c.Solution != nil {
		w.solution(c.Solution)
	}
	w.trim(c.Step)
	w.derive()
	w.conclude(c)
	return w.out.Flush()
}

func (w *writer) text(text string) { w.line = append(w.line, text...) }

func (w *writer) integer(n int64) { w.line = strconv.AppendInt(append(w.line, ' '), n, 10) }

func (w *writer) endLine() {
	_, w.failure = w.out.Write(append(w.line, " ;\n"...))
	w.line = w.line[:0]
}

// endRule ends a line that adds a constraint.
func (w *writer) endRule() number {
	w.endLine()
	w.latest++
	return w.latest
}

func (w *writer) numberOf(s Step) number {
	if s < w.first {
		return number(s)
	}
	return w.numbers[s-w.first]
}

func (w *writer) solution(values model.Assignment) {
	s := w.system
	w.text("sol")
	_, optimises := s.Cost()
	if optimises {
		w.text("i")
	}
	for x, v := range values {
		view := encode.ViewOf(model.Var(x))
		for bit := range s.Bits(view) {
			w.line = s.AppendBit(w.line, view^encode.View(^(v-s.Lower[view])>>bit&1), bit)
		}
	}
	for _, l := range s.Thresholds {
		if !l.Holds(values) {
			l = l.Not()
		}
		w.line = s.AppendLit(w.line, l)
	}
	if optimises {
		w.improvement = w.endRule()
	} else {
		w.endLine()
	}
}

// trim finds the steps that the last one needs, and defines their literals.
// The checker is quicker if all definitions come before the steps.
func (w *writer) trim(last Step) {
	use := func(s, by Step) {
		if s >= w.first && w.lastUse[s-w.first] == 0 {
			w.lastUse[s-w.first] = by
		}
	}
	use(last, last)
	var r record
	for s := last; s >= w.first && w.failure == nil; s-- {
		if w.lastUse[s-w.first] == 0 {
			continue
		}
		w.read(s, &r)
		for _, h := range r.hints {
			use(h.Step, s)
		}
		for _, p := range r.parts {
			use(p.Step, s)
		}
		for _, p := range r.premises {
			w.define(p.Lit)
		}
	}
}

func (w *writer) define(l encode.Lit) {
	if !w.system.IsWide(l.X) || w.system.IsTrue(l) || w.definitions[l.Threshold()] != 0 {
		return
	}
	l = l.Threshold()
	w.definitions[l] = w.latest + 1
	for value, side := range []encode.Lit{l, l.Not()} {
		w.text("red")
		w.line = w.system.AppendLit(append(w.system.AppendDefinition(w.line, side), " :"...), l)
		w.text(" ->")
		w.integer(int64(value))
		w.endRule()
	}
}

// definition returns the constraint that the bits of a wide variable agree with l, if l is true.
func (w *writer) definition(l encode.Lit) number {
	if w.system.IsTrue(l) {
		return w.limits[l.X.Var()]
	} else if l.X.IsNegation() {
		return w.definitions[l.Not()] + 1
	}
	return w.definitions[l]
}

func (w *writer) derive() {
	var r record
	for i := 0; i < len(w.lastUse) && w.failure == nil; i++ {
		if w.lastUse[i] == 0 {
			continue
		}
		s := w.first + Step(i)
		w.read(s, &r)
		switch r.rule {
		case byPropagation:
			w.numbers[i] = w.nogood(&r)
		case bySplit:
			w.numbers[i] = w.split(&r)
		case byImprovement:
			w.numbers[i], w.lastUse[i] = w.improvement, s // it is never deleted
		default:
			w.numbers[i] = w.sum(&r)
		}
		for _, h := range r.hints {
			w.release(h.Step, s)
		}
		for _, p := range r.parts {
			w.release(p.Step, s)
		}
	}
}

// release lets the checker forget a step after its last use.
func (w *writer) release(s, by Step) {
	const batch = 256 // deletions to a line
	if s < w.first || w.lastUse[s-w.first] != by {
		return
	}
	w.lastUse[s-w.first], w.spent = 0, append(w.spent, w.numberOf(s))
	if len(w.spent) == batch {
		w.text("del id")
		for _, n := range w.spent {
			w.integer(int64(n))
		}
		w.endLine()
		w.spent = w.spent[:0]
	}
}

// sum writes any step that is an addition. It adds in a balanced tree, since each addition costs the length of both sides.
func (w *writer) sum(r *record) number {
	w.text("pol")
	var operands uint
	times := func(factor encode.Value) {
		if factor != 1 {
			w.integer(int64(factor))
			w.text(" *")
		}
		operands++
		for range bits.TrailingZeros(operands) {
			w.text(" +")
		}
	}
	for _, p := range r.parts {
		w.integer(int64(w.numberOf(p.Step)))
		times(p.Factor)
	}
	for _, p := range r.premises {
		switch l := p.Lit; {
		case r.rule == byDefinition && w.system.IsTrue(l) && l.Min == w.system.Floor(l.X):
			for bit := range w.system.Bits(l.X) {
				w.line = w.system.AppendBit(w.line, l.X, bit)
				times(1 << bit)
			}
		case r.rule == byDefinition || p.Coef > 0:
			w.integer(int64(w.definition(l)))
			times(max(p.Coef, 1))
		}
	}
	if operands == 0 { // the bound of a constant
		w.line = append(w.line[:0], "rup >= 0"...)
	}
	for range bits.OnesCount(operands) - 1 {
		w.text(" +")
	}
	if r.rule == byAddition && r.constant > 1 {
		w.integer(int64(r.constant))
		w.text(" d")
	}
	return w.endRule()
}

func (w *writer) split(r *record) number {
	row := encode.Row{Guard: r.premises[0].Lit, Max: r.constant}
	for _, p := range r.premises[1:] {
		row.Terms = append(row.Terms, encode.Term{Coef: p.Coef, X: p.Lit.X})
	}
	w.line = w.system.AppendRow(append(w.line, "pbc"...), row, r.premises[0].Coef)
	w.text(" : subproof\npol")
	w.latest++
	oppositePlus := func(s Step) {
		w.integer(int64(w.latest))
		if s != 0 {
			w.integer(int64(w.numberOf(s)))
			w.text(" +")
		}
	}
	oppositePlus(r.parts[0].Step)
	w.line = fmt.Appendf(w.line, " %d d %d *", r.parts[0].Factor, r.parts[1].Factor)
	oppositePlus(r.parts[1].Step)
	w.text(" +")
	w.endRule()
	w.text("qed : -1")
	return w.endRule()
}

func (w *writer) nogood(r *record) number {
	w.hints = w.hints[:0]
	for _, p := range r.premises {
		w.note(p.Lit)
	}
	for _, h := range r.hints {
		if h.Step >= w.first {
			w.readPremises(h.Step, &w.hinted)
			for _, p := range w.hinted.premises {
				if w.hinted.rule == byPropagation || w.hinted.rule == byBounds {
					w.require(p.Lit, h)
				}
			}
		} else if int(h.Step) <= len(w.system.Clauses) {
			for _, l := range w.system.Clauses[h.Step-1] {
				w.require(l.Not(), h)
			}
		}
		w.hints = append(w.hints, w.numberOf(h.Step))
		w.note(h.Gives)
	}
	for _, x := range w.bounded {
		w.bounds[x] = w.bounds[x][:0]
	}
	w.bounded = w.bounded[:0]

	w.text("rup")
	for _, p := range r.premises {
		w.line = w.system.AppendLit(append(w.line, " 1"...), p.Lit.Not())
	}
	w.text(" >= 1 : ~")
	for _, n := range w.hints {
		w.integer(int64(n))
	}
	return w.endRule()
}

func (w *writer) note(l encode.Lit) {
	if w.system.IsWide(l.X) {
		w.bounds[l.X], w.bounded = append(w.bounds[l.X], l.Min), append(w.bounded, l.X)
	}
}

// require hints at the clause that leads to a hint's premise from a stronger bound, unless the premise is true as it is.
func (w *writer) require(l encode.Lit, h Hint) {
	if !w.system.IsWide(l.X) || l == h.Gives.Not() || w.system.IsTrue(l) || slices.Contains(w.bounds[l.X], l.Min) {
		return
	}
	nearest := encode.Lit{X: l.X, Min: model.Infinity}
	for _, bound := range w.bounds[l.X] {
		if bound > l.Min {
			nearest.Min = min(nearest.Min, bound)
		}
	}
	if nearest.Min == model.Infinity {
		panic(fmt.Sprintf("step %d has the premise %v, which nothing gives", h.Step, l))
	}
	pair := [2]number{w.definition(nearest), w.definition(l.Not())}
	link := w.links[pair]
	if link == 0 {
		w.text("pol")
		w.integer(int64(pair[0]))
		w.integer(int64(pair[1]))
		w.text(" + s")
		link = w.endRule()
		w.links[pair] = link
	}
	w.hints = append(w.hints, link)
	w.note(l)
}

func (w *writer) conclude(c Conclusion) {
	w.text("output NONE")
	w.endLine()
	if _, optimises := w.system.Cost(); optimises {
		lower, upper := c.bounds(w.system)
		w.line = fmt.Appendf(w.line, "conclusion BOUNDS %s : %d %s", lower, w.numberOf(c.Step), upper)
	} else if c.Refuted {
		w.line = fmt.Appendf(w.line, "conclusion UNSAT : %d", w.numberOf(c.Step))
	} else {
		w.text("conclusion SAT")
	}
	w.endLine()
	w.text("end pseudo-Boolean proof")
	w.endLine()
}
