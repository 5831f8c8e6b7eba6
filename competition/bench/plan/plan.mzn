% Tasks in three chains, each done by one of four crews. The work that it needs grows as n does.
int: n;
bool: rushed; % asks for three tasks of a chain in less time than they take

array[1..n] of int: length = [1 + 2 * i mod 5 | i in 1..n];
array[1..n] of var 0..5 * n: start;
array[1..n] of var 1..4: crew;
var 0..5 * n: makespan;

constraint forall (i in 1..n - 3) (start[i] + length[i] <= start[i + 3]);
constraint forall (i in 1..n - 3) (crew[i] != crew[i + 1] /\ crew[i] != crew[i + 3]);
constraint forall (i in 1..n - 2) (crew[i] = crew[i + 2] -> start[i] + length[i] <= start[i + 2]);
constraint forall (i in 1..n) (start[i] + length[i] <= makespan);
constraint rushed -> start[n div 2 + 9] <= start[n div 2] + 3;

solve minimize makespan;
