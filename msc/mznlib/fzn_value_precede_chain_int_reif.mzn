include "arg_max.mzn";

predicate fzn_value_precede_chain_int_reif(array [int] of int: order, array [int] of var int: xs, var bool: b) =
  let {
    % A value that does not occur is placed just past the end.
    array [int] of var int: first = [arg_max([x = v | x in xs] ++ [true]) | v in order];
  } in b <-> forall (k in 2..length(first)) (first[k] > length(xs) \/ first[k - 1] < first[k]);
