#include "propagator/kernel/search/minimization.h"

#include <algorithm>

namespace mddsat {
namespace {

constexpr int kEasyConflicts = 100;
constexpr int kEasyStreak = 10;

}  // namespace

Status Minimization::next(std::int64_t conflict_budget) {
  Solver& solver = search_.solver();
  const std::int64_t conflicts = search_.counters().conflicts;
  if (best_) {
    search_.backtrack(0);
    solver.add_clause({solver.domains().at_most(objective_, *best_ - 1)});
  }
  const bool leapt = best_ && easy_streak_ >= kEasyStreak && leap(*best_);
  const Status status = leapt ? Status::kSatisfied : search_.solve({}, conflict_budget);
  if (status != Status::kSatisfied) return status;
  best_ = solver.domains().lower(objective_);
  search_.suggest_current();
  easy_streak_ = search_.counters().conflicts - conflicts < kEasyConflicts ? easy_streak_ + 1 : 0;
  return Status::kSatisfied;
}

// Over a wide objective, a search that improves by one at a time never ends. While solutions come
// easily, this asks for twice the last stride, and halves it when that is proved to be too much.
bool Minimization::leap(Value best) {
  Solver& solver = search_.solver();
  stride_ = 2 * std::min(stride_, kMaxValue / 2);
  while (search_.propagate({})) {
    stride_ = std::min(stride_, (best - solver.domains().lower(objective_) + 1) / 2);
    if (stride_ <= 1) break;
    const Literal target = solver.domains().at_most(objective_, best - stride_);
    const Status status = search_.solve({target}, kEasyConflicts);
    if (status == Status::kSatisfied) return true;
    if (status == Status::kStopped) break;
    search_.backtrack(0);
    solver.add_clause({-target});
  }
  stride_ = 1;
  return false;
}

}  // namespace mddsat
