// Package continuous searches real variables beside the integer core.
//
// The core stays integral. Each of its solutions is a leaf, whose reals are settled by the simplex
// method or, if there are curves, by splitting boxes. A linear system with bounds is delegated to
// the engine's portfolio, as one relation of the integer model. Any other is searched here, with
// one propagator that holds the linear relaxation and explains its failures by bounds of integers.
//
// Floating point only suggests. Whatever is cut off is refuted in outward-rounded
// intervals, or in rationals, and a point is a solution only once the caller has checked it.
//
// Each choice among reals, such as the greater of two, becomes a Boolean. The simplex's multipliers are summed again with
// outward rounding, and in rationals if a strict row or an unbounded variable needs terms to cancel exactly.
//
// In a box, intervals narrow the bounds, tangents and McCormick's rows give a bound, and Newton's method looks for a point.
// The intervals trust Go's math functions to 64 units in the last place. With a real objective, the box of the best bound
// is taken first. A strict inequality is kept about 1e-6 from its limit, and nearer if the optimum needs it.
//
// The portfolio needs bounds, declared or implied, which a first solution often supplies:
//
//   - each variable of a constraint on floats within ±4e9.
//   - the objective within 3.6e16 times the tolerance.
//   - the most by which a conditional constraint, as in open \/ x <= 0, can be missed within 1e6.
//
// Until then, and if rounding leaves the portfolio's proof in doubt, the search is done here.
//
// The audit covers every narrowing, envelope, cut, bound and learnt clause. Each constraint is first loosened by just what
// the witness misses it by, so the audit itself needs no tolerance.
package continuous
