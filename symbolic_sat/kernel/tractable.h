// The classes of formulas that are decided in polynomial time.
#pragma once

#include <optional>

#include "symbolic_sat/kernel/formula.h"

namespace mddsat::symbolic {

struct Decision {
  const char* class_name;
  std::optional<Assignment> model;
  Assignment renaming;  // empty unless the class is hidden Horn
};

// By the first class that the formula is in, if any.
std::optional<Decision> decide_tractable(const Formula& formula);

// Every clause is binary or Horn. This class is NP-complete.
bool is_mixed_horn(const Formula& formula);

}  // namespace mddsat::symbolic
