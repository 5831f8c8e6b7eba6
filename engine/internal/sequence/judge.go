package sequence

import (
	"math"

	"github.com/croque-solver/croque/engine/internal/shape"
	"github.com/croque-solver/croque/engine/internal/shape/completion"
	"github.com/croque-solver/croque/engine/model"
)

// judge prices the residue of a shape.
type judge struct {
	*completion.Completion
	owner    *search
	unpriced []model.Term
	isPriced map[model.Var]bool
}

func newJudge(s *search, residue shape.Residue) *judge {
	if residue.Size() == 0 {
		return nil
	}
	j := &judge{owner: s, unpriced: residue.Unpriced, isPriced: map[model.Var]bool{}}
	var wanted []model.Var
	for _, t := range residue.Unpriced {
		wanted, j.isPriced[t.Var] = append(wanted, t.Var), true
	}
	j.Completion = completion.Part(s.Shape, s.mover.given(), residue.Left, wanted)
	return j
}

// minds reports whether the residue depends on x.
func (j *judge) minds(x model.Var) bool {
	return j != nil && x != shape.None && (j.Reads(x) || j.isPriced[x])
}

func (j *judge) prices() bool { return j != nil && len(j.unpriced) > 0 }

// verdict judges the values that have been set.
func (j *judge) verdict() score {
	s := score{violation: j.Update()}
	for _, t := range j.unpriced {
		s.cost += t.Coef * j.Values[t.Var]
	}
	j.owner.work, j.Work = j.owner.work+j.Work+int64(len(j.unpriced)/2), 0
	return s
}

// score is the cost of a state, and how far it is from being a solution.
type score struct {
	cost      model.Value
	violation int64
}

func (s score) plus(other score) score {
	return score{s.cost + other.cost, s.violation + other.violation}
}

// penalty is the price of violation. It settles where about half of the states are solutions.
type penalty struct {
	price, least float64
}

const (
	// penaltyStep changes the price twofold in some hundreds of moves.
	penaltyStep = 1.002
	// penaltyRange is how far the price may move from where it starts, either way.
	penaltyRange = 1e4
)

func newPenalty(price float64) penalty { return penalty{price, price / penaltyRange} }

// rise returns how much worse one score is than another.
func (p *penalty) rise(from, to score) float64 {
	return float64(to.cost-from.cost) + p.price*float64(to.violation-from.violation)
}

func (p *penalty) observe(present score) {
	if present.violation > 0 {
		p.price = min(p.price*penaltyStep, p.least*penaltyRange*penaltyRange)
	} else {
		p.price = max(p.price/penaltyStep, p.least)
	}
}

// cooling is the temperature of simulated annealing. No time limit is known, so each
// cooling is longer than the last, and one of about the right length comes at any limit.
type cooling struct {
	// hot and cold are the first temperature and the last.
	hot, cold float64
	began     int64
	length    float64
}

// lengthening makes the last whole cooling at least a fifth of the run.
const lengthening = 1.8

// A hint may be the work of a long run, which a short cooling from the top would only undo.
// Coolings start hotter as they grow longer, and so better able to make up for it.
const firstRestraint, restraintStep = 0.8, 0.05

// allowance draws the rise in cost that the next move may have.
func (c *cooling) allowance(s *search) float64 {
	progress := min(1, float64(s.work-c.began)/c.length)
	progress += s.restraint * (1 - progress)
	return c.hot * math.Pow(c.cold/c.hot, progress) * s.rand.ExpFloat64()
}

// restarts reports whether the cooling is over, and then begins the next.
func (c *cooling) restarts(s *search) bool {
	if float64(s.work-c.began) < c.length {
		return false
	}
	c.began, c.length = s.work, c.length*lengthening
	s.restraint = max(0, s.restraint-restraintStep)
	return true
}
