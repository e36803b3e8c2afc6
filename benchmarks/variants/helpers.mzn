% Windows through helper variables, successions as small tables, and cover with upper limits.
include "data.mzn";
include "table.mzn";

array [nurses, period] of var 1..off: roster;
array [nurses, period, 1..off] of var 0..1: takes;
array [period, shifts] of var nurses union {0}: on_duty;
array [int, 1..2] of int: successions = array2d(1..13, 1..2,
  [[a, b][i] | a, b in 1..off where a = off \/ a <= b, i in 1..2]);

constraint forall (n in nurses, d in period, v in 1..off) (takes[n, d, v] = (roster[n, d] = v));
constraint forall (n in nurses, d in 2..sched_period) (
  table([roster[n, d - 1], roster[n, d]], successions));
constraint forall (n in nurses, v in 1..off, first in 1..sched_period - window[v] + 1) (
  let { var least[v]..most[v]: times; } in times = sum(takes[n, first..first + window[v] - 1, v]));
constraint forall (d in period, s in shifts) (
  on_duty[d, s] = sum(takes[.., d, s]) /\
  on_duty[d, s] in nurses_coverage[d, s]..nurses_coverage[d, s] + n_nurses div 2);
