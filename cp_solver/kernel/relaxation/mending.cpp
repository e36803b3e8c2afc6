// Bringing a path within the limits of its resources, a stretch at a time.
//
// On a long row with tight limits, every label of a narrow beam dies before the end. But the path
// of the backward pass is short and breaks the limits only a little. So a random stretch takes its
// shortest way at prices that lean against what is broken, and keeps it if the length and the fines
// together fall. A fine rises for as long as its limit stays broken.
#include <algorithm>
#include <cmath>

#include "cp_solver/kernel/relaxation/pricing.h"

namespace mddsat {
namespace {

constexpr double kLongestStretch = 40;
constexpr double kFineGrowth = 1.02;

Value excess(Value used, Range limits) { return used - std::clamp(used, limits.low, limits.high); }

}  // namespace

// The word must be a path. Returns whether it now keeps all limits.
bool Pricer::mend(const PricingState& state, Word& word, int moves) {
  const Network& net = *net_;
  const int resources = group_->resources();
  std::vector<int> nodes{0};
  std::vector<Value> costs;  // of the edges
  std::vector<Value> used(resources);
  for (const int choice : word) {
    const Network::Edge edge = net.edges[net.edge_with(nodes.back(), choice)];
    nodes.push_back(edge.target);
    costs.push_back(scale_ * net.label_costs[edge.label]);
    for (int r = 0; r < resources; ++r) used[r] += group_->use(choice, r);
  }
  std::vector<double> fines;
  fines.reserve(resources);
  for (const ResourceState& own : state) fines.push_back(std::max(own.step, 1.0));
  const auto uniform = [&] { return static_cast<double>(random_() % 1024) / 1024; };
  trial_.choice_prices.resize(net.choices());
  trial_.to_end.resize(net.nodes());
  std::vector<Value> after;
  Word stretch;
  for (int move = 0;; ++move) {
    const auto length = static_cast<int>(std::pow(kLongestStretch, uniform()));
    const int end = 1 + static_cast<int>(random_() % (net.layers() + length - 1));
    const int first = std::max(end - length, 0);
    const int last = std::min(end, net.layers());
    const int lowest = net.choice_starts[first];
    const int highest = net.choice_starts[last];
    std::copy(best_.choice_prices.begin() + lowest, best_.choice_prices.begin() + highest,
              trial_.choice_prices.begin() + lowest);
    bool fits = true;
    for (int r = 0; r < resources; ++r) {
      const Range limits = group_->limits[r];
      const Value over = excess(used[r], limits);
      fits = fits && over == 0;
      if (over != 0) fines[r] = std::min(fines[r] * kFineGrowth, largest_multiplier(r));
      // A limit that is just kept pushes back too, or two would be broken in turns.
      const int side = (used[r] >= limits.high ? 1 : 0) - (used[r] <= limits.low ? 1 : 0);
      const auto lean = static_cast<Value>(side * fines[r] * uniform());
      for (int choice = lowest; lean != 0 && choice < highest; ++choice)
        trial_.choice_prices[choice] += lean * group_->use(choice, r);
      meter_.add(10 + (lean != 0 ? highest - lowest : 0));
    }
    if (fits || move == moves) return fits;

    stretch.clear();
    cross(trial_, first, last, nodes[first], nodes[last], stretch);
    after = used;
    double change = 0;
    for (int layer = first, node = nodes[first]; layer < last; ++layer) {
      const int choice = stretch[layer - first];
      const Network::Edge edge = net.edges[net.edge_with(node, choice)];
      node = edge.target;
      change += static_cast<double>(scale_ * net.label_costs[edge.label] - costs[layer] +
                                    best_.choice_prices[choice] - best_.choice_prices[word[layer]]);
      for (int r = 0; r < resources; ++r)
        after[r] += group_->use(choice, r) - group_->use(word[layer], r);
    }
    for (int r = 0; r < resources; ++r) {
      const Range limits = group_->limits[r];
      change += fines[r] * static_cast<double>(std::abs(excess(after[r], limits)) -
                                               std::abs(excess(used[r], limits)));
    }
    meter_.add(100 + std::int64_t{last - first} * (20 + 2 * resources));
    if (change > 0) continue;
    used.swap(after);
    for (int layer = first; layer < last; ++layer) {
      word[layer] = stretch[layer - first];
      const Network::Edge edge = net.edges[net.edge_with(nodes[layer], word[layer])];
      nodes[layer + 1] = edge.target;
      costs[layer] = scale_ * net.label_costs[edge.label];
    }
  }
}

}  // namespace mddsat
