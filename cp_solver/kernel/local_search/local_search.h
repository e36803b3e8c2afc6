// Lagrangian local search: the method of multipliers, minimised one row at a time.
//
// Each row in turn takes its shortest path at prices that rise on the links that are broken. The
// first round thus builds a roster from nothing, each row filling what is still open. After each
// round the multipliers move towards the prices that the rows met. It is floating point, so it only
// proposes.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <random>
#include <vector>

#include "cp_solver/kernel/relaxation/penalties.h"
#include "cp_solver/kernel/relaxation/pricing.h"

namespace mddsat {

// `cp_solver/parameters.py` says what these do.
struct LocalSearchSettings {
  double least_stiffness;
  double most_stiffness;
  double noise;
  double step;
  int shortest_cycle;
  int longest_cycle;
  PricingEffort effort;
};

class LocalSearch {
 public:
  // With `is_lenient`, scalars that have no cost and bound no loads are left out, with their links.
  LocalSearch(std::shared_ptr<const Relaxation> relaxation, LocalSearchSettings settings,
              const std::vector<double>& multipliers, bool is_lenient, void (*poll)(),
              std::uint64_t seed);

  // Moves rows for about so much work, or until the objective is down to `least`. Returns the best
  // objective up to `most` at which all links held. The next call goes on from there.
  std::optional<Value> run(Value least, Value most, std::int64_t work);
  // The roster at that objective.
  [[nodiscard]] const Roster& roster() const { return best_; }
  [[nodiscard]] std::vector<double> duals() const { return links_.mean_multipliers(); }
  // Whether some row has no path that pricing can find.
  [[nodiscard]] bool is_stuck() const { return is_stuck_; }
  [[nodiscard]] std::int64_t rounds() const { return rounds_; }
  [[nodiscard]] std::int64_t work() const { return meter_.work(); }

 private:
  // A link is wide for a group if it meets a row in several layers.
  struct WideLinks {
    std::vector<bool> has;  // by link; empty if there is none
    std::vector<int> all;
  };

  [[nodiscard]] const Group& group_of(int row) const {
    return whole_->groups[whole_->row_groups[row]];
  }
  [[nodiscard]] const WideLinks& wide_links_of(int row) const {
    return wide_[whole_->row_groups[row]];
  }
  void find_wide_links(const Group& group);
  void shift(int row, const Word& word, int first, int last, Value times);
  void shift(int row, const Word& word, Value times) { shift(row, word, 0, count_of(word), times); }
  void price_choices(int row, int first, int last, bool with_wide_links);
  Value scaled(double price) const;
  bool reroute_at_slopes(int row, Word& word);
  [[nodiscard]] double price_of(int row, const Word& word) const;
  void set_word(int row, Word word);

  void move_next(Value most);
  void move_whole(int row);
  void move_with_trials(int row);
  void move_stretch(int row);
  void move_scalar(int number, Value most);
  void end_round(Value most);
  void set_scalar(int number, Value amount);
  [[nodiscard]] Value fitting_value(int number) const;
  std::optional<Wide> objective();

  std::shared_ptr<const Relaxation> whole_;
  LocalSearchSettings settings_;
  Meter meter_;
  Pricer pricer_;
  std::mt19937_64 random_;
  Penalties links_;
  std::vector<WideLinks> wide_;       // by group
  std::vector<PricingState> states_;  // by row
  Value scale_;
  double largest_price_;

  Roster words_;
  std::vector<Value> costs_;  // by row
  std::vector<Value> scalars_;
  std::vector<int> moving_;      // the scalars that are not left out
  std::vector<int> scalars_in_;  // by link: how many it has
  bool is_capped_;               // whether all costs are the scalars'
  Roster best_;
  std::vector<int> order_;
  int next_ = 0;
  int cycle_;
  int round_ = 0;  // of the cycle
  std::int64_t rounds_ = 0;
  bool all_placed_ = false;
  bool is_stuck_ = false;

  std::vector<double> slopes_;  // by link
  std::vector<double> prices_;  // by choice
  std::vector<Value> whole_prices_;
};

}  // namespace mddsat
