// The backward passes of pricing, and the paths that they give directly.
#include "cp_solver/kernel/relaxation/pricing.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mddsat {
namespace {

// A multiplier's step grows while its resource stays on one side of the limit, and shrinks when it
// crosses (as in Rprop: Riedmiller and Braun 1993), which needs no knowledge of the prices' scale.
constexpr double kStepGrowth = 1.6;
constexpr double kStepShrinkage = 0.5;
constexpr double kLeastRelativeStep = 0.004;
constexpr int kTrackedCalls = 8;
constexpr int kPassesFromCold = 6;  // more, while the multipliers are still 0
// Where the labels find no path, one is mended. On a shorter row that pays only if none is known.
constexpr int kLongRow = 128;
constexpr int kMovesPerLayerInNeed = 20;

}  // namespace

Priced Pricer::price(const Group& group, PricingState& state, const std::vector<Value>& prices,
                     Value scale, Value cutoff, PricingEffort effort) {
  group_ = &group;
  net_ = group.network.get();
  prices_ = &prices;
  scale_ = scale;
  cutoff_ = cutoff;
  if (count_of(state) < group.resources()) effort.passes += kPassesFromCold;
  state.resize(group.resources());
  for (ResourceState& own : state) own.tracked_for = std::max(own.tracked_for - 1, 0);
  find_totals();
  Priced result;
  for (int number = 0; number < std::max(effort.passes, 1); ++number) {
    run_pass(state, trial_);
    const bool is_best = number == 0 || trial_.bound() > best_.bound();
    if (is_best) std::swap(best_, trial_);
    result.bound = std::min(best_.bound(), cutoff);
    if (result.bound == cutoff) return result;
    Word word;
    for (int node = 0; node < net_->nodes() - 1;)
      node = follow(is_best ? best_ : trial_, node, word);
    balance(word, is_best ? &best_ : &trial_);
    if (note_use(word, state, true)) {
      offer(result, path_of(std::move(word)), effort.paths);
    } else {
      offer_balanced(result, std::move(word), effort.paths);
    }
    if (!result.paths.empty() && result.paths.front().length == result.bound) {
      if (group.resources() == 0 && effort.paths > 1) add_other_paths(result, effort.paths);
      return result;
    }
  }
  result.bound = std::max(result.bound, label(state, result, effort));
  const bool is_needed = cutoff == kForbidden;
  if (result.paths.empty() && result.bound < cutoff && (is_needed || net_->layers() >= kLongRow)) {
    Word word;
    for (int node = 0; node < net_->nodes() - 1;) node = follow(best_, node, word);
    if (mend(state, word, net_->layers() * (is_needed ? kMovesPerLayerInNeed : 1)))
      offer(result, path_of(std::move(word)), effort.paths);
  }
  return result;
}

void Pricer::run_pass(const PricingState& state, Pass& pass) {
  pass.choice_prices = *prices_;
  pass.multipliers.clear();
  pass.offset = 0;
  for (int resource = 0; resource < group_->resources(); ++resource) {
    const Value multiplier = pass.multipliers.emplace_back(state[resource].multiplier);
    if (multiplier == 0) continue;
    const Range limits = group_->limits[resource];
    pass.offset -= multiplier * (multiplier > 0 ? limits.high : limits.low);
    for (int choice = 0; choice < net_->choices(); ++choice) {
      pass.choice_prices[choice] += multiplier * group_->use(choice, resource);
    }
    meter_.add(net_->choices());
  }
  price_labels(pass, 0, net_->layers());
  pass.to_end.resize(net_->nodes());
  pass.to_end.back() = 0;
  measure(pass, 0, net_->nodes() - 1);
}

void Pricer::price_labels(Pass& pass, int first, int last) {
  const Network& net = *net_;
  pass.label_prices.resize(net.labels());
  for (int label = net.label_starts[first]; label < net.label_starts[last]; ++label) {
    Value least = kForbidden;
    for (int i = net.label_choice_starts[label]; i < net.label_choice_starts[label + 1]; ++i) {
      least = std::min(least, pass.choice_prices[net.label_choices[i]]);
    }
    pass.label_prices[label] =
        least > kForbidden / 2 ? 2 * kForbidden : least + scale_ * net.label_costs[label];
  }
  meter_.add(std::int64_t{3} * (net.label_choice_starts[net.label_starts[last]] -
                                net.label_choice_starts[net.label_starts[first]]));
}

void Pricer::measure(Pass& pass, int first_node, int last_node) {
  const Network::Edge* const edges = net_->edges.data();
  const int* const starts = net_->first_edges.data();
  const Value* const prices = pass.label_prices.data();
  Value* const to_end = pass.to_end.data();
  const std::uint8_t* const opens_node = net_->opens_node.data();
  // One loop without branches, since the processor cannot guess how many edges a node has.
  Value least = kForbidden;
  Value* own = to_end + last_node - 1;
  for (int edge = starts[last_node] - 1, end = starts[first_node]; edge >= end; --edge) {
    least = std::min(least, prices[edges[edge].label] + to_end[edges[edge].target]);
    *own = least > kForbidden / 2 ? kForbidden : least;
    const Value is_over = opens_node[edge];
    own -= is_over;
    least += (kForbidden - least) & -is_over;
  }
  meter_.add(std::int64_t{starts[last_node]} - starts[first_node] +
             std::int64_t{4} * (last_node - first_node));
}

// Ties are broken at random, which spreads the columns of a degenerate master over the diagram.
int Pricer::cheapest_choice(const Pass& pass, int label) {
  const int first = net_->label_choice_starts[label];
  const int size = net_->label_choice_starts[label + 1] - first;
  int best = net_->label_choices[first + (size > 1 ? random_() % size : 0)];
  for (int i = first; i < first + size; ++i) {
    const int choice = net_->label_choices[i];
    if (pass.choice_prices[choice] < pass.choice_prices[best]) best = choice;
  }
  return best;
}

// Appends the next choice of a shortest path from the node, and returns where it leads.
int Pricer::follow(const Pass& pass, int node, Word& word) {
  Network::Edge taken{};
  unsigned ties = 0;
  for (int i = net_->first_edges[node]; i < net_->first_edges[node + 1]; ++i) {
    const Network::Edge edge = net_->edges[i];
    const bool is_best =
        pass.label_prices[edge.label] + pass.to_end[edge.target] == pass.to_end[node];
    if (!is_best) continue;
    ++ties;
    if (ties == 1 || random_() % ties == 0) taken = edge;
  }
  word.push_back(cheapest_choice(pass, taken.label));
  meter_.add(40);
  return taken.target;
}

Path Pricer::path_of(Word word) const {
  Value length = 0;
  int node = 0;
  for (const int choice : word) {
    const Network::Edge edge = net_->edges[net_->edge_with(node, choice)];
    length += (*prices_)[choice] + scale_ * net_->label_costs[edge.label];
    node = edge.target;
  }
  return {std::move(word), length};
}

double Pricer::largest_multiplier(int resource) const {
  const auto [low, high] = group_->limits[resource];
  const double span = std::abs(static_cast<double>(low)) + std::abs(static_cast<double>(high));
  return kLongestPath / group_->resources() / (1 + span + group_->magnitudes[resource]);
}

// Returns whether the word keeps all limits. Those that it breaks are tracked from now on.
bool Pricer::note_use(const Word& word, PricingState& state, bool adjusts) {
  bool fits = true;
  for (int resource = 0; resource < group_->resources(); ++resource) {
    Value used = 0;
    double amounts = 1;
    double magnitude = static_cast<double>(scale_) / 8 + 1;
    for (const int choice : word) {
      used += group_->use(choice, resource);
      amounts += std::abs(group_->use(choice, resource));
      magnitude += std::abs(static_cast<double>((*prices_)[choice]));
    }
    ResourceState& own = state[resource];
    const auto [low, high] = group_->limits[resource];
    if (used < low || used > high) {
      fits = false;
      own.tracked_for = kTrackedCalls;
    }
    const Value target = own.multiplier > 0   ? high
                         : own.multiplier < 0 ? low
                                              : std::clamp(used, low, high);
    if (!adjusts || used == target) continue;
    const int sign = used > target ? 1 : -1;
    const double typical = magnitude / (amounts + std::abs(static_cast<double>(target)));
    own.step = own.step == 0 ? typical / 8
                             : own.step * (sign == own.last_sign ? kStepGrowth : kStepShrinkage);
    own.step = std::max({own.step, kLeastRelativeStep * typical, 1.0});
    own.last_sign = sign;
    const double largest = largest_multiplier(resource);
    own.step = std::min(own.step, largest);
    const double moved =
        std::clamp(static_cast<double>(own.multiplier) + sign * own.step, -largest, largest);
    own.multiplier =
        moved * static_cast<double>(own.multiplier) < 0 ? 0 : static_cast<Value>(moved);
  }
  meter_.add(std::int64_t{3} * count_of(word) * group_->resources());
  return fits;
}

void Pricer::offer(Priced& result, Path path, int most) const {
  std::vector<Path>& paths = result.paths;
  const auto is_same = [&](const Path& other) { return other.word == path.word; };
  if (path.length >= cutoff_ || std::any_of(paths.begin(), paths.end(), is_same)) return;
  const auto is_longer = [&](const Path& other) { return other.length > path.length; };
  const auto place = std::find_if(paths.begin(), paths.end(), is_longer);
  paths.insert(place, std::move(path));
  if (count_of(paths) > most) paths.pop_back();
}

void Pricer::measure_from_root(const Pass& pass) {
  from_root_.assign(net_->nodes(), kForbidden);
  edge_in_.resize(net_->nodes());
  from_root_.front() = 0;
  for (int node = 0; node < net_->nodes(); ++node) {
    if (from_root_[node] > kForbidden / 2) continue;
    for (int edge = net_->first_edges[node]; edge < net_->first_edges[node + 1]; ++edge) {
      const auto [target, label] = net_->edges[edge];
      const Value through = from_root_[node] + pass.label_prices[label];
      if (through < from_root_[target] ||
          (through == from_root_[target] && (random_() & 256U) != 0)) {
        from_root_[target] = through;
        edge_in_[target] = edge;
      }
    }
  }
  meter_.add(std::int64_t{5} * count_of(net_->edges));
}

// Each is the shortest through some label that no earlier one takes.
void Pricer::add_other_paths(Priced& result, int most) {
  const Network& net = *net_;
  const auto source_of = [&](int edge) {
    const auto after = std::upper_bound(net.first_edges.begin(), net.first_edges.end(), edge);
    return static_cast<int>(after - net.first_edges.begin()) - 1;
  };
  measure_from_root(best_);
  std::vector<std::pair<Value, int>> shortest(net.labels(), {kForbidden, 0});
  for (int node = 0; node < net.nodes(); ++node) {
    for (int edge = net.first_edges[node]; edge < net.first_edges[node + 1]; ++edge) {
      const auto [target, label] = net.edges[edge];
      const Value through = from_root_[node] + best_.label_prices[label] + best_.to_end[target];
      shortest[label] = std::min(shortest[label], {through, edge});
    }
  }
  std::sort(shortest.begin(), shortest.end());
  std::vector<bool> is_taken(net.choices());
  for (const auto& [length, middle] : shortest) {
    if (length >= std::min(cutoff_, kForbidden / 2) || count_of(result.paths) == most) break;
    for (const int choice : result.paths.back().word) is_taken[choice] = true;
    Word word{cheapest_choice(best_, net.edges[middle].label)};
    if (is_taken[word.front()]) continue;
    for (int node = source_of(middle); node > 0; node = source_of(edge_in_[node])) {
      word.push_back(cheapest_choice(best_, net.edges[edge_in_[node]].label));
    }
    std::reverse(word.begin(), word.end());
    for (int node = net.edges[middle].target; node < net.nodes() - 1;)
      node = follow(best_, node, word);
    result.paths.push_back({std::move(word), length});
  }
  meter_.add(std::int64_t{3} * count_of(net.edges) + std::int64_t{60} * net.labels());
}

void Pricer::mark_within(const Group& group, PricingState& state, const std::vector<Value>& prices,
                         Value scale, Value limit, std::vector<bool>& edges,
                         std::vector<bool>& choices) {
  constexpr int kPasses = 10;
  price(group, state, prices, scale, kForbidden, {kPasses, 1, 1});
  const Network& net = *net_;
  measure_from_root(best_);
  edges.assign(net.edges.size(), false);
  choices.assign(net.choices(), false);
  std::vector<Value> spare(net.labels(), -1);  // the most by which a label's price could rise
  for (int node = 0; node < net.nodes(); ++node) {
    for (int edge = net.first_edges[node]; edge < net.first_edges[node + 1]; ++edge) {
      const auto [target, label] = net.edges[edge];
      const Value through = from_root_[node] + best_.label_prices[label] + best_.to_end[target];
      edges[edge] = through < kForbidden / 2 && through + best_.offset <= limit;
      if (edges[edge]) spare[label] = std::max(spare[label], limit - through - best_.offset);
    }
  }
  for (int label = 0; label < net.labels(); ++label) {
    for (int i = net.label_choice_starts[label]; i < net.label_choice_starts[label + 1]; ++i) {
      const int choice = net.label_choices[i];
      const Value price = best_.choice_prices[choice] + scale * net.label_costs[label];
      if (spare[label] >= 0 && price - best_.label_prices[label] <= spare[label])
        choices[choice] = true;
    }
  }
}

// Appends a shortest way from the node `start` in the layer `first` to `end` in the layer `last`.
void Pricer::cross(Pass& pass, int first, int last, int start, int end, Word& word) {
  const Network& net = *net_;
  price_labels(pass, first, last);
  const int after = last == net.layers() ? net.nodes() : net.node_starts[last + 1];
  std::fill(pass.to_end.begin() + net.node_starts[last], pass.to_end.begin() + after, kForbidden);
  pass.to_end[end] = 0;
  measure(pass, net.node_starts[first + 1], net.node_starts[last]);
  measure(pass, start, start + 1);
  for (int node = start; node != end;) node = follow(pass, node, word);
}

void Pricer::reroute(const Group& group, const std::vector<Value>& prices, Value scale, int first,
                     int last, Word& word) {
  const Network& net = *(net_ = group.network.get());
  scale_ = scale;
  int start = 0;
  for (int layer = 0; layer < first; ++layer)
    start = net.edges[net.edge_with(start, word[layer])].target;
  int end = start;
  for (int layer = first; layer < last; ++layer)
    end = net.edges[net.edge_with(end, word[layer])].target;
  best_.choice_prices.resize(net.choices());
  std::copy(prices.begin() + net.choice_starts[first], prices.begin() + net.choice_starts[last],
            best_.choice_prices.begin() + net.choice_starts[first]);
  best_.to_end.resize(net.nodes());
  Word stretch;
  cross(best_, first, last, start, end, stretch);
  std::copy(stretch.begin(), stretch.end(), word.begin() + first);
  meter_.add(std::int64_t{10} * last);
}

}  // namespace mddsat
