% Two contracts with limits on the hours, a free weekend for all, and cover through named counts.
include "rules.mzn";
include "global_cardinality.mzn";

array [1..off] of int: hours = [8, 8, 10, 0];
array [period, shifts] of var 0..n_nurses: on_duty;

constraint forall (n in nurses) (
  sum (d in period) (hours[roster[n, d]]) <= if n mod 4 = 0 then 160 else 184 endif /\
  exists (d in period where d mod 7 = 6) (roster[n, d] = off /\ roster[n, d + 1] = off));
constraint forall (d in period) (
  global_cardinality(roster[.., d], [s | s in shifts], on_duty[d, ..]) /\
  forall (s in shifts) (on_duty[d, s] >= nurses_coverage[d, s]));
