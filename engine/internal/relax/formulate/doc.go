// Package formulate writes a flattened problem as an integer linear program that
// every solution satisfies.
//
// Its columns are the solver's variables and literals, and hidden ones that say
// which row of a table or which transition of an automaton is taken. It works from
// the bounds at the root, so that each big-M is as small as propagation allows.
//
// # The rows
//
// A light relaxation has the first seven of these, and a full one has all.
//
//   - sums, counts, cardinalities, bin packing, clauses: themselves, with oversized coefficients reduced.
//   - value and bound literals: the convex hull of a variable and those of its literals that other rows use.
//   - lookups, and tables with a key: the result as a sum over the index's values.
//   - all-different, inverse: assignment rows; the two sides of an inverse share their columns.
//   - circuit, CP-SAT's routes, reachability: assignment rows; subtour and capacity cuts at every node.
//   - min, max, abs: the bounds on one side, and a sum or a chord on the other.
//   - products, squares: McCormick's envelope; chords between neighbouring integers.
//   - guarded rows, elements of variables, small comparisons: big-M rows, or rows value by value.
//   - tables: a hidden column for each row, or support rows if there are two variables.
//   - regular, MDD: a unit of flow through the unrolled automaton, in hidden columns.
//   - cumulative, disjunctive: energy and completion-time cuts.
//   - linear constraints on floats: themselves, in hidden columns that need not be whole. Numbers that are not short
//     decimals or fractions are rounded outwards.
//
// A hidden column exists only in the LP. The rows that define a lookup, an element or a product are left out unless another
// row uses its result. A lookup that only the objective uses puts its costs on the index's values. A program has at most
// four million terms, with weaker rows only up to the first million, and 60,000 hidden columns for tables and automata. -v
// says if rows are left out.
package formulate
