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
  // An integer that moves once in each round. If it is `capped`, it keeps the objective down to the
  // `most` of a run where it can.
  void add_scalar(double low, double high, Entries entries, bool capped);

  // Moves rows for about `edges` visits to an edge, or until the objective is down to `least`.
  // Returns the best objective up to `most` at which all links held. The next call goes on from
  // there.
  std::optional<double> run(double least, double most, std::int64_t edges);
  // The words at that objective, by row in the order in which they were added.
  [[nodiscard]] std::vector<std::vector<Value>> words() const;

 private:
  struct Path {
    std::vector<int> choices;  // by layer
    Value cost = 0;
  };
  // A link is wide for a group if it meets a row in several layers, or in its cost.
  struct Group {
    const Pricing* pricing;
    std::vector<int> wide_links;
    std::vector<char> is_wide;  // by link
  };
  struct Row {
    int group;
    Path path;
  };
  struct Scalar {
    double low;
    double high;
    Entries entries;
    bool capped;
    double value;
  };

  [[nodiscard]] double stiffness(int link) const { return stiffness_ * softness_[link]; }
  [[nodiscard]] double target(int link, double sum) const;
  [[nodiscard]] double penalty(int link, double sum) const;
  [[nodiscard]] double slope(int link) const;
  [[nodiscard]] double excess_cost(int link, double sum) const;
  [[nodiscard]] std::optional<double> objective() const;
  void shift(const Entries& entries, double times);
  void shift(const Pricing& pricing, const Path& path, double times);
  void price_narrow_links(const Group& group);
  double price_of(const Group& group, const Path& path);
  void find_path(const Group& group, Path& path);
  void move(Row& row);
  void move(Scalar& scalar, double most);
  void end_round(double most);

  std::vector<SoftLink> links_;
  std::vector<double> multipliers_;
  std::vector<double> sums_;
  std::vector<double> softness_;  // so that the largest weight of a link counts as 1
  std::vector<Group> groups_;
  std::vector<Row> rows_;
  std::vector<Scalar> scalars_;
  std::vector<Row> best_rows_;
  std::vector<int> order_;
  int next_ = 0;
  double unit_;
  double stiffness_;
  int cycle_;
  int round_ = 0;
  bool all_placed_ = false;
  std::mt19937_64 random_;

  std::int64_t work_ = 0;
  Path trial_;
  std::vector<double> slopes_;       // by link
  std::vector<float> narrow_price_;  // by choice
  std::vector<float> choice_price_;
  std::vector<float> label_price_;
  std::vector<int> label_choice_;
  std::vector<float> to_terminal_;
};

}  // namespace mddsat
