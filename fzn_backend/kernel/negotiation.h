// A local search in which rows take turns to pick their shortest path, at prices that rise on the
// links that are broken. It is floating point, so it only proposes.
#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <vector>

#include "fzn_backend/kernel/pricing.h"

namespace mddsat {

// A link's sum is free from `low` to `high`. Past those it adds to the objective at a rate, as far
// as `least` and `most`.
struct SoftLink {
  double least;
  double rate_below;
  double low;
  double high;
  double rate_above;
  double most;
};

// The method of multipliers (Hestenes 1969), minimised one row at a time: the linear term steers
// towards the relaxation's optimum, and the quadratic one keeps alike rows from all taking the same
// path. Link 0 is the objective.
class Negotiation {
 public:
  // `unit` is the scale of the prices, and `multipliers` are where they start.
  Negotiation(std::vector<SoftLink> links, std::vector<double> multipliers, double unit,
              std::uint64_t seed);
  void add_rows(const Pricing& group, int rows);

  // Moves rows for about `edges` visits to an edge, or until the objective is down to `least`.
  // Returns the best objective up to `most` at which all links held. The next call goes on from
  // there.
  std::optional<double> run(double least, double most, std::int64_t edges);
  // The words at that objective, by row in the order in which they were added.
  [[nodiscard]] std::vector<std::vector<Value>> words() const;

 private:
  struct Row {
    const Pricing* group;
    std::vector<int> choices;  // by layer
    Value cost = 0;
  };

  [[nodiscard]] double target(int link, double sum) const;
  [[nodiscard]] double penalty(int link, double sum) const;
  [[nodiscard]] double excess_cost(int link, double sum) const;
  [[nodiscard]] std::optional<double> objective() const;
  void shift(const Entries& entries, double times);
  void price_choices(const Row& row);
  void move(Row& row);
  void end_round();

  std::vector<SoftLink> links_;
  std::vector<double> multipliers_;
  std::vector<double> sums_;
  std::vector<Row> rows_;
  std::vector<Row> best_rows_;
  std::vector<int> order_;
  int next_ = 0;
  double unit_;
  double stiffness_;
  int cycle_;
  int round_ = 0;
  bool all_placed_ = false;
  std::mt19937_64 random_;

  std::vector<float> choice_price_;
  std::vector<float> label_price_;
  std::vector<int> label_choice_;
  std::vector<float> to_terminal_;
};

}  // namespace mddsat
