% Each bin holds at most its capacity. Where room is scarce, the loads are also added up: that is
% implied, but clause learning would need exponentially many steps to see that too much is wasted.
predicate mddsat_packs(
  array [int] of int: capacity, array [int] of var int: bin, array [int] of int: w
) =
  if sum(capacity) >= 2 * sum(w) then
    forall (b in index_set(capacity)) (
      sum (i in index_set(bin)) (w[i] * (bin[i] = b)) <= capacity[b]
    )
  else
    sum (b in index_set(capacity)) (
      let { var 0..capacity[b]: load = sum (i in index_set(bin)) (w[i] * (bin[i] = b)) } in load
    ) = sum(w)
  endif;
