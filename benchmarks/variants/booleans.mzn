% In the style of integer programming: a Boolean for each nurse, day and duty.
include "data.mzn";

array [nurses, period, 1..off] of var bool: takes;

constraint forall (n in nurses, d in period) (sum(takes[n, d, ..]) = 1);
constraint forall (n in nurses, d in 2..sched_period, s, earlier in shifts where earlier < s) (
  takes[n, d - 1, s] + takes[n, d, earlier] <= 1);
constraint forall (n in nurses, v in 1..off, first in 1..sched_period - window[v] + 1) (
  sum(takes[n, first..first + window[v] - 1, v]) >= least[v] /\
  sum(takes[n, first..first + window[v] - 1, v]) <= most[v]);
constraint forall (d in period, s in shifts) (sum(takes[.., d, s]) >= nurses_coverage[d, s]);
