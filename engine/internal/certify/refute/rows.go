package refute

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/certify/proof"
)

// row is as in the encoding. Its terms are in descending order of their spans.
type row struct {
	guard lit
	terms []spanned
	max   value
	step  proof.Step
	// excess is the coefficient of the guard in the step.
	excess   value
	attached bool
}

// spanned is a term, and the most by which it can rise.
type spanned struct {
	term
	span value
}

// margin is what is looked at whenever a term of a row rises.
type margin struct {
	// slack is the limit less the least sum, by the entries that have been propagated.
	slack value
	// span is the greatest of the terms'. A row with that much slack deduces nothing.
	span  value
	guard lit
}

type occurrence struct {
	coef value
	row  int32
}

type passingRow struct {
	row   int32
	level int
}

type rows struct {
	rows     []row
	margins  []margin
	occurs   [][]occurrence // by view
	guards   [][]int32      // by view: the rows whose guard is on it
	rowQueue queue
	passing  []passingRow
	vacant   []int32
	bounds   []value // of the terms of the row that is being explained
}

func (s *Solver) layOutRows() {
	s.occurs, s.guards = make([][]occurrence, len(s.lower)), make([][]int32, len(s.lower))
}

// newRow stores a row, which does not propagate until it is attached.
func (s *Solver) newRow(r encode.Row, step proof.Step) int32 {
	terms := make([]spanned, len(r.Terms))
	for i, t := range r.Terms {
		terms[i] = spanned{t, t.Coef * (-s.root[t.X.Negated()] - s.root[t.X])}
	}
	slices.SortStableFunc(terms, func(a, b spanned) int { return cmp.Compare(b.span, a.span) })
	index := int32(len(s.margins))
	if last := len(s.vacant) - 1; last >= 0 {
		index, s.vacant = s.vacant[last], s.vacant[:last]
	} else {
		s.rows.rows, s.margins, s.rowQueue.queued = append(s.rows.rows, row{}), append(s.margins, margin{}), append(s.rowQueue.queued, false)
	}
	s.rows.rows[index] = row{guard: r.Guard, terms: terms, max: r.Max, step: step, excess: s.system.Excess(r)}
	return index
}

func (s *Solver) dropPassingRows(level int) {
	for last := len(s.passing) - 1; last >= 0 && s.passing[last].level > level; last-- {
		s.vacant, s.passing = append(s.vacant, s.passing[last].row), s.passing[:last]
	}
}

// attachRow has a row propagate from now on. All entries must have been propagated, and be at the root.
func (s *Solver) attachRow(index int32) {
	r := &s.rows.rows[index]
	m := margin{slack: r.max, guard: r.guard}
	for _, t := range r.terms {
		m.slack, m.span = m.slack-t.Coef*s.lower[t.X], max(m.span, t.span)
		s.occurs[t.X] = append(s.occurs[t.X], occurrence{t.Coef, index})
	}
	if !s.isTrue(r.guard) {
		s.guards[r.guard.X] = append(s.guards[r.guard.X], index)
	}
	s.margins[index], r.attached = m, true
	s.rowQueue.push(index)
}

func (s *Solver) wakeRows(e *entry) {
	rise := e.min - e.before
	s.work += int64(len(s.occurs[e.x]) + len(s.guards[e.x]))
	for _, o := range s.occurs[e.x] {
		m := &s.margins[o.row]
		m.slack -= o.coef * rise
		if m.slack < m.span && (s.isTrue(m.guard) || m.slack < 0 && !s.isFalse(m.guard)) {
			s.rowQueue.push(o.row)
		}
	}
	for _, r := range s.guards[e.x] {
		if m := &s.margins[r]; m.slack < m.span && m.guard.Min > e.before && m.guard.Min <= e.min {
			s.rowQueue.push(r)
		}
	}
}

func (s *Solver) restoreSlacks(e *entry) {
	rise := e.min - e.before
	for _, o := range s.occurs[e.x] {
		s.margins[o.row].slack += o.coef * rise
	}
}

// propagateRow reports false if the row fails.
func (s *Solver) propagateRow(index int32) bool {
	m, why := &s.margins[index], reason{byRow, index}
	if !s.isTrue(m.guard) {
		if m.slack < 0 && !s.isFalse(m.guard) {
			s.assign(m.guard.Not(), why)
		}
		return true
	}
	if m.slack < 0 {
		return false
	}
	for _, t := range s.rows.rows[index].terms {
		if t.span <= m.slack {
			break
		}
		s.work++
		if t.Coef*(s.upper(t.X)-s.lower[t.X]) > m.slack {
			s.assign(lit{X: t.X, Min: s.lower[t.X] + m.slack/t.Coef + 1}.Not(), why)
		}
	}
	return true
}

// explainRow appends bounds from before an entry with which a row fails, given its guard and the
// literal assumed, which is either a bound on one of its terms or Always. They are as weak as it can make them.
// If logs is set, it also returns the step by which they do.
func (s *Solver) explainRow(lits []lit, index, at int32, assumed lit, logs bool) ([]lit, proof.Step) {
	r := &s.rows.rows[index]
	s.work += int64(len(r.terms))
	bounds, spare := s.bounds[:0], -r.max-1
	for _, t := range r.terms {
		bound := assumed.Min
		if t.X != assumed.X {
			bound = s.lowerBefore(t.X, at)
		}
		bounds, spare = append(bounds, bound), spare+t.Coef*bound
	}
	s.bounds = bounds
	// First drop whole bounds, the cheapest first. Then weaken the others.
	for i := len(bounds) - 1; i >= 0 && spare > 0; i-- {
		if t := &r.terms[i]; t.X != assumed.X && bounds[i] > s.root[t.X] && t.Coef*(bounds[i]-s.root[t.X]) <= spare {
			spare, bounds[i] = spare-t.Coef*(bounds[i]-s.root[t.X]), s.root[t.X]
		}
	}
	for i := 0; i < len(bounds) && spare > 0; i++ {
		if t := &r.terms[i]; t.X != assumed.X && bounds[i] > s.root[t.X] {
			fall := spare / t.Coef
			spare, bounds[i] = spare-t.Coef*fall, bounds[i]-fall
		}
	}
	premises := s.premises[:0]
	for i := range r.terms {
		t := &r.terms[i]
		l := lit{X: t.X, Min: bounds[i]}
		isGiven := l.Min == s.system.Lower[t.X]
		if !isGiven && t.X != assumed.X {
			lits = append(lits, l)
		}
		if logs && s.wide[t.X.Var()] && (!isGiven || t.X.IsNegation()) {
			premises = append(premises, proof.Premise{Lit: l, Coef: t.Coef})
		}
	}
	if !logs {
		return lits, 0
	}
	if s.wide[r.guard.X.Var()] {
		premises = append(premises, proof.Premise{Lit: r.guard})
	}
	s.premises = premises
	return lits, s.log.Bounded(r.step, premises)
}

// asRow returns a literal that is true at the root as the row -X <= -Min.
func (s *Solver) asRow(l lit) proof.Step {
	if s.system.IsTrue(l) {
		return s.log.AsRow(l, 0)
	}
	return s.log.AsRow(l, s.asClause(l))
}

// asClause returns the clause of just one literal, which has become true at the root.
func (s *Solver) asClause(l lit) proof.Step {
	at := s.entryOf(l)
	if s.trail[at].min == l.Min {
		return s.unit(at)
	}
	return s.log.Nogood([]lit{l.Not()}, []proof.Hint{s.failing(s.unit(at))})
}

// simplifyRows takes out of the rows what the root has settled. A row that changes is stored anew, since the old may be a reason.
func (s *Solver) simplifyRows() {
	s.layOutRows()
	var kept []int32
	for i := range int32(len(s.rows.rows)) {
		r := &s.rows.rows[i]
		if !r.attached {
			continue
		}
		r.attached = false
		room := r.max
		for _, t := range r.terms {
			room -= t.Coef * s.upper(t.X)
		}
		if room < 0 && !s.isFalse(r.guard) {
			kept = append(kept, i)
		}
	}
	for _, i := range kept {
		s.attachRow(s.withoutFixed(i))
	}
}

func (s *Solver) withoutFixed(index int32) int32 {
	r := s.rows.rows[index]
	if !slices.ContainsFunc(r.terms, func(t spanned) bool { return s.isFixed(t.X) }) {
		return index
	}
	rest, parts := encode.Row{Guard: r.guard, Max: r.max}, []proof.Part{{Step: r.step, Factor: 1}}
	for _, t := range r.terms {
		if s.isFixed(t.X) {
			rest.Max -= t.Coef * s.lower[t.X]
			parts = append(parts, proof.Part{Step: s.asRow(lit{X: t.X, Min: s.lower[t.X]}), Factor: t.Coef})
		} else {
			rest.Terms = append(rest.Terms, t.term)
		}
	}
	index = s.newRow(rest, s.log.Sum(parts, 1))
	s.rows.rows[index].excess = r.excess
	return index
}
