include "fzn_all_different_int.mzn";

predicate mddsat_leads_back(array [int] of var int: there, array [int] of var int: back) =
  forall (i in index_set(there)) (there[i] in index_set(back) /\ back[there[i]] = i);

% The all_different is implied. It is there to take a `:: domain` annotation.
predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  mddsat_leads_back(f, invf) /\ mddsat_leads_back(invf, f) /\ fzn_all_different_int(f);
