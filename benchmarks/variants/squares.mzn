% Nights are shared evenly: each nurse's number of them is squared.
include "rules.mzn";
include "cover.mzn";

solve minimize sum (n in nurses) (pow(count(roster[n, ..], 3), 2));
