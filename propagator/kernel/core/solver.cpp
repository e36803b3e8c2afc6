#include "propagator/kernel/core/solver.h"

#include <utility>

#include "propagator/kernel/checking/checks.h"
#include "propagator/kernel/core/views.h"

namespace mddsat {

void Solver::add_propagator(std::unique_ptr<Propagator> propagator) {
  Propagator& added = *propagator;
  added.number_ = propagators();
  propagators_.push_back(std::move(propagator));
  Subscription events(*this, added);
  added.subscribe(events);
  enqueue(added);
}

void Solver::watch(Literal literal, Propagator& propagator, int tag) {
  if (trail_.is_false(literal)) return;
  if (trail_.is_true(literal) && (literal == kTrue || trail_.position_of(literal) < announced_)) {
    Notification now(*this, propagator);
    propagator.wake(now, tag);
    return;
  }
  if (literal.code() >= count(literal_watchers_)) {
    literal_watchers_.resize(literal.code() + 1);
    is_watched_.resize(literal.code() + 1);
  }
  is_watched_[literal.code()] = true;
  literal_watchers_[literal.code()].push_back({&propagator, tag, kTrue});
}

void Solver::watch_lower(View x, Propagator& propagator, int tag, Literal guard) {
  if (domains_.is_fixed(x)) return;
  if (x.code() >= count(bound_watchers_)) bound_watchers_.resize(x.code() + 1);
  bound_watchers_[x.code()].push_back({&propagator, tag, guard});
}

bool Solver::imply(Literal literal, int tag) {
  if (trail_.level() == 0) return imply(literal, Literals{});
  if (trail_.is_open(literal)) trail_.assign(literal, Reason::deferred(running_->number_, tag));
  if (trail_.is_true(literal)) return true;
  explain(*running_, literal, tag, trail_.size(), conflict_);
  conflict_.push_back(literal);
  return false;
}

bool Solver::imply(Literal literal, const Literals& antecedents) {
  if (trail_.is_true(literal)) return true;
  const bool fails = trail_.is_false(literal);
  watchdog_.charge(price::kExplanation + price::kWatch * count(antecedents));
  Literals& clause = fails ? conflict_ : explanation_at(trail_.size());
  clause.clear();
  for (const Literal antecedent : antecedents) clause.push_back(-antecedent);
  if (parameters_.checking) check_explanation(*this, *running_, clause, literal, trail_.size());
  if (fails) {
    clause.push_back(literal);
  } else {
    trail_.assign(literal, Reason::explained());
  }
  return !fails;
}

bool Solver::imply_from(Literal literal, Literal antecedent) {
  if (parameters_.checking) return imply(literal, Literals{antecedent});
  if (trail_.is_open(literal)) trail_.assign(literal, Reason::binary(-antecedent));
  if (trail_.is_true(literal)) return true;
  conflict_ = {literal, -antecedent};
  return false;
}

bool Solver::imply_at_least(View x, Value value, int tag) {
  if (trail_.level() == 0) return imply_at_least(x, value, Literals{});
  return value <= domains_.lower(x) || imply(domains_.passing_bound(x, value), tag);
}

bool Solver::imply_at_least(View x, Wide value, const Literals& antecedents) {
  if (value <= domains_.lower(x)) return true;
  if (value > domains_.upper(x)) return imply(-domains_.lower_witness(-x), antecedents);
  const auto bound = static_cast<Value>(value);
  if (trail_.level() > 0) return imply(domains_.passing_bound(x, bound), antecedents);
  if (parameters_.checking) check_root_bound(*this, *running_, x, bound);
  return domains_.raise_at_root(x, bound, conflict_);
}

bool Solver::propagate() {
  if (clauses_.refuted()) {
    conflict_.clear();
    return false;
  }
  if (reach_fixpoint()) {
    if (parameters_.checking) check_fixpoint(*this);
    return true;
  }
  if (trail_.level() == 0) clauses_.add({});
  return false;
}

bool Solver::reach_fixpoint() {
  while (propagate_clauses() && wake_propagators()) {
    watchdog_.tick();
    const int cost = !queues_[0].empty() ? 0 : !queues_[1].empty() ? 1 : 2;
    if (queues_[cost].empty()) return true;
    Propagator& next = *queues_[cost].front();
    queues_[cost].pop_front();
    next.queued_ = false;
    if (!(next.cost_ == Propagator::Cost::kRedundant ? run_redundant(next) : run(next))) break;
  }
  return false;
}

bool Solver::run(Propagator& propagator) {
  running_ = &propagator;
  ++propagations_;
  Inference now(*this, propagator);
  const bool consistent = propagator.propagate(now);
  watchdog_.charge(price::kRun + price::kStep * std::exchange(propagator.steps_, 0));
  return consistent;
}

bool Solver::run_redundant(Propagator& propagator) {
  if (trail_.level() > 0 && propagator.turns_to_skip_-- > 0) return true;
  const int known = trail_.size();
  const bool consistent = run(propagator);
  propagator.idle_runs_ = consistent && trail_.size() == known ? propagator.idle_runs_ + 1 : 0;
  propagator.turns_to_skip_ = propagator.idle_runs_ / parameters_.redundant_patience;
  return consistent;
}

bool Solver::propagate_clauses() {
  while (propagated_ < trail_.size()) {
    const Literal literal = trail_[propagated_++];
    if (propagated_ < trail_.size()) clauses_.prefetch(-trail_[propagated_]);
    if (!domains_.follow(literal, conflict_) || !clauses_.propagate(-literal, conflict_))
      return false;
  }
  return true;
}

// Returns false on a conflict, which only a cycle of bounds can be.
bool Solver::wake_propagators() {
  while (announced_ < trail_.size()) {
    const int code = trail_[announced_++].code();
    if (code >= count(is_watched_) || !is_watched_[code]) continue;
    watchdog_.charge(price::kWatch * count(literal_watchers_[code]));
    for (const auto [propagator, tag, guard] : literal_watchers_[code]) {
      Notification now(*this, *propagator);
      if (propagator->wake(now, tag)) enqueue(*propagator);
    }
  }
  for (const auto [x, gain] : domains_.rises()) {
    if (x.code() >= count(bound_watchers_) || bound_watchers_[x.code()].empty()) continue;
    if (domains_.is_creeping(x, parameters_.creeping_steps) && is_in_rising_cycle(x)) return false;
    watchdog_.charge(price::kStep * count(bound_watchers_[x.code()]));
    for (const auto [propagator, tag, guard] : bound_watchers_[x.code()]) {
      if (trail_.is_false(guard)) continue;
      Notification now(*this, *propagator, gain);
      if (tag == kNoTag || propagator->wake(now, tag)) enqueue(*propagator);
    }
  }
  domains_.rises().clear();
  return true;
}

void Solver::enqueue(Propagator& propagator) {
  if (std::exchange(propagator.queued_, true)) return;
  queues_[static_cast<int>(propagator.cost_)].push_back(&propagator);
}

void Solver::explain(Propagator& propagator, Literal literal, int tag, int position,
                     Literals& clause) {
  clause.clear();
  ++explanations_made_;
  Explanation then(*this, position, clause);
  propagator.explain(then, literal, tag);
  watchdog_.charge(price::kExplanation + price::kStep * std::exchange(propagator.steps_, 0));
  if (parameters_.checking) check_explanation(*this, propagator, clause, literal, position);
}

Literals& Solver::explanation_at(int position) {
  if (position >= count(explanations_)) explanations_.resize(position + 1);
  return explanations_[position];
}

Span<Literal> Solver::antecedents(Literal literal) {
  Reason& reason = trail_.reason_of(literal);
  if (reason.kind == Reason::kBinary) return {reason.others.data(), reason.others.data() + 1};
  if (reason.kind == Reason::kTernary) return {reason.others.data(), reason.others.data() + 2};
  if (reason.kind == Reason::kClause) return clauses_.antecedents(reason.data());
  const int position = trail_.position_of(literal);
  Literals& clause = explanation_at(position);
  if (reason.kind == Reason::kDeferred) {
    explain(*propagators_[reason.data()], literal, reason.tag(), position, clause);
    reason = Reason::explained();
  }
  return Span<Literal>(clause);
}

// Every level was at its fixpoint when the next began, so nothing that is queued survives.
void Solver::restore() {
  for (std::deque<Propagator*>& queue : queues_) {
    for (Propagator* propagator : queue) {
      propagator->queued_ = false;
      propagator->cancel();
    }
    queue.clear();
  }
  for (; !undos_.empty() && undos_.back().level > trail_.level(); undos_.pop_back()) {
    undos_.back().propagator->undo(undos_.back().token);
  }
  for (; !saved_.empty() && saved_.back().level > trail_.level(); saved_.pop_back()) {
    *saved_.back().slot = saved_.back().value;
  }
  domains_.backtrack();
  propagated_ = announced_ = trail_.size();
}

}  // namespace mddsat
