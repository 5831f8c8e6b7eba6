% As an element, the value of a conditional stays a function of its conditions, and has
% the bounds of the branches that are left. The standard library only says what each branch implies.

predicate croque_arg_max(array [int] of var bool: xs, int: first, var int: index);

% The place of the first condition that holds, counted from 1. The last one is the "true" of the else branch.
function var int: croque_branch(array [int] of var bool: c) :: promise_total =
  if length(c) = 2 then
    2 - bool2int(c[min(index_set(c))])
  else
    let {
      var 1..length(c): branch :: is_defined_var;
      constraint croque_arg_max(array1d(c), 1, branch) :: defines_var(branch);
    } in branch
  endif;
