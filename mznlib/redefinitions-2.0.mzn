predicate bool_clause_reif(array [int] of var bool: xs, array [int] of var bool: ys, var bool: b);

predicate array_int_maximum(var int: m, array [int] of var int: xs);
predicate array_int_minimum(var int: m, array [int] of var int: xs);

% `maximum` and `minimum` call the two builtins in whatever context they stand in.
predicate array_int_maximum_reif(var int: m, array [int] of var int: xs, var bool: b) =
  b <-> m = max(xs);
predicate array_int_minimum_reif(var int: m, array [int] of var int: xs, var bool: b) =
  b <-> m = min(xs);
