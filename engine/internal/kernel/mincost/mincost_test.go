package mincost

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/croque-solver/croque/engine/model"
)

func never() bool { return false }

// cheapest tries every flow on the arcs, given what each node still has to send.
func cheapest(excess []model.Value, arcs []Arc) model.Value {
	if len(arcs) == 0 {
		if slices.Max(excess) > 0 {
			return model.Infinity
		}
		return 0
	}
	a, best := arcs[0], model.Infinity
	for flow := a.Lo; flow <= a.Hi; flow++ {
		left := slices.Clone(excess)
		left[a.From] -= flow
		left[a.To] += flow
		if rest := cheapest(left, arcs[1:]); rest != model.Infinity {
			best = min(best, rest+a.Cost*flow)
		}
	}
	return best
}

func TestTheFlowIsTheCheapestAfterEachChangeOfBounds(t *testing.T) {
	const nodes = 4
	counts := map[Status]int{}
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		draw := func() (lo, hi model.Value) {
			lo = []model.Value{-1, 0, 0, 0, 1}[r.IntN(5)]
			return lo, lo + model.Value(r.IntN(3))
		}
		supplies, arcs := make([]model.Value, nodes), make([]Arc, 8)
		supplies[r.IntN(nodes)]++
		supplies[r.IntN(nodes)]--
		for i := range arcs {
			arcs[i] = Arc{From: r.Int32N(nodes), To: r.Int32N(nodes), Cost: model.Value(r.IntN(12) - 4)}
			arcs[i].Lo, arcs[i].Hi = draw()
		}
		n := New(supplies, arcs)
		for range 6 {
			want := cheapest(supplies, arcs)
			if n.Solve(0, never); n.LeastCost() > want {
				t.Fatalf("seed %d: an unfinished flow gives the bound %d, above %d", seed, n.LeastCost(), want)
			}
			status := n.Solve(1e6, never)
			counts[status]++
			if status == Solved && n.LeastCost() != want || status != Solved && want != model.Infinity {
				t.Fatalf("seed %d: status %d and cost %d, want %d", seed, status, n.LeastCost(), want)
			}
			lo, hi := draw()
			n.Bound(r.Int32N(int32(len(arcs))), lo, hi)
		}
	}
	if counts[Solved] < 100 || counts[Infeasible] < 100 {
		t.Errorf("too weak a test: %v", counts)
	}
}
