// The runs between restarts: how many conflicts each may take, and what branches in it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>

namespace mddsat {

struct RestartSequence {
  enum Kind : std::uint8_t { kNone, kConstant, kLinear, kGeometric, kLuby };

  Kind kind = kNone;
  double scale = 1;
  double base = 1;

  // Runs count from 1.
  [[nodiscard]] double conflicts(std::int64_t run) const {
    switch (kind) {
      case kConstant:
        return scale;
      case kLinear:
        return scale * static_cast<double>(run);
      case kGeometric:
        return scale * std::pow(base, static_cast<double>(run - 1));
      case kLuby:
        return scale * static_cast<double>(luby(run));
      case kNone:
        break;
    }
    return std::numeric_limits<double>::infinity();
  }

  // 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair, Zuckerman 1993)
  static std::int64_t luby(std::int64_t run) {
    std::int64_t power = 1;
    while (2 * power - 1 < run) power *= 2;
    return run == 2 * power - 1 ? power : luby(run - power + 1);
  }
};

struct Run {
  enum Guide : std::uint8_t {
    kProgramme,  // the programmed branching, and then activity for what that leaves
    kActivity,
    kInterlude,  // as kProgramme, but leaving no trace in the activities
  };
  Guide guide;
  double conflicts;
  // Saved phases suit rosters, while nonograms take far fewer conflicts without them. Free
  // search has them in one run of every three.
  bool saved_phases = true;
};

class Schedule {
 public:
  void set_free(bool free) { free_ = free; }
  void set_restarts(RestartSequence restarts) { restarts_ = restarts; }

  // Free search gives the programmed branching the first run and then a sixth of the conflicts,
  // as it may know the model better. Where it does not, its conflicts would mislead the activities:
  // letting them count made nonograms take several times as many.
  Run next(bool has_programme) {
    if (!free_ || !has_programme) {
      const RestartSequence fallback = has_programme ? RestartSequence{} : kFreeRestarts;
      const RestartSequence sequence = free_ ? fallback : restarts_.value_or(fallback);
      return {Run::kProgramme, std::max(1.0, sequence.conflicts(++main_.runs))};
    }
    const bool interlude = kMainShare * interludes_.conflicts <= main_.conflicts;
    Account& account = interlude ? interludes_ : main_;
    const double conflicts = (interlude ? kInterludes : kFreeRestarts).conflicts(++account.runs);
    account.conflicts += conflicts;
    return {interlude ? Run::kInterlude : Run::kActivity, conflicts, account.runs % 3 == 0};
  }

 private:
  static constexpr RestartSequence kFreeRestarts{RestartSequence::kLuby, 30};
  static constexpr RestartSequence kInterludes{RestartSequence::kLuby, 50};
  static constexpr double kMainShare = 5;

  struct Account {
    std::int64_t runs = 0;
    double conflicts = 0;
  };

  bool free_ = false;
  std::optional<RestartSequence> restarts_;
  Account main_;
  Account interludes_;
};

}  // namespace mddsat
