// Conflict analysis: the first-UIP nogood, its minimisation, and the core of failed assumptions.
//
// The conflict is a clause of false literals. Its latest literal is replaced by the reason for it,
// again and again, until only one literal of the latest decision level is left: the first unique
// implication point (Zhang and others 2001). The search goes back to the latest level among the
// other literals, where the new clause forces the opposite of that one.
#pragma once

#include <cstdint>
#include <vector>

#include "propagator/kernel/core/solver.h"
#include "propagator/kernel/search/activity.h"

namespace mddsat {

struct Nogood {
  Literals clause;  // the literal to assert, then the one that is false latest, then the others
  int backjump_level = 0;
  int glue = 0;
};

class Analysis {
 public:
  Analysis(Solver& solver, Activity& activity) : solver_(solver), activity_(activity) {}

  // Learns from the solver's conflict. An empty clause means that there is no solution.
  const Nogood& analyse(std::int64_t conflict);

  // The decisions that imply a literal.
  Literals decisions_behind(Literal literal);

 private:
  enum class Mark : std::uint8_t { kNone, kSeen, kRedundant, kNeeded };
  // The literal of the nogood that gives a view its greatest lower bound, or kTrue.
  struct Strongest {
    Value value = 0;
    Literal literal = kTrue;
  };

  void resolve_to_first_uip(int level, std::int64_t conflict);
  void minimise();
  bool is_redundant(Literal literal, int depth);
  void drop_subsumed();
  void place_second_watch();
  int glue_of(Span<Literal> literals);
  void mark(Literal literal, Mark mark);
  void clear_marks();

  Solver& solver_;
  Activity& activity_;
  Nogood nogood_;
  std::vector<Mark> marks_;
  std::vector<int> marked_;
  std::vector<std::int64_t> level_stamps_;
  std::int64_t stamp_ = 0;
  std::vector<Strongest> strongest_;  // by view
  Views claimed_;
};

}  // namespace mddsat
