% A week for which there is no roster.
%
%     minizinc --solver mddsat --explain --keep-paths nights.mzn
include "count.mzn";
include "sliding_sum.mzn";

enum Nurse = {Amara, Bea, Carlos, Dagny};
enum Shift = {Day, Night, Off};
array [1..7] of int: needed = [1, 3, 3, 1, 3, 2, 1];
array [Nurse, 1..7] of var Shift: roster;

constraint :: "no day after a night" forall (n in Nurse, d in 1..6) (
  roster[n, d] = Night -> roster[n, d + 1] != Day);
constraint :: "two nights in five" forall (n in Nurse) (
  sliding_sum(0, 2, 5, [roster[n, d] = Night | d in 1..7]));
constraint :: "day cover" forall (d in 1..7) (count(roster[.., d], Day) >= 1);
constraint :: "night cover" forall (d in 1..7) (count(roster[.., d], Night) >= needed[d]);
