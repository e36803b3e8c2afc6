% The roster and its work rules in their plain form, for the variants that change something else.
include "data.mzn";
include "regular.mzn";
include "sliding_sum.mzn";

array [nurses, period] of var 1..off: roster;

% Without a day off between them, a shift is never followed by an earlier one.
constraint forall (n in nurses) (
  regular(roster[n, ..], 3, 4, [| 1, 2, 3, 1 | 0, 2, 3, 1 | 0, 0, 3, 1 |], 1, 1..3) /\
  forall (v in 1..off) (
    sliding_sum(least[v], most[v], window[v], [bool2int(roster[n, d] = v) | d in period])));
