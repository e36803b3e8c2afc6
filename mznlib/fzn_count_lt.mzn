include "fzn_count_leq.mzn";

predicate fzn_count_lt(array [int] of var int: xs, var int: value, var int: n) =
  mddsat_count_at_least(xs, value, n + 1);
