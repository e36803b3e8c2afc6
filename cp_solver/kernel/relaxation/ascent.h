// Good duals without the simplex method: the method of multipliers on the master problem.
//
// Each group holds a mixture of paths. In turn, each finds its shortest path at the slopes of the
// links' penalties, and moves as far towards that path as pays (block-coordinate Frank-Wolfe:
// Lacoste-Julien, Jaggi, Schmidt and Pletscher 2013). After each round the multipliers step. A
// round costs one round of pricing, where a solve of a large master costs dozens. It only proposes.
#pragma once

#include <vector>

#include "cp_solver/kernel/relaxation/lagrangian.h"
#include "cp_solver/kernel/relaxation/penalties.h"

namespace mddsat {

class Ascent {
 public:
  // The links are those of the Lagrangian as it is now confined, with its tallies.
  Ascent(const Lagrangian& lagrangian, const std::vector<double>& duals, Meter& meter);

  // Paths that stay as they are.
  void add_fixed(const Entries& entries, int times);
  // What a unit more in each link would cost now.
  [[nodiscard]] const std::vector<double>& slopes() const { return slopes_; }
  // So many rows of a group move towards a path. Returns the share of the way that they went.
  double move(int group, int rows, Value cost, const Entries& entries);
  void end_round(double stiffness, double step);
  [[nodiscard]] std::vector<double> duals() const { return penalties_.mean_multipliers(); }

 private:
  struct Mixture {
    std::vector<double> added;  // by link; empty before the first move
    std::vector<int> links;     // those that it has met
    double cost = 0;
  };

  void shift(int link, double amount);
  void move_scalar(int number);

  const Lagrangian& lagrangian_;
  Meter& meter_;
  std::vector<LinkCost> links_;
  Penalties penalties_;
  std::vector<double> totals_;
  std::vector<double> slopes_;
  std::vector<double> scalars_;
  std::vector<Mixture> mixtures_;   // by group
  std::vector<double> direction_;   // by link
  std::vector<double> last_moves_;  // of the multipliers
  std::vector<double> boosts_;      // of the links' stiffness
};

}  // namespace mddsat
