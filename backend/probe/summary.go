package probe

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/croque-solver/croque/backend/internal/format"
	"github.com/croque-solver/croque/backend/internal/report"
	"github.com/croque-solver/croque/engine"
	"github.com/croque-solver/croque/engine/model"
)

// Report returns the JSON form.
func (p *Probed) Report() *report.ProbeReport {
	r := &report.ProbeReport{
		Status: "UNSAT", Complete: p.Complete || p.Refuted, Domains: map[string][]any{}, Removed: map[engine.Tier]int64{},
		Skipped: p.instance.Skipped(), Seconds: p.elapsed.Seconds(), Why: p.Why, HintNote: p.hintNote, OptimumReport: p.optimumReport(),
	}
	decisions, derived := p.count()
	r.Before, r.After, r.DerivedBefore, r.DerivedAfter = decisions.before, decisions.after, derived.before, derived.after
	if p.cutoff != nil {
		r.Cutoff = p.cutoff.shown
	}
	for _, tier := range p.Removed {
		r.Removed[tier.Tier] = tier.Removed
	}
	if !p.Refuted {
		r.Status = format.StatusWord(p.Incumbent().Status)
		for name, x := range format.DecisionNames(p.instance) {
			r.Domains[name] = p.list(x)
		}
	}
	return r
}

func (p *Probed) list(x model.Var) []any {
	var list []any
	domain := p.Domains[x]
	if _, isInteger := p.instance.Spell(x, domain.Min()).(model.Value); !isInteger {
		for v := range domain.Values() {
			list = append(list, p.instance.Spell(x, v))
		}
		return list
	}
	end := func(v model.Value) any {
		if v == model.Infinity || v == -model.Infinity {
			return nil
		}
		return v
	}
	for _, part := range domain {
		list = append(list, [2]any{end(part.Lo), end(part.Hi)})
	}
	return list
}

// tally sums the domain sizes of some variables that were bounded, and counts those that probing fixed.
type tally struct {
	before, after float64
	fixed         int
}

func (t tally) String() string {
	return fmt.Sprintf("%.0f of %.0f values (%.1f%%)", t.before-t.after, t.before, 100*(t.before-t.after)/max(t.before, 1))
}

// count keeps the decisions apart from the modeller's other variables, since the range of one cost can outweigh them all.
func (p *Probed) count() (decisions, derived tally) {
	m := p.instance.Model()
	decided := engine.Decisions(m)
	for x := range model.Var(m.NumVars()) {
		declared, t := m.Domain(x), &derived
		if m.IsHelper(x) || declared.Size() <= 1 {
			continue
		}
		if _, isDecision := slices.BinarySearch(decided, x); isDecision {
			t = &decisions
		}
		if declared.IsBounded() {
			t.before += float64(declared.Size())
		}
		if declared.IsBounded() && !p.Refuted {
			t.after += float64(p.Domains[x].Size())
		}
		if !p.Refuted && p.Domains[x].IsSingleton() {
			t.fixed++
		}
	}
	return decisions, derived
}

// Summarize says in a few lines what was removed.
func (p *Probed) Summarize(w io.Writer) {
	var text strings.Builder
	decisions, derived := p.count()
	switch {
	case p.Refuted && p.cutoff != nil:
		fmt.Fprintf(&text, "refuted in %.3f s: %s\n", p.elapsed.Seconds(), p.beyondCutoff())
	case p.Refuted:
		fmt.Fprintf(&text, "refuted in %.3f s: the instance has no solution\n", p.elapsed.Seconds())
	default:
		fmt.Fprintf(&text, "removed %v and fixed %d variables among the decisions, in %.3f s\n", decisions, decisions.fixed, p.elapsed.Seconds())
	}
	for _, tier := range p.Removed {
		if tier.Removed > 0 {
			fmt.Fprintf(&text, "  %-15s %d\n", tier.Tier, tier.Removed)
		}
	}
	if !p.Refuted && derived.after < derived.before {
		fmt.Fprintf(&text, "the objective and other computed variables lost %v\n", derived)
	}
	if !p.Refuted && p.cutoff != nil {
		fmt.Fprintf(&text, "%-17s %v\n", "cutoff", p.cutoff.shown)
	}
	if !p.Complete && !p.Refuted {
		text.WriteString("stopped at a limit, so more might be removed\n")
	}
	p.summarizeOptimum(&text)
	if skipped := p.instance.Skipped(); len(skipped) > 0 {
		text.WriteString("carried through without deduction:\n")
		for _, name := range slices.Sorted(maps.Keys(skipped)) {
			fmt.Fprintf(&text, "  %-15s %d\n", report.Printable(name), skipped[name])
		}
	}
	_, _ = io.WriteString(w, text.String())
}

// costs returns the incumbent's objective and the bound, where they are known and are the file's own.
func (p *Probed) costs() (objective, bound *model.Value) {
	if _, isScaled := p.instance.Scale(); !p.optimises() || len(p.instance.Senses()) > 1 || isScaled {
		return nil, nil
	}
	if p.reduced.Best != nil {
		objective = &p.reduced.Best.Objective
	}
	if p.reduced.HasBound {
		bound = &p.reduced.Bound
	}
	return objective, bound
}

func (p *Probed) optimumReport() report.OptimumReport {
	r := report.OptimumReport{KeptAll: p.keptAll}
	if p.reduced == nil {
		return r
	}
	r.Settled, r.Unbounded, r.Entailed = p.reduced.Settled, p.reduced.Unbounded, len(p.reduced.Entailed)
	r.Objective, r.Bound = p.costs()
	if p.reduced.Best != nil {
		r.Solution = p.instance.Named(p.reduced.Best.Values)
	}
	r.Lemmas = map[engine.Part][]string{}
	name := format.Names(p.instance)
	for _, lemma := range p.reduced.Lemmas {
		r.Lemmas[lemma.Part] = append(r.Lemmas[lemma.Part], lemmaText(lemma, name))
	}
	return r
}

var comparisonSigns = map[model.Comparison]string{model.AtMost: "<=", model.AtLeast: ">=", model.Equal: "=", model.NotEqual: "!="}

func lemmaText(lemma engine.Lemma, name func(model.Var) string) string {
	cases := make([]string, len(lemma.AnyOf))
	for i, c := range lemma.AnyOf {
		sum := ""
		for _, t := range c.Terms {
			sum += map[bool]string{true: " + ", false: " - "}[t.Coef > 0] + name(t.Var)
		}
		cases[i] = fmt.Sprint(strings.TrimSpace(strings.TrimPrefix(sum, " +")), " ", comparisonSigns[c.Is], " ", c.RHS)
	}
	return strings.Join(cases, " or ")
}

func (p *Probed) summarizeOptimum(w io.Writer) {
	say := func(format string, args ...any) { _, _ = fmt.Fprintf(w, format+"\n", args...) }
	if p.hintNote != "" {
		say("warning: %s", p.hintNote)
	}
	if p.keptAll != "" {
		say("warning: every solution is kept, since %s", p.keptAll)
	}
	if p.reduced == nil {
		return
	}
	objective, bound := p.costs()
	switch {
	case p.reduced.Settled && objective != nil:
		say("settled: the optimum is %d, and the model now has one solution", *objective)
		return
	case p.reduced.Settled:
		say("settled: the model now has one solution, which answers the problem")
		return
	case p.reduced.Unbounded:
		say("the objective improves without end")
	}
	if objective != nil {
		say("incumbent         %d", *objective)
	}
	if bound != nil {
		say("bound             %d", *bound)
	}
	counts := map[engine.Part]int{engine.PartEntailed: len(p.reduced.Entailed)}
	for _, lemma := range p.reduced.Lemmas {
		counts[lemma.Part]++
	}
	for _, part := range []engine.Part{engine.PartSymmetry, engine.PartEqualities, engine.PartLearnt} {
		if counts[part] > 0 {
			say("%-17s %d constraints added", part, counts[part])
		}
	}
	if counts[engine.PartEntailed] > 0 {
		say("%-17s %d constraints removed", engine.PartEntailed, counts[engine.PartEntailed])
	}
}
