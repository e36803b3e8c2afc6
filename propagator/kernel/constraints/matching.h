// Every variable takes a value of its own.
#pragma once

#include <vector>

#include "propagator/kernel/core/solver.h"

namespace mddsat {

// A value that a variable may take. Values are numbered from 0.
struct Offer {
  static constexpr int kNoValue = -1;

  int value = kNoValue;
  Literal taken;
};

// The offers are by variable. The propagator recurses as deep as there are variables.
void add_matching(Solver& solver, std::vector<std::vector<Offer>> offers, int values,
                  Propagator::Cost cost);

}  // namespace mddsat
