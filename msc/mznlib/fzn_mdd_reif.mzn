include "croque_automata.mzn";

predicate fzn_mdd_reif(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E,
  array [int] of int: from, array [int] of set of int: label, array [int] of int: to, var bool: b
) = croque_mdd_reif(xs, N, from, label, to, b);
