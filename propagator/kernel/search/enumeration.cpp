#include "propagator/kernel/search/enumeration.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace mddsat {

Enumeration::Enumeration(Search& search, Views variables)
    : search_(search), listed_(search.solver(), std::move(variables), {}) {}

Status Enumeration::next(std::int64_t conflict_budget) {
  const Status status = find(conflict_budget);
  if (status == Status::kSatisfied) {
    extend_to_solution();
    advance();
  }
  return status;
}

Status Enumeration::find(std::int64_t conflict_budget) {
  Solver& solver = search_.solver();
  const std::int64_t start = search_.counters().conflicts;
  while (!exhausted_) {
    const std::int64_t left = conflict_budget - (search_.counters().conflicts - start);
    const Status status = search_.solve(path_, left, bookmark_);
    if (status != Status::kExhausted) return status;
    path_.resize(solver.clauses().refuted() ? 0 : solver.trail().level() + 1);
    advance();
  }
  return Status::kExhausted;
}

// Follows the decisions while they are about listed variables, then names the values of those
// variables that are not yet fixed by then.
void Enumeration::extend_to_solution() {
  const Trail& trail = search_.solver().trail();
  while (count(path_) < trail.level() && listed_.names(trail.decision(count(path_) + 1))) {
    path_.push_back(trail.decision(count(path_) + 1));
  }
  const int followed = count(path_);
  if (followed == trail.level()) return;
  for (const View x : listed_.integers()) {
    for (const View side : {x, -x}) {
      const Literal bound = search_.solver().domains().lower_witness(side);
      if (trail.level_of(bound) > followed)
        path_.push_back(search_.solver().domains().lasting(bound));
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

void Enumeration::enter(const Cube& cube) {
  const auto is_foreign = [&](const Step& step) {
    return step.atom.variable < 0 || step.atom.variable >= listed_.size();
  };
  if (std::any_of(cube.begin(), cube.end(), is_foreign)) {
    throw std::invalid_argument("the cube names a variable that is not listed");
  }
  search_.backtrack(0);
  path_.clear();
  second_side_.clear();
  for (const Step& step : cube) {
    path_.push_back(listed_.literal_of(step.atom));
    second_side_.push_back(!step.is_open);
  }
  exhausted_ = false;
}

Enumeration::Cube Enumeration::rest() const {
  Cube cube;
  for (int i = 0; i < count(path_); ++i) {
    cube.push_back({listed_.atom_of(path_[i]), !second_side_[i]});
  }
  return cube;
}

// The open step nearest to the root has the most behind it. Without one, this opens a new step.
std::optional<Enumeration::Cube> Enumeration::split() {
  int depth = 0;
  while (depth < count(path_) && second_side_[depth]) ++depth;
  if (depth == count(path_)) {
    const std::optional<Literal> literal = splitting_literal();
    if (!literal) return std::nullopt;
    path_.push_back(*literal);
    second_side_.push_back(false);
  }
  second_side_[depth] = true;
  Cube cube;
  for (int i = 0; i <= depth; ++i) {
    cube.push_back({listed_.atom_of(i < depth ? path_[i] : -path_[i]), false});
  }
  return cube;
}

// The open literal that has had the largest part in recent conflicts, or else half of a domain.
std::optional<Literal> Enumeration::splitting_literal() {
  if (!search_.propagate(path_)) return std::nullopt;
  const Trail& trail = search_.solver().trail();
  Domains& domains = search_.solver().domains();
  const Activity& activity = search_.activity();
  std::optional<Literal> best;
  double highest = 0;
  for (const View x : listed_.integers()) {
    domains.for_each_literal(x, 0, [&](Literal literal, bool) {
      if (!trail.is_open(literal) || activity.score(literal) <= highest) return;
      best = literal;
      highest = activity.score(literal);
    });
  }
  if (best) return best;
  for (const View x : listed_.integers()) {
    const Value middle = domains.lower(x) + (domains.upper(x) - domains.lower(x)) / 2;
    if (!domains.is_fixed(x)) return domains.at_most(x, middle);
  }
  return std::nullopt;
}

}  // namespace mddsat
