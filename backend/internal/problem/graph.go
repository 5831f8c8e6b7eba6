package problem

import (
	"github.com/croque-solver/croque/engine/model"
)

// Coloring asks for a colour for each vertex such that neighbours differ.
type Coloring struct {
	Adjacency [][]int `json:"adjacency" doc:"The neighbours of each vertex, numbered from 0. An edge may be listed at one end or at both."`
	Colors    int     `json:"n_colors" minimum:"1" maximum:"1000000" doc:"The number of colours."`
}

// Variables implements [Problem].
func (p *Coloring) Variables() int { return len(p.Adjacency) }

// Build implements [Problem].
func (p *Coloring) Build() (*model.Model, error) {
	if p.Adjacency == nil {
		return nil, missing("adjacency")
	}
	if err := checkCount("n_colors", p.Colors); err != nil {
		return nil, err
	}
	var graph conflictGraph
	colors := model.Range(0, model.Value(p.Colors-1))
	for vertex, neighbours := range p.Adjacency {
		graph.NewVar(item("color", vertex), colors)
		for i, neighbour := range neighbours {
			if neighbour < 0 || neighbour >= len(p.Adjacency) {
				return nil, faultf(item("adjacency", vertex, i),
					"there is no vertex %d: they run from 0 to %d", neighbour, len(p.Adjacency)-1)
			}
			graph.separate(model.Var(vertex), model.Var(neighbour))
		}
	}
	return graph.Build()
}

// Solution returns the colour of each vertex, from 0.
func (p *Coloring) Solution(values model.Assignment) any { return values }

// Schedule asks for a slot for each task such that conflicting tasks differ.
type Schedule struct {
	Tasks     []string    `json:"tasks" doc:"The names of the tasks."`
	Conflicts [][2]string `json:"conflicts,omitempty" doc:"Pairs of tasks that may not share a slot."`
	Slots     int         `json:"slots" minimum:"1" maximum:"1000000" doc:"The number of slots."`
}

// Variables implements [Problem].
func (p *Schedule) Variables() int { return len(p.Tasks) }

// Build implements [Problem].
func (p *Schedule) Build() (*model.Model, error) {
	if p.Tasks == nil {
		return nil, missing("tasks")
	}
	if err := checkCount("slots", p.Slots); err != nil {
		return nil, err
	}
	var graph conflictGraph
	slots := model.Range(0, model.Value(p.Slots-1))
	tasks := make(map[string]model.Var, len(p.Tasks))
	for i, name := range p.Tasks {
		if _, repeated := tasks[name]; repeated {
			return nil, faultf(item("tasks", i), "%q is listed twice", name)
		}
		tasks[name] = graph.NewVar(name, slots)
	}
	for i, pair := range p.Conflicts {
		for side, name := range pair {
			if _, known := tasks[name]; !known {
				return nil, faultf(item("conflicts", i, side), "%q is not in tasks", name)
			}
		}
		graph.separate(tasks[pair[0]], tasks[pair[1]])
	}
	return graph.Build()
}

// Solution returns the slot of each task, from 0.
func (p *Schedule) Solution(values model.Assignment) any {
	slots := make(map[string]model.Value, len(p.Tasks))
	for i, name := range p.Tasks {
		slots[name] = values[i]
	}
	return slots
}

// conflictGraph builds a model with one disequality for each distinct edge.
type conflictGraph struct {
	model.Builder
	edges map[[2]model.Var]bool
}

func (g *conflictGraph) separate(x, y model.Var) {
	edge := [2]model.Var{min(x, y), max(x, y)}
	if g.edges[edge] {
		return
	}
	if g.edges == nil {
		g.edges = map[[2]model.Var]bool{}
	}
	g.edges[edge] = true
	g.Require(model.Linear{Terms: []model.Term{{Coef: 1, Var: x}, {Coef: -1, Var: y}}, Is: model.NotEqual})
}
