// The layout of a multi-valued decision diagram, as the kernels of all packages read it.
#pragma once

#include <vector>

#include "decision_diagrams/kernel/value_set.h"

namespace mddsat {

// A layered diagram in which every node lies on a path from the root to the terminal. No edge
// skips a layer. Nodes, edges and labels are each numbered layer by layer, so node 0 is the root
// and the last node is the terminal. A diagram that accepts nothing has no nodes; one that accepts
// just the empty word has one. No path costs more than kMaxValue in magnitude, nor does any prefix
// or suffix of one.
struct Mdd {
  struct Edge {
    int source;
    int target;
    int label;
  };

  // Layer i owns the indices from starts[i] up to starts[i + 1]. The terminal is a last layer of
  // nodes, so `node_starts` has arity + 2 entries and the other two have arity + 1.
  std::vector<int> node_starts;
  std::vector<int> edge_starts;
  std::vector<int> label_starts;

  std::vector<Edge> edges;       // ordered by source
  std::vector<ValueSet> labels;  // not empty, each in use, distinct within a layer
  std::vector<Value> costs;      // one per edge, or none at all, which means that all are zero

  [[nodiscard]] int arity() const { return static_cast<int>(edge_starts.size()) - 1; }
  [[nodiscard]] int node_count() const { return node_starts.back(); }
};

}  // namespace mddsat
