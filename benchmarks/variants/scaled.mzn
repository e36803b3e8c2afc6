% A larger roster: the demand and the nurses multiplied, and the demand repeated.
include "row.mzn";

int: wards;
int: periods;
array [1..wards * n_nurses, 1..periods * sched_period] of var 1..off: roster;

constraint forall (n in index_set_1of2(roster)) (keeps_the_rules(roster[n, ..]));
constraint forall (d in index_set_2of2(roster), s in shifts) (
  sum (duty in roster[.., d]) (duty = s) >= wards * nurses_coverage[(d - 1) mod sched_period + 1, s]);
