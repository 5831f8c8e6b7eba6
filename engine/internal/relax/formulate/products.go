package formulate

import (
	"slices"

	"github.com/croque-solver/croque/engine/internal/kernel/core"
	"github.com/croque-solver/croque/engine/internal/relax/cuts"
	"github.com/croque-solver/croque/engine/model"
)

// Product is one side of a product, in terms of columns and of the solver's variables.
type Product struct {
	cuts.Product
	Factors [2]core.Int
	Result  core.Int
}

func (b *builder) listProduct(x, y, z core.Int, sign core.Value) {
	b.Products = append(b.Products, Product{cuts.Product{X: b.number(x), Y: b.number(y), Z: b.number(z), Sign: sign}, [2]core.Int{x, y}, z})
}

// multiple is a product, seen from one of its factors.
type multiple struct{ factor, result model.Var }

// addRowProducts multiplies a row by a variable, if the model has that variable's product with most
// of the row's terms (Sherali and Adams, 1990). So a pattern's capacity also bounds all its copies together.
func (b *builder) addRowProducts() {
	multiples := map[model.Var][]multiple{}
	for _, c := range b.Model.Constraints() {
		if r, isArithmetic := c.Relation.(model.Arithmetic); isArithmetic && r.Op == model.OpMul && r.X != r.Y {
			multiples[r.X] = append(multiples[r.X], multiple{r.Y, r.Result})
			multiples[r.Y] = append(multiples[r.Y], multiple{r.X, r.Result})
		}
	}
	if len(multiples) == 0 || b.strength == Light {
		return
	}
	for _, c := range b.Model.Constraints() {
		row, isLinear := c.Relation.(model.Linear)
		if !isLinear || c.Mode != model.Required || row.Is == model.NotEqual || len(row.Terms) < 2 {
			continue
		}
		for _, factor := range commonFactors(row, multiples) {
			if row.Is != model.AtLeast {
				b.addRowProduct(row, 1, factor, multiples)
			}
			if row.Is != model.AtMost {
				b.addRowProduct(row, -1, factor, multiples)
			}
		}
	}
}

// mostMultiples passes over a variable that is a factor of so many products that it is rather the multiplier.
const mostMultiples = 64

// commonFactors returns the variables that multiply more than half of a row's terms.
func commonFactors(row model.Linear, multiples map[model.Var][]multiple) (common []model.Var) {
	counts := map[model.Var]int{}
	for _, t := range row.Terms {
		if len(multiples[t.Var]) > mostMultiples {
			continue
		}
		for _, m := range multiples[t.Var] {
			counts[m.factor]++
			if counts[m.factor] == len(row.Terms)/2+1 {
				common = append(common, m.factor)
			}
		}
	}
	return common
}

// addRowProduct multiplies side*(terms - rhs) <= 0 by the factor's rise above its
// lower bound. A term without such a product counts as its least value.
func (b *builder) addRowProduct(row model.Linear, side core.Value, factor model.Var, multiples map[model.Var][]multiple) {
	const modest = 1 << 18 // a product of three such numbers is exact
	isLarge := func(v core.Value) bool { return v > modest || v < -modest }
	y, known := b.View(factor)
	if !known || isLarge(row.RHS) || isLarge(b.Lower(y)) || !b.hasRoom(mostTerms/2) {
		return
	}
	least := b.Lower(y)
	rise := b.number(y.Plus(-least))
	for _, t := range row.Terms {
		x, known := b.View(t.Var)
		if !known || isLarge(t.Coef) || isLarge(b.Lower(x)) || isLarge(b.Upper(x)) {
			b.sum.Discard()
			return
		}
		coef := side * t.Coef
		if product, has := b.productOf(multiples[t.Var], factor); has {
			b.sum.Add(coef, product).Add(-coef*least, b.number(x))
		} else {
			b.sum.Add(min(coef*b.Lower(x), coef*b.Upper(x)), rise)
		}
	}
	b.sum.Add(-side*row.RHS, rise)
	b.nonPositive()
}

func (b *builder) productOf(multiples []multiple, factor model.Var) (cuts.Affine, bool) {
	if i := slices.IndexFunc(multiples, func(m multiple) bool { return m.factor == factor }); i >= 0 {
		if product, known := b.View(multiples[i].result); known {
			return b.number(product), true
		}
	}
	return cuts.Affine{}, false
}
