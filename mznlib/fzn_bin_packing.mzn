include "mddsat_packing.mzn";

predicate fzn_bin_packing(int: c, array [int] of var int: bin, array [int] of int: w) =
  if length(bin) > 0 then
    let { set of int: bins = lb_array(bin)..ub_array(bin) } in
    mddsat_packs(array1d(bins, [c | _ in bins]), bin, w)
  endif;
