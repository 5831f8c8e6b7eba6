package engine

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/croque-solver/croque/engine/internal/rewrite/hint"
	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/model"
)

func TestStoppingRulesSayWhyAndClaimNothing(t *testing.T) {
	// Fixed search counts up from 0.
	var b model.Builder
	x := b.NewVar("x", model.Range(0, 9))
	b.SetObjective(model.Objective{Sense: model.Maximize, Var: x})
	b.SetStrategy(model.Strategy{Phases: []model.Phase{{Vars: []model.Var{x}}}})
	m := sample.Must(&b)
	for want, rules := range map[EarlyEnd]StopRules{EnoughImprovements: {Improvements: 2}, ReachedTarget: {Target: new(model.Value(1))}} {
		found, result := reported(t, m, Options{Stop: rules, Search: SearchFixed})
		if len(found) != 2 || result.Status != Satisfiable || result.EarlyEnd != want || result.Best.Objective != 1 {
			t.Errorf("%s: %d solutions, and %+v", want, len(found), result)
		}
	}
	if _, result := reported(t, m, Options{Stop: StopRules{Improvements: 1000, Stall: time.Hour}}); result.Status != Optimal || result.EarlyEnd != "" {
		t.Errorf("rules that never apply give %+v", result)
	}
}

func TestALimitOnWorkEndsEachRunAtTheSamePoint(t *testing.T) {
	t.Parallel()
	k := sample.NewMaker(1)
	marks := k.Vars(20, 290)
	var gaps []model.Var
	for i, x := range marks {
		for _, y := range marks[:i] {
			gap := k.NewVar("", model.Range(1, 290))
			k.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: y}, {Coef: -1, Var: gap}}, Is: model.Equal})
			gaps = append(gaps, gap)
		}
	}
	k.Require(model.AllDifferent{Vars: gaps})
	ruler := sample.Must(&k.Builder)
	shortest := ruler.Edit()
	shortest.SetObjective(model.Objective{Sense: model.Minimize, Var: marks[len(marks)-1]})
	for _, m := range []*model.Model{ruler, sample.Must(shortest)} {
		opts := Options{Threads: 3, Deterministic: true, Stop: StopRules{Work: 0.1}}
		first, second := mustSolve(t, m, opts), mustSolve(t, m, opts)
		if first.EarlyEnd != WorkDone || first.Status > Satisfiable || first.Stats.Nodes == 0 || first.Stats.Nodes != second.Stats.Nodes {
			t.Errorf("%+v, and then %+v", first, second)
		}
	}
	if result := mustSolve(t, sample.Queens(8), Options{Stop: StopRules{Work: 1}}); result.Best == nil || result.EarlyEnd != "" {
		t.Errorf("a limit that is not reached gives %+v", result)
	}
}

func TestAStallCountsFromTheLastSolution(t *testing.T) {
	result, err := StopRules{Stall: time.Millisecond}.Follow(t.Context(), model.Minimize, nil, func(ctx context.Context, found func(Solution) bool) (Result, error) {
		time.Sleep(20 * time.Millisecond)
		if ctx.Err() != nil || !found(Solution{}) {
			t.Error("it has stopped before its first solution")
		}
		<-ctx.Done()
		return Result{Status: Satisfiable}, nil
	})
	if err != nil || result.EarlyEnd != Stalled {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestOptionsThatCouldNeverApplyAreRefused(t *testing.T) {
	for i, opts := range []Options{
		{Stop: StopRules{Stall: time.Second}}, {Stop: StopRules{Improvements: 1}}, {Stop: StopRules{Target: new(model.Value(1))}},
		{Stop: StopRules{Work: 1}, Enumerate: true}, {Stop: StopRules{Work: -1}},
		{Diverse: 2, Enumerate: true}, {Diverse: 2, Checkpoint: NewCheckpoint("", "")}, {Enumerate: true, Checkpoint: NewCheckpoint("", "")},
	} {
		if _, err := Solve(t.Context(), sample.Queens(5), opts, nil); err == nil {
			t.Errorf("options %d are taken", i)
		}
	}
}

func TestSeedsGiveOtherSolutions(t *testing.T) {
	for name, m := range map[string]*model.Model{
		"queens": sample.Queens(12), "colours": sample.Colouring(1, 20, 0.2, 4), "clauses": sample.ThreeSAT(1, 60, 220), "sudoku": sample.Sudoku(1, 3, 0.1),
	} {
		seen := map[string]bool{}
		for seed := range uint64(6) {
			seen[fmt.Sprint(mustSolve(t, m, Options{Seed: seed}).Best.Values)] = true
		}
		if len(seen) < 4 {
			t.Errorf("%s: six seeds give %d solutions", name, len(seen))
		}
	}
}

func TestEachDiverseSolutionIsGoodAndAsFarAsCanBe(t *testing.T) {
	t.Parallel()
	const wanted, room = 3, 1
	longLists := 0
	for seed := range 50 * *effort {
		m, solutions := randomModel(seed)
		found, result := reported(t, m, Options{Diverse: wanted, Gap: Gap{Absolute: room}})
		if len(solutions) == 0 {
			if result.Status != Unsatisfiable {
				t.Fatalf("seed %d: %+v", seed, result)
			}
			continue
		}
		goal := m.Objective()
		compared := slices.DeleteFunc(hint.From(m, found[0].Values), func(h model.Hint) bool { return !slices.Contains(m.Outputs(), h.Var) })
		if goal.Sense != model.Satisfy && len(compared) > 1 {
			compared = slices.DeleteFunc(compared, func(h model.Hint) bool { return h.Var == goal.Var })
		}
		for i := 1; i <= min(len(found), wanted-1); i++ {
			distance := func(a model.Assignment) int {
				if sample.Cost(m, a) > sample.Cost(m, found[0].Values)+room {
					return -1
				}
				least := len(compared)
				for _, earlier := range found[:i] {
					for k, h := range compared {
						compared[k].Value = earlier.Values[h.Var]
					}
					least = min(least, countChanges(compared, a))
				}
				return least
			}
			farthest := distance(slices.MaxFunc(solutions, func(a, b model.Assignment) int { return distance(a) - distance(b) }))
			if i == len(found) && (farthest > 0 || result.EarlyEnd != NoOtherSolution) || i < len(found) && (farthest == 0 || distance(found[i].Values) != farthest) {
				t.Fatalf("seed %d: solution %d could be %d away, among %v, %+v\n%s", seed, i, farthest, found, result, describe(m))
			}
		}
		if len(found) == wanted {
			longLists++
		}
	}
	if longLists < 10 {
		t.Errorf("only %d lists were whole", longLists)
	}
}

// The first solution is the best within the range that is assumed, which must not start a search of a wider one.
func TestAStoppedSolveTriesNoWiderRange(t *testing.T) {
	var b model.Builder
	all := model.Range(-model.Infinity, model.Infinity)
	x, y := b.NewVar("x", all), b.NewVar("y", all)
	b.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: y}}, Is: model.AtMost})
	b.SetObjective(model.Objective{Sense: model.Maximize, Var: x})
	m, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	count := 0
	result, err := Solve(t.Context(), m, Options{Stop: StopRules{Improvements: 1}}, func(Solution) bool {
		count++
		return true
	})
	if err != nil || count != 1 || result.Status != Satisfiable || result.EarlyEnd != EnoughImprovements {
		t.Errorf("%d solutions, %+v, %v", count, result, err)
	}
}
