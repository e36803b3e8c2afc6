include "mddsat_packing.mzn";

predicate fzn_bin_packing_capa(
  array [int] of int: c, array [int] of var int: bin, array [int] of int: w
) =
  forall (b in bin) (b in index_set(c)) /\ mddsat_packs(c, bin, w);
