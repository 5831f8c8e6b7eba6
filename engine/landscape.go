package engine

import (
	"cmp"
	"context"
	"fmt"

	"github.com/croque-solver/croque/engine/internal/walk"
	"github.com/croque-solver/croque/engine/model"
)

// Shape classifies how the conflicts of a short walk fall.
type Shape string

// The shapes.
const (
	Trivial          Shape = "trivial"           // they reach 0
	ExponentialDecay Shape = "exponential_decay" // most go early, and few remain
	LinearDecay      Shape = "linear_decay"      // they are still falling at the end
	Plateau          Shape = "plateau"           // they stay level
	Oscillation      Shape = "oscillation"       // they rise and fall without a trend
)

// LandscapeOptions steer [Landscape]. The zero value gives the defaults.
type LandscapeOptions struct {
	// Walks is the number of walks, at most [MaxWalks]. 0 means 5.
	Walks int
	// Steps is the length of each, at most [MaxSteps]. 0 means 200.
	Steps int
	Seed  uint64
	// Progress, if set, is told what is being done.
	Progress func(stage string)
}

// The limits of [LandscapeOptions].
const (
	MaxWalks = 100
	MaxSteps = 100_000
)

const (
	defaultWalks, defaultSteps = 5, 200
	// workPerStep cuts walks short on a model whose steps average over 2 ms.
	workPerStep = 200_000
)

// Trajectory is the course of one walk.
type Trajectory struct {
	Shape Shape
	// Conflicts counts the violated constraints at the start and after each step,
	// up to the first 0. An all-different counts once for each repeated value.
	Conflicts []int64
}

// Terrain is what [Landscape] saw.
type Terrain struct {
	// Shape is Trivial if most walks reached a solution, and otherwise the
	// commonest shape among the rest.
	Shape Shape
	Walks []Trajectory
}

// Landscape makes short walks from random assignments and records their
// conflicts. It ignores the objective, and returns the error of ctx if that ends first.
func Landscape(ctx context.Context, m *model.Model, opts LandscapeOptions) (Terrain, error) {
	if opts.Walks < 0 || opts.Walks > MaxWalks || opts.Steps < 0 || opts.Steps > MaxSteps {
		return Terrain{}, fmt.Errorf("a landscape has at most %d walks of at most %d steps", MaxWalks, MaxSteps)
	}
	walks, steps := cmp.Or(opts.Walks, defaultWalks), cmp.Or(opts.Steps, defaultSteps)
	if x, found := unwalkable(m); found {
		return Terrain{}, fmt.Errorf("there is no assignment to walk from: %s has no value within ±2^61", m.Name(x))
	}
	stop := func() bool { return ctx.Err() != nil }
	tell(opts.Progress, "preparing the walks")
	w := walk.New(m, walk.Options{Seed: opts.Seed}, stop)
	var terrain Terrain
	var all []walk.Trajectory
	for i := 0; i < walks && !stop(); i++ {
		tell(opts.Progress, fmt.Sprintf("walk %d of %d", i+1, walks))
		all = append(all, w.Landscape(1, steps, int64(steps)*workPerStep, stop)...)
		terrain.Walks = append(terrain.Walks, Trajectory{Shape(all[i].Shape()), all[i]})
	}
	if stop() {
		return Terrain{}, ctx.Err()
	}
	terrain.Shape = Shape(walk.Classify(all))
	return terrain, nil
}

// unwalkable finds a variable to which the walk can give no value.
func unwalkable(m *model.Model) (model.Var, bool) {
	usable := model.Range(-walk.MaxValue, walk.MaxValue)
	for x := range model.Var(m.NumVars()) {
		if m.Domain(x).Intersect(usable).IsEmpty() {
			return x, true
		}
	}
	return 0, false
}

func tell(progress func(string), stage string) {
	if progress != nil {
		progress(stage)
	}
}
