include "croque_branch.mzn";

predicate fzn_if_then_else_var_int(array [int] of var bool: c, array [int] of var int: x, var int: y) =
  array_var_int_element(croque_branch(c), array1d(x), y);
