// Package costs holds the part of an objective that is a sum of tables over one or
// two small variables, and bounds it by soft arc consistency.
//
// [Recognise] finds the tables, however the model spells them. A [Bound] moves cost
// from pairs to values to a global bound, in exact integers. A [Bottleneck] is the
// maximum of such tables.
//
// A term of the objective that a short chain of elements, sums, products, comparisons or a table computes from one or two
// variables of up to 512 values becomes a table of costs. If pairs make up a third of the objective's range, one strategy
// moves cost from pairs to values to a global bound, removes the values that no longer fit, and branches on the cheapest.
// With each better solution, the pairs that no longer fit go into ONES. A tabu search on the same tables proposes
// solutions. All tables together have at most 8 million cells.
//
// An objective that is the greatest of eight or more such tables, as a bandwidth is, needs no moving of costs: every bound
// on it forbids pairs outright, and those go into ONES.
//
// Costs move by message passing, whose fixpoints are virtually arc consistent. Any moves of cost give a bound, so nothing
// is undone on a backtrack.
package costs
