package refute

import (
	"cmp"
	"slices"

	"github.com/croque-solver/croque/engine/internal/certify/proof"
)

type mark uint8

const (
	unseen    mark = iota
	needed         // it is to be resolved, or else goes into the nogood
	implied        // it follows from the nogood
	necessary      // it does not
	hinted         // its step is among the hints
)

// note is what an analysis knows of an entry.
type note struct {
	need value // the bound that is asked of it
	mark mark
}

type placedHint struct {
	at int32
	proof.Hint
}

type analysis struct {
	notes   []note // by entry
	noted   []int32
	nogood  []int32 // entries
	placed  []placedHint
	reasons []lit // a stack
	// inLevel and inView stamp the levels and the views of the nogood.
	inLevel, inView []int64

	hints, hullHints []proof.Hint
	premises         []proof.Premise
}

func (s *Solver) failing(step proof.Step) proof.Hint {
	return proof.Hint{Step: step, Gives: s.system.Always}
}

// explain appends earlier bounds that give an entry's view at least the bound need.
// If logs is set, the hint is the step by which they do.
func (s *Solver) explain(lits []lit, at int32, need value, logs bool) ([]lit, proof.Hint) {
	e := &s.trail[at]
	hint, index := proof.Hint{Gives: e.lit()}, e.reason.index
	switch e.reason.cause {
	case byStep:
		hint.Step = proof.Step(index)
	case byClause:
		c := &s.clauses.clauses[index]
		for _, l := range c.lits {
			if l.X != e.x {
				lits = append(lits, l.Not())
			}
		}
		hint.Step = c.step
		if logs {
			c.lastUse = s.reductions
		}
	case byRow:
		if guard := s.rows.rows[index].guard; s.lowerBefore(guard.X, at) < guard.Min {
			lits, hint.Step = s.explainRow(lits, index, at, s.system.Always, logs)
		} else {
			hint.Gives.Min = need
			lits, hint.Step = s.explainRow(append(lits, guard), index, at, hint.Gives.Not(), logs)
		}
	case byHull:
		hint.Gives.Min = need
		lits, hint.Step = s.explainHull(lits, index, at, hint.Gives.Not(), logs)
	default:
		panic("a decision has no reason")
	}
	return lits, hint
}

// explainFailure returns bounds with which a clause or a row fails, and the step by which it does.
func (s *Solver) explainFailure(failure reason) ([]lit, proof.Step) {
	if failure.cause == byRow {
		return s.explainRow(append(s.reasons[:0], s.rows.rows[failure.index].guard), failure.index, int32(len(s.trail)), s.system.Always, true)
	}
	c := &s.clauses.clauses[failure.index]
	c.lastUse = s.reductions
	return negations(c.lits), c.step
}

// unit returns the step that proves an entry at the root. It is derived when it is first asked for.
func (s *Solver) unit(wanted int32) proof.Step {
	if s.units[wanted] != 0 {
		return s.units[wanted]
	}
	for stack := []int32{wanted}; len(stack) > 0; {
		at := stack[len(stack)-1]
		e, depth := &s.trail[at], len(stack)
		if e.reason.cause == byStep {
			s.units[at] = proof.Step(e.reason.index)
		}
		if s.units[at] != 0 {
			stack = stack[:depth-1]
			continue
		}
		lits, hint := s.explain(nil, at, e.min, true)
		for _, l := range lits {
			if earlier := s.entryOf(l); earlier != none && s.units[earlier] == 0 {
				stack = append(stack, earlier)
			}
		}
		if len(stack) == depth {
			s.units[at] = s.log.Nogood([]lit{e.lit().Not()}, append(s.unitsOf(lits), s.failing(hint.Step)))
		}
	}
	return s.units[wanted]
}

// appendUnit appends the hint for a literal that is true at the root, unless it always was.
func (s *Solver) appendUnit(hints []proof.Hint, l lit) []proof.Hint {
	if at := s.entryOf(l); at != none {
		return append(hints, proof.Hint{Step: s.unit(at), Gives: s.trail[at].lit()})
	}
	return hints
}

func (s *Solver) unitsOf(lits []lit) (hints []proof.Hint) {
	for _, l := range lits {
		hints = s.appendUnit(hints, l)
	}
	return hints
}

func (s *Solver) setMark(at int32, m mark) {
	if s.notes[at].mark == unseen {
		s.noted = append(s.noted, at)
	}
	s.notes[at].mark = m
}

// hintRoot has an entry at the root among the hints.
func (s *Solver) hintRoot(at int32) {
	if s.notes[at].mark != hinted {
		s.setMark(at, hinted)
		s.placed = append(s.placed, placedHint{at, proof.Hint{Step: s.unit(at), Gives: s.trail[at].lit()}})
	}
}

// ask notes that the conflict rests on literals, and returns how many more entries of its level that makes.
func (s *Solver) ask(lits []lit, level int32) (added int) {
	for _, l := range lits {
		at := s.entryOf(l)
		switch {
		case at == none:
		case s.trail[at].level == 0:
			s.hintRoot(at)
		case s.notes[at].mark == needed:
			s.notes[at].need = max(s.notes[at].need, l.Min)
		default:
			s.setMark(at, needed)
			s.notes[at].need = l.Min
			s.bump(l)
			if s.trail[at].level == level {
				added++
			} else {
				s.nogood = append(s.nogood, at)
			}
		}
	}
	return added
}

// learn resolves a failure back to its first unique implication point, jumps back and asserts the opposite of that.
// It returns the glue of the new clause.
func (s *Solver) learn(failure reason) (glue int32) {
	s.Conflicts++
	lits, failedStep := s.explainFailure(failure)
	var level int32
	for _, l := range lits {
		if at := s.entryOf(l); at != none {
			level = max(level, s.trail[at].level)
		}
	}
	if level == 0 {
		s.contradiction = s.log.Nogood(nil, append(s.unitsOf(lits), s.failing(failedStep)))
		return 0
	}
	s.beginAnalysis()
	open, at := s.ask(lits, level), int32(len(s.trail)-1)
	for ; open > 1 || s.notes[at].mark != needed; at-- {
		if s.notes[at].mark == needed {
			open += s.resolve(at, level) - 1
		}
	}
	s.minimise()
	premises, glue, jump := s.collect(at)
	step := s.endAnalysis(premises, failedStep)
	s.backtrack(jump)
	why := reason{byStep, int32(step)}
	if len(premises) > 1 {
		why = reason{byClause, s.attachClause(negations(premises), step, glue)}
	}
	s.assign(premises[0].Not(), why)
	s.decay()
	return glue
}

func (s *Solver) beginAnalysis() {
	s.notes, s.nogood, s.placed = grown(s.notes, len(s.trail)), s.nogood[:0], s.placed[:0]
}

// resolve asks for the reasons of an entry in its place, and returns how many more entries of the level that makes.
func (s *Solver) resolve(at, level int32) (added int) {
	var hint proof.Hint
	s.reasons, hint = s.explain(s.reasons[:0], at, s.notes[at].need, true)
	s.notes[at].mark, s.placed = hinted, append(s.placed, placedHint{at, hint})
	return s.ask(s.reasons, level)
}

// endAnalysis logs a nogood, with its hints in the order of the trail.
func (s *Solver) endAnalysis(nogood []lit, failed proof.Step) proof.Step {
	for _, at := range s.noted {
		s.notes[at].mark = unseen
	}
	s.noted, s.hints = s.noted[:0], s.hints[:0]
	slices.SortFunc(s.placed, func(a, b placedHint) int { return cmp.Compare(a.at, b.at) })
	for _, h := range s.placed {
		s.hints = append(s.hints, h.Hint)
	}
	s.hints = append(s.hints, s.failing(failed))
	return s.log.Nogood(nogood, s.hints)
}

func grown[T any](items []T, length int) []T {
	return append(items, make([]T, max(length-len(items), 0))...)
}

// collect returns the bounds of the nogood, the strongest of each view, from the latest to the earliest.
func (s *Solver) collect(point int32) (lits []lit, glue int32, jump int) {
	s.inView = grown(s.inView, len(s.lower))
	s.nogood = append(s.nogood, point)
	slices.SortFunc(s.nogood, func(a, b int32) int { return cmp.Compare(b, a) })
	lits, level := s.reasons[:0], int32(none)
	for _, at := range s.nogood {
		e := &s.trail[at]
		if s.inView[e.x] == s.Conflicts {
			continue
		}
		s.inView[e.x], lits = s.Conflicts, append(lits, lit{X: e.x, Min: s.notes[at].need})
		if len(lits) == 2 {
			jump = int(e.level)
		}
		if e.level != level {
			glue, level = glue+1, e.level
		}
	}
	s.reasons = lits
	return lits, glue, jump
}

// minimise drops from the nogood the bounds that follow from the others, and hints at how they do.
func (s *Solver) minimise() {
	s.inLevel, s.reasons = grown(s.inLevel, s.level()+1), s.reasons[:0]
	for _, at := range s.nogood {
		s.inLevel[s.trail[at].level] = s.Conflicts
	}
	s.nogood = slices.DeleteFunc(s.nogood, func(at int32) bool {
		if !s.follows(at, s.notes[at].need, 0) {
			return false
		}
		s.hintImplied(at, s.notes[at].need)
		return true
	})
}

const (
	// deepestProof and longestReason limit the search for why a bound of a nogood follows from the others.
	deepestProof  = 30
	longestReason = 40
)

func (s *Solver) follows(at int32, need value, depth int) bool {
	switch why := s.trail[at].reason; {
	case why.cause == byDecision || depth > deepestProof || s.inLevel[s.trail[at].level] != s.Conflicts:
		return false
	case why.cause == byRow && len(s.rows.rows[why.index].terms) > longestReason && depth > 0:
		return false
	case why.cause == byHull && len(s.hulls.hulls[why.index].options) > longestReason:
		return false
	}
	start := len(s.reasons)
	s.reasons, _ = s.explain(s.reasons, at, need, false)
	follows := true
	for i := start; i < len(s.reasons) && follows; i++ {
		l := s.reasons[i]
		if l.Min <= s.root[l.X] {
			continue
		}
		earlier := s.entryOf(l)
		switch n := &s.notes[earlier]; n.mark {
		case needed:
			follows = n.need >= l.Min
		case unseen:
			follows = s.follows(earlier, s.trail[earlier].min, depth+1)
			s.setMark(earlier, necessary)
			if follows {
				s.setMark(earlier, implied)
			}
		default:
			follows = n.mark != necessary
		}
	}
	s.reasons = s.reasons[:start]
	return follows
}

func (s *Solver) hintImplied(at int32, need value) {
	start := len(s.reasons)
	var hint proof.Hint
	s.reasons, hint = s.explain(s.reasons, at, need, true)
	s.placed = append(s.placed, placedHint{at, hint})
	for i := start; i < len(s.reasons); i++ {
		switch earlier := s.entryOf(s.reasons[i]); {
		case earlier == none:
		case s.trail[earlier].level == 0:
			s.hintRoot(earlier)
		case s.notes[earlier].mark == implied:
			s.notes[earlier].mark = hinted
			s.hintImplied(earlier, s.trail[earlier].min)
		}
	}
	s.reasons = s.reasons[:start]
}
