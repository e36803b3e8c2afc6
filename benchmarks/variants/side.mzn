% Side constraints that are not linear: two pairs never share a duty at a weekend, and the first
% nurse is on nights only if the second or the third has the same duty as the fourth.
include "rules.mzn";
include "cover.mzn";

constraint forall (d in period where d mod 7 in {6, 0}, n in {5, 7}) (
  roster[n, d] != roster[n + 1, d]);
constraint forall (d in period where d mod 7 = 1) (
  roster[1, d] = 3 -> exists (n in 2..3) (roster[n, d] = roster[4, d]));
