include "croque_branch.mzn";

% A choice between two constants is linear, so a sum that uses it sees the condition itself.
predicate fzn_if_then_else_int(array [int] of var bool: c, array [int] of int: x, var int: y) =
  let { array [int] of int: values = array1d(x); } in
  if length(values) = 2 /\ forall (v in values) (v in -1000000000..1000000000) then
    y = values[2] + (values[1] - values[2]) * bool2int(c[min(index_set(c))])
  else
    array_int_element(croque_branch(c), values, y)
  endif;
