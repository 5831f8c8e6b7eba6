package refute

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/proof"
)

// hull is a clause each of whose literals guards a short row with the term x. One of those rows holds,
// so x is at most the most that any of them allows. That is how a maximum or an element bounds its result.
type hull struct {
	x       view
	options []option
	// escapes are the clause's literals without such a row, one at most. The hull waits until that is false.
	escapes []lit
	step    proof.Step // of the clause
	// support is the option that last allowed the most.
	support int
}

type option struct {
	row  int32
	coef value // of x
}

type hulls struct {
	hulls     []hull
	hullsOf   [][]int32 // by view: those that look again when it rises
	hullQueue queue
}

const (
	// longestOption is the most terms of a row in a hull.
	longestOption = 3
	// optionsPerEscape keeps hulls that would seldom apply from being made.
	optionsPerEscape = 4
)

// findHulls adds the hulls of the given clauses, in place of those that were.
func (s *Solver) findHulls() {
	s.hullsOf = make([][]int32, len(s.lower))
	for _, c := range s.clauses.clauses {
		if c.dropped || c.glue > 0 || slices.ContainsFunc(c.lits, func(l lit) bool { return s.wide[l.X.Var()] }) {
			continue
		}
		var tried []view
		for _, first := range slices.Concat(s.guards[c.lits[0].X], s.guards[c.lits[1].X]) {
			for _, t := range s.rows.rows[first].terms {
				if s.wide[t.X.Var()] && !slices.Contains(tried, t.X) {
					tried = append(tried, t.X)
					s.tryHull(c, t.X)
				}
			}
		}
	}
}

func (s *Solver) tryHull(c clause, x view) {
	h := hull{x: x, step: c.step}
	for _, l := range c.lits {
		o, found := s.optionOf(l, x)
		switch {
		case found:
			h.options = append(h.options, o)
		case len(h.escapes) == 0 && len(c.lits) > optionsPerEscape:
			h.escapes = append(h.escapes, l)
		default:
			return
		}
	}
	index := int32(len(s.hulls.hulls))
	wake := func(y view) {
		if list := s.hullsOf[y]; y != x && (len(list) == 0 || list[len(list)-1] != index) {
			s.hullsOf[y] = append(list, index)
		}
	}
	for _, l := range h.escapes {
		wake(l.X.Negated())
	}
	for _, o := range h.options {
		wake(s.rows.rows[o.row].guard.X.Negated())
		for _, t := range s.rows.rows[o.row].terms {
			wake(t.X)
		}
	}
	s.hulls.hulls, s.hullQueue.queued = append(s.hulls.hulls, h), append(s.hullQueue.queued, false)
	s.hullQueue.push(index)
}

func (s *Solver) optionOf(guard lit, x view) (o option, found bool) {
	for _, index := range s.guards[guard.X] {
		if terms := s.rows.rows[index].terms; len(terms) <= longestOption {
			if i := slices.IndexFunc(terms, func(t spanned) bool { return t.X == x }); i >= 0 {
				return option{index, terms[i].Coef}, true
			}
		}
	}
	return option{}, false
}

func (s *Solver) wakeHulls(x view) {
	if s.hullsOf != nil {
		for _, h := range s.hullsOf[x] {
			s.hullQueue.push(h)
		}
	}
}

// propagateHull runs once the clause and the rows have, so some option is open and has slack.
func (s *Solver) propagateHull(index int32) {
	h := &s.hulls.hulls[index]
	if slices.ContainsFunc(h.escapes, func(l lit) bool { return !s.isFalse(l) }) {
		return
	}
	width, most := s.upper(h.x)-s.lower[h.x], value(0)
	for k := range h.options {
		i := (h.support + k) % len(h.options)
		s.work++
		if m := &s.margins[h.options[i].row]; !s.isFalse(m.guard) {
			if m.slack >= width*h.options[i].coef {
				h.support = i
				return
			}
			most = max(most, m.slack/h.options[i].coef)
		}
	}
	s.assign(lit{X: h.x, Min: s.lower[h.x] + most + 1}.Not(), reason{byHull, index})
}

// explainHull appends bounds from before an entry with which assumed leaves no option.
func (s *Solver) explainHull(lits []lit, index, at int32, assumed lit, logs bool) ([]lit, proof.Step) {
	h, start, hints := &s.hulls.hulls[index], len(lits), s.hullHints[:0]
	for _, l := range h.escapes {
		lits = append(lits, l.Not())
	}
	for _, o := range h.options {
		r := &s.rows.rows[o.row]
		closed := r.guard.Not()
		if s.lowerBefore(closed.X, at) >= closed.Min && !s.failsAtRoot(r, assumed, at) {
			lits = append(lits, closed)
			continue
		}
		var step proof.Step
		lits, step = s.explainRow(lits, o.row, at, assumed, logs)
		hints = append(hints, proof.Hint{Step: step, Gives: closed})
	}
	if !logs {
		return lits, 0
	}
	hints = append(hints, s.failing(h.step))
	s.hullHints = hints
	return lits, s.log.Nogood(append(lits, assumed)[start:], s.hullHints)
}

// failsAtRoot reports whether a bound on one term breaks a row without any decision.
func (s *Solver) failsAtRoot(r *row, assumed lit, at int32) bool {
	slack := r.max
	for _, t := range r.terms {
		if t.X == assumed.X {
			slack -= t.Coef * assumed.Min
		} else {
			slack -= t.Coef * min(s.root[t.X], s.lowerBefore(t.X, at))
		}
	}
	return slack < 0
}
