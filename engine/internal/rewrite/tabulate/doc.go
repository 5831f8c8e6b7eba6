// Package tabulate turns constraints into data. It evaluates a predicate once
// for each tuple of its variables' values and keeps the result as a table, which
// flattening then puts into the index. Equal relations share one table.
//
// It also takes a [model.Formula] apart where a table would be too large or
// would not pay, so that later stages never see one.
//
// By default, tabulation stops after 40 million evaluated nodes.
//
// # Tabulating everything
//
// Under --flatten index, each constraint is cut into tables over a few variables:
//
//   - tables of three or more variables: a tuple variable, and a matrix for each column.
//   - clauses, automata, counts, nvalues, lex, precedence: a chain.
//   - sums: a chain of totals while those are narrow, and then additions of octal digits.
//   - all-different, disjunctive, diffn, element, inverse, extrema: pairs, or a clause over comparisons.
//   - cumulative: a sum for each time at which a task may start.
//   - circuit: a rank for each node, which climbs along the tour.
//   - products, quotients, powers, lookups: one row for each tuple of operands.
//   - reachable, acyclic: one table, so only small ones fit.
//
// Only that mode gives a table a tuple variable: Compact-Table was as fast or faster on every family tried, even below 64
// rows.
package tabulate
