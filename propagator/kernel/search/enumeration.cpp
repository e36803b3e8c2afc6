#include "propagator/kernel/search/enumeration.h"

#include <utility>

namespace mddsat {

Enumeration::Enumeration(Search& search, Views variables)
    : search_(search),
      variables_(std::move(variables)),
      listed_(search.solver().domains().variables()) {
  for (const View x : variables_) listed_[x.index()] = true;
}

Status Enumeration::next() {
  Solver& solver = search_.solver();
  while (!exhausted_) {
    if (search_.solve(path_) == Status::kSatisfied) {
      extend_to_solution();
      advance();
      return Status::kSatisfied;
    }
    path_.resize(solver.clauses().refuted() ? 0 : solver.trail().level() + 1);
    advance();
  }
  return Status::kExhausted;
}

bool Enumeration::is_listed(Literal literal) const {
  bool listed = false;
  search_.solver().domains().for_each_owner(literal, [&](int variable) {
    listed = listed || (variable < count(listed_) && listed_[variable]);
  });
  return listed;
}

// Follows the decisions while they are about listed variables, then names the values of those
// variables that are not yet fixed by then.
void Enumeration::extend_to_solution() {
  const Trail& trail = search_.solver().trail();
  while (count(path_) < trail.level() && is_listed(trail.decision(count(path_) + 1))) {
    path_.push_back(trail.decision(count(path_) + 1));
  }
  const int followed = count(path_);
  if (followed == trail.level()) return;
  for (const View x : variables_) {
    for (const View side : {x, -x}) {
      const Literal bound = search_.solver().domains().lower_witness(side);
      if (trail.level_of(bound) > followed) path_.push_back(bound);
    }
  }
}

void Enumeration::advance() {
  second_side_.resize(path_.size());
  while (!path_.empty() && second_side_.back()) {
    path_.pop_back();
    second_side_.pop_back();
  }
  exhausted_ = path_.empty();
  if (exhausted_) return;
  path_.back() = -path_.back();
  second_side_.back() = true;
}

}  // namespace mddsat
