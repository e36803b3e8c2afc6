// Lazy decomposition, after Abío and Stuckey (2012): a propagator that takes part in many conflicts
// gives parts of itself literals and clauses, which learning and branching can then use.
#pragma once

#include <algorithm>
#include <vector>

namespace mddsat {

class Solver;

class Decomposable {
 public:
  Decomposable() = default;
  Decomposable(const Decomposable&) = delete;
  Decomposable& operator=(const Decomposable&) = delete;
  virtual ~Decomposable() = default;

  // Whether some part has been in enough explanations to deserve literals.
  [[nodiscard]] virtual bool has_hot_part() const = 0;
  // At the root, with this propagator at its fixpoint. Returns the number of parts decomposed.
  virtual int decompose_hot_parts(Solver& solver) = 0;
};

// The propagators that decompose lazily, and how far they have got.
class Decompositions {
 public:
  struct Counters {
    int constraints = 0;
    int parts = 0;
  };

  void add(Decomposable& propagator) { members_.push_back({&propagator, false}); }

  [[nodiscard]] bool is_due() const {
    return std::any_of(members_.begin(), members_.end(),
                       [](const Member& member) { return member.propagator->has_hot_part(); });
  }

  // At the root, at a fixpoint.
  void run(Solver& solver) {
    for (Member& member : members_) {
      const int parts = member.propagator->decompose_hot_parts(solver);
      counters_.parts += parts;
      if (parts > 0 && !member.has_begun) ++counters_.constraints;
      member.has_begun = member.has_begun || parts > 0;
    }
  }

  [[nodiscard]] const Counters& counters() const { return counters_; }

 private:
  struct Member {
    Decomposable* propagator;
    bool has_begun;
  };

  std::vector<Member> members_;
  Counters counters_;
};

}  // namespace mddsat
