% No global at all for the rules: windows as sums and successions as implications. Cover as count.
include "data.mzn";
include "count.mzn";

array [nurses, period] of var 1..off: roster;

constraint forall (d in period, s in shifts) (count(roster[.., d], s) >= nurses_coverage[d, s]);
constraint forall (n in nurses, d in 2..sched_period, s, earlier in shifts where earlier < s) (
  roster[n, d - 1] = s -> roster[n, d] != earlier);
constraint forall (v in 1..off, first in 1..sched_period - window[v] + 1, n in nurses) (
  sum (d in first..first + window[v] - 1) (roster[n, d] = v) >= least[v] /\
  sum (d in first..first + window[v] - 1) (roster[n, d] = v) <= most[v]);
