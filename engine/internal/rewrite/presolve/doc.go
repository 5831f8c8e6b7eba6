// Package presolve simplifies a model before it is flattened.
//
// The result numbers its variables as the original does, and may add helpers. A variable that is
// merged into another leaves the constraints, and [Result.Restore] gives it its
// value back. Presolve also makes every domain finite: it infers what bounds it
// can, and clips what is left. [Review] tells whether a proof rests on that.
//
// # Steps
//
// Some of these are the stages beside this one, which package rewrite runs.
//
//   - Bounds and constants: narrows domains, folds fixed variables, drops entailed constraints.
//   - Aliases: merges equal variables, also a Boolean and the test that it is 1; ±y + c becomes a view.
//   - Duplicates: drops repeated rows and clauses, and merges the guards of one relation and the results of equal elements.
//   - Conditionals: adds an element for "if c then y = a else y = b", which is also how MiniZinc writes an index that may
//     be out of range. A choice between two constants becomes linear.
//   - Compositions: turns a product of two functions of one variable into a lookup on it.
//   - Coefficients: divides by common factors, caps the weight of a Boolean, and turns a big-M into a guard.
//   - Cliques: gathers !=, and tables that imply it, into all-different, binary clauses into at-most-one, and pairwise
//     disjunctions into a disjunctive.
//   - Dominance: fixes a variable that nothing holds back, and leaves one Boolean for each either-or.
//   - One-hot rows: gives a variable to each row of Booleans with exactly one true, if most of the objective is products
//     across rows; those become cost tables.
//   - Clauses: substitutes equivalent literals, removes and strengthens clauses by subsumption, and eliminates Booleans
//     that only clauses mention, where the resolvents are no more. In an optimisation the modeller's own variables stay.
//   - Objective: unfolds it into a weighted sum, for cores, the relaxation and neighbourhoods. If its values lie a stride
//     apart, a better solution must gain a whole stride.
//
// --presolve=off skips all but views, coefficients and the objective, and the bounds that an unbounded variable needs.
//
// Cliques of single values are left to the LP's cuts: as at-most-one constraints they would filter no more than their
// pairs.
//
// # Unbounded variables
//
// A variable that presolve cannot bound is searched within a range, and no claim may rest on that range.
//
//  1. Presolve infers bounds through rows and functions, and by case analysis on guards.
//  2. An end that stays open is clipped at ±2^32, or at 1,024 times the model's largest number.
//  3. A search that finishes there is reviewed, with the objective held to beat the best solution. The claim stands if the
//     bounds that follow lie within the clip; or if the constraints on what is still open are piecewise linear, and the
//     clip covers the bound on a smallest integer solution (Schrijver, *Theory of Linear and Integer Programming*, theorem
//     17.1); or if the model is refuted without those constraints.
//  4. Otherwise a ray is sought from the best solution, along which every point is a better one. That proves the objective
//     unbounded.
//  5. Otherwise the search is repeated in a wider range, at last ±2^61. If that too decides nothing, nothing is claimed,
//     and Result.Clipped names the variables.
//
// The bound in step 3 grows with the product of the rows' weights, so it serves any number of precedences but only a few
// general rows. An enumeration remembers 2^20 solutions to avoid repeating them; with more it is not widened.
package presolve
