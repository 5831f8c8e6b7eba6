package engine

import (
	"context"
	"errors"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/checkpoint"
	"github.com/croque-solver/croque/engine/model"
)

// Checkpoint holds what the solves of one model have found: good solutions, the bound, root facts and short clauses.
// A solve goes on from it, and keeps it up to date. It may be marshalled at any time, also from another
// goroutine while that solve runs. It serves one solve at a time.
type Checkpoint struct{ keeper *checkpoint.Keeper }

// NewCheckpoint returns an empty checkpoint.
//
// build names this very program, as a hash of its file does. What another build has proved is dropped, and its solutions
// are checked again. source, which may be empty, names what the model was made from. If that is the same,
// solutions are carried over by the names of their variables, although another build has made another model of it.
func NewCheckpoint(build, source string) *Checkpoint {
	return &Checkpoint{checkpoint.NewKeeper(build, source)}
}

// MarshalBinary returns what is known by now, with a format version and a checksum.
func (c *Checkpoint) MarshalBinary() ([]byte, error) { return c.keeper.Marshal() }

// UnmarshalBinary takes up what [Checkpoint.MarshalBinary] has returned. It fails if that is damaged, or of a later format.
func (c *Checkpoint) UnmarshalBinary(data []byte) error { return c.keeper.Unmarshal(data) }

// ErrOtherModel is the cause when a checkpoint is not of the model to be solved. The checkpoint stays as it was.
var ErrOtherModel = checkpoint.ErrOtherModel

// CheckCheckpoint says why a solve of m with these options cannot keep a checkpoint, or is nil.
func (o Options) CheckCheckpoint(m *model.Model) error {
	switch {
	case o.AllOptimal || o.Diverse > 0 || m.Combination() == model.Pareto || o.Enumerate && m.Objective().Sense == model.Satisfy:
		return errors.New("a checkpoint cannot resume a list of solutions")
	case attempt.HasScript(m):
		return errors.New("a checkpoint cannot resume a model that scripts its restarts")
	}
	return nil
}

// open makes the checkpoint that of m, and returns found with the keeping of each solution added.
func (c *Checkpoint) open(ctx context.Context, m *model.Model, opts attempt.Options, found func(Solution) bool) (func(Solution) bool, error) {
	err := attempt.OpenCheckpoint(ctx, m, opts, c.keeper)
	return func(s Solution) bool {
		c.keeper.Offer(s.Values)
		return found == nil || found(s)
	}, err
}
