% A shortfall is allowed, and penalised.
include "rules.mzn";

solve minimize sum (d in period, s in shifts) (
  s * max(0, nurses_coverage[d, s] - sum (n in nurses) (roster[n, d] = s)));
