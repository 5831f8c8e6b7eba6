package sequence_test

import (
	"testing"

	"github.com/croque-solver/croque/engine/internal/sample"
	"github.com/croque-solver/croque/engine/internal/sequence"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/model"
)

func TestManyTasksFillAResourceToWithinOnePercent(t *testing.T) {
	const tasks, capacity, longest = 300, 60, 500
	k := sample.NewMaker(1)
	times := model.Range(0, tasks*longest)
	end, resource := k.NewVar("end", times), model.Cumulative{Capacity: k.Const(capacity)}
	var energy model.Value
	for range tasks {
		start, length, demand := k.NewVar("", times), model.Value(1+k.IntN(longest)), model.Value(1+k.IntN(capacity/2))
		resource.Tasks = append(resource.Tasks, model.Task{Span: model.Span{Start: start, Length: k.Const(length)}, Demand: k.Const(demand)})
		k.Require(sample.Compare(start, end, model.AtMost, -length))
		energy += length * demand
	}
	k.Require(resource)
	k.SetObjective(model.Objective{Sense: model.Minimize, Var: end})
	search, best := sequence.New(shape.Of(sample.Must(&k.Builder)), 1, never), model.Infinity
	for range mostSlices {
		if p := search.Run(slice); p != nil && p.IsSolution {
			best = p.Values[end]
		}
	}
	if bound := energy / capacity; best > bound+bound/100 {
		t.Errorf("the makespan is %d, and the bound %d", best, bound)
	}
}
