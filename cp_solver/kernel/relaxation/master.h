// The restricted master problem of column generation: the relaxation over the paths at hand, which
// a row may mix. With a weight w_p for each path p,
//
//   minimise    sum_p cost_p w_p + sum_s cost_s x_s + sum_i hull(f_i)(t_i)
//   subject to  t_i = sum_p added_ip w_p + sum_s weight_is x_s     for each link i
//               sum of w_p over the paths of a group = its rows    for each group
//
// A link may leave its range at a penalty for each unit, so there is always a solution. The links'
// duals price the choices, and a path that is shorter than its group's dual joins the master.
#pragma once

#include <cstdint>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include "cp_solver/kernel/relaxation/ascent.h"
#include "cp_solver/kernel/relaxation/lagrangian.h"
#include "cp_solver/kernel/simplex/simplex.h"

namespace mddsat {

class Master {
 public:
  struct Round {
    int added;        // columns
    Value bound;      // exact, rounded up; kMaxValue if some row has no path
    double estimate;  // what the bound would be if no shorter paths than those found exist
    double exact;     // the bound before rounding
  };
  struct Fraction {
    Quantity quantity;
    double amount;
    bool is_urgent;  // such as a window or a concave cost, which the LP ignores until it is split
  };

  Master(std::shared_ptr<const Relaxation> relaxation, void (*poll)(), std::uint64_t seed);

  // Changing the problem

  // As for the Lagrangian. Also frees all columns.
  bool confine(const Limits& limits, bool is_loose);
  // Use a column at least so often. Bounds then hold only for rosters that do. While any is fixed,
  // no column is forgotten, so a dive can come back to one by its number.
  void fix(int number, int times);
  void raise_penalty();
  // Returns the column's number, or -1 if the group has no such path.
  int add(int group, const Word& word);

  // Column generation, mostly in generation.cpp

  // Pivots for about so much work. Returns whether the master is solved.
  bool solve(std::int64_t work);
  // Brings back known columns that would improve the master, and counts them.
  int recall();
  // Prices at the master's duals, drawn `smoothing` of the way to the best duals so far, which
  // damps their swings (Wentges 1997).
  Round price(double smoothing, PricingEffort effort);
  // Rounds of `Ascent`, which starts from the best duals whenever the problem has changed. The
  // paths that it takes become known. Then prices at its duals, as if they were the best.
  Round ascend(int rounds, double stiffness, double step, PricingEffort effort);
  // Whether the master's duals prove that no roster keeps the links at all.
  bool refute(PricingEffort effort);
  // The exact total at any multipliers, and each group's shortest path.
  std::pair<Wide, std::vector<Value>> bound_at(const std::vector<Value>& multipliers, Value scale,
                                               PricingEffort effort);
  // The relaxation less the edges that the best duals show to lift the objective above `most`, or
  // null if nothing is left. There must be no limits and no fixed columns.
  std::shared_ptr<const Relaxation> narrowed(Value most, PricingEffort effort);
  // The same for the scalars: the range of each that those duals leave. Empty if there is none.
  std::vector<Range> scalar_ranges(Value most, PricingEffort effort);
  void adopt(std::shared_ptr<const Relaxation> narrower) {
    lagrangian_.replace(std::move(narrower));
  }

  [[nodiscard]] const std::vector<double>& centre() const { return centre_; }
  void set_centre(std::vector<double> duals);
  // What the best duals are worth if no shorter paths exist than those that have been seen.
  [[nodiscard]] double centre_value() const { return centre_value_; }

  // The solved master

  [[nodiscard]] double value() const;
  // By how much the links, the limits and the fixed columns are missed in all.
  [[nodiscard]] double breach() const;
  [[nodiscard]] std::vector<double> duals() const;
  [[nodiscard]] std::vector<double> scalars() const;
  // The columns in use: each with its group and its weight.
  [[nodiscard]] std::vector<std::tuple<int, int, double>> weights() const;
  [[nodiscard]] const Word& word(int column) const { return columns_.at(column).word; }
  // In fractions.cpp.
  [[nodiscard]] std::vector<Fraction> fractions() const;
  [[nodiscard]] Range range_of(const Quantity& quantity) const {
    return lagrangian_.range_of(quantity);
  }

  [[nodiscard]] double penalty() const { return penalty_; }
  [[nodiscard]] std::int64_t work() const { return meter_.work(); }
  [[nodiscard]] std::int64_t pivots() const { return lp_.pivots(); }

 private:
  struct Column {
    int group;  // -1 if the number is unused
    Word word;
    Value cost;
    Entries entries;    // with those in tallies
    int variable = -1;  // in the LP, unless it is only kept for later
    int fixed = 0;
    bool is_allowed = true;
    std::int64_t last_used = 0;
  };

  [[nodiscard]] const Relaxation& whole() const { return lagrangian_.relaxation(); }
  [[nodiscard]] int row_of(int link) const;
  [[nodiscard]] double unit_of(int link) const;
  [[nodiscard]] double steep() const;
  [[nodiscard]] double threshold(int group) const;
  [[nodiscard]] Piecewise cost_of_link(int link) const;
  [[nodiscard]] Piecewise cost_of_column(const Column& column) const;
  [[nodiscard]] double reduced_cost(const Column& column, const std::vector<double>& duals) const;
  [[nodiscard]] bool is_allowed(const Column& column) const;
  void set_all_costs();
  void add_new_tallies();
  Column column_of(int group, Word word);
  int keep(Column column);
  bool activate(int number);
  template <typename Goes>
  void retire_if(Goes goes);
  void retire_useless();
  [[nodiscard]] bool is_wanted(const Column& column) const;
  void thin();
  void note_at_centre(const Column& column);
  std::vector<Value> shortest_known(const std::vector<Value>& multipliers, Value scale);
  Priced price_row(int group, const std::vector<Value>& multipliers, Value scale, Value cutoff,
                   PricingEffort effort);
  Round price_at(std::vector<double> duals, const std::vector<double>* own, PricingEffort effort);
  Wide price_rows(const std::vector<Value>& multipliers, Value scale, PricingEffort effort,
                  std::vector<Priced>& results);

  Meter meter_;
  Lagrangian lagrangian_;
  Pricer pricer_;
  Simplex lp_{meter_};
  std::vector<PricingState> states_;  // by group
  std::vector<int> fixed_rows_;       // by group
  std::vector<Column> columns_;
  std::vector<int> active_;  // those in the LP
  std::vector<int> unused_numbers_;
  std::unordered_multimap<std::uint64_t, int> numbers_;  // by hash
  std::vector<int> scalar_variables_;
  int tally_rows_ = 0;
  double penalty_;
  double steep_ = 0;
  std::int64_t solves_ = 0;
  std::unique_ptr<Ascent> ascent_;
  std::vector<double> centre_;
  double centre_value_;
  std::vector<double> centre_lengths_;  // by group: of the shortest path that has been seen
  std::vector<Value> prices_;
  std::vector<Value> known_;  // `shortest_known` in the latest round of pricing
};

}  // namespace mddsat
