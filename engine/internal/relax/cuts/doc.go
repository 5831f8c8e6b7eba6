// Package cuts finds inequalities that every integer solution satisfies and a
// fractional point does not.
//
// It knows columns, rows and a point, and no solver's state. The point is in
// floating point, and only chooses among cuts: each is derived in exact integers
// from rows, bounds and structures that the caller vouches for.
//
// # Families, and what each is derived from
//
//   - mixed-integer rounding, lifted covers: one row, or a sum of up to six in which wide variables cancel or give way to
//     their on/off switches.
//   - the same with floats: a path of up to eight rows, with each flow replaced by its switch. That gives flow covers and
//     the inequalities of lot sizing.
//   - Gomory: a row of the tableau, with whole multipliers where a small denominator exists.
//   - roundings of the objective: the sum of rows that gives the bound, and the best solution's cost; they bound a count
//     that dominates the objective.
//   - zero-half: elimination modulo 2 over the tight rows.
//   - cliques, implied bounds: what the solver propagates from each fractional literal, so from clauses, the index and
//     propagators alike.
//   - subtours: minimum cuts, also for circuits that may skip nodes and for connected subgraphs.
//   - capacity: sets of nodes, grown greedily, whose demand needs more vehicles than enter them.
//   - envelopes: products, squares and quotients of integers, at every node: McCormick's planes on the root's latest
//     bounds, the chord at the point, and tangents of a product that must be large.
//   - energy, completion time: windows of a resource; an optional task's window is found by assuming that it is present.
package cuts
