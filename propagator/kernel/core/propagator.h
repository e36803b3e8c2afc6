// What the solver asks of a propagator. Each call gets a view of the solver, from `views.h`, that
// offers only what is sound at that moment.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>

#include "propagator/kernel/core/domains.h"

namespace mddsat {

class Explanation;
class Inference;
class Notification;
class Subscription;
class Valuation;

class Propagator {
 public:
  // All cheap propagators reach their fixpoint before a costly one runs. A redundant one, which
  // other constraints imply, comes last, and is run less often for as long as it infers nothing.
  enum class Cost : std::uint8_t { kCheap, kCostly, kRedundant };

  explicit Propagator(Cost cost) : cost_(cost) {}
  Propagator(const Propagator&) = delete;
  Propagator& operator=(const Propagator&) = delete;
  virtual ~Propagator() = default;

  // Called once, to watch literals and bounds.
  virtual void subscribe(Subscription& events) = 0;

  // A watched literal has become true, or a bound that is watched with a tag has risen. Returns
  // whether `propagate` should run.
  virtual bool wake(Notification& /*now*/, int /*tag*/) { return true; }

  // Returns false as soon as an inference has reported a conflict.
  virtual bool propagate(Inference& now) = 0;

  // Cites what implied a literal that was given to `Inference::imply` with this tag. The literal is
  // false if it caused a conflict.
  virtual void explain(Explanation& /*then*/, Literal /*implied*/, int /*tag*/) {
    throw std::logic_error("the propagator defers no explanation");
  }

  // As `explain` for a lower bound of x, if that can be put as x >= source + offset, where the
  // source is the variable whose bound rose last. Its bound is then not cited. See `cycles.cpp`.
  struct Link {
    View source;
    Wide offset;
  };
  virtual std::optional<Link> explain_link(Explanation& /*then*/, View /*x*/, int /*tag*/) {
    return std::nullopt;
  }

  // Backtracking has passed a call of `Notification::on_backtrack` with this token.
  virtual void undo(int /*token*/) {}

  // Backtracking has withdrawn the wake-ups since the last run.
  virtual void cancel() {}

  // The constraint's plain meaning, against which a checking solver verifies the explanations.
  [[nodiscard]] virtual bool holds(Valuation& values) const = 0;

 protected:
  // Counts terms, edges or tasks that were read, as the engine's work. Each takes some steps.
  void charge(std::int64_t items, std::int64_t steps = 1) const { steps_ += items * steps; }

 private:
  friend class Solver;
  Cost cost_;
  bool queued_ = false;
  int number_ = 0;
  int idle_runs_ = 0;
  int turns_to_skip_ = 0;
  mutable std::int64_t steps_ = 0;  // since the solver last collected them
};

}  // namespace mddsat
