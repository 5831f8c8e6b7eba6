% The transitions have a row for each state and a column for each symbol.
predicate croque_regular(
  array [int] of var int: word, int: states, set of int: symbols, array [int] of int: transitions, int: start, set of int: accepting
);
predicate croque_regular_reif(
  array [int] of var int: word, int: states, set of int: symbols, array [int] of int: transitions, int: start, set of int: accepting,
  var bool: b
);
predicate croque_regular_nfa(
  array [int] of var int: word, int: states, set of int: symbols, array [int] of set of int: transitions, int: start,
  set of int: accepting
);
predicate croque_regular_nfa_reif(
  array [int] of var int: word, int: states, set of int: symbols, array [int] of set of int: transitions, int: start,
  set of int: accepting, var bool: b
);

% Node 1 is the root and node 0 accepts.
predicate croque_mdd(
  array [int] of var int: word, int: nodes, array [int] of int: from, array [int] of set of int: label, array [int] of int: to
);
predicate croque_mdd_reif(
  array [int] of var int: word, int: nodes, array [int] of int: from, array [int] of set of int: label, array [int] of int: to,
  var bool: b
);
