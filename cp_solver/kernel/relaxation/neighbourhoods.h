// Which choices a neighbourhood opens, and the roster behind some known choices.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "cp_solver/kernel/relaxation/pricing.h"
#include "cp_solver/kernel/relaxation/restriction.h"

namespace mddsat {

class Neighbourhoods {
 public:
  Neighbourhoods(std::shared_ptr<const Relaxation> whole, void (*poll)())
      : whole_(std::move(whole)), times_(times_of(*whole_)), meter_(poll) {}

  // These rows are free from `start` to `end`, which wraps around if it is past 1.
  Neighbourhood window(const Roster& roster, const std::vector<int>& rows, double start,
                       double end) {
    check(roster);
    std::vector<std::vector<bool>> is_open(roster.size());
    for (const int row : rows) {
      const int group = whole_->row_groups.at(row);
      const Network& net = *whole_->groups[group].network;
      is_open[row].resize(net.choices());
      for (int layer = 0; layer < net.layers(); ++layer) {
        const double time = times_[group][layer];
        if (time >= 0 && (time < start ? time + 1 : time) > end) continue;
        std::fill(is_open[row].begin() + net.choice_starts[layer],
                  is_open[row].begin() + net.choice_starts[layer + 1], true);
      }
    }
    return {*whole_, roster, std::move(is_open), meter_};
  }

  // The cheapest word that has only these choices, which are in increasing order.
  std::optional<Word> completed(int number, const std::vector<int>& choices, PricingEffort effort) {
    const Group& group = whole_->groups.at(number);
    if (group.allows(choices)) return choices;
    std::vector<Value> prices(group.prices.size(), kForbidden);
    for (const int choice : choices) prices.at(choice) = group.prices.at(choice);
    PricingState state;
    Priced priced = Pricer(meter_, 1).price(group, state, prices, 1, kForbidden, effort);
    return priced.paths.empty() ? std::nullopt : std::optional(priced.paths.front().word);
  }

  [[nodiscard]] std::int64_t work() const { return meter_.work(); }

 private:
  void check(const Roster& roster) const {
    if (!whole_->is_roster(roster)) throw std::invalid_argument("a word is no path of its row");
  }

  std::shared_ptr<const Relaxation> whole_;
  std::vector<std::vector<double>> times_;
  Meter meter_;
};

}  // namespace mddsat
