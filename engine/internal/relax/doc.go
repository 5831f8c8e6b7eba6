// Package relax propagates a linear relaxation, tightens it by cuts, and branches on its solution.
//
// A simplex in floating point proposes multipliers. They are rounded to
// integers, the rows are added up exactly, and that one inequality is propagated
// and explained like any other. It gives the bound, reduced-cost fixing and
// infeasibility, and rounding can make it weaker but never wrong.
//
// A sum that could overflow is dropped. The bound on a float objective needs more digits than rounded multipliers leave.
// Its rows are added up in floating point, with a bound on each coefficient's error, and the result is rounded outwards to
// integers.
//
// Like learnt clauses, cuts hold for every solution that is better than the best one known. Equations are in the simplex
// from the start. Other rows enter when they are violated, and leave when they have long been slack.
//
// # Rounds of cuts
//
// Rounds of cuts run at the root until three in a row gain little, and again when search has worked eight times as long or
// the gap has halved. Each round takes the deepest and shortest cuts that are not nearly parallel. Cuts that make up a
// third of the simplex and close less than 5% of the gap are dropped. The cuts that bind after the first series go to the
// other threads' relaxations. A light relaxation has at most three rounds, of roundings, covers, cliques and implied
// bounds.
//
// # Search
//
// The simplex runs last in propagation, from its last basis, and not at all while its solution stays within the bounds.
// Five kinds of episode share the work, and one that finds a solution gets more. Each first halves a factor of any product
// that the LP's solution takes out of its bounds.
//
//   - pseudo-costs: the variable whose branches have raised the bound most; untried ones are first solved both ways.
//   - active fraction: the fractional variable that was most in recent conflicts.
//   - RINS: keeps the best solution's values where the LP agrees and its reduced costs are large.
//   - RENS: keeps the LP's own integral values.
//   - dive: raises the Boolean that is nearest to true. Every other dive first rounds those that are in the most rows, such
//     as a depot's switch.
//
// A relaxation is tight if its bound is within 25% of the best solution, and closes 70% of the gap that propagation leaves.
// It then gets the largest share until it has made one dive. Neighbourhoods that are solved as small models, each with an
// LP of its own, get more work too. They look towards the LP's latest node, and with floats they start from the root's
// cuts. A model of sums, lookups and assignments with a long objective, or one with floats, gets its LP at any size, and
// that share from the start.
//
// The strategy's share of the work rises steeply with the part of the gap that its root closes. A root that is still making
// headway, or is within 8% of the best solution, gets a fair share for a while. Without an objective, the first series of
// cuts gets about a quarter of the main search's share, since it shows no progress until it refutes the root. Otherwise the
// share soon falls to 3% of the main search's. If after a short trial the LP has neither raised the bound nor found one
// conflict in fifty, the strategy frees its solver.
package relax
