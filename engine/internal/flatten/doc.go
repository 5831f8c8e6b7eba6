// Package flatten loads a model into a solver, choosing for each constraint one
// of three forms: entries of the index, clauses, or a propagator.
//
// It expects finite domains within ±num.MaxValue and no [model.Formula].
// Flattening is deterministic, so the solvers of several workers number their
// variables alike and can exchange atoms.
//
// # Forms
//
//   - clause, and, or, xor: clauses; xors are also eliminated together.
//   - test of one variable: the variable's own literal.
//   - x = ±y + c: one variable, two views.
//   - x != ±y + c: the index, with no matrix; a propagator beyond 1,024 values.
//   - x + c <= y, also reified: an edge.
//   - x = y, x != y, reified: clauses by value up to 16 values; else edges and a propagator.
//   - linear: a row with an incremental slack; clauses where it is one.
//   - times, div, mod, pow, abs: propagators on magnitudes, clauses for signs.
//   - formula or cluster of helpers over two variables: a matrix, up to 1,024 values each.
//   - the same over three, if it is not linear: a table, up to 100 values each and 2^15 tuples.
//   - small table of Booleans, perhaps with a few columns of three values: its prime implicates, as clauses.
//   - table of two variables: a matrix.
//   - any other table, starred or not: Compact-Table.
//   - negative table of three or more: a clause for each row.
//   - reified table: a Boolean for each row.
//   - regular, MDD: clauses on the reduced diagram.
//   - element of constants, also 2-D: clauses.
//   - element of variables, also 2-D: a propagator, and guarded edges beyond 16 values; clauses by value on small domains.
//   - minimum, maximum: edges and a propagator.
//   - arg_min, arg_max: a maximum, and guarded edges.
//   - all-different: value removal, Hall intervals, and Régin's matching.
//   - all-different except: value removal.
//   - inverse: clauses between value literals, and matching.
//   - circuit, subcircuit: all-different, subtour prevention, reachability.
//   - connected, reachable, tree, path, steiner: a propagator for reachability from a root, and degree sums.
//   - dag: a propagator.
//   - count: a sum over value literals.
//   - global cardinality: a sum for each value, and one over the counts.
//   - nvalue: a Boolean for each value, and a sum.
//   - lex: a Boolean for each position, and guarded edges.
//   - value precedence: clauses.
//   - cumulative: time-tabling on a profile that is patched as tasks move, with point-wise reasons; time-table edge finding
//     up to 300 tasks; a disjunctive for tasks that cannot share.
//   - disjunctive: a Boolean for each pair up to 200 tasks, else time-tabling; edge finding, not-first and not-last.
//   - diffn: guarded edges for each pair; a cumulative for each axis, within the extent of the other; a disjunctive for
//     rectangles that all cover one point.
//   - bin packing: a sum for each bin, one over the loads, and a least number of bins in use.
//   - knapsack: two sums, and the linear relaxation of an objective.
//
// Hall intervals, matching, edge finding, energy, elimination and reachability are redundant. Each runs less often while it
// finds nothing, and always at the root.
//
// # Schedules and routes
//
//   - An optional task is recognised from a length or demand that is a Boolean times something, or has two values;
//     MiniZinc's opt tasks are such. It gives the reasoning above on the task as it would be if present, and absence if it
//     fits nowhere or would overload a machine.
//   - An alternative is recognised from a start that equals a shared start when the task is present. It gives the shared
//     start's bounds, before the task is chosen.
//   - A hidden machine is recognised from up to 200 tasks of fixed length that exclude each other pairwise, on any resource
//     or by precedence. It gives edge finding on the four longest such cliques.
//   - A load or a time along a circuit is recognised from level[next[i]] >= level[i] + step, where the step may be looked
//     up by next[i]. It gives an edge for each arc, up to 150 nodes; capacity cuts in the relaxation.
//
// # Flows with costs
//
// Sums without weights make a network if each variable, or each test x = v, is in at most two of them: the values of an
// all-different, an inverse or a cardinality; the rows and columns of a matrix of Booleans or of amounts; the balances of a
// flow. Sums that do not fit are left out. If most of the objective is a cost on such a network, or most of one of the
// three largest sums that the model bounds, it gets a least-cost flow.
//
//   - Before search, the flow gives a bound, and a solution unless another constraint rules it out. A plain assignment or
//     transport problem ends here.
//   - In search, and in croque probe, the flow gives a failure if no flow is cheap enough, and the removal of each value
//     whose reduced cost is too high.
//   - As a strategy, the flow gives a branch and bound that takes the flow's values, first where other constraints have
//     ruled them out.
//
// A network has up to 2 million arcs. In search its tests need literals from the budget. A model with a circuit gets none.
//
// # Arithmetic
//
//   - Integer elimination applies to linked equations, with those of div and mod by a constant; up to 2,000 together. It
//     gives a refutation, or a stride for each variable, to which its bounds are rounded.
//   - The same during search applies to such a system of up to 200 terms with a domain of over 65,536 values, guarded
//     equations included. It gives the strides that follow from the variables and guards fixed so far.
//   - Gaussian elimination modulo 2 applies to xors that form cycles, up to 2^23 cells in a matrix. It gives every literal
//     that the xors imply together.
//   - Adding up a cycle applies to rows, edges and products that keep moving each other's bounds. It gives a refutation, or
//     the end of the cycle in one step.
//
// An xor may be written as a parity constraint, a Boolean table, a run of up to 32 consecutive clauses, a sum with mod 2, a
// sum that equals 2 * q + c, or a sum whose total can only be odd or only even. A cycle through min, max or an element is
// not added up, and is left to search.
//
// # Large models
//
// The forms that need a literal for each value or pair are paid for from one budget, in the order of the model: 2 million
// literals, of which one constraint may take 500,000 or four for each of its items. With a memory limit, the budget is at
// most a quarter of it, at 256 bytes a literal. A constraint that does not fit takes a lean form, whose size is that of the
// constraint. So do all the elements on a list of 4,096 constants or more, such as a matrix of distances, if together they
// range over more than a million places.
//
//   - all-different: a hash of the values taken, and Hall intervals. It filters: bounds.
//   - circuit, subcircuit: that, and subtour prevention. It filters: at bounds.
//   - inverse: an all-different for each side, and a propagator. It filters: on fixing.
//   - element, also 2-D: a propagator. It filters: bounds of the index; the result once that is fixed.
//   - table: a scan of the model's rows. It filters: bounds; negative tables are only checked.
//   - regular, MDD: a variable for each state of the run, and that scan. It filters: bounds of each step.
//   - global cardinality, bin packing: the weight fixed to each value, and a sum of the loads. It filters: bounds off full
//     values.
//   - nvalue: the values of the fixed variables. It filters: bounds, once the result is tight.
//   - count of several values: the values of the fixed variables and targets. It filters: bounds of the count.
//   - value precedence: the fixed prefix. It filters: bounds of the next variable.
//   - diffn, strict disjunctive with empty tasks: a sweep past compulsory parts. It filters: bounds of starts.
//
// Search is bounded too. If each of n decisions moved the bounds of the other variables, one descent would record n²/2
// changes. So from 3 million entries on the trail, sums, all-different and cumulative filter only their first few open
// variables and those last decided, chains of edges move only the nearest bounds, and the redundant filters rest. All are
// still checked. An all-different or cumulative of 2,450 variables or more does this from the start. indomain_min then asks
// a cumulative where a task fits, so a schedule is still built without failures, though smallest reads stale bounds. Learnt
// clauses and the bound literals of wide domains are forgotten at a limit that grows with the root of the number of
// conflicts.
package flatten
