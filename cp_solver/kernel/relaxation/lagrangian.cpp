#include "cp_solver/kernel/relaxation/lagrangian.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mddsat {

Lagrangian::Lagrangian(std::shared_ptr<const Relaxation> relaxation)
    : relaxation_(std::move(relaxation)) {
  constexpr double kFinestScale = 0x1p24;
  const Relaxation& whole = *relaxation_;
  scale_ =
      static_cast<Value>(std::min(kFinestScale, kLongestPath / 2 / (1 + whole.most_path_cost)));
  // A path meets at most one tally in each layer.
  int layers = 0;
  for (const Group& group : whole.groups) layers = std::max(layers, group.network->layers());
  largest_multiplier_ = std::floor(kLongestPath / 2 / (whole.most_path_weight + layers));
  for (const LinkCost& link : whole.links) hulls.push_back(link.hull());
  confine({});
}

bool Lagrangian::confine(const Limits& limits, bool is_loose) {
  const Relaxation& whole = *relaxation_;
  for (const auto& [quantity, range] : std::exchange(limits_, limits)) {
    if (quantity.kind == Quantity::kLink)
      hulls[quantity.index] = whole.links[quantity.index].hull();
  }
  scalar_ranges.clear();
  for (const Scalar& scalar : whole.scalars) scalar_ranges.push_back(scalar.range);
  for (Tally& tally : tallies) tally.range = {0, whole.groups[tally.group].rows};
  is_forbidden.assign(whole.groups.size(), {});
  for (const auto& limit : limits) {
    const Quantity& quantity = limit.first;
    const Range range = range_of(quantity);
    if (range.low > range.high) return false;
    if (quantity.kind == Quantity::kTally) {
      confine_tally(quantity.index, quantity.choice, range);
    } else if (quantity.kind == Quantity::kLink) {
      hulls[quantity.index] = whole.links[quantity.index].within(range).hull();
    } else {
      scalar_ranges[quantity.index] = range;
    }
  }
  if (!is_loose) close_windows();
  return true;
}

Range Lagrangian::range_of(const Quantity& quantity) const {
  const Relaxation& whole = *relaxation_;
  const Range own = quantity.kind == Quantity::kTally
                        ? Range{0, whole.groups.at(quantity.index).rows}
                    : quantity.kind == Quantity::kLink ? whole.links.at(quantity.index).range()
                                                       : whole.scalars.at(quantity.index).range;
  const auto limit = limits_.find(quantity);
  if (limit == limits_.end()) return own;
  return {std::max(own.low, limit->second.low), std::min(own.high, limit->second.high)};
}

LinkCost Lagrangian::tally_cost(int number) const {
  const auto [group, choice, range] = tallies[number];
  LinkCost cost{{{range.low, 0}}, range.low == 0, range.high == relaxation_->groups[group].rows};
  if (range.low < range.high) cost.points.push_back({range.high, 0});
  return cost;
}

void Lagrangian::forbid(int group, int choice) {
  is_forbidden[group].resize(relaxation_->groups[group].network->choices());
  is_forbidden[group].at(choice) = true;
}

// A limit that binds all rows of the group alike needs no link.
void Lagrangian::confine_tally(int group, int choice, Range range) {
  const Group& own = relaxation_->groups[group];
  if (range.high == 0) {
    forbid(group, choice);
  } else if (range.low == own.rows) {
    const int layer = own.network->layer_of(choice);
    const std::vector<int>& starts = own.network->choice_starts;
    for (int other = starts.at(layer); other < starts.at(layer + 1); ++other) {
      if (other != choice) forbid(group, other);
    }
  } else {
    const auto known = std::find_if(tallies.begin(), tallies.end(), [&](const Tally& tally) {
      return tally.group == group && tally.choice == choice;
    });
    (known == tallies.end() ? tallies.emplace_back() : *known) = {group, choice, range};
  }
}

void Lagrangian::close_windows() {
  for (const Relaxation::Window& window : relaxation_->windows) {
    Wide least = hulls[window.link].range().low;
    Wide most = hulls[window.link].range().high;
    for (const auto& [scalar, weight] : window.scalars) {
      const Range range = scalar_ranges[scalar];
      least -= Wide{weight} * (weight > 0 ? range.high : range.low);
      most -= Wide{weight} * (weight > 0 ? range.low : range.high);
    }
    const Group& group = relaxation_->groups[window.group];
    const std::vector<int>& starts = group.network->choice_starts;
    for (int choice = starts[window.layer]; choice < starts[window.layer + 1]; ++choice) {
      const Value weight = group.weight_in(window.link, choice);
      if (weight < least || weight > most) forbid(window.group, choice);
    }
  }
}

std::vector<Value> Lagrangian::rounded(const std::vector<double>& duals) const {
  std::vector<Value> multipliers(links());
  for (int link = 0; link < std::min(links(), count_of(duals)); ++link) {
    const double scaled =
        std::isfinite(duals[link]) ? duals[link] * static_cast<double>(scale_) : 0;
    multipliers[link] = std::llround(std::clamp(scaled, -largest_multiplier_, largest_multiplier_));
  }
  return multipliers;
}

bool Lagrangian::fits(const std::vector<Value>& multipliers) const {
  const auto is_modest = [&](Value m) {
    return std::abs(static_cast<double>(m)) <= largest_multiplier_;
  };
  return count_of(multipliers) == links() &&
         std::all_of(multipliers.begin(), multipliers.end(), is_modest);
}

Wide Lagrangian::outside_rows(const std::vector<Value>& multipliers, Value scale) const {
  Wide total = Wide{scale} * relaxation_->constant;
  for (int link = 0; link < count_of(hulls); ++link) {
    const auto priced = [&](Point p) {
      return Wide{scale} * p.cost - Wide{multipliers[link]} * p.total;
    };
    Wide least = priced(hulls[link].points.front());
    for (const Point point : hulls[link].points) least = std::min(least, priced(point));
    total += least;
  }
  for (int i = 0; i < count_of(tallies); ++i) {
    const Value multiplier = multipliers[hulls.size() + i];
    total -= Wide{multiplier} * (multiplier > 0 ? tallies[i].range.high : tallies[i].range.low);
  }
  for (int s = 0; s < count_of(scalar_ranges); ++s) {
    const Wide price = price_of(s, multipliers, scale);
    total += price * (price > 0 ? scalar_ranges[s].low : scalar_ranges[s].high);
  }
  return total;
}

Wide Lagrangian::price_of(int scalar, const std::vector<Value>& multipliers, Value scale) const {
  const Scalar& own = relaxation_->scalars[scalar];
  Wide price = Wide{scale} * own.cost;
  for (const auto [link, weight] : own.entries) price += Wide{weight} * multipliers[link];
  return price;
}

void Lagrangian::price_choices(int group, const std::vector<Value>& multipliers, Value scale,
                               std::vector<Value>& prices) const {
  const Group& own = relaxation_->groups[group];
  prices.resize(own.prices.size());
  for (int choice = 0; choice < count_of(prices); ++choice) {
    Value price = scale * own.prices[choice];
    own.for_each_entry(choice,
                       [&](Entry entry) { price += entry.weight * multipliers[entry.link]; });
    prices[choice] = price;
  }
  for (int i = 0; i < count_of(tallies); ++i) {
    if (tallies[i].group == group) prices[tallies[i].choice] += multipliers[hulls.size() + i];
  }
  for (int choice = 0; choice < count_of(is_forbidden[group]); ++choice) {
    if (is_forbidden[group][choice]) prices[choice] = kForbidden;
  }
}

}  // namespace mddsat
