// A limit on the edges that a builder may draft.
#pragma once

#include <cstddef>
#include <string>

#include "decision_diagrams/kernel/draft.h"

namespace mddsat {

class EdgeBudget {
 public:
  explicit EdgeBudget(std::size_t max_edges) : max_edges_(max_edges) {}

  void spend(std::size_t edges = 1) {
    spent_ += edges;
    if (spent_ <= max_edges_) return;
    throw DiagramTooLarge("building the diagram takes more than " + std::to_string(max_edges_) +
                          " edges");
  }

 private:
  std::size_t max_edges_;
  std::size_t spent_ = 0;
};

}  // namespace mddsat
