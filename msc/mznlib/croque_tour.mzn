% The nodes that following next visits in length(next) steps from start. A step
% out of the graph stays in place, so this is defined for any values.
function array [int] of var int: croque_tour(array [int] of var int: next, var int: start) :: promise_total =
  let {
    set of int: Node = index_set(next);
    array [Node] of var Node: step = array1d(Node, [if next[i] in Node then next[i] else i endif | i in Node]);
    array [1..length(next)] of var Node: visited;
    constraint visited[1] = step[start];
    constraint forall (k in 2..length(next)) (visited[k] = step[visited[k - 1]]);
  } in visited;

% The tour from start first comes back after size steps.
predicate croque_returns_after(array [int] of var int: next, var int: start, var int: size) =
  let { array [int] of var int: visited = croque_tour(next, start) } in
  forall (i in index_set(next)) (next[i] in index_set(next)) /\
  forall (k in index_set(visited)) ((k < size -> visited[k] != start) /\ (k = size -> visited[k] = start));
