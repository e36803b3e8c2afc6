% This counts the values that are taken or, if there could be too many, the first taker of each.
predicate fzn_nvalue(var int: n, array [int] of var int: x) =
  let {
    bool: is_bounded = length(x) > 0 /\ forall (y in x) (has_bounds(y));
    set of int: values = if is_bounded then dom_array(x) else {} endif;
  } in
  if card(values) in 1..max(128, length(x)) then
    n = sum (value in values) (exists (y in x) (y = value))
  else
    n = sum (i in index_set(x)) (forall (k in index_set(x) where k < i) (x[i] != x[k]))
  endif;
