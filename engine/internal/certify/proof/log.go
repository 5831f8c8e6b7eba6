// Package proof records derivations from an encoding, and writes those that a conclusion needs in VeriPB's format.
package proof

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
)

// Step is a constraint: a clause or a row of the encoding, under its number in the formula, or a derived one.
// The zero Step is none.
type Step int32

// Hint is a step that propagates, and the literal that it makes true. The last hint, which fails, gives Always.
type Hint struct {
	Step  Step
	Gives encode.Lit
}

// Part is a positive multiple of a step.
type Part struct {
	Step   Step
	Factor encode.Value
}

// Premise is a literal and, if it bounds a term of a row, the coefficient of that term.
type Premise struct {
	Lit  encode.Lit
	Coef encode.Value
}

type rule byte

const (
	byPropagation rule = iota // the premises clash by unit propagation on the hints
	byBounds                  // the premises clash with the row that is the one part
	byAddition                // the parts are added up, and divided
	byDefinition              // the one premise, which the one part proves, as a row
	bySplit                   // the premises are the guard and the terms of a row, whose opposite is refuted
	byImprovement             // the cost is below that of the solution
)

// record is a derived step.
type record struct {
	rule     rule
	premises []Premise
	hints    []Hint
	parts    []Part
	// constant is the divisor of an addition, or the limit of a split's row.
	constant encode.Value
}

// recentSteps is how many steps are remembered, so that one that recurs is recorded once.
const recentSteps = 1 << 18

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Log is the derived steps, packed as bytes.
type Log struct {
	system   *encode.System
	first    Step // the first derived step
	data     []byte
	ends     []int
	recent   []Step
	premises []Premise // of the nogood that is being added
}

// NewLog returns an empty log.
func NewLog(s *encode.System) *Log {
	given := len(s.Clauses) + len(s.Rows)
	return &Log{
		system: s, first: Step(given + 1), ends: []int{0},
		recent: make([]Step, min(recentSteps, 64*(given+1))),
	}
}

// Size returns the bytes in use.
func (l *Log) Size() int { return len(l.data) + 8*len(l.ends) }

// Clause returns clause i of the encoding.
func (l *Log) Clause(i int) Step { return Step(1 + i) }

// Row returns row i of the encoding.
func (l *Log) Row(i int) Step { return Step(1 + len(l.system.Clauses) + i) }

// Nogood derives that some of the literals is false: if all are true, the hints propagate in turn until the last fails.
// A bound need not be the very one that a hint asks for, if it is stronger.
func (l *Log) Nogood(lits []encode.Lit, hints []Hint) Step {
	l.premises = l.premises[:0]
	for _, lit := range lits {
		l.premises = append(l.premises, Premise{Lit: lit})
	}
	return l.add(record{rule: byPropagation, premises: l.premises, hints: hints})
}

// Bounded returns a step that propagates as a row does once its wide terms and its guard are as the premises say.
// A wide term without a premise is taken at its least value, which is only right if it is not a negation.
func (l *Log) Bounded(row Step, premises []Premise) Step {
	if len(premises) == 0 {
		return row
	}
	return l.add(record{rule: byBounds, premises: premises, parts: []Part{{row, 1}}})
}

// Sum adds up rows, and divides by a divisor of all the coefficients. The limit is rounded.
func (l *Log) Sum(parts []Part, divisor encode.Value) Step {
	switch {
	case len(parts) == 0:
		return 0
	case len(parts) == 1 && parts[0].Factor == divisor:
		return parts[0].Step
	}
	return l.add(record{rule: byAddition, parts: parts, constant: divisor})
}

// Split derives a row, whose guard has the coefficient excess, by refuting its opposite N. The sum of N and
// first, divided by divisor and then multiplied by factor, contradicts the sum of N and second. Either step may be none.
func (l *Log) Split(row encode.Row, excess encode.Value, first Step, divisor, factor encode.Value, second Step) Step {
	premises := []Premise{{row.Guard, excess}}
	for _, t := range row.Terms {
		premises = append(premises, Premise{encode.Lit{X: t.X, Min: l.system.Lower[t.X]}, t.Coef})
	}
	return l.add(record{rule: bySplit, premises: premises, parts: []Part{{first, divisor}, {second, factor}}, constant: row.Max})
}

// AsRow returns a literal as the row -X <= -Min. unit is the step that proves it, or none if it is always true.
// Any other literal without a unit, on a wide variable, is the guard of that row.
func (l *Log) AsRow(lit encode.Lit, unit Step) Step {
	r := record{rule: byDefinition, premises: []Premise{{Lit: lit}}}
	if unit != 0 && !l.system.IsWide(lit.X) {
		return unit
	} else if unit != 0 {
		r.parts = []Part{{unit, lit.Min - l.system.Floor(lit.X)}}
	}
	return l.add(r)
}

// Improvement returns the row that the cost is below that of the conclusion's solution, and so of any worse one.
func (l *Log) Improvement() Step { return l.add(record{rule: byImprovement}) }

func (l *Log) add(r record) Step {
	start := len(l.data)
	data := binary.AppendUvarint(append(l.data, byte(r.rule)), uint64(len(r.premises)))
	for _, p := range r.premises {
		data = l.appendLit(data, p.Lit)
		if r.rule != byPropagation {
			data = binary.AppendUvarint(data, uint64(p.Coef))
		}
	}
	if r.rule == byAddition || r.rule == bySplit {
		data = binary.AppendUvarint(data, uint64(r.constant))
	}
	for _, h := range r.hints {
		if l.system.IsWide(h.Gives.X) {
			data = l.appendLit(binary.AppendUvarint(data, uint64(h.Step)<<1|1), h.Gives)
		} else {
			data = binary.AppendUvarint(data, uint64(h.Step)<<1)
		}
	}
	for _, p := range r.parts {
		data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(p.Step)), uint64(p.Factor))
	}
	recent := &l.recent[crc32.Checksum(data[start:], castagnoli)%uint32(len(l.recent))]
	l.data = data
	if *recent != 0 && bytes.Equal(l.bytesOf(*recent), data[start:]) {
		l.data = data[:start]
		return *recent
	}
	l.ends = append(l.ends, len(data))
	*recent = l.first + Step(len(l.ends)-2)
	return *recent
}

func (l *Log) appendLit(data []byte, lit encode.Lit) []byte {
	data = binary.AppendUvarint(data, uint64(lit.X))
	return binary.AppendUvarint(data, uint64(lit.Min-l.system.Lower[lit.X]))
}

func (l *Log) bytesOf(s Step) []byte { return l.data[l.ends[s-l.first]:l.ends[s-l.first+1]] }

type reader struct {
	system *encode.System
	data   []byte
}

func (r *reader) number() uint64 {
	n, size := binary.Uvarint(r.data)
	r.data = r.data[size:]
	return n
}

func (r *reader) lit() encode.Lit {
	x := encode.View(r.number())
	return encode.Lit{X: x, Min: r.system.Lower[x] + encode.Value(r.number())}
}

// readPremises reads the start of a derived step into r, and returns a reader of the rest.
func (l *Log) readPremises(s Step, r *record) reader {
	data := l.bytesOf(s)
	in := reader{l.system, data[1:]}
	r.rule, r.premises, r.hints, r.parts = rule(data[0]), r.premises[:0], r.hints[:0], r.parts[:0]
	for range in.number() {
		p := Premise{Lit: in.lit()}
		if r.rule != byPropagation {
			p.Coef = encode.Value(in.number())
		}
		r.premises = append(r.premises, p)
	}
	return in
}

func (l *Log) read(s Step, r *record) {
	in := l.readPremises(s, r)
	if r.rule == byAddition || r.rule == bySplit {
		r.constant = encode.Value(in.number())
	}
	for len(in.data) > 0 {
		n := in.number()
		switch {
		case r.rule != byPropagation:
			r.parts = append(r.parts, Part{Step(n), encode.Value(in.number())})
		case n&1 == 1:
			r.hints = append(r.hints, Hint{Step(n >> 1), in.lit()})
		default:
			r.hints = append(r.hints, Hint{Step(n >> 1), l.system.Always})
		}
	}
}
