package strategy

import (
	"github.com/croque-solver/croque/engine/internal/portfolio/exchange"
	"github.com/croque-solver/croque/engine/internal/portfolio/method"
	"github.com/croque-solver/croque/engine/internal/relax/estimate"
	"github.com/croque-solver/croque/engine/model"
)

// Estimate publishes the bound that needs no solver. It ends the solve if the best solution meets that.
func Estimate(p *Problem, opts Options) {
	e := p.Exchange
	if !opts.Methods.Has(method.Complete) || !e.Optimising() {
		return
	}
	bound := estimate.LeastCost(p.Shape, p.Stop.Load)
	if bound == estimate.Nothing {
		return
	}
	p.Logf("a quick estimate gives the bound %d", bound)
	p.raiseBound(bound)
}

func (p *Problem) raiseBound(bound model.Value) {
	e := p.Exchange
	e.RaiseBound(bound)
	if best := e.Best(); best != nil && best.Cost <= bound {
		e.Prove(exchange.FromSearch)
	}
}
