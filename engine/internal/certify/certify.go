// Package certify proves what a solve has claimed, in a second pass that takes nothing from it but a solution.
// Package encode restates the model, refute searches that, and proof writes what an outside checker verifies.
package certify

import (
	"context"
	"fmt"
	"io"

	"github.com/croque-solver/croque/engine/internal/attempt"
	"github.com/croque-solver/croque/engine/internal/certify/encode"
	"github.com/croque-solver/croque/engine/internal/certify/proof"
	"github.com/croque-solver/croque/engine/internal/certify/refute"
	"github.com/croque-solver/croque/engine/model"
)

// mostBytes is where the search stops by itself. The proof would be several times as large.
const mostBytes = 2 << 30

// Goal says what is to be shown.
type Goal = refute.Goal

// Proof is a conclusion, and the steps that lead to it.
type Proof struct {
	proof.Conclusion
	// Values is the model's part of the solution, or nil.
	Values    model.Assignment
	Conflicts int64
	log       *proof.Log
}

// Prove searches until all is shown or ctx ends. It returns nil if nothing is shown by then.
// memory, unless 0, is what the process may use.
func Prove(ctx context.Context, s *encode.System, goal Goal, memory int64) (p *Proof, err error) {
	defer attempt.ContainPanic(&err)
	log, room := proof.NewLog(s), int64(mostBytes)
	if memory > 0 {
		room = min(room, memory/3) // the log is copied as it grows
	}
	solver := refute.New(s, log)
	c, concludes, err := solver.Run(goal, func() bool { return ctx.Err() != nil || solver.Size() > room })
	p = &Proof{Conclusion: c, Conflicts: solver.Conflicts, log: log}
	if err == nil && c.Solution != nil {
		p.Values = c.Solution[:s.Model.NumVars():s.Model.NumVars()]
		err = s.Model.Check(p.Values)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: certifying: %w", attempt.ErrInternal, err)
	} else if !concludes {
		return nil, nil
	}
	return p, nil
}

// Write writes the proof.
func (p *Proof) Write(w io.Writer) (err error) {
	defer attempt.ContainPanic(&err)
	return p.log.Write(w, p.Conclusion)
}
