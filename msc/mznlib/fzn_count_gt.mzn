include "fzn_count_eq.mzn";

predicate fzn_count_gt(array [int] of var int: xs, var int: value, var int: n) =
  let { var 0..length(xs): occurrences :: var_is_introduced } in fzn_count_eq(xs, value, occurrences) /\ n > occurrences;
