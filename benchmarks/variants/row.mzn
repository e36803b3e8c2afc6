% The work rules for one nurse, in their plain form.
include "data.mzn";
include "regular.mzn";
include "sliding_sum.mzn";

% Without a day off between them, a shift is never followed by an earlier one.
predicate rotates_forward(array [int] of var int: row) =
  regular(row, 3, 4, [| 1, 2, 3, 1 | 0, 2, 3, 1 | 0, 0, 3, 1 |], 1, 1..3);

predicate keeps_the_windows(array [int] of var int: row) = forall (v in 1..off) (
  sliding_sum(least[v], most[v], window[v], [bool2int(duty = v) | duty in row]));

predicate keeps_the_rules(array [int] of var int: row) =
  rotates_forward(row) /\ keeps_the_windows(row);
