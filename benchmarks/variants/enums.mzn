% Enums, days as rows, successions as a regular expression, and cover as global_cardinality.
include "data.mzn";
include "global_cardinality.mzn";
include "regular_regexp.mzn";
include "sliding_sum.mzn";

enum Duty = {Day, Evening, Night, Off};
array [period, nurses] of var Duty: roster;

constraint forall (d in period) (
  global_cardinality(roster[d, ..], [Day, Evening, Night], nurses_coverage[d, ..],
                     [n_nurses | s in shifts]));
constraint forall (duty in Duty, n in nurses) (
  sliding_sum(least[duty], most[duty], window[duty], [roster[d, n] = duty | d in period]));
constraint forall (n in nurses) (
  regular(roster[.., n], "(Day* Evening* Night* Off)* Day* Evening* Night*"));
