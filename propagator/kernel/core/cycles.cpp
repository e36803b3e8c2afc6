// Bounds that push each other up in a circle.
//
// Under x < y and y < x, propagation raises both lower bounds a step at a time until a domain is
// empty, which over wide domains takes all the time and memory there is. So when one bound has
// risen many times within a level, the inferences behind it are followed back. Each says that a
// variable is at least another plus an offset. If they come back to a variable with offsets that
// add up to more than 0, then their antecedents alone are a conflict, whatever the bounds are.
#include <algorithm>
#include <map>
#include <utility>

#include "propagator/kernel/core/views.h"

namespace mddsat {

bool Solver::is_in_rising_cycle(View x) {
  struct Visit {
    int cited;
    Wide offsets;
  };
  std::map<View, Visit> visits;
  Wide offsets = 0;
  conflict_.clear();
  for (int position = trail_.size();
       visits.try_emplace(x, Visit{count(conflict_), offsets}).second;) {
    const Literal bound = domains_.lower_witness_before(x, position);
    const Reason reason = trail_.reason_of(bound);
    if (trail_.level_of(bound) < trail_.level() || reason.kind != Reason::kDeferred) return false;
    position = trail_.position_of(bound);
    watchdog_.charge(price::kExplanation);
    Explanation then(*this, position, conflict_);
    const auto link = propagators_[reason.data()]->explain_link(then, x, reason.tag());
    if (!link) return false;
    x = link->source;
    offsets += link->offset;
  }
  const Visit first = visits[x];
  conflict_.erase(conflict_.begin(), conflict_.begin() + first.cited);
  return offsets > first.offsets;
}

}  // namespace mddsat
