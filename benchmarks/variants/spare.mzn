% As few nurses as will do. The windows hold only for those who are hired.
include "row.mzn";
include "cover.mzn";

array [nurses, period] of var 1..off: roster;
array [nurses] of var bool: hired;

constraint forall (n in nurses) (
  rotates_forward(roster[n, ..]) /\ (hired[n] -> keeps_the_windows(roster[n, ..])) /\
  forall (d in period) (roster[n, d] != off -> hired[n]));

solve minimize sum(hired);
