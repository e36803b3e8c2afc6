% Too many on a shift is penalised as much as too few.
include "rules.mzn";

solve minimize sum (d in period, s in shifts) (
  abs(sum (n in nurses) (roster[n, d] = s) - nurses_coverage[d, s]));
