% A demand that is missed costs 10, by however much, and a lone working day costs 1.
include "rules.mzn";

solve minimize
  10 * sum (d in period, s in shifts) (sum (n in nurses) (roster[n, d] = s) < nurses_coverage[d, s]) +
  sum (n in nurses, d in 2..sched_period - 1) (
    roster[n, d - 1] = off /\ roster[n, d] != off /\ roster[n, d + 1] = off);
