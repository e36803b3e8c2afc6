% The demand in its plain form.
constraint forall (d in period, s in shifts) (
  sum (n in nurses) (roster[n, d] = s) >= nurses_coverage[d, s]);
