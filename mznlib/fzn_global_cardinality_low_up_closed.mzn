% The standard form also bounds the sum of `low`, which is wrong if `cover` repeats a value.
include "fzn_global_cardinality_low_up.mzn";

predicate fzn_global_cardinality_low_up_closed(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: low,
  array [int] of int: up
) =
  forall (x in xs) (x in array2set(cover)) /\ fzn_global_cardinality_low_up(xs, cover, low, up);
