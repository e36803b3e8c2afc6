// The CDCL loop: decide, propagate, learn, restart.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <random>
#include <vector>

#include "propagator/kernel/search/analysis.h"
#include "propagator/kernel/search/branching.h"
#include "propagator/kernel/search/restarts.h"

namespace mddsat {

enum class Status : std::uint8_t { kSatisfied, kExhausted, kStopped };

class Search {
 public:
  static constexpr std::int64_t kUnlimited = std::numeric_limits<std::int64_t>::max();

  struct Counters {
    std::int64_t decisions = 0;
    std::int64_t conflicts = 0;
    std::int64_t restarts = 0;
    std::int64_t backjumps = 0;
    int peak_depth = 0;
  };

  Search(Solver& solver, std::uint64_t seed);

  Solver& solver() { return solver_; }
  Branching& branching() { return branching_; }
  void set_free(bool free) { free_ = free; }
  void set_restarts(RestartSequence restarts) { restarts_ = restarts; }
  void suggest(View x, Value value);
  // Makes the assignment on the trail the one that free decisions steer towards.
  void suggest_current();

  // Assumption i is the decision of level i + 1. The trail stays as the search leaves it: whole
  // after kSatisfied, and at the level before the assumption that failed, if one did. The next
  // call keeps the levels that it has in common with this one. May throw Watchdog::Expired.
  Status solve(const Literals& assumptions, std::int64_t conflict_budget = kUnlimited);
  // After kExhausted: some of the assumptions, which cannot all hold.
  Literals core(const Literals& assumptions);
  // Propagates the assumptions without search. Returns false if they fail.
  bool propagate(const Literals& assumptions);
  void backtrack(int level);

  [[nodiscard]] const Counters& counters() const { return counters_; }

 private:
  void keep_common_levels(const Literals& assumptions);
  void learn();
  [[nodiscard]] bool is_free() const { return free_ || branching_.empty(); }
  void restart(int level);
  void start_run();
  std::optional<Literal> decision();
  std::optional<Literal> split_wide_variable();

  Solver& solver_;
  std::mt19937_64 random_;
  Activity activity_;
  Analysis analysis_{solver_, activity_};
  Branching branching_{solver_, activity_, random_};
  Counters counters_;

  bool free_ = false;
  std::optional<RestartSequence> restarts_;
  bool programmed_run_ = true;
  double run_conflicts_left_ = 0;
  std::int64_t runs_ = 0;
  std::int64_t reductions_ = 0;
  std::int64_t next_reduction_ = 0;
  bool shuffled_ = false;

  std::vector<Value> suggested_;  // by variable
  int first_unfixed_ = 0;
};

}  // namespace mddsat
