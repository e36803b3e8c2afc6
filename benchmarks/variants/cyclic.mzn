% The roster repeats, so the rules also hold from its last days into its first.
include "row.mzn";
include "cover.mzn";

array [nurses, period] of var 1..off: roster;

constraint forall (n in nurses) (keeps_the_rules(roster[n, ..] ++ roster[n, 1..max(window) - 1]));
