// The runs between restarts: how many conflicts each may take, and what branches in it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>

#include "propagator/kernel/core/parameters.h"
#include "propagator/kernel/search/phases.h"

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
    kByAnnotation,  // and by activity for the variables that the annotation leaves out
    kByActivity,
  };
  Guide guide = kByAnnotation;
  double conflicts = 0;
  // For a Boolean with no target.
  Phases::Rule phases = Phases::Rule::kSaved;
  // In place of the targets, if the search is one that explores or the run insists.
  std::optional<Phases::Rule> detour;
  bool insists = false;
  // Whether the annotation chooses only the variable, which then takes its target value.
  bool aims_annotation = false;
};

// Free search alternates between the model's search annotation and activity. The annotation may
// know the model better, so it gets the first run and a share of the conflicts.
class Schedule {
 public:
  explicit Schedule(const Parameters& parameters) : parameters_(parameters) {}

  void set_free(bool free) { free_ = free; }
  void set_restarts(RestartSequence restarts) { restarts_ = restarts; }

  Run next(bool has_annotation) {
    Run run;
    if (!free_ && (has_annotation || restarts_)) {
      run.conflicts = main_.next_run(restarts_.value_or(RestartSequence{}));
    } else if (has_annotation &&
               parameters_.activity_share * annotated_.conflicts <= main_.conflicts) {
      run.conflicts = annotated_.next_run(luby(parameters_.annotation_unit));
      run.phases = Phases::Rule::kFalse;
      run.aims_annotation = annotated_.runs % 2 == 0;
    } else {
      run.guide = Run::kByActivity;
      run.conflicts = main_.next_run(luby(parameters_.restart_unit));
      if ((main_.runs - 1) % parameters_.refuting_period != 0) {
        run.phases = Phases::Rule::kDeepest;
      } else if (has_annotation) {
        run.phases = Phases::Rule::kFalse;
      }
      run.detour = kDetours[main_.runs % kDetours.size()];
    }
    return run;
  }

 private:
  // An odd length spreads the long runs of the Luby sequence over all the entries.
  static constexpr std::array<std::optional<Phases::Rule>, 9> kDetours{
      std::nullopt,         std::nullopt,         Phases::Rule::kFalse,
      std::nullopt,         Phases::Rule::kSaved, std::nullopt,
      Phases::Rule::kFalse, std::nullopt,         Phases::Rule::kTrue};

  struct Account {
    std::int64_t runs = 0;
    double conflicts = 0;

    double next_run(const RestartSequence& sequence) {
      const double length = std::max(1.0, sequence.conflicts(++runs));
      conflicts += length;
      return length;
    }
  };

  static RestartSequence luby(double unit) { return {RestartSequence::kLuby, unit}; }

  const Parameters& parameters_;
  bool free_ = false;
  std::optional<RestartSequence> restarts_;
  Account main_;
  Account annotated_;  // the runs of free search that follow the annotation
};

}  // namespace mddsat
