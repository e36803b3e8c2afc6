// The augmented Lagrangian of the links (Hestenes 1969): a linear term that steers towards the
// relaxation's optimum, and a quadratic one that keeps alike rows from all taking the same path.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "cp_solver/kernel/relaxation/relaxation.h"

namespace mddsat {

class Penalties {
 public:
  // The links must outlive this. Those past the `units` have the unit 1.
  Penalties(const std::vector<LinkCost>& links, const std::vector<Value>& units) : exact_(links) {
    for (int link = 0; link < count_of(exact_); ++link) {
      const LinkCost hull = exact_[link].hull();
      // A link's unit counts as 1, so that hours are no stiffer than days.
      const auto unit = static_cast<double>(link < count_of(units) ? units[link] : 1);
      links_.push_back({0, 0, 0, 1 / (unit * unit), count_of(corners_), count_of(hull.points),
                        hull.is_open_below, hull.is_open_above, false});
      for (const Point point : hull.points) {
        corners_.push_back({static_cast<double>(point.total), static_cast<double>(point.cost), 0});
        if (count_of(corners_) - 1 == links_.back().first) continue;
        Corner& last = corners_.end()[-2];
        corners_.back().slope = last.slope =
            (corners_.back().cost - last.cost) / (corners_.back().total - last.total);
      }
      broken_ += is_broken(link) ? 1 : 0;
    }
  }

  [[nodiscard]] int size() const { return count_of(links_); }
  void set_stiffness(double stiffness) { stiffness_ = stiffness; }
  void set_multipliers(const std::vector<double>& multipliers) {
    for (int link = 0; link < std::min(size(), count_of(multipliers)); ++link) {
      links_[link].mean = links_[link].multiplier = multipliers[link];
    }
  }
  // The link counts for nothing from now on.
  void ignore(int link) {
    broken_ -= is_broken(link) ? 1 : 0;
    links_[link].is_ignored = true;
  }

  void shift(Entry entry, Value times) {
    broken_ -= is_broken(entry.link) ? 1 : 0;
    links_[entry.link].total += times * entry.weight;
    broken_ += is_broken(entry.link) ? 1 : 0;
  }

  // The penalty of a link, if this much were added to its total.
  [[nodiscard]] double penalty(int link, double added = 0) const {
    const Link& own = links_[link];
    if (own.is_ignored) return 0;
    const double total = static_cast<double>(own.total) + added;
    const auto [allowed, cost] = target(own, total);
    const double gap = total - allowed;
    return cost + gap * (own.multiplier + stiffness_ * own.softness / 2 * gap);
  }

  [[nodiscard]] Value total(int link) const { return links_[link].total; }
  [[nodiscard]] double curvature(int link) const { return stiffness_ * links_[link].softness; }
  [[nodiscard]] double slope(int link) const {
    return slope_at(link, static_cast<double>(total(link)));
  }
  [[nodiscard]] double slope_at(int link, double total) const {
    const Link& own = links_[link];
    if (own.is_ignored) return 0;
    return own.multiplier + stiffness_ * own.softness * (total - target(own, total).first);
  }

  // Moves each multiplier this share of the way to its link's slope.
  void step(double share) {
    for (int link = 0; link < size(); ++link) step(link, static_cast<double>(total(link)), share);
  }
  // Returns the move.
  double step(int link, double total, double share) {
    Link& own = links_[link];
    const double move = share * (slope_at(link, total) - own.multiplier);
    own.multiplier += move;
    own.mean += (own.multiplier - own.mean) / kRemembered;
    return move;
  }
  void stiffen(int link, double factor) { links_[link].softness *= factor; }

  // Averaged over the recent steps, which makes them far better duals.
  [[nodiscard]] std::vector<double> mean_multipliers() const {
    std::vector<double> means;
    means.reserve(links_.size());
    for (const Link& own : links_) means.push_back(own.mean);
    return means;
  }

  [[nodiscard]] int broken() const { return broken_; }
  [[nodiscard]] bool is_broken(int link) const {
    const Link& own = links_[link];
    const auto total = static_cast<double>(own.total);
    return !own.is_ignored && (total < corners_[own.first].total ||
                               total > corners_[own.first + own.corners - 1].total);
  }
  // The exact cost of the links, which must all hold.
  [[nodiscard]] Value cost() const {
    Value cost = 0;
    for (int link = 0; link < size(); ++link) {
      if (!links_[link].is_ignored) cost += exact_[link].at(links_[link].total);
    }
    return cost;
  }

 private:
  static constexpr double kRemembered = 16;  // steps

  struct Corner {
    double total;
    double cost;
    double slope;  // to the next, or for the last from the one before
  };
  struct Link {
    Value total;
    double multiplier;
    double mean;
    double softness;
    int first;  // of its corners
    int corners;
    bool is_open_below;
    bool is_open_above;
    bool is_ignored;
  };

  // The total that the penalty measures from, and its cost: the one at which the slope of the cost
  // balances the pull of the multiplier and of the spring.
  [[nodiscard]] std::pair<double, double> target(const Link& own, double total) const {
    const double give = 1 / (stiffness_ * own.softness);
    const double pulled = total + own.multiplier * give;
    const Corner* corner = &corners_[own.first];
    const Corner* const last = corner + own.corners - 1;
    const auto on = [&](const Corner& from, double place) {
      return std::pair{place, from.cost + from.slope * (place - from.total)};
    };
    for (;; ++corner) {
      const double place = pulled - corner->slope * give;
      if (place <= corner->total) {
        const bool goes_on = own.is_open_below && corner == &corners_[own.first];
        return on(*corner, goes_on ? place : corner->total);
      }
      if (corner == last) return on(*corner, own.is_open_above ? place : corner->total);
      if (place < corner[1].total) return on(*corner, place);
    }
  }

  const std::vector<LinkCost>& exact_;
  std::vector<Link> links_;
  std::vector<Corner> corners_;
  double stiffness_ = 1;
  int broken_ = 0;
};

}  // namespace mddsat
