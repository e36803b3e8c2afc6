// From a draft to a reduced diagram. Every builder ends here.
#pragma once

#include <cstddef>
#include <vector>

#include "decision_diagrams/kernel/draft.h"
#include "decision_diagrams/kernel/id_table.h"
#include "decision_diagrams/kernel/mdd.h"
#include "decision_diagrams/kernel/poller.h"

namespace mddsat {

// Takes the layers from the last to the first, so that a builder need hold only one unreduced.
class Reduction {
 public:
  explicit Reduction(Poller& poller) : poller_(poller) {}

  void add_above(DraftLayer layer);

  // The same, but `layer` is left empty with its memory, which need not be paged in anew when the
  // next one is drafted in it.
  void add_above_and_clear(DraftLayer& layer);

  // Throws std::overflow_error if part of a path costs more than kMaxValue in magnitude.
  Mdd finish();

 private:
  void reduce_in_place(DraftLayer& layer);
  void redirect_arcs(DraftLayer& layer);
  void merge_equal_nodes(DraftLayer& layer);

  Poller& poller_;
  Draft reduced_;                 // last layer first
  std::vector<int> merged_into_;  // for each node of the layer added last; negative if it is dead
  std::vector<Hash> hashes_;
  IdTable nodes_;
};

Mdd reduce(Draft draft, Poller& poller);

Mdd empty_diagram(std::size_t arity);

// Leaves each node one arc for each target and cost, in the order of those.
void join_parallel_arcs(DraftLayer& layer, Poller& poller);

}  // namespace mddsat
