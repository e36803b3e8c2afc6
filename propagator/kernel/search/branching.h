// Programmed search: which variable to branch on, and how, as MiniZinc's annotations say.
#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <vector>

#include "propagator/kernel/core/solver.h"
#include "propagator/kernel/search/activity.h"

namespace mddsat {

enum class VariableChoice : std::uint8_t {
  kInputOrder,
  kFirstFail,
  kAntiFirstFail,
  kSmallest,
  kLargest,
  kOccurrence,
  kMostConstrained,
  kMaxRegret,
  kConflictsPerValue,
};

// A value of the domain, and what the first branch says about it.
struct ValueChoice {
  enum Pivot : std::uint8_t { kMin, kMax, kMiddle, kMedian, kRandom, kMean, kFirstInterval };
  enum Side : std::uint8_t { kEqual, kNotEqual, kAtMost, kAbove, kEitherSide };
  Pivot pivot;
  Side side;
};

class Branching {
 public:
  Branching(Solver& solver, const Activity& activity, std::mt19937_64& random)
      : solver_(solver), activity_(activity), random_(random) {}

  void add(Views variables, VariableChoice variable_choice, ValueChoice value_choice);
  // Counts one more constraint on a variable.
  void note_occurrence(int variable);

  [[nodiscard]] bool empty() const { return phases_.empty(); }
  // Nothing, once all the variables are fixed.
  std::optional<Literal> decision();
  void backtracked();

 private:
  struct Phase {
    int end;  // in `variables_`
    VariableChoice variable_choice;
    ValueChoice value_choice;
  };

  [[nodiscard]] double demerit(View x, VariableChoice choice) const;
  Value pivot(View x, ValueChoice::Pivot choice);
  Literal branch(View x, ValueChoice choice);

  Solver& solver_;
  const Activity& activity_;
  std::mt19937_64& random_;
  Views variables_;
  std::vector<Phase> phases_;
  std::vector<int> occurrences_;
  std::vector<int> first_open_;  // by level: all variables before it were fixed there
};

}  // namespace mddsat
