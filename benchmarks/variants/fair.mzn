% The busiest nurse works as few days as can be.
include "rules.mzn";
include "cover.mzn";

solve minimize max (n in nurses) (sum (d in period) (roster[n, d] != off));
