package encode

import (
	"bufio"
	"fmt"
	"io"
	"math/bits"
	"strconv"

	"github.com/croque-solver/croque/engine/model"
)

// WriteOPB writes the system as a pseudo-Boolean formula. A variable is its least value plus a binary number.
// The constraints, which a proof counts from 1, are: the clauses; the rows; the upper limit of each
// wide variable; and for each threshold its [System.AppendDefinition] and that of its opposite.
func (s *System) WriteOPB(w io.Writer) error {
	out := bufio.NewWriterSize(w, 64<<10)
	var line []byte
	var failure error
	emit := func(text []byte) {
		text = append(text, " ;\n"...)
		_, failure = out.Write(text)
		line = text[:0]
	}
	s.writeLegend(out)
	if cost, optimises := s.Cost(); optimises {
		text, constant := s.appendBits([]byte("min:"), 1, cost)
		emit(appendNumber(text, constant))
	}
	for i := 0; i < len(s.Clauses) && failure == nil; i++ {
		emit(s.AppendClause(line, s.Clauses[i]))
	}
	for i := 0; i < len(s.Rows) && failure == nil; i++ {
		emit(s.AppendRow(line, s.Rows[i], s.Excess(s.Rows[i])))
	}
	for x := View(0); int(x) < len(s.Lower); x += 2 {
		if s.IsWide(x) {
			emit(s.AppendRow(line, Row{Guard: s.Always, Terms: []Term{{1, x}}, Max: s.Upper(x)}, 0))
		}
	}
	for i := 0; i < len(s.Thresholds) && failure == nil; i++ {
		emit(s.AppendDefinition(line, s.Thresholds[i]))
		emit(s.AppendDefinition(line, s.Thresholds[i].Not()))
	}
	return out.Flush()
}

func (s *System) writeLegend(out io.Writer) {
	_, _ = io.WriteString(out, "* Variable N is its least value plus xN, or plus the bits xN_0, xN_1 and so on.\n"+
		"* gN_K says that it exceeds its least value by K or more.\n")
	for x := range model.Var(s.Model.NumVars()) {
		if !s.Model.IsHelper(x) {
			_, _ = fmt.Fprintf(out, "* variable %d is %+q, from %d\n", x, s.Model.Name(x), s.Lower[ViewOf(x)])
		}
	}
}

// Bits returns the number of bits of a variable.
func (s *System) Bits(x View) int { return bits.Len64(uint64(s.Upper(x) - s.Lower[x])) }

// AppendBit appends a space and a bit of a variable, negated for the variable's negation.
func (s *System) AppendBit(text []byte, x View, bit int) []byte {
	text = appendName(text, 'x', x)
	if s.IsWide(x) {
		text = strconv.AppendInt(append(text, '_'), int64(bit), 10)
	}
	return text
}

// AppendLit appends a space and a literal that is neither always true nor always false.
func (s *System) AppendLit(text []byte, l Lit) []byte {
	if !s.IsWide(l.X) {
		return s.AppendBit(text, l.X, 0)
	}
	text = append(appendName(text, 'g', l.X), '_')
	l = l.Threshold()
	return strconv.AppendInt(text, int64(l.Min-s.Lower[l.X]), 10)
}

// Threshold returns whichever of l and its opposite is not on a negation.
func (l Lit) Threshold() Lit {
	if l.X.IsNegation() {
		return l.Not()
	}
	return l
}

func appendName(text []byte, letter byte, x View) []byte {
	text = append(text, ' ')
	if x.IsNegation() {
		text = append(text, '~')
	}
	return strconv.AppendInt(append(text, letter), int64(x.Var()), 10)
}

func appendNumber(text []byte, n Value) []byte {
	return strconv.AppendInt(append(text, ' '), int64(n), 10)
}

// AppendClause appends the constraint that one of the literals is true.
func (s *System) AppendClause(text []byte, lits []Lit) []byte {
	for _, l := range lits {
		text = s.AppendLit(append(text, " 1"...), l)
	}
	return append(text, " >= 1"...)
}

// Floor returns the least value that the bits of x can spell. For a negation it may be below the range.
func (s *System) Floor(x View) Value {
	if x.IsNegation() {
		return s.Upper(x) - (1<<s.Bits(x) - 1)
	}
	return s.Lower[x]
}

// appendBits appends coef times x as a sum of literals, and returns the constant that is to be added.
func (s *System) appendBits(text []byte, coef Value, x View) ([]byte, Value) {
	for bit := range s.Bits(x) {
		text = s.AppendBit(appendNumber(text, coef<<bit), x, bit)
	}
	return text, coef * s.Floor(x)
}

// AppendRow appends a row, negated so as to be a lower limit. A false guard is worth excess.
func (s *System) AppendRow(text []byte, r Row, excess Value) []byte {
	degree := -r.Max
	for _, t := range r.Terms {
		var constant Value
		text, constant = s.appendBits(text, t.Coef, t.X.Negated())
		degree -= constant
	}
	if r.Guard != s.Always {
		text = s.AppendLit(appendNumber(text, excess), r.Guard.Not())
	}
	return appendNumber(append(text, " >="...), degree)
}

// AppendDefinition appends the constraint that, if the literal l is true, the bits of its variable agree.
func (s *System) AppendDefinition(text []byte, l Lit) []byte {
	return s.AppendRow(text, Row{Guard: l, Terms: []Term{{1, l.X.Negated()}}, Max: -l.Min}, l.Min-s.Floor(l.X))
}
