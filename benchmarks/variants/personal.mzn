% Rows that all differ: two days off for each nurse, and a cap on nights for every third.
include "rules.mzn";
include "cover.mzn";

constraint forall (n in nurses, k in 0..1) (
  roster[n, (5 * n + 13 * k) mod sched_period + 1] = off);
constraint forall (n in nurses where n mod 3 = 0) (sum (d in period) (roster[n, d] = 3) <= 7);
