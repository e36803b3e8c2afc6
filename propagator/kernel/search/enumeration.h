// Lists the solutions that differ on some variables, by backtracking and with no blocking clauses.
#pragma once

#include <vector>

#include "propagator/kernel/search/search.h"

namespace mddsat {

// The position in the search tree is a path of literals, which the search takes as assumptions. All
// that it learns is thus valid everywhere, and the cost of a solution does not grow with their
// number. The path speaks only of the listed variables, so its two sides never share an assignment.
class Enumeration {
 public:
  Enumeration(Search& search, Views variables);
  Status next();

 private:
  [[nodiscard]] bool is_listed(Literal literal) const;
  void extend_to_solution();
  void advance();

  Search& search_;
  Views variables_;
  std::vector<bool> listed_;  // by variable
  Literals path_;
  std::vector<bool> second_side_;  // by step of the path
  bool exhausted_ = false;
};

}  // namespace mddsat
