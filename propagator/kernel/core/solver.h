// Propagation of clauses and propagators to a fixpoint, the reasons for it, and backtracking.
//
// This is lazy clause generation (Ohrimenko, Stuckey, Codish 2009). A propagator removes values by
// making literals true, and can give each such inference as a clause. Conflict analysis then treats
// it like unit propagation. Clauses run first, as they are cheapest, then cheap propagators, and
// a costly one only when nothing else is left to do.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <limits>
#include <memory>
#include <vector>

#include "propagator/kernel/core/decomposition.h"
#include "propagator/kernel/core/domains.h"
#include "propagator/kernel/core/propagator.h"
#include "propagator/kernel/core/watchdog.h"

namespace mddsat {

class Solver {
 public:
  Solver() = default;
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver() = default;

  [[nodiscard]] const Trail& trail() const { return trail_; }
  [[nodiscard]] const Domains& domains() const { return domains_; }
  [[nodiscard]] const Clauses& clauses() const { return clauses_; }
  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  Parameters& parameters() { return parameters_; }
  Trail& trail() { return trail_; }
  Domains& domains() { return domains_; }
  Clauses& clauses() { return clauses_; }
  Watchdog& watchdog() { return watchdog_; }
  Decompositions& decompositions() { return decompositions_; }

  // Building, at the root.
  void add_clause(Literals literals) { clauses_.add(std::move(literals)); }
  void add_propagator(std::unique_ptr<Propagator> propagator);

  // Returns false on a conflict. One at the root refutes the clauses.
  bool propagate();
  // A clause of false literals.
  [[nodiscard]] const Literals& conflict() const { return conflict_; }
  // The false literals that, with a true and implied literal, make a valid clause.
  Span<Literal> antecedents(Literal literal);

  template <typename OnUnassigned>
  void backtrack(int level, OnUnassigned on_unassigned) {
    if (level >= trail_.level()) return;
    trail_.backtrack(level, on_unassigned);
    restore();
  }

  [[nodiscard]] int propagators() const { return count(propagators_); }
  [[nodiscard]] const Propagator& propagator(int number) const { return *propagators_[number]; }
  [[nodiscard]] std::int64_t propagations() const { return propagations_; }
  [[nodiscard]] std::int64_t explanations() const { return explanations_made_; }

 private:
  friend class Inference;
  friend class Notification;
  friend class Subscription;

  static constexpr int kNoTag = std::numeric_limits<int>::min();

  struct Watcher {
    Propagator* propagator;
    int tag;
    Literal guard;
  };
  struct Saved {
    Value* slot;
    Value value;
    int level;
  };
  struct Undo {
    Propagator* propagator;
    int token;
    int level;
  };

  // What propagators do through their views, where these are described.
  void watch(Literal literal, Propagator& propagator, int tag);
  void watch_lower(View x, Propagator& propagator, int tag, Literal guard);
  bool imply(Literal literal, int tag);
  bool imply(Literal literal, const Literals& antecedents);
  bool imply_from(Literal literal, Literal antecedent);
  bool imply_at_least(View x, Value value, int tag);
  bool imply_at_least(View x, Wide value, const Literals& antecedents);
  void on_backtrack(Propagator& propagator, int token) {
    if (trail_.level() > 0) undos_.push_back({&propagator, token, trail_.level()});
  }
  void save(Value& slot) {
    if (trail_.level() > 0) saved_.push_back({&slot, slot, trail_.level()});
  }

  bool reach_fixpoint();
  bool run(Propagator& propagator);
  bool run_redundant(Propagator& propagator);
  bool propagate_clauses();
  bool wake_propagators();
  bool is_in_rising_cycle(View x);
  void enqueue(Propagator& propagator);
  void explain(Propagator& propagator, Literal literal, int tag, int position, Literals& clause);
  Literals& explanation_at(int position);
  void restore();

  Parameters parameters_;
  Trail trail_;
  Watchdog watchdog_;
  Clauses clauses_{parameters_, trail_, watchdog_};
  Domains domains_{parameters_, trail_, clauses_};
  Decompositions decompositions_;

  std::vector<std::unique_ptr<Propagator>> propagators_;
  std::vector<std::vector<Watcher>> literal_watchers_;
  std::vector<bool> is_watched_;  // by literal; most are not, and this stays in the cache
  std::vector<std::vector<Watcher>> bound_watchers_;
  std::array<std::deque<Propagator*>, 3> queues_;  // by cost
  Propagator* running_ = nullptr;
  std::vector<Undo> undos_;
  std::vector<Saved> saved_;

  int propagated_ = 0;  // how much of the trail the clauses have seen
  int announced_ = 0;   // and the propagators
  Literals conflict_;
  std::deque<Literals> explanations_;  // by trail position

  std::int64_t propagations_ = 0;
  std::int64_t explanations_made_ = 0;
};

}  // namespace mddsat
