// What keeps the master's solution from being a roster, as quantities to branch on.
#include <algorithm>
#include <cmath>

#include "cp_solver/kernel/relaxation/master.h"

namespace mddsat {
namespace {

constexpr double kWhole = 1e-3;
constexpr Value kNarrow = 200;
constexpr int kManyLinks = 5;

bool is_broken(double amount) { return std::abs(amount - std::round(amount)) > kWhole; }

bool is_wide(Range range) { return Wide{range.high} - range.low > kNarrow; }

}  // namespace

std::vector<double> Master::scalars() const {
  std::vector<double> values;
  values.reserve(scalar_variables_.size());
  for (const int variable : scalar_variables_) values.push_back(lp_.value(variable));
  return values;
}

// An amount that is whole, but hides something, is moved by a half towards the side to cut off.
std::vector<Master::Fraction> Master::fractions() const {
  std::vector<Fraction> found;
  std::map<std::pair<int, int>, double> tallies;
  for (const auto& [number, group, weight] : weights()) {
    for (const int choice : columns_[number].word) tallies[{group, choice}] += weight;
  }

  const std::vector<double> scalars = this->scalars();
  std::vector<bool> is_urgent(scalars.size());
  std::vector<double> amounts = scalars;
  for (const Relaxation::Window& window : whole().windows) {
    const Group& group = whole().groups[window.group];
    const Range range = lagrangian_.hulls[window.link].range();
    double rest = 0;
    for (const auto& [scalar, weight] : window.scalars)
      rest += static_cast<double>(weight) * scalars[scalar];
    const std::vector<int>& starts = group.network->choice_starts;
    const auto last = tallies.lower_bound({window.group, starts[window.layer + 1]});
    for (auto used = tallies.lower_bound({window.group, starts[window.layer]}); used != last;
         ++used) {
      const double total =
          rest + static_cast<double>(group.weight_in(window.link, used->first.second));
      const bool is_high = total > static_cast<double>(range.high) + kWhole;
      if (!is_high && total > static_cast<double>(range.low) - kWhole) continue;
      for (const auto& [scalar, weight] : window.scalars) {
        // The scalar would have to move this way to let the path in.
        const double way = (weight > 0) == is_high ? -0.5 : 0.5;
        if (!is_broken(scalars[scalar])) amounts[scalar] = std::round(scalars[scalar]) + way;
        is_urgent[scalar] = true;
      }
    }
  }
  for (int s = 0; s < count_of(scalars); ++s) {
    // A cost that bounds many links, such as the largest gap between two loads, moves the bound.
    const Scalar& scalar = whole().scalars[s];
    const bool is_central = scalar.cost != 0 && count_of(scalar.entries) >= kManyLinks;
    if (is_broken(amounts[s]))
      found.push_back({{Quantity::kScalar, s, 0}, amounts[s], is_urgent[s] || is_central});
  }

  for (int link = 0; link < count_of(whole().links); ++link) {
    const LinkCost& hull = lagrangian_.hulls[link];
    const double total = lp_.total(link) * unit_of(link);
    const Value nearest =
        std::clamp<Value>(std::llround(total), hull.range().low, hull.range().high);
    const bool is_concave = hull.at(nearest) < whole().links[link].at(nearest);
    if (is_broken(total) || is_concave) {
      const double amount = is_broken(total) ? total : static_cast<double>(nearest) + 0.5;
      found.push_back({{Quantity::kLink, link, 0}, amount, is_concave});
    }
  }
  for (const auto& [key, amount] : tallies) {
    if (is_broken(amount))
      found.push_back({{Quantity::kTally, key.first, key.second}, amount, false});
  }
  const auto cannot_be_split = [&](const Fraction& fraction) {
    const Range range = range_of(fraction.quantity);
    return fraction.amount < static_cast<double>(range.low) ||
           fraction.amount > static_cast<double>(range.high);
  };
  found.erase(std::remove_if(found.begin(), found.end(), cannot_be_split), found.end());
  // A wide amount that costs nothing only follows the others, and a split hardly moves it.
  const auto is_idle = [&](const Fraction& fraction) {
    const auto [kind, index, choice] = fraction.quantity;
    if (fraction.is_urgent || kind == Quantity::kTally) return false;
    if (kind == Quantity::kScalar) {
      const Scalar& scalar = whole().scalars[index];
      return scalar.cost == 0 && is_wide(scalar.range);
    }
    const std::vector<Point>& points = whole().links[index].points;
    const auto is_free = [&](Point point) { return point.cost == points.front().cost; };
    return is_wide(whole().links[index].range()) &&
           std::all_of(points.begin(), points.end(), is_free);
  };
  if (!std::all_of(found.begin(), found.end(), is_idle))
    found.erase(std::remove_if(found.begin(), found.end(), is_idle), found.end());
  return found;
}

}  // namespace mddsat
