// Neighbouring layers that are really one decision, as one layer.
//
// A day may be a Boolean for each shift, or an option and its value, or an integer beside flags
// that repeat it. Such layers have hardly more words together than one of them has values, where
// layers that are independent multiply. Fused, all these spellings give the same diagram.
#pragma once

#include <vector>

#include "decision_diagrams/kernel/factors/factor.h"

namespace mddsat {

// For each layer of a run, its value in each of the run's words. A lone layer has one empty list.
using Run = std::vector<std::vector<int>>;

// Replaces each run by one layer, whose values number the run's words in lexicographic order. A
// layer that `is_minor` joins a run only if the others decide it. The factor must be reduced.
std::vector<Run> fuse(Factor& factor, const std::vector<bool>& is_minor, Poller& poller);

}  // namespace mddsat
