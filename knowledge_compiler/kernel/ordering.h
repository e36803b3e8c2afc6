// The choice of the variable to decide next.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "knowledge_compiler/kernel/centrality.h"

namespace mddsat {

class Ordering {
 public:
  // A wider variable waits for the others, which often fix it, and is then searched by halving.
  static constexpr Value kNarrowSize = 1024;

  Ordering(const Network& network, const std::vector<bool>& shown, bool by_betweenness)
      : network_(network),
        shown_(shown),
        by_betweenness_(by_betweenness),
        centrality_(network),
        conflicts_(shown.size()),
        degrees_(shown.size()) {}

  // The engine reports the variables of a conflict, not its constraint, so they bear the weights.
  void note_conflict() {
    for (const int x : network_.culprits()) ++conflicts_[x];
  }

  // A shown variable if there is one: the hidden ones need only have some solution.
  int choose(const Component& component, bool is_thrashing) {
    const Numbers& variables = component.variables;
    const Store& store = network_.store();
    const bool structural = by_betweenness_ && std::any_of(variables.begin(), variables.end(),
                                                           [&](int x) { return shown_[x]; });
    const bool central = structural && !is_thrashing;
    const float* scores = central ? centrality_.of(component).begin() : nullptr;
    const bool in_order = count_degrees(component) && central;
    const auto merit = [&](int i) {
      const int x = variables[i];
      const double urgency = (degrees_[x] + conflicts_[x]) / static_cast<double>(store.size(x));
      return std::tuple{shown_[x], store.size(x) <= kNarrowSize, central ? scores[i] : 0,
                        in_order ? 0 : urgency};
    };
    int best = 0;
    auto best_merit = merit(0);
    for (int i = 1; i < count(variables); ++i) {
      if (const auto candidate = merit(i); candidate > best_merit) {
        best = i;
        best_merit = candidate;
      }
    }
    return variables[best];
  }

 private:
  // Returns whether a long sum or diagram spans most of the component.
  bool count_degrees(const Component& component) {
    constexpr int kLong = 4;
    for (const int x : component.variables) degrees_[x] = 0;
    bool has_sequence = false;
    for (const int rule : component.rules) {
      const Span<int> live = network_.live(rule);
      for (const int x : live) ++degrees_[x];
      if (live.size() >= kLong && 2 * live.size() > count(component.variables)) {
        has_sequence = has_sequence || network_.rule(rule).rewards_fixed_order();
      }
    }
    return has_sequence;
  }

  const Network& network_;
  const std::vector<bool>& shown_;
  bool by_betweenness_;
  Centrality centrality_;
  std::vector<double> conflicts_;
  Numbers degrees_;
};

}  // namespace mddsat
