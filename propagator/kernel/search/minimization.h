// Branch and bound: each solution must be better than the last.
#pragma once

#include <cstdint>
#include <optional>

#include "propagator/kernel/search/search.h"

namespace mddsat {

class Minimization {
 public:
  Minimization(Search& search, View objective) : search_(search), objective_(objective) {}
  Status next(std::int64_t conflict_budget = Search::kUnlimited);

 private:
  bool leap(Value best);

  Search& search_;
  View objective_;
  std::optional<Value> best_;
  int easy_streak_ = 0;
  Value stride_ = 1;
};

}  // namespace mddsat
