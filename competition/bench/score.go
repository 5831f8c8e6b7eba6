package main

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

const croque = "croque"

// goal is the sign that makes a better objective greater.
type goal int

const (
	satisfy  goal = 0
	minimize goal = -1
	maximize goal = 1
)

func (g goal) prefers(a, b int64) bool { return g == minimize && a < b || g == maximize && a > b }

type verdict string

const (
	solved    verdict = "solved" // a verified solution, with a proof if there is an objective
	refuted   verdict = "unsatisfiable"
	feasible  verdict = "feasible" // a verified solution that is not proved best
	unknown   verdict = "unknown"
	unchecked verdict = "unchecked"
	wrong     verdict = "wrong"
	failed    verdict = "error"
)

// result is one solver's answer to one instance.
type result struct {
	solver    string
	verdict   verdict
	objective int64
	elapsed   time.Duration
	note      string
}

func (r result) closes() bool { return r.verdict == solved || r.verdict == refuted }

func (r result) hasSolution() bool { return r.verdict == solved || r.verdict == feasible }

// contest is every solver's answer to one instance, with Croque's first.
type contest struct {
	name    string
	goal    goal
	results []result
}

func (c contest) describe(r result) string {
	text := string(r.verdict)
	if r.hasSolution() && c.goal != satisfy {
		text += fmt.Sprint(" ", r.objective)
	}
	if r.closes() {
		text += fmt.Sprintf(" in %.2f s", r.elapsed.Seconds())
	}
	if r.note != "" {
		text += " (" + r.note + ")"
	}
	return text
}

func (c contest) String() string {
	parts := []string{c.name}
	for _, r := range c.results {
		parts = append(parts, r.solver+": "+c.describe(r))
	}
	return strings.Join(parts, "; ")
}

// refuteClaims marks as wrong each proof that another's verified solution contradicts.
func (c contest) refuteClaims() {
	for _, witness := range slices.Clone(c.results) {
		for i, r := range c.results {
			if witness.hasSolution() && (r.verdict == refuted || r.verdict == solved && c.goal.prefers(witness.objective, r.objective)) {
				c.results[i].verdict, c.results[i].note = wrong, witness.solver+"'s solution contradicts its proof"
			}
		}
	}
}

// points gives a its share of one point against b, much as the MiniZinc
// Challenge does. The better answer takes it, two proofs split it by time, and
// nobody has it if neither answered.
func (c contest) points(a, b result) float64 {
	switch {
	case a.closes() && b.closes():
		timeA, timeB := max(a.elapsed, time.Second), max(b.elapsed, time.Second)
		return float64(timeB) / float64(timeA+timeB)
	case a.closes():
		return 1
	case b.closes() || !a.hasSolution():
		return 0
	case !b.hasSolution() || c.goal.prefers(a.objective, b.objective):
		return 1
	case a.objective == b.objective:
		return 0.5
	}
	return 0
}

// standing sums up a solver. Its points are those against Croque.
type standing struct {
	solver       string
	runs         int
	count        map[verdict]int
	closingTimes []time.Duration
	won, lost    float64
}

// standings lists the solvers in order of appearance.
func standings(contests []contest) []*standing {
	var all []*standing
	for _, c := range contests {
		for _, r := range c.results {
			i := slices.IndexFunc(all, func(s *standing) bool { return s.solver == r.solver })
			if i < 0 {
				i, all = len(all), append(all, &standing{solver: r.solver, count: map[verdict]int{}})
			}
			s := all[i]
			s.runs++
			s.count[r.verdict]++
			s.won, s.lost = s.won+c.points(r, c.results[0]), s.lost+c.points(c.results[0], r)
			if r.closes() {
				s.closingTimes = append(s.closingTimes, r.elapsed)
			}
		}
	}
	return all
}
