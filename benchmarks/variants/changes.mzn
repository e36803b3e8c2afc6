% A cost_regular objective: every change from one working shift to another costs 1.
include "rules.mzn";
include "cover.mzn";
include "cost_regular.mzn";

array [nurses] of var 0..sched_period: changes;

constraint forall (n in nurses) (
  cost_regular(roster[n, ..], off, off, array2d(1..off, 1..off, [v | last, v in 1..off]), off, 1..off,
               array2d(1..off, 1..off, [bool2int(last != v /\ max(last, v) < off) | last, v in 1..off]),
               changes[n]));

solve minimize sum(changes);
