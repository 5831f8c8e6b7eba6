% Give each exam a day, near the one that its teacher wishes. Exams that share students need different days.
int: exams;
int: days;
set of int: EXAM = 1..exams;

% Made-up data, at any size.
function int: wish(int: e) = 1 + e * e mod 97 mod days;
test share(int: a, int: b) = (7 * a * a + 13 * b * b + a * b) mod 101 < 12;

array [EXAM] of var 1..days: day;
constraint :: "clash" forall (a, b in EXAM where a < b /\ share(a, b)) (day[a] != day[b]);

var int: moved = sum (e in EXAM) (abs(day[e] - wish(e)));
solve minimize moved;
output ["day = \(day);\nmoved = \(moved);\n"];
