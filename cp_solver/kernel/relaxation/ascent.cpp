#include "cp_solver/kernel/relaxation/ascent.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mddsat {
namespace {

// A link stiffens while it stays this far from holding, on one side, so that a multiplier can reach
// a cost far above the typical one.
constexpr double kFar = 0.2;
constexpr double kGrowth = 1.15;
constexpr double kShrinkage = 0.9;
constexpr double kMostBoost = 1000;
constexpr double kMet = 1e-300;  // marks a link in a mixture, and adds nothing

std::vector<LinkCost> links_of(const Lagrangian& lagrangian) {
  std::vector<LinkCost> links = lagrangian.hulls;
  for (int i = 0; i < count_of(lagrangian.tallies); ++i) links.push_back(lagrangian.tally_cost(i));
  return links;
}

}  // namespace

Ascent::Ascent(const Lagrangian& lagrangian, const std::vector<double>& duals, Meter& meter)
    : lagrangian_(lagrangian),
      meter_(meter),
      links_(links_of(lagrangian)),
      penalties_(links_, lagrangian.relaxation().units),
      totals_(links_.size()),
      slopes_(links_.size()),
      scalars_(lagrangian.scalar_ranges.size()),
      mixtures_(lagrangian.relaxation().groups.size()),
      direction_(links_.size()),
      last_moves_(links_.size()),
      boosts_(links_.size(), 1) {
  penalties_.set_multipliers(duals);
  std::copy_n(duals.begin(), std::min(duals.size(), slopes_.size()), slopes_.begin());
  for (int number = 0; number < count_of(scalars_); ++number) {
    const Range range = lagrangian.scalar_ranges[number];
    scalars_[number] = static_cast<double>(std::clamp<Value>(0, range.low, range.high));
    for (const auto [link, weight] : lagrangian.relaxation().scalars[number].entries)
      totals_[link] += static_cast<double>(weight) * scalars_[number];
  }
  meter_.add(std::int64_t{200} * count_of(links_));
}

void Ascent::add_fixed(const Entries& entries, int times) {
  for (const auto [link, weight] : entries) totals_[link] += static_cast<double>(weight) * times;
}

void Ascent::shift(int link, double amount) {
  totals_[link] += amount;
  slopes_[link] = penalties_.slope_at(link, totals_[link]);
}

// The first move goes all the way, and leaves the slopes at the given duals. Later ones take the
// step that would be best if every link's penalty curved as much as it can.
double Ascent::move(int group, int rows, Value cost, const Entries& entries) {
  Mixture& own = mixtures_[group];
  const bool is_first = own.added.empty();
  own.added.resize(links_.size());
  for (const auto [link, weight] : entries) {
    if (own.added[link] == 0) {
      own.links.push_back(link);
      own.added[link] = kMet;
    }
    direction_[link] = static_cast<double>(weight) * rows;
  }
  const double change = static_cast<double>(cost) * rows - own.cost;
  double slope = change;
  double curvature = kMet;
  for (const int link : own.links) {
    const double amount = direction_[link] -= own.added[link];
    slope += amount * slopes_[link];
    curvature += amount * amount * penalties_.curvature(link);
  }
  const double share = is_first ? 1 : std::clamp(-slope / curvature, 0.0, 1.0);
  own.cost += share * change;
  for (const int link : own.links) {
    const double amount = share * std::exchange(direction_[link], 0);
    own.added[link] += amount;
    if (own.added[link] == 0) own.added[link] = kMet;
    if (is_first) {
      totals_[link] += amount;
    } else if (amount != 0) {
      shift(link, amount);
    }
  }
  meter_.add(std::int64_t{15} * count_of(own.links));
  return share;
}

// The penalties are convex, so halving finds where their slope balances the cost.
void Ascent::move_scalar(int number) {
  constexpr int kHalvings = 40;
  const Scalar& scalar = lagrangian_.relaxation().scalars[number];
  auto low = static_cast<double>(lagrangian_.scalar_ranges[number].low);
  auto high = static_cast<double>(lagrangian_.scalar_ranges[number].high);
  for (int halving = 0; halving < kHalvings && high - low > 1e-3; ++halving) {
    const double middle = (low + high) / 2;
    auto slope = static_cast<double>(scalar.cost);
    for (const auto [link, whole] : scalar.entries) {
      const auto weight = static_cast<double>(whole);
      slope +=
          weight * penalties_.slope_at(link, totals_[link] + weight * (middle - scalars_[number]));
    }
    (slope < 0 ? low : high) = middle;
    meter_.add(std::int64_t{12} * count_of(scalar.entries));
  }
  const double change = (low + high) / 2 - scalars_[number];
  scalars_[number] += change;
  for (const auto [link, weight] : scalar.entries)
    shift(link, static_cast<double>(weight) * change);
}

void Ascent::end_round(double stiffness, double step) {
  penalties_.set_stiffness(stiffness);
  for (int number = 0; number < count_of(scalars_); ++number) move_scalar(number);
  for (int link = 0; link < count_of(links_); ++link) {
    const double move = penalties_.step(link, totals_[link], step);
    const bool goes_on = move * std::exchange(last_moves_[link], move) > 0 &&
                         std::abs(move) > kFar * step * penalties_.curvature(link);
    const double boost =
        std::clamp(boosts_[link] * (goes_on ? kGrowth : kShrinkage), 1.0, kMostBoost);
    penalties_.stiffen(link, boost / std::exchange(boosts_[link], boost));
    shift(link, 0);
  }
  meter_.add(std::int64_t{30} * count_of(links_));
}

}  // namespace mddsat
