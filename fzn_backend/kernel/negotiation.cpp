#include "fzn_backend/kernel/negotiation.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "decision_diagrams/kernel/queries.h"

namespace mddsat {
namespace {

// In units of price. The stiffness rises over each cycle from where rows wander to where the links
// hold; at any one value the search soon stops improving.
constexpr double kLeastStiffness = 0.2;
constexpr double kStiffnessSpan = 10;
constexpr double kNoise = 0.05;
// Full steps on the multipliers make alike rows swing together.
constexpr double kStep = 0.4;
// Cycles double in rounds from the shortest to the longest, and then start over.
constexpr int kShortestCycle = 25;
constexpr int kLongestCycle = 800;
constexpr double kPastTheCap = 1e9;
constexpr int kTrials = 3;

}  // namespace

Negotiation::Negotiation(std::vector<SoftLink> links, std::vector<double> multipliers, double unit,
                         std::uint64_t seed)
    : links_(std::move(links)),
      multipliers_(std::move(multipliers)),
      sums_(links_.size()),
      softness_(links_.size(), 1),
      unit_(unit),
      stiffness_(unit * kLeastStiffness),
      cycle_(kShortestCycle),
      random_(seed),
      slopes_(links_.size()) {
  multipliers_.resize(links_.size());
}

void Negotiation::add_rows(const Pricing& group, int rows) {
  Group& added = groups_.emplace_back(Group{&group, {}, std::vector<char>(links_.size())});
  const auto widen = [&](int link) {
    // The objective is linear, so that it can be priced layer by layer.
    if (link != 0 && std::exchange(added.is_wide[link], 1) == 0) added.wide_links.push_back(link);
  };
  std::vector<int> layer_of(links_.size(), -1);
  for (const Pricing::Choice& choice : group.choices()) {
    for (const auto& [link, weight] : choice.entries) {
      if (layer_of[link] >= 0 && layer_of[link] != choice.layer) widen(link);
      layer_of[link] = choice.layer;
      softness_[link] = std::min(softness_[link], std::pow(static_cast<double>(weight), -2));
    }
  }
  for (const auto& [link, weight] : group.cost_entries()) widen(link);
  for (int i = 0; i < rows; ++i) {
    order_.push_back(static_cast<int>(rows_.size()));
    rows_.push_back({static_cast<int>(groups_.size()) - 1, {}});
  }
}

void Negotiation::add_scalar(double low, double high, Entries entries, bool capped) {
  shift(entries, low);
  scalars_.push_back({low, high, std::move(entries), capped, low});
}

double Negotiation::excess_cost(int link, double sum) const {
  const SoftLink& limits = links_[link];
  if (sum < limits.low) return limits.rate_below * (limits.low - sum);
  return sum > limits.high ? limits.rate_above * (sum - limits.high) : 0;
}

// The allowed sum that the penalty measures from.
double Negotiation::target(int link, double sum) const {
  const SoftLink& limits = links_[link];
  const double pulled = sum + multipliers_[link] / stiffness(link);
  if (pulled < limits.low) {
    return std::clamp(pulled + limits.rate_below / stiffness(link), limits.least, limits.low);
  }
  if (pulled <= limits.high) return pulled;
  return std::clamp(pulled - limits.rate_above / stiffness(link), limits.high, limits.most);
}

double Negotiation::penalty(int link, double sum) const {
  if (link == 0) return sum;
  const double allowed = target(link, sum);
  const double gap = sum - allowed;
  return excess_cost(link, allowed) + gap * (multipliers_[link] + stiffness(link) / 2 * gap);
}

double Negotiation::slope(int link) const {
  return multipliers_[link] + stiffness(link) * (sums_[link] - target(link, sums_[link]));
}

std::optional<double> Negotiation::objective() const {
  double objective = sums_[0];
  for (int link = 1; link < static_cast<int>(links_.size()); ++link) {
    if (sums_[link] < links_[link].least || sums_[link] > links_[link].most) return std::nullopt;
    objective += excess_cost(link, sums_[link]);
  }
  return objective;
}

void Negotiation::shift(const Entries& entries, double times) {
  for (const auto& [link, weight] : entries) sums_[link] += times * static_cast<double>(weight);
}

void Negotiation::shift(const Pricing& pricing, const Path& path, double times) {
  for (const int choice : path.choices) shift(pricing.choices()[choice].entries, times);
  shift(pricing.cost_entries(), times * static_cast<double>(path.cost));
}

// What each value would cost a row that is out of the sums, exactly.
void Negotiation::price_narrow_links(const Group& group) {
  narrow_price_.clear();
  for (const Pricing::Choice& choice : group.pricing->choices()) {
    double price = unit_ * kNoise * static_cast<double>(random_() >> 11U) * 0x1p-53;
    for (const auto& [link, weight] : choice.entries) {
      if (group.is_wide[link] != 0) continue;
      price +=
          penalty(link, sums_[link] + static_cast<double>(weight)) - penalty(link, sums_[link]);
    }
    narrow_price_.push_back(static_cast<float>(price));
  }
}

// The path must be in the sums.
double Negotiation::price_of(const Group& group, const Path& path) {
  double price = 0;
  for (const int choice : path.choices) price += narrow_price_[choice];
  for (const int link : group.wide_links) price += penalty(link, sums_[link]);
  for (const auto& [link, weight] : group.pricing->cost_entries()) {
    if (link == 0) price += static_cast<double>(weight) * static_cast<double>(path.cost);
  }
  return price;
}

// The shortest path, with the wide links at their slopes.
void Negotiation::find_path(const Group& group, Path& path) {
  const Pricing& pricing = *group.pricing;
  const Mdd& mdd = pricing.mdd();
  work_ +=
      static_cast<std::int64_t>(mdd.edges.size() + 10 * pricing.choices().size() + links_.size());
  choice_price_ = narrow_price_;
  for (std::size_t i = 0; !group.wide_links.empty() && i < choice_price_.size(); ++i) {
    for (const auto& [link, weight] : pricing.choices()[i].entries) {
      if (group.is_wide[link] == 0) continue;
      choice_price_[i] += static_cast<float>(slopes_[link] * static_cast<double>(weight));
    }
  }
  label_price_.clear();
  label_choice_.clear();
  for (const std::vector<int>& within : pricing.label_choices()) {
    const auto cheaper = [&](int a, int b) { return choice_price_[a] < choice_price_[b]; };
    label_choice_.push_back(*std::min_element(within.begin(), within.end(), cheaper));
    label_price_.push_back(choice_price_[label_choice_.back()]);
  }
  float cost_price = 0;
  for (const auto& [link, weight] : pricing.cost_entries()) {
    cost_price += static_cast<float>((link == 0 ? 1 : slopes_[link]) * static_cast<double>(weight));
  }
  const auto through = [&](std::size_t edge) {
    const float toll = mdd.costs.empty() ? 0 : cost_price * static_cast<float>(mdd.costs[edge]);
    return label_price_[mdd.edges[edge].label] + toll + to_terminal_[mdd.edges[edge].target];
  };
  to_terminal_.assign(mdd.node_count(), std::numeric_limits<float>::infinity());
  to_terminal_.back() = 0;
  for (std::size_t edge = mdd.edges.size(); edge-- > 0;) {
    float& distance = to_terminal_[mdd.edges[edge].source];
    distance = std::min(distance, through(edge));
  }

  path.choices.clear();
  path.cost = 0;
  for (int node = 0, layer = 0; layer < mdd.arity(); ++layer) {
    const auto edges = mdd.edges.begin();
    std::size_t edge =
        std::partition_point(edges + mdd.edge_starts[layer], edges + mdd.edge_starts[layer + 1],
                             [&](const Mdd::Edge& e) { return e.source < node; }) -
        edges;
    std::size_t best = edge;
    for (++edge; edge < mdd.edges.size() && mdd.edges[edge].source == node; ++edge) {
      if (through(edge) < through(best)) best = edge;
    }
    path.choices.push_back(label_choice_[mdd.edges[best].label]);
    path.cost += cost_of(mdd, best);
    node = mdd.edges[best].target;
  }
}

// A shortest path can see a wide link only as a slope, and may overshoot. So the slopes move
// towards those that each trial meets, and the row takes the path that is really best.
void Negotiation::move(Row& row) {
  const Group& group = groups_[row.group];
  const Pricing& pricing = *group.pricing;
  for (const int link : group.wide_links) slopes_[link] = slope(link);
  shift(pricing, row.path, -1);
  price_narrow_links(group);
  if (group.wide_links.empty() || row.path.choices.empty()) {
    find_path(group, row.path);
    shift(pricing, row.path, 1);
    return;
  }
  shift(pricing, row.path, 1);
  double best = price_of(group, row.path);
  shift(pricing, row.path, -1);
  for (int trial = 0; trial < kTrials; ++trial) {
    find_path(group, trial_);
    shift(pricing, trial_, 1);
    const double price = price_of(group, trial_);
    double change = 0;
    for (const int link : group.wide_links) {
      const double step = (slope(link) - slopes_[link]) / (trial + 2);
      slopes_[link] += step;
      change += std::abs(step) / stiffness(link);
    }
    shift(pricing, trial_, -1);
    if (price < best) {
      best = price;
      std::swap(row.path, trial_);
    }
    if (change < 1e-9) break;
  }
  shift(pricing, row.path, 1);
}

// The penalties are convex, so halving finds their least sum. A capped scalar presses the rows
// early in a cycle, and then gives way as far as it may, so that the links come to hold.
void Negotiation::move(Scalar& scalar, double most) {
  shift(scalar.entries, -scalar.value);
  const bool is_early = 2 * round_ < cycle_;
  const auto cost = [&](double value) {
    double total = 0;
    for (const auto& [link, weight] : scalar.entries) {
      const double sum = sums_[link] + value * static_cast<double>(weight);
      if (link != 0 || !scalar.capped) {
        total += penalty(link, sum);
      } else {
        total += (is_early ? sum : 0) + kPastTheCap * std::max(sum - most, 0.0);
      }
    }
    return total;
  };
  double low = scalar.low;
  for (double high = scalar.high; low < high;) {
    const double middle = std::floor((low + high) / 2);
    if (cost(middle + 1) < cost(middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  scalar.value = low;
  shift(scalar.entries, scalar.value);
}

void Negotiation::end_round(double most) {
  for (Scalar& scalar : scalars_) move(scalar, most);
  for (int link = 1; link < static_cast<int>(links_.size()); ++link) {
    multipliers_[link] += kStep * stiffness(link) * (sums_[link] - target(link, sums_[link]));
  }
  all_placed_ = true;
  if (++round_ == cycle_) {
    round_ = 0;
    cycle_ = cycle_ < kLongestCycle ? 2 * cycle_ : kShortestCycle;
  }
  stiffness_ = unit_ * kLeastStiffness * std::pow(kStiffnessSpan, 1.0 * round_ / cycle_);
  std::shuffle(order_.begin(), order_.end(), random_);
  next_ = 0;
}

std::optional<double> Negotiation::run(double least, double most, std::int64_t edges) {
  std::optional<double> best;
  for (work_ = 0; work_ < edges && !rows_.empty();) {
    move(rows_[order_[next_++]]);
    if (next_ == static_cast<int>(rows_.size())) end_round(most);
    const std::optional<double> found = all_placed_ ? objective() : std::nullopt;
    if (!found || *found > most || (best && *found >= *best)) continue;
    best = found;
    best_rows_ = rows_;
    if (*best <= least) break;
  }
  return best;
}

std::vector<std::vector<Value>> Negotiation::words() const {
  std::vector<std::vector<Value>> words;
  for (const Row& row : best_rows_) {
    std::vector<Value>& word = words.emplace_back();
    const std::vector<Pricing::Choice>& choices = groups_[row.group].pricing->choices();
    for (const int choice : row.path.choices) word.push_back(choices[choice].value);
  }
  return words;
}

}  // namespace mddsat
