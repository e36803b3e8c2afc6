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
    const auto shown =
        std::count_if(variables.begin(), variables.end(), [&](int x) { return shown_[x]; });
    const bool structural = by_betweenness_ && shown > 0;
    const bool in_order = structural && has_sequence(component, static_cast<int>(shown));
    const bool central = structural && !in_order && !is_thrashing;
    const float* scores = central ? centrality_.of(component).begin() : nullptr;
    count_degrees(component);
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
  // Whether a long sum or diagram spans most of the component. No variable can cut that, but in a
  // fixed order its remainders recur.
  [[nodiscard]] bool has_sequence(const Component& component, int shown) const {
    constexpr int kLong = 6;
    return std::any_of(component.rules.begin(), component.rules.end(), [&](int rule) {
      const int length = network_.live(rule).size();
      return length >= std::max(kLong, shown - shown / 4) &&
             network_.rule(rule).rewards_fixed_order();
    });
  }

  void count_degrees(const Component& component) {
    for (const int x : component.variables) degrees_[x] = 0;
    for (const int rule : component.rules) {
      for (const int x : network_.live(rule)) ++degrees_[x];
    }
  }

  const Network& network_;
  const std::vector<bool>& shown_;
  bool by_betweenness_;
  Centrality centrality_;
  std::vector<double> conflicts_;
  Numbers degrees_;
};

}  // namespace mddsat
