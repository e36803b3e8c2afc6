// The propagators behind `add_linear`. They take sums in normal form: positive coefficients, and no
// operand twice.
#pragma once

#include "propagator/kernel/constraints/constraints.h"

namespace mddsat {

void add_sum_at_most(Solver& solver, const Sum& sum, Wide limit, Literal condition);
void add_at_most_one(Solver& solver, Literals literals);
void add_sum_not_equal(Solver& solver, std::vector<Term<View>> terms, Wide forbidden,
                       Literal condition);

}  // namespace mddsat
