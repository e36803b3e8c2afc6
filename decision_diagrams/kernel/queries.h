// Questions about a finished diagram.
#pragma once

#include <cstddef>
#include <vector>

#include "decision_diagrams/kernel/mdd.h"
#include "decision_diagrams/kernel/poller.h"

namespace mddsat {

inline Value cost_of(const Mdd& mdd, std::size_t edge) {
  return mdd.costs.empty() ? 0 : mdd.costs[edge];
}

// Whether no two edges out of a node share a value.
bool is_deterministic(const Mdd& mdd, Poller& poller);

// The values that lie on a path, layer by layer.
std::vector<ValueSet> supports(const Mdd& mdd, Poller& poller);

bool accepts(const Mdd& mdd, const std::vector<Value>& word, Poller& poller);

// The least and the greatest cost of a path. The diagram must not be empty.
Range cost_range(const Mdd& mdd, Poller& poller);

// Throws std::overflow_error unless every edge, and every path from the root or to the terminal,
// costs at most kMaxValue in magnitude. Propagators add these without further checks.
void check_costs(const Mdd& mdd, Poller& poller);

}  // namespace mddsat
