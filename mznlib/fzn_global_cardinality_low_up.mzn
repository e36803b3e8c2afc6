predicate mddsat_global_cardinality_low_up(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: low,
  array [int] of int: up
);

predicate fzn_global_cardinality_low_up(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: low,
  array [int] of int: up
) =
  mddsat_global_cardinality_low_up(xs, cover, low, up);
