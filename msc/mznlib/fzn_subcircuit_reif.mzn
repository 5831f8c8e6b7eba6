include "arg_max.mzn";
include "croque_tour.mzn";

predicate fzn_subcircuit_reif(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then b
  else
    let {
      array [int] of var bool: used = array1d(index_set(xs), [xs[i] != i | i in index_set(xs)]);
      var index_set(xs): start = arg_max(used);
    } in b <-> croque_returns_after(xs, start, sum(used))
  endif;
