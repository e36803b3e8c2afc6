% Each nurse puts a price on each duty of each day.
include "rules.mzn";
include "cover.mzn";

array [nurses, period, 1..off] of int: price = array3d(nurses, period, 1..off,
  [(7 * n * n + 3 * d * v + n * d * v + v) mod 31 mod 4 | n in nurses, d in period, v in 1..off]);

solve minimize sum (n in nurses, d in period) (price[n, d, roster[n, d]]);
