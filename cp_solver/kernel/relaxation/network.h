// A row's diagram, laid out for shortest paths.
#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "cp_solver/kernel/meter.h"
#include "decision_diagrams/kernel/mdd.h"

namespace mddsat {

// A choice is one value at one layer. A label is a set of choices with a cost, so a pass over the
// edges needs only each label's price. Nodes, choices and labels are numbered layer by layer. The
// diagram is deterministic, and each node lies on a path.
struct Network {
  struct Edge {
    int target;
    int label;
  };

  // `values` are those of each layer, in increasing order, and must cover the labels.
  static Network of(const Mdd& mdd, const std::vector<std::vector<Value>>& values);

  [[nodiscard]] int layers() const { return count_of(choice_starts) - 1; }
  [[nodiscard]] int nodes() const { return count_of(first_edges) - 1; }
  [[nodiscard]] int labels() const { return count_of(label_costs); }
  [[nodiscard]] int choices() const { return choice_starts.back(); }
  [[nodiscard]] int layer_of(int choice) const;
  // The edge that leaves a node with a choice, or -1.
  [[nodiscard]] int edge_with(int node, int choice) const;

  // Building goes layer by layer and, within a layer, node by node.
  int add_label(const std::vector<int>& own_choices, Value cost);
  void end_node();
  void end_layer(int own_choices);

  std::vector<int> node_starts{0};  // by layer, and then the terminal
  std::vector<int> choice_starts{0};
  std::vector<int> label_starts{0};
  std::vector<int> first_edges{0};  // by node
  std::vector<Edge> edges;
  std::vector<std::uint8_t> opens_node;  // by edge: 1 if it is the first of its node
  std::vector<Value> label_costs;
  std::vector<int> label_choice_starts{0};
  std::vector<int> label_choices;
};

// One choice for each layer.
using Word = std::vector<int>;

}  // namespace mddsat
