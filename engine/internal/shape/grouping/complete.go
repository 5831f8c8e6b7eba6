package grouping

import (
	"slices"

	"github.com/croque-solver/croque/engine/model"
)

// Complete returns the assignment that follows from an option for each item.
func (g *Grouping) Complete(options []int32) model.Assignment {
	solution := g.follow(options)
	if g.naming == nil || g.naming.Holds(solution) {
		return solution
	}
	// The values of the chain are given out again, in order of first use.
	names := map[model.Value]model.Value{}
	for _, x := range g.naming.Vars {
		if _, isNamed := names[solution[x]]; !isNamed && slices.Contains(g.naming.Chain, solution[x]) {
			names[solution[x]] = g.naming.Chain[len(names)]
		}
	}
	options = slices.Clone(options)
	for i, it := range g.Items {
		if it.Var == None || !slices.Contains(g.naming.Vars, it.Var) {
			continue
		}
		if name, isNamed := names[solution[it.Var]]; isNamed && slices.Contains(it.Values, name) {
			options[i] = int32(slices.Index(it.Values, name))
		}
	}
	return g.follow(options)
}

func (g *Grouping) follow(options []int32) model.Assignment {
	values, solution := make([]model.Value, len(g.Nodes)), g.LeastValues()
	for i := range g.Nodes {
		if i < len(options) {
			values[i] = model.Value(options[i])
		} else {
			values[i] = g.Evaluate(&g.Nodes[i], values, solution)
		}
	}
	for x, a := range g.amounts {
		solution[x] = clamp(g.At(a, values), g.Domain(model.Var(x)))
	}
	return solution
}

// KeepingNames reads the model again, for when renaming has spoilt a solution. It returns nil if nothing is renamed.
func (g *Grouping) KeepingNames() *Grouping {
	if g.naming == nil {
		return nil
	}
	opts := g.options
	opts.keepsNames = true
	again, _ := Read(g.Shape, opts)
	return again
}
