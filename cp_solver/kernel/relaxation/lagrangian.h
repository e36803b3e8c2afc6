// The Lagrangian bound, in exact integers. Nothing else in the relaxation may prove anything.
//
// Give each link a multiplier m, and let the rows pay m for each unit that they add to it. Then
//
//   scale * objective >= scale * constant + sum over the rows of their shortest path
//                        + sum over the links of the least of scale * f(t) - m t
//                        + sum over the scalars of their cheaper end
//
// holds for any multipliers whatever, so an error in floating point can only weaken a bound.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <tuple>
#include <vector>

#include "cp_solver/kernel/relaxation/pricing.h"

namespace mddsat {

// What a branch can limit: how many rows of a group make a choice, a link's total, or a scalar.
struct Quantity {
  enum Kind : std::uint8_t { kTally, kLink, kScalar };
  Kind kind;
  int index;
  int choice;

  friend bool operator<(const Quantity& a, const Quantity& b) {
    return std::tie(a.kind, a.index, a.choice) < std::tie(b.kind, b.index, b.choice);
  }
};
using Limits = std::map<Quantity, Range>;

// A relaxation within the limits of one node of a search tree.
class Lagrangian {
 public:
  // A tally that a branch has limited to part of a group is a further link, after the others.
  struct Tally {
    int group;
    int choice;
    Range range;
  };

  explicit Lagrangian(std::shared_ptr<const Relaxation> relaxation);

  // Returns false if the limits contradict each other or the relaxation's own. If it
  // `is_loose`, a window stays an inequality on the average path, and rules out no choices.
  bool confine(const Limits& limits, bool is_loose = false);
  [[nodiscard]] Range range_of(const Quantity& quantity) const;

  [[nodiscard]] const Relaxation& relaxation() const { return *relaxation_; }
  // The same over diagrams with fewer edges.
  void replace(std::shared_ptr<const Relaxation> narrower) { relaxation_ = std::move(narrower); }
  [[nodiscard]] int links() const { return count_of(hulls) + count_of(tallies); }

  [[nodiscard]] LinkCost tally_cost(int number) const;

  // The multiplier that a price of 1 is rounded to.
  [[nodiscard]] Value scale() const { return scale_; }
  [[nodiscard]] std::vector<Value> rounded(const std::vector<double>& duals) const;
  [[nodiscard]] bool fits(const std::vector<Value>& multipliers) const;

  // All of the bound but the rows' paths.
  [[nodiscard]] Wide outside_rows(const std::vector<Value>& multipliers, Value scale) const;
  // What a unit more of a scalar adds to the bound.
  [[nodiscard]] Wide price_of(int scalar, const std::vector<Value>& multipliers, Value scale) const;
  void price_choices(int group, const std::vector<Value>& multipliers, Value scale,
                     std::vector<Value>& prices) const;

  std::vector<LinkCost> hulls;
  std::vector<Range> scalar_ranges;
  std::vector<Tally> tallies;                   // only grows
  std::vector<std::vector<bool>> is_forbidden;  // by group and choice; empty if none is

 private:
  void forbid(int group, int choice);
  void confine_tally(int group, int choice, Range range);
  void close_windows();

  std::shared_ptr<const Relaxation> relaxation_;
  Limits limits_;
  Value scale_;
  double largest_multiplier_;
};

}  // namespace mddsat
