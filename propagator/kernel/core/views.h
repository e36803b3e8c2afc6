// The solver as a propagator sees it. A propagator that is being woken cannot infer, one that is
// explaining cannot read bounds from after its inference, and none can add a clause or backtrack.
#pragma once

#include "propagator/kernel/checking/valuation.h"
#include "propagator/kernel/core/solver.h"

namespace mddsat {

// Says what wakes a propagator. At the root only.
class Subscription {
 public:
  Subscription(Solver& solver, Propagator& propagator) : solver_(solver), propagator_(propagator) {}

  // The tag is passed to `Propagator::wake`.
  void watch(Literal literal, int tag = 0) { solver_.watch(literal, propagator_, tag); }
  // While the guard is false, the bound wakes nothing.
  void watch_lower(View x, int tag, Literal guard = kTrue) {
    solver_.watch_lower(x, propagator_, tag, guard);
  }
  // These queue the propagator without a call of `wake`.
  void watch_lower(View x, Literal guard = kTrue) { watch_lower(x, Solver::kNoTag, guard); }
  void watch_bounds(View x) {
    watch_lower(x);
    watch_lower(-x);
  }

 private:
  Solver& solver_;
  Propagator& propagator_;
};

// The present state. Literals change as soon as they are implied. Below the root, bounds stand
// still while a propagator runs.
class Inspection {
 public:
  explicit Inspection(const Solver& solver) : trail_(solver.trail()), domains_(solver.domains()) {}

  [[nodiscard]] bool at_root() const { return trail_.level() == 0; }
  [[nodiscard]] bool is_true(Literal literal) const { return trail_.is_true(literal); }
  [[nodiscard]] bool is_false(Literal literal) const { return trail_.is_false(literal); }
  [[nodiscard]] bool is_open(Literal literal) const { return trail_.is_open(literal); }

  [[nodiscard]] Value lower(View x) const { return domains_.lower(x); }
  [[nodiscard]] Value upper(View x) const { return domains_.upper(x); }
  [[nodiscard]] bool is_fixed(View x) const { return domains_.is_fixed(x); }

  // True literals that give x >= value, the lower bound, and both bounds.
  [[nodiscard]] Literal witness(View x, Value value) const {
    return domains_.witness(x, value, trail_.size());
  }
  [[nodiscard]] Literal lower_witness(View x) const { return domains_.lower_witness(x); }
  void append_bounds(View x, Literals& literals) const {
    literals.insert(literals.end(), {lower_witness(x), lower_witness(-x)});
  }

 private:
  const Trail& trail_;
  const Domains& domains_;
};

// The present state, for a propagator that keeps some of its own in step with it.
class Notification : public Inspection {
 public:
  Notification(Solver& solver, Propagator& propagator, Value gain = 0)
      : Inspection(solver), solver_(solver), propagator_(propagator), gain_(gain) {}

  // By how much the bound that is being announced has risen.
  [[nodiscard]] Value gain() const { return gain_; }
  // Changes a number of the propagator's own until this level is left.
  void set(Value& slot, Value value) {
    solver_.save(slot);
    slot = value;
  }

  // Asks for `Propagator::undo(token)` when this level is left. The root is never left.
  void on_backtrack(int token) { solver_.on_backtrack(propagator_, token); }

 protected:
  Solver& solver_;

 private:
  Propagator& propagator_;
  Value gain_;
};

// Each inference returns false on a conflict. With a tag, the propagator is asked to explain only
// if conflict analysis needs it. Antecedents are true literals.
class Inference : public Notification {
 public:
  using Notification::Notification;

  bool imply(Literal literal, int tag) { return solver_.imply(literal, tag); }
  bool imply(Literal literal, const Literals& antecedents) {
    return solver_.imply(literal, antecedents);
  }
  bool imply_from(Literal literal, Literal antecedent) {
    return solver_.imply_from(literal, antecedent);
  }
  // The tagged form needs a value that is not above the upper bound.
  bool imply_at_least(View x, Value value, int tag) {
    return solver_.imply_at_least(x, value, tag);
  }
  bool imply_at_least(View x, Wide value, const Literals& antecedents) {
    return solver_.imply_at_least(x, value, antecedents);
  }

  // The variable must be unfixed, and the value within its bounds.
  Literal equals(View x, Value value) { return solver_.domains().equals(x, value); }
};

// The state just before an inference, and the antecedents that are cited for it.
class Explanation {
 public:
  Explanation(const Solver& solver, int position, Literals& clause)
      : trail_(solver.trail()), domains_(solver.domains()), position_(position), clause_(clause) {}

  [[nodiscard]] bool is_true(Literal literal) const { return trail_.was_true(literal, position_); }
  [[nodiscard]] Value lower(View x) const { return domains_.lower_before(x, position_); }
  [[nodiscard]] Value upper(View x) const { return -lower(-x); }

  // The later the lower bound was reached, the greater this is.
  [[nodiscard]] int recency(View x) const {
    return trail_.position_of(domains_.lower_witness_before(x, position_));
  }

  // What holds at the root need not be cited.
  [[nodiscard]] bool is_fact(Literal literal) const { return trail_.is_fact(literal); }
  [[nodiscard]] Value root_lower(View x) const { return domains_.root_lower(x); }
  // The lower bound that one of x's bound literals states.
  [[nodiscard]] Value stated_lower(Literal literal, View x) const {
    return domains_.stated_lower(literal, x);
  }

  void cite(Literal literal) { clause_.push_back(-literal); }
  // The weaker the bound, the more general the nogood.
  void cite_at_least(View x, Value value) {
    if (value > root_lower(x)) cite(domains_.witness(x, value, position_));
  }
  void cite_at_most(View x, Value value) { cite_at_least(-x, -value); }

 private:
  const Trail& trail_;
  const Domains& domains_;
  int position_;
  Literals& clause_;
};

}  // namespace mddsat
