include "fzn_global_cardinality_low_up.mzn";
include "fzn_global_cardinality_low_up_reif.mzn";

predicate fzn_global_cardinality_low_up_closed_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: low,
  array [int] of int: up, var bool: b
) =
  b <-> (
    forall (x in xs) (x in array2set(cover)) /\ fzn_global_cardinality_low_up(xs, cover, low, up)
  );
