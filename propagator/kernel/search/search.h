// Conflict-driven clause learning (Marques-Silva, Sakallah 1999).
//
// The search propagates, and then decides on a literal: an assumption, a hint, the annotation's
// choice or the most active Boolean. A conflict gives a nogood, which sends the search back and
// keeps it from failing in that way again. Now and then it restarts, keeping its nogoods, and
// forgets those that have been of least use.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <random>
#include <vector>

#include "propagator/kernel/search/analysis.h"
#include "propagator/kernel/search/branching.h"
#include "propagator/kernel/search/hints.h"
#include "propagator/kernel/search/restarts.h"

namespace mddsat {

class Sharing;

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

  // Lets a caller that was interrupted go on, if no other has searched since.
  struct Bookmark {
    static constexpr std::int64_t kNowhere = -1;

    // Whether some runs may ignore the suggested values, to get away from the best solution.
    bool explores = false;
    std::int64_t call = kNowhere;
  };

  Search(Solver& solver, std::uint64_t seed);

  Solver& solver() { return solver_; }
  Branching& branching() { return branching_; }
  Schedule& schedule() { return schedule_; }
  const Activity& activity() {
    grow();
    return activity_;
  }
  // From now on, nogoods and bounds go to other searches and come from them.
  void share_through(Sharing& sharing);
  void suggest(View x, Value value);
  void suggest(Literal literal);
  // Decides on this value before all else, until a solution is found. It is a suggestion too.
  void hint(View x, Value value);
  // Makes the assignment on the trail the one that free decisions steer towards.
  void suggest_current();
  // The same for an earlier assignment: a value for each variable and a truth for each Boolean.
  void suggest_solution(const std::vector<Value>& values, const std::vector<bool>& truths);

  // Assumption i is the decision of level i + 1. The trail stays as the search leaves it: whole
  // after kSatisfied, and at the level before the assumption that failed, if one did. The next
  // call keeps the levels that it has in common with this one. May throw Watchdog::Expired.
  Status solve(const Literals& assumptions, std::int64_t conflict_budget = kUnlimited);
  // The same, but if the latest call had this bookmark and was interrupted, its decisions stay.
  Status solve(const Literals& assumptions, std::int64_t conflict_budget, Bookmark& bookmark);
  // After kExhausted: some of the assumptions, which cannot all hold.
  Literals core(const Literals& assumptions);
  // Propagates the assumptions without search. Returns false if they fail.
  bool propagate(const Literals& assumptions);
  // Extends the assumptions so that each variable in turn lies in its range, and passes over a
  // range that propagation refutes. Returns false if the given assumptions fail.
  bool confine(Literals& assumptions, const Views& variables, const std::vector<Range>& ranges);
  // This run takes the place of the schedule's, until it has had its conflicts.
  void begin(const Run& run);
  void backtrack(int level);

  [[nodiscard]] const Counters& counters() const { return counters_; }

 private:
  [[nodiscard]] int common_levels(const Literals& assumptions) const;
  Status descend(const Literals& assumptions, std::int64_t conflict_budget);
  void consider_sharing();
  void learn();
  void restart(int level);
  void consider_decomposition();
  void grow();
  void shuffle();
  std::optional<Literal> decision();
  Literal aimed(Literal literal);
  std::optional<Literal> split_wide_variable();

  Solver& solver_;
  const Parameters& parameters_ = solver_.parameters();
  std::mt19937_64 random_;
  Activity activity_;
  Phases phases_{solver_.domains()};
  int known_booleans_ = 0;  // to those two
  Analysis analysis_{solver_, activity_};
  Branching branching_{solver_, activity_, random_};
  Hints hints_;
  std::int64_t hints_end_at_ = 0;  // in conflicts
  Counters counters_;
  std::int64_t calls_ = 0;

  Schedule schedule_{parameters_};
  Run run_;  // its conflicts count down
  bool started_ = false;
  bool explores_ = false;
  std::int64_t reductions_ = 0;
  std::int64_t last_reduction_ = 0;  // in conflicts
  std::int64_t next_decomposition_ = 0;
  bool shuffled_;

  Sharing* sharing_ = nullptr;
  std::int64_t next_sharing_ = kUnlimited;
  std::int64_t last_news_ = 0;

  int first_unfixed_ = 0;
  Literal latest_split_ = kFalse;   // a decision on that variable
  std::vector<int> failed_splits_;  // by variable
};

}  // namespace mddsat
