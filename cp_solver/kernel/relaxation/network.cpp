#include "cp_solver/kernel/relaxation/network.h"

#include <algorithm>
#include <stdexcept>

#include "decision_diagrams/kernel/queries.h"

namespace mddsat {

Network Network::of(const Mdd& mdd, const std::vector<std::vector<Value>>& values) {
  if (mdd.node_count() < 2 || count_of(values) != mdd.arity()) {
    throw std::invalid_argument("a row needs a diagram with paths, and values for each layer");
  }
  Network network;
  network.edges.reserve(mdd.edges.size());
  std::vector<int> within;
  for (int layer = 0; layer < mdd.arity(); ++layer) {
    std::map<std::pair<int, Value>, int> labels;
    int edge = mdd.edge_starts[layer];
    for (int node = mdd.node_starts[layer]; node < mdd.node_starts[layer + 1]; ++node) {
      for (; edge < mdd.edge_starts[layer + 1] && mdd.edges[edge].source == node; ++edge) {
        const auto [entry, is_new] =
            labels.try_emplace({mdd.edges[edge].label, cost_of(mdd, edge)});
        if (is_new) {
          const ValueSet& label = mdd.labels[mdd.edges[edge].label];
          within.clear();
          for (int i = 0; i < count_of(values[layer]); ++i) {
            if (contains(label, values[layer][i])) within.push_back(network.choices() + i);
          }
          if (count_of(within) != size_of(label)) {
            throw std::invalid_argument("a label has a value that its layer has not");
          }
          entry->second = network.add_label(within, cost_of(mdd, edge));
        }
        network.edges.push_back({mdd.edges[edge].target, entry->second});
      }
      network.end_node();
    }
    network.end_layer(count_of(values[layer]));
  }
  network.end_node();
  return network;
}

int Network::layer_of(int choice) const {
  const auto after = std::upper_bound(choice_starts.begin(), choice_starts.end(), choice);
  return static_cast<int>(after - choice_starts.begin()) - 1;
}

int Network::edge_with(int node, int choice) const {
  for (int edge = first_edges[node]; edge < first_edges[node + 1]; ++edge) {
    const int label = edges[edge].label;
    const auto last = label_choices.begin() + label_choice_starts[label + 1];
    if (std::find(label_choices.begin() + label_choice_starts[label], last, choice) != last) {
      return edge;
    }
  }
  return -1;
}

void Network::end_node() {
  opens_node.resize(edges.size());
  if (first_edges.back() < count_of(edges)) opens_node[first_edges.back()] = 1;
  first_edges.push_back(count_of(edges));
}

int Network::add_label(const std::vector<int>& own_choices, Value cost) {
  label_choices.insert(label_choices.end(), own_choices.begin(), own_choices.end());
  label_choice_starts.push_back(count_of(label_choices));
  label_costs.push_back(cost);
  return labels() - 1;
}

void Network::end_layer(int own_choices) {
  node_starts.push_back(nodes());
  choice_starts.push_back(choices() + own_choices);
  label_starts.push_back(labels());
}

}  // namespace mddsat
