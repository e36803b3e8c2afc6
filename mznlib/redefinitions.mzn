% Set variables become Booleans.
include "nosets.mzn";
include "mddsat_floats.mzn";

% See mddsat_passes.mzn.
test mddsat_has_redefinitions(bool: dummy) = true;

% No half reification (`_imp`) is declared, although the solver accepts them. MiniZinc 2.6.4 and
% 2.10 both mistake some contexts for positive, as under `not (sum(...) >= k)` or in an array
% argument, and a half reification there admits wrong solutions.

% `iffall` calls array_bool_xor in whatever context it stands in.
predicate array_bool_xor_reif(array [int] of var bool: xs, var bool: b) =
  array_bool_xor(array1d(xs) ++ [not b]);

% MiniZinc 2.10 forgets to declare a hint's values if a function such as `row` returns them. It
% writes out a copy of them in full.
function ann: mddsat_warm_start(array [int] of var $$E: x, array [int] of $$E: v);
function ann: mddsat_warm_start(array [int] of var bool: x, array [int] of bool: v);
function ann: warm_start(array [int] of var $$E: x, array [int] of $$E: v) =
  mddsat_warm_start(x, [value | value in v]);
function ann: warm_start(array [int] of var bool: x, array [int] of bool: v) =
  mddsat_warm_start(x, [value | value in v]);
