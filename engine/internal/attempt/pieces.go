package attempt

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/croque-solver/croque/engine/internal/portfolio"
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/scheduler"
	"github.com/croque-solver/croque/engine/internal/rewrite/symmetry"
	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/structure"
	"github.com/croque-solver/croque/engine/model"
)

// piece is an independent part of the rewritten model, as the portfolio gets it.
type piece struct {
	structure.Part
	// broken is the part's model with its symmetry broken.
	broken   *model.Model
	breaking symmetry.Breaking
}

const (
	// smallestPart is the fewest variables that are worth a solver of their own.
	smallestPart = 30
	// mostAnalysed is the most constraints that are looked over for components and symmetries.
	mostAnalysed = 200_000
)

// search solves the rewritten model. Components and symmetry breaking change the order of
// the solutions, so an annotation that leads does so on the model as it stands. Only where
// they then find something is the model loaded again.
func (r *run) search() (exchange.Progress, error) {
	role := r.opts.annotationRole(r.Model)
	whole := []piece{{Part: structure.Part{Model: r.Model}, broken: r.Model}}
	lead := portfolio.Lead{Start: r.start()}
	keepsOrder := role == scheduler.Alone || role == scheduler.Answers || r.opts.Enumerate || HasScript(r.Original)
	if keepsOrder || !r.omissions().Fits(len(r.Model.Constraints()), mostAnalysed, "components and symmetry breaking") {
		return r.solvePieces(whole, lead, role)
	}
	var (
		pieces []piece
		err    error
	)
	if role == scheduler.Leads {
		lead.Ends = func(found portfolio.Start) bool {
			pieces, err = r.rearrange()
			lead.Start = found
			if len(pieces) == 1 && pieces[0].broken == r.Model {
				pieces = nil
			}
			return pieces != nil || err != nil
		}
		if progress, leadErr := r.solvePieces(whole, lead, role); leadErr != nil || pieces == nil && err == nil {
			return progress, leadErr
		}
		// The model's size and what deduction removes are about to be counted again.
		r.earlier, role = r.earlier.workOnly(), scheduler.TakesTurns
	} else {
		pieces, err = r.rearrange()
	}
	if err != nil {
		return exchange.Progress{}, err
	}
	return r.solvePieces(pieces, portfolio.Lead{Start: lead.Start}, role)
}

// rearrange returns the independent parts of the model with their symmetry broken, the one with the objective last.
func (r *run) rearrange() (pieces []piece, err error) {
	var parts []structure.Part
	if r.opts.Components && r.Model.NumVars() >= 2*smallestPart {
		if parts, err = structure.New(shape.Of(r.Model)).Split(smallestPart); err != nil {
			return nil, err
		}
	}
	if len(parts) == 0 {
		parts = []structure.Part{{Model: r.Model}}
	}
	slices.SortStableFunc(parts, func(a, b structure.Part) int { return int(a.Model.Objective().Sense) - int(b.Model.Objective().Sense) })
	for _, part := range parts {
		broken, breaking, err := r.breakSymmetry(part.Model, r.how.Stop)
		if err != nil {
			return nil, err
		}
		pieces = append(pieces, piece{part, broken, breaking})
	}
	return pieces, nil
}

// solvePieces solves one piece after another, until one has no solution.
func (r *run) solvePieces(pieces []piece, lead portfolio.Lead, role scheduler.Role) (progress exchange.Progress, err error) {
	r.values = make(model.Assignment, r.Model.NumVars())
	if pool := lead.Start.Pool; len(pool) > 0 {
		// It has solved every piece, so only the objective's has anything left to find.
		copy(r.values, pool[0])
		pieces = pieces[len(pieces)-1:]
	}
	for i, piece := range pieces {
		r.part, r.last = piece.Part, i == len(pieces)-1
		own := lead
		if piece, own.Start, err = r.prepare(piece, lead.Start); err != nil {
			return progress, err
		}
		if progress, err = r.solvePiece(piece, own, role); err != nil {
			return progress, err
		}
		r.earlier = r.stats(progress)
		if !progress.Solved {
			break
		}
	}
	return progress, nil
}

func (r *run) solvePiece(p piece, lead portfolio.Lead, role scheduler.Role) (exchange.Progress, error) {
	m := p.Model
	config := r.opts.config(m)
	config.Lead, config.Schedule.Annotation, config.Schedule.Allowance = lead, role, allowanceOf(r.ctx)
	config.Loading.Counted, config.Script = r.Decisions(), r.script()
	if r.last && r.opts.watchesBound() {
		config.BoundRose = r.boundRose
	}
	if r.part.Original != nil {
		config.Loading.Counted = nil
		for x := range model.Var(m.NumVars()) {
			if !m.IsHelper(x) {
				config.Loading.Counted = append(config.Loading.Counted, x)
			}
		}
	}
	config.Loading.Witness = r.part.Project(r.Witness)
	var stop atomic.Bool
	defer context.AfterFunc(r.ctx, func() { stop.Store(true) })()
	if r.harvest != nil {
		config.Harvest, r.harvest.Breaking = r.harvest.Learnt, p.breaking
	}
	defer r.keep(p, &config)()
	progress, err := portfolio.Solve(p.broken, config, &stop, r)
	if err == nil {
		err = r.err
	}
	return progress, err
}
