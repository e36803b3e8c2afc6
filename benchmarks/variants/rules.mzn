% The roster and its work rules, for the variants that change something else.
include "row.mzn";

array [nurses, period] of var 1..off: roster;

constraint forall (n in nurses) (keeps_the_rules(roster[n, ..]));
