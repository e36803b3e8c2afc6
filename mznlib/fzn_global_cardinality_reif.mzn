% The standard form also bounds the sum of the counts, which is wrong if `cover` repeats a value.
include "count_fn.mzn";

predicate fzn_global_cardinality_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: counts,
  var bool: b
) =
  b <-> forall (i in index_set(cover)) (count(xs, cover[i]) = counts[i]);
