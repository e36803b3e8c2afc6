// What is left of decision diagrams under narrower domains, reduced and shared.
//
// A cache key that names the values of a constraint's fixed variables tells apart all the prefixes
// that lead an automaton to one state. A reduced remainder does not. It also shows at once whether
// the constraint is universal, and on which variables it has ceased to depend.
#pragma once

#include <vector>

#include "decision_diagrams/kernel/mdd.h"
#include "knowledge_compiler/kernel/rule.h"

namespace mddsat {

// A node is a layer followed by pairs of a label and a child. A layer that does not matter is
// skipped. Two kinds of node, kEither and kCost, have a mark in place of the layer.
class Remainders {
 public:
  static constexpr int kRejecting = 0;
  static constexpr int kAccepting = 1;

  explicit Remainders(Sets& sets) : sets_(sets), anything_(sets.singleton(0)) {
    nodes_.intern({kEither});
    nodes_.intern({kCost});
  }

  int add(const Mdd& mdd) {
    if (mdd.node_count() == 0) return kRejecting;
    Numbers labels;
    labels.reserve(mdd.labels.size());
    for (const ValueSet& label : mdd.labels) labels.push_back(sets_.intern(label));
    Numbers made(mdd.node_count(), kAccepting);
    for (int layer = mdd.arity() - 1; layer >= 0; --layer) {
      for (int i = mdd.edge_starts[layer]; i < mdd.edge_starts[layer + 1];) {
        const int source = mdd.edges[i].source;
        words_.assign(1, layer);
        for (; i < mdd.edge_starts[layer + 1] && mdd.edges[i].source == source; ++i) {
          const int child =
              charged(made[mdd.edges[i].target], mdd.costs.empty() ? 0 : mdd.costs[i]);
          words_.insert(words_.end(), {labels[mdd.edges[i].label], child});
        }
        made[source] = nodes_.intern(words_);
      }
    }
    return made[0];
  }

  // The remainder under one domain for each layer.
  int restricted(int root, const Numbers& domains) {
    visited_.clear(nodes_.size());
    images_.resize(nodes_.size());
    for (const int terminal : {kRejecting, kAccepting}) {
      visited_.add(terminal);
      images_[terminal] = terminal;
    }
    // A node goes back on the stack, complemented, beneath its children.
    for (stack_.assign(1, root); !stack_.empty();) {
      const int node = stack_.back();
      stack_.pop_back();
      if (node < 0) {
        images_[~node] = rebuilt(~node, domains);
      } else if (visited_.add(node)) {
        stack_.push_back(~node);
        for_each_arc(node, [&](Arc arc) {
          if (!visited_.has(arc.child) && is_open(node, arc, domains)) stack_.push_back(arc.child);
        });
      }
    }
    return images_[root];
  }

  // Calls `visit` with the layer of each node below the root.
  template <typename Visit>
  void for_each_layer(int root, Visit visit) {
    visited_.clear(nodes_.size());
    for (stack_.assign(1, root); !stack_.empty();) {
      const int node = stack_.back();
      stack_.pop_back();
      if (layer_of(node) >= 0) visit(layer_of(node));
      for_each_arc(node, [&](Arc arc) {
        if (visited_.add(arc.child)) stack_.push_back(arc.child);
      });
    }
  }

  // The cost that all paths of a node have before its first layer.
  [[nodiscard]] Value cost_of(int node) const {
    return is_charge(node) ? sets_.least(nodes_[node].begin()[1]) : 0;
  }

 private:
  static constexpr int kEither = -1;  // a nondeterministic node whose variable is fixed
  static constexpr int kCost = -2;    // one child, and the set of the cost of going there

  [[nodiscard]] int layer_of(int node) const { return *nodes_[node].begin(); }
  [[nodiscard]] bool is_charge(int node) const {
    return layer_of(node) == kCost && node != kAccepting;
  }
  [[nodiscard]] bool is_open(int node, Arc arc, const Numbers& domains) const {
    return layer_of(node) < 0 || sets_.meet(arc.label, domains[layer_of(node)]);
  }

  template <typename Visit>
  void for_each_arc(int node, Visit visit) const {
    const Span<int> words = nodes_[node];
    for (const int* word = words.begin() + 1; word != words.end(); word += 2) {
      visit(Arc{word[0], word[1]});
    }
  }

  int charged(int node, Value cost) {
    if (cost == 0 || node == kRejecting) return node;
    cost += cost_of(node);
    if (is_charge(node)) node = nodes_[node].begin()[2];
    return cost == 0 ? node : nodes_.intern({kCost, sets_.singleton(cost), node});
  }

  int rebuilt(int node, const Numbers& domains) {
    int layer = layer_of(node);
    if (layer == kCost) return charged(images_[nodes_[node].begin()[2]], cost_of(node));
    if (layer >= 0 && sets_.size(domains[layer]) == 1) layer = kEither;
    arcs_.clear();
    for_each_arc(node, [&](Arc arc) {
      if (!is_open(node, arc, domains) || images_[arc.child] == kRejecting) return;
      const int label = layer == kEither ? anything_ : sets_.common(arc.label, domains[layer]);
      arcs_.push_back({label, images_[arc.child]});
    });
    if (arcs_.empty()) return kRejecting;
    words_.assign(1, layer);
    append_merged(arcs_, sets_, words_);
    const bool first_is_total = layer == kEither || words_[1] == domains[layer];
    if (first_is_total && (words_.size() == 3 || words_[2] == kAccepting)) return words_[2];
    return nodes_.intern(words_);
  }

  Sets& sets_;
  int anything_;  // the label of every arc of a kEither node
  Interner<int> nodes_;
  Marks visited_;
  Numbers images_;
  Numbers stack_;
  Numbers words_;
  std::vector<Arc> arcs_;
};

}  // namespace mddsat
