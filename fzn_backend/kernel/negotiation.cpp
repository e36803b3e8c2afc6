#include "fzn_backend/kernel/negotiation.h"

#include <algorithm>
#include <cmath>
#include <limits>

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

}  // namespace

Negotiation::Negotiation(std::vector<SoftLink> links, std::vector<double> multipliers, double unit,
                         std::uint64_t seed)
    : links_(std::move(links)),
      multipliers_(std::move(multipliers)),
      sums_(links_.size()),
      unit_(unit),
      stiffness_(unit * kLeastStiffness),
      cycle_(kShortestCycle),
      random_(seed) {
  multipliers_.resize(links_.size());
}

void Negotiation::add_rows(const Pricing& group, int rows) {
  for (int i = 0; i < rows; ++i) {
    order_.push_back(static_cast<int>(rows_.size()));
    rows_.push_back({&group, {}, 0});
  }
}

double Negotiation::excess_cost(int link, double sum) const {
  const SoftLink& limits = links_[link];
  if (sum < limits.low) return limits.rate_below * (limits.low - sum);
  return sum > limits.high ? limits.rate_above * (sum - limits.high) : 0;
}

// The allowed sum that the penalty measures from.
double Negotiation::target(int link, double sum) const {
  const SoftLink& limits = links_[link];
  const double pulled = sum + multipliers_[link] / stiffness_;
  if (pulled < limits.low) {
    return std::clamp(pulled + limits.rate_below / stiffness_, limits.least, limits.low);
  }
  if (pulled <= limits.high) return pulled;
  return std::clamp(pulled - limits.rate_above / stiffness_, limits.high, limits.most);
}

double Negotiation::penalty(int link, double sum) const {
  if (link == 0) return sum;
  const double allowed = target(link, sum);
  const double gap = sum - allowed;
  return excess_cost(link, allowed) + gap * (multipliers_[link] + stiffness_ / 2 * gap);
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

// What each value would cost in place of the row's own at that layer. This is exact for a link that
// meets the row in one layer, as a demand does.
void Negotiation::price_choices(const Row& row) {
  const std::vector<Pricing::Choice>& choices = row.group->choices();
  choice_price_.resize(choices.size());
  for (std::size_t first = 0, last = 0; first < choices.size(); first = last) {
    const int layer = choices[first].layer;
    if (!row.choices.empty()) shift(choices[row.choices[layer]].entries, -1);
    for (; last < choices.size() && choices[last].layer == layer; ++last) {
      double price = unit_ * kNoise * static_cast<double>(random_() >> 11U) * 0x1p-53;
      for (const auto& [link, weight] : choices[last].entries) {
        price +=
            penalty(link, sums_[link] + static_cast<double>(weight)) - penalty(link, sums_[link]);
      }
      choice_price_[last] = static_cast<float>(price);
    }
    if (!row.choices.empty()) shift(choices[row.choices[layer]].entries, 1);
  }
  label_price_.clear();
  label_choice_.clear();
  for (const std::vector<int>& within : row.group->label_choices()) {
    const auto cheaper = [&](int a, int b) { return choice_price_[a] < choice_price_[b]; };
    label_choice_.push_back(*std::min_element(within.begin(), within.end(), cheaper));
    label_price_.push_back(choice_price_[label_choice_.back()]);
  }
}

void Negotiation::move(Row& row) {
  const Pricing& group = *row.group;
  const Mdd& mdd = group.mdd();
  price_choices(row);
  float cost_price = 0;
  for (const auto& [link, weight] : group.cost_entries()) {
    const double slope = (penalty(link, sums_[link] + 1) - penalty(link, sums_[link] - 1)) / 2;
    cost_price += static_cast<float>(slope * static_cast<double>(weight));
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

  for (const int choice : row.choices) shift(group.choices()[choice].entries, -1);
  shift(group.cost_entries(), -static_cast<double>(row.cost));
  row.choices.clear();
  row.cost = 0;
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
    row.choices.push_back(label_choice_[mdd.edges[best].label]);
    row.cost += cost_of(mdd, best);
    node = mdd.edges[best].target;
  }
  for (const int choice : row.choices) shift(group.choices()[choice].entries, 1);
  shift(group.cost_entries(), static_cast<double>(row.cost));
}

void Negotiation::end_round() {
  for (int link = 1; link < static_cast<int>(links_.size()); ++link) {
    multipliers_[link] += kStep * stiffness_ * (sums_[link] - target(link, sums_[link]));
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
  while (edges > 0 && !rows_.empty()) {
    Row& row = rows_[order_[next_++]];
    move(row);
    edges -= static_cast<std::int64_t>(row.group->mdd().edges.size() +
                                       10 * row.group->choices().size() + links_.size());
    if (next_ == static_cast<int>(rows_.size())) end_round();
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
    for (const int choice : row.choices) word.push_back(row.group->choices()[choice].value);
  }
  return words;
}

}  // namespace mddsat
