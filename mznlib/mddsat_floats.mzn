% Floats that come from integers are given bounds that are a little too wide. The solver finds the
% true ones, in fractions. The compiler reasons about bounds in doubles, and at a true bound it errs:
% - it takes `h = 0.9` for false if it has bounded h by 3 * 0.3, which is 0.8999999999999999;
% - it turns `h != 7.5` into a bound just below 7.5, which it may print as 7.5.
function float: mddsat_below(float: bound) = bound - 0.001;
function float: mddsat_above(float: bound) = bound + 0.001;

% The optimiser of 2.6.4 fails an assertion if a library calls the predicate `int2float`.
predicate mddsat_int2float(var int: x, var float: r);

function var float: int2float(var int: x) :: promise_total =
  if is_fixed(x) then
    int2float(fix(x))
  elseif has_bounds(x) then
    let {
      var mddsat_below(lb(x))..mddsat_above(ub(x)): r :: is_defined_var;
      constraint mddsat_int2float(x, r) :: defines_var(r);
    } in r
  else
    let { var float: r :: is_defined_var; constraint mddsat_int2float(x, r) :: defines_var(r); } in r
  endif;

% The standard library calls `element_t` for a position that is in the array, and `element_mt` for one
% that may not be, where any result will do. These forms for constant arrays fit better than its own.
% Their bounds hold zero, which a conditional sum needs; see fzn_if_then_else_var_float.mzn.
function var float: element_t(var int: idx, array [int] of float: x) :: promise_total =
  if length(x) = 0 then 0.0 else
    let {
      var mddsat_below(min(0.0, min(x)))..mddsat_above(max(0.0, max(x))): r :: is_defined_var;
      constraint idx in index_set(x);
      constraint array_float_element(idx - min(index_set(x)) + 1, array1d(x), r) :: defines_var(r);
    } in r
  endif;
function var float: element_t(var int: idx1, var int: idx2, array [int, int] of float: x) :: promise_total =
  if length(x) = 0 then 0.0 else
    let {
      set of int: rows = index_set_1of2(x);
      set of int: columns = index_set_2of2(x);
      constraint idx1 in rows /\ idx2 in columns;
    } in element_t(((idx1 - min(rows)) * card(columns) + idx2 - min(columns) + 1) :: domain, array1d(x))
  endif;
function var float: element_mt(var int: idx, array [int] of float: x) :: promise_total =
  element_t(mddsat_nearest(idx, index_set(x)), x);
function var float: element_mt(var int: idx1, var int: idx2, array [int, int] of float: x) :: promise_total =
  element_t(mddsat_nearest(idx1, index_set_1of2(x)), mddsat_nearest(idx2, index_set_2of2(x)), x);

function var int: mddsat_nearest(var int: i, set of int: range) :: promise_total =
  if range = {} then i else max(min(range), min(i, max(range))) endif;
