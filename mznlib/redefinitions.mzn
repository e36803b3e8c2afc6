% Set variables become Booleans.
include "nosets.mzn";

% The compiler calls this for each float variable of the model. Float parameters stay allowed.
predicate mzn_reverse_map_var(var float: x) =
  abort(
    "this is a float variable. mddsat solves integer, Boolean and set models; " ++
      "scale it to an integer."
  );

% Half reifications: p_imp(..., r) means r -> p(...).
%
% int_eq, int_ne, int_le and int_lt are left out on purpose. Comparing a variable with a
% constant is a literal that the engine already has, so the full reification costs nothing, where a
% half reification would cost a new Boolean and hide which value it stands for.
predicate int_lin_eq_imp(array [int] of int: as, array [int] of var int: xs, int: c, var bool: r);
predicate int_lin_ne_imp(array [int] of int: as, array [int] of var int: xs, int: c, var bool: r);
predicate int_lin_le_imp(array [int] of int: as, array [int] of var int: xs, int: c, var bool: r);
predicate bool_eq_imp(var bool: a, var bool: b, var bool: r);
predicate bool_le_imp(var bool: a, var bool: b, var bool: r);
predicate bool_lt_imp(var bool: a, var bool: b, var bool: r);
predicate bool_and_imp(var bool: a, var bool: b, var bool: r);
predicate bool_or_imp(var bool: a, var bool: b, var bool: r);
predicate bool_xor_imp(var bool: a, var bool: b, var bool: r);
predicate array_bool_and_imp(array [int] of var bool: xs, var bool: r);
predicate array_bool_or_imp(array [int] of var bool: xs, var bool: r);
predicate bool_clause_imp(array [int] of var bool: xs, array [int] of var bool: ys, var bool: r);

% Without this, MiniZinc 2.6.4 takes the form that nosets.mzn has for set variables, and spells a
% constant set out as an array. It cannot go to set_in_reif: r may imply other things too.
predicate set_in_imp(var int: x, set of int: s, var bool: r);
