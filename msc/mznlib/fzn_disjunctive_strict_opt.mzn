include "fzn_disjunctive_opt.mzn";

% Strictness adds only that a task of length 0 is not inside another.
predicate fzn_disjunctive_strict_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  fzn_disjunctive_opt(start, duration) /\
  forall (i, j in index_set(start) where i != j /\ lb(duration[i]) <= 0) (
    occurs(start[i]) /\ occurs(start[j]) /\ duration[i] = 0 ->
      deopt(start[i]) <= deopt(start[j]) \/ deopt(start[j]) + duration[j] <= deopt(start[i])
  );
