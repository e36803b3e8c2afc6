// Branch and bound: each solution must be better than the last.
//
// The demand is a fact at the root, so all nogoods stay valid. The search starts again from there,
// with the solution's values as its phases, and so looks near the best solution first.
#pragma once

#include <cstdint>
#include <optional>

#include "propagator/kernel/search/search.h"

namespace mddsat {

class Minimization {
 public:
  Minimization(Search& search, View objective) : search_(search), objective_(objective) {}
  // After an interruption, by the budget or by the watchdog, this goes on where it was.
  Status next(std::int64_t conflict_budget = Search::kUnlimited);

 private:
  void demand_better(Value best);
  bool leap();

  Search& search_;
  const Parameters& parameters_ = search_.solver().parameters();
  View objective_;
  Search::Bookmark bookmark_{true};
  std::optional<Value> unbeaten_;  // the latest solution's value, until a better one is demanded
  std::int64_t demanded_at_ = 0;   // in conflicts
  int easy_streak_ = 0;
  Value stride_ = 1;
  std::optional<Literal> target_;  // of the leap that is under way
  std::int64_t leap_ends_at_ = 0;  // in conflicts
};

}  // namespace mddsat
