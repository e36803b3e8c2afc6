#include "propagator/kernel/search/search.h"

#include <algorithm>
#include <utility>

#include "propagator/kernel/checking/checks.h"
#include "propagator/kernel/sharing/sharing.h"

namespace mddsat {

Search::Search(Solver& solver, std::uint64_t seed)
    : solver_(solver), random_(seed), shuffled_(seed == 0) {}

void Search::share_through(Sharing& sharing) {
  sharing_ = &sharing;
  next_sharing_ = counters_.conflicts;
}

void Search::suggest(View x, Value value) {
  grow();
  phases_.aim_at(x, value);
  solver_.domains().for_each_literal(
      x, value, [&](Literal literal, bool holds) { phases_.aim_at(holds ? literal : -literal); });
}

void Search::suggest(Literal literal) {
  grow();
  phases_.aim_at(literal);
}

void Search::hint(View x, Value value) {
  backtrack(0);
  suggest(x, value);
  hints_.add(x, value);
  hints_end_at_ = counters_.conflicts + parameters_.hint_conflicts;
}

void Search::suggest_current() {
  const Trail& trail = solver_.trail();
  const Domains& domains = solver_.domains();
  for (int position = 0; position < trail.size(); ++position) {
    if (!domains.is_transient(trail[position])) phases_.aim_at(trail[position]);
  }
  for (int i = 0; i < domains.variables(); ++i) {
    phases_.aim_at(View::positive(i), domains.lower(View::positive(i)));
  }
}

void Search::suggest_solution(const std::vector<Value>& values, const std::vector<bool>& truths) {
  grow();
  for (int i = 1; i < count(truths); ++i) {
    const Literal literal = Literal::positive(i);
    if (!solver_.domains().is_transient(literal)) phases_.aim_at(truths[i] ? literal : -literal);
  }
  for (int i = 0; i < count(values); ++i) phases_.aim_at(View::positive(i), values[i]);
}

void Search::grow() {
  if (known_booleans_ == solver_.trail().booleans()) return;
  known_booleans_ = solver_.trail().booleans();
  activity_.grow(known_booleans_);
  phases_.grow(known_booleans_);
}

Status Search::solve(const Literals& assumptions, std::int64_t conflict_budget) {
  Bookmark none;
  return solve(assumptions, conflict_budget, none);
}

Status Search::solve(const Literals& assumptions, std::int64_t conflict_budget,
                     Bookmark& bookmark) {
  const int common = common_levels(assumptions);
  if (bookmark.call != calls_ || common < count(assumptions)) backtrack(common);
  bookmark.call = ++calls_;
  explores_ = bookmark.explores;
  const Status status = descend(assumptions, conflict_budget);
  if (status != Status::kStopped) bookmark.call = Bookmark::kNowhere;
  if (status == Status::kSatisfied) hints_.clear();
  return status;
}

Status Search::descend(const Literals& assumptions, std::int64_t conflict_budget) {
  Trail& trail = solver_.trail();
  consider_sharing();
  if (!std::exchange(started_, true)) run_ = schedule_.next(!branching_.empty());
  while (true) {
    const bool consistent = solver_.propagate();
    grow();
    if (!consistent) {
      learn();
      if (solver_.clauses().refuted()) return Status::kExhausted;
      if (--conflict_budget <= 0) return Status::kStopped;
    } else if (trail.level() < count(assumptions)) {
      const Literal assumption = assumptions[trail.level()];
      if (trail.is_false(assumption)) return Status::kExhausted;
      trail.decide(assumption);
    } else if (run_.conflicts <= 0) {
      restart(count(assumptions));
    } else if (counters_.conflicts > next_decomposition_) {
      consider_decomposition();
    } else if (counters_.conflicts >= next_sharing_) {
      consider_sharing();
    } else if (const std::optional<Literal> literal = decision()) {
      trail.decide(*literal);
      ++counters_.decisions;
      solver_.watchdog().charge(price::kDecision);
      counters_.peak_depth = std::max(counters_.peak_depth, trail.level());
    } else {
      if (parameters_.checking) check_solution(solver_);
      return Status::kSatisfied;
    }
  }
}

Literals Search::core(const Literals& assumptions) {
  if (solver_.clauses().refuted()) return {};
  const Literal failed = assumptions[solver_.trail().level()];
  Literals core = analysis_.decisions_behind(-failed);
  core.push_back(failed);
  return core;
}

bool Search::propagate(const Literals& assumptions) {
  Trail& trail = solver_.trail();
  ++calls_;
  backtrack(common_levels(assumptions));
  consider_sharing();
  while (solver_.propagate()) {
    if (trail.level() == count(assumptions)) return true;
    if (trail.is_false(assumptions[trail.level()])) return false;
    trail.decide(assumptions[trail.level()]);
  }
  backtrack(std::max(trail.level() - 1, 0));
  return false;
}

bool Search::confine(Literals& assumptions, const Views& variables,
                     const std::vector<Range>& ranges) {
  if (!propagate(assumptions)) return false;
  Trail& trail = solver_.trail();
  Domains& domains = solver_.domains();
  Watchdog& watchdog = solver_.watchdog();
  int failures = 0;
  Work waste = 0;  // on the ranges that failed, less the work on the others
  const auto attempt = [&](Literal literal) {
    if (!trail.is_open(literal)) return;
    const Work before = watchdog.work();
    watchdog.charge(price::kDecision);
    trail.decide(literal);
    if (solver_.propagate()) {
      assumptions.push_back(literal);
      waste -= watchdog.work() - before;
    } else {
      backtrack(trail.level() - 1);
      ++failures;
      waste += watchdog.work() - before;
    }
  };
  const auto cuts_below = [&](View x, Value least) {
    return domains.lower(x) < least && least <= domains.upper(x);
  };
  for (int i = 0; i < count(variables); ++i) {
    if (failures >= parameters_.confining_failures && waste > 0) break;
    const View x = variables[i];
    const auto [low, high] = ranges[i];
    watchdog.charge(price::kWatch);
    if (low == high && (cuts_below(x, low) || cuts_below(-x, -low))) {
      attempt(domains.equals(x, low));
    } else if (low < high) {
      if (cuts_below(x, low)) attempt(domains.at_least(x, low));
      if (cuts_below(-x, -high)) attempt(domains.at_most(x, high));
    }
  }
  return true;
}

void Search::begin(const Run& run) {
  started_ = true;
  run_ = run;
}

int Search::common_levels(const Literals& assumptions) const {
  const Trail& trail = solver_.trail();
  const int most = std::min(trail.level(), count(assumptions));
  int common = 0;
  while (common < most && trail.decision(common + 1) == assumptions[common]) ++common;
  return common;
}

void Search::backtrack(int level) {
  if (level >= solver_.trail().level()) return;
  grow();
  solver_.backtrack(level, [&](Literal literal) {
    activity_.unassigned(literal);
    phases_.save(literal);
  });
  branching_.backtracked();
  hints_.backtracked(level);
  first_unfixed_ = 0;
  latest_split_ = kFalse;
}

void Search::learn() {
  Clauses& clauses = solver_.clauses();
  ++counters_.conflicts;
  --run_.conflicts;
  const Trail& trail = solver_.trail();
  if (trail.level() > 0 && trail.decision(trail.level()) == latest_split_) {
    ++failed_splits_[first_unfixed_];
  }
  phases_.note_conflict(trail);
  const Nogood& nogood = analysis_.analyse(counters_.conflicts);
  activity_.decay(parameters_.activity_decay);
  if (sharing_ != nullptr && !nogood.clause.empty()) sharing_->offer(nogood.clause, nogood.glue);
  if (nogood.clause.size() <= 1) {
    backtrack(0);
    clauses.add(nogood.clause);
    return;
  }
  if (nogood.backjump_level < solver_.trail().level() - 1) ++counters_.backjumps;
  backtrack(nogood.backjump_level);
  solver_.trail().assign(nogood.clause.front(),
                         clauses.learn(nogood.clause, nogood.glue, counters_.conflicts));
  if (counters_.conflicts - last_reduction_ >=
      parameters_.first_reduction + reductions_ * parameters_.reduction_growth) {
    clauses.reduce(counters_.conflicts);
    ++reductions_;
    last_reduction_ = counters_.conflicts;
  }
}

void Search::restart(int level) {
  ++counters_.restarts;
  backtrack(level);
  if (counters_.restarts % parameters_.deepest_restarts == 0) phases_.forget_depth();
  run_ = schedule_.next(!branching_.empty());
  consider_sharing();
}

// News can be taken at the root only. A search that is elsewhere goes there at once for a better
// solution's bound, and for anything else only now and then.
void Search::consider_sharing() {
  if (sharing_ == nullptr) return;
  next_sharing_ = counters_.conflicts + parameters_.sharing_interval;
  sharing_->offer_bound();
  const bool is_due =
      solver_.trail().level() == 0 || counters_.conflicts - last_news_ >= parameters_.sharing_delay;
  if (!(is_due ? sharing_->has_news() : sharing_->has_upper_bound())) return;
  backtrack(0);
  sharing_->take_news(counters_.conflicts);
  last_news_ = counters_.conflicts;
}

// New literals can be made at the root only, so this restarts if it must, even in a programmed
// search or below assumptions. The nogoods lead the search back to where it was.
void Search::consider_decomposition() {
  next_decomposition_ = counters_.conflicts + parameters_.decomposition_interval;
  if (solver_.trail().booleans() >= parameters_.decomposition_booleans) return;
  if (!solver_.decompositions().is_due()) return;
  ++counters_.restarts;
  backtrack(0);
  solver_.decompositions().run(solver_);
}

// The noise is far less than one conflict gives, so a seed only breaks ties.
void Search::shuffle() {
  constexpr double kNoise = 1e-25;
  for (int i = 0; i < solver_.trail().booleans(); ++i) {
    activity_.bump(Literal::positive(i), kNoise * static_cast<double>(random_()));
  }
  shuffled_ = true;
}

std::optional<Literal> Search::decision() {
  if (!shuffled_) shuffle();
  if (!hints_.empty()) {
    if (counters_.conflicts >= hints_end_at_) hints_.clear();
    if (const std::optional<Literal> literal = hints_.decision(solver_)) return literal;
  }
  if (run_.guide == Run::kByAnnotation) {
    if (const std::optional<Literal> literal = branching_.decision()) {
      return run_.aims_annotation ? aimed(*literal) : *literal;
    }
  }
  const std::optional<int> boolean = activity_.most_active(solver_.trail(), solver_.domains());
  if (!boolean) return split_wide_variable();
  if ((explores_ || run_.insists) && run_.detour && phases_.has_targets()) {
    return phases_.by_rule(*boolean, *run_.detour);
  }
  return phases_.target(Literal::positive(*boolean))
      .value_or(phases_.by_rule(*boolean, run_.phases));
}

// The decision that gives the literal's variable its target, if that is still possible.
Literal Search::aimed(Literal literal) {
  Domains& domains = solver_.domains();
  const Domains::Condition condition = domains.condition_of(literal);
  if (condition.kind == Domains::Condition::kOther)
    return phases_.target(literal).value_or(literal);
  const View x = condition.variable;
  const std::optional<Value> value = phases_.target(x);
  if (!value || *value < domains.lower(x) || *value > domains.upper(x)) return literal;
  const Literal equal = domains.equals(x, *value);
  return solver_.trail().is_open(equal) ? equal : literal;
}

// With every Boolean assigned, only variables whose literals are made on demand can be unfixed.
// Each goes to its suggested value, or as near to zero as it can. Trying one value after another
// would never end, so a variable on which that has failed gets there by halves.
std::optional<Literal> Search::split_wide_variable() {
  Domains& domains = solver_.domains();
  for (; first_unfixed_ < domains.variables(); ++first_unfixed_) {
    const View x = View::positive(first_unfixed_);
    if (domains.is_fixed(x)) continue;
    const Value wish = phases_.target(x).value_or(0);
    const Value lower = domains.lower(x);
    const Value upper = domains.upper(x);
    failed_splits_.resize(domains.variables());
    if (failed_splits_[first_unfixed_] >= parameters_.halving_failures) {
      const Value middle = lower + (upper - lower) / 2;
      return wish <= middle ? domains.at_most(x, middle) : domains.at_least(x, middle + 1);
    }
    latest_split_ =
        wish <= lower ? domains.at_most(x, lower) : domains.at_least(x, std::min(wish, upper));
    return latest_split_;
  }
  return std::nullopt;
}

}  // namespace mddsat
