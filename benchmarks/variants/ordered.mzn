% Symmetry breaking, against the order in which rows are first tried.
include "rules.mzn";
include "cover.mzn";
include "lex_greatereq.mzn";

constraint symmetry_breaking_constraint(forall (n in 2..n_nurses) (
  lex_greatereq(roster[n - 1, ..], roster[n, ..])));
