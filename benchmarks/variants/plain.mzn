% The form that the others are compared with.
include "rules.mzn";
include "cover.mzn";
