#include "propagator/kernel/search/analysis.h"

#include <algorithm>

#include "propagator/kernel/checking/checks.h"

namespace mddsat {

const Nogood& Analysis::analyse(std::int64_t conflict) {
  const Trail& trail = solver_.trail();
  marks_.resize(trail.booleans());
  if (count(level_stamps_) <= trail.level()) level_stamps_.resize(trail.level() + 1);
  nogood_.clause.clear();

  // An explanation may be more general than the state it came from, and then lies wholly below the
  // current level.
  int level = 0;
  for (const Literal literal : solver_.conflict()) level = std::max(level, trail.level_of(literal));
  if (level == 0) return nogood_;

  resolve_to_first_uip(level, conflict);
  minimise();
  clear_marks();
  drop_subsumed();
  place_second_watch();
  if (solver_.parameters().checking) check_nogood(solver_, nogood_.clause);
  nogood_.glue = glue_of(Span<Literal>(nogood_.clause));
  for (Literal& literal : nogood_.clause) {
    if (!solver_.domains().is_transient(literal)) continue;
    literal = solver_.domains().lasting(literal);
    activity_.bump(literal);
  }
  return nogood_;
}

void Analysis::resolve_to_first_uip(int level, std::int64_t conflict) {
  Trail& trail = solver_.trail();
  nogood_.clause.emplace_back();
  Span<Literal> falsified(solver_.conflict());
  int open = 0;
  for (int position = trail.size();;) {
    solver_.watchdog().charge(price::kResolution * (1 + falsified.size()));
    for (const Literal literal : falsified) {
      if (marks_[literal.index()] != Mark::kNone || trail.level_of(literal) == 0) continue;
      mark(literal, Mark::kSeen);
      if (!solver_.domains().is_transient(literal)) activity_.bump(literal);
      if (trail.level_of(literal) == level) {
        ++open;
      } else {
        nogood_.clause.push_back(literal);
      }
    }
    --position;
    while (marks_[trail[position].index()] == Mark::kNone) --position;
    const Literal latest = trail[position];
    if (--open == 0) {
      nogood_.clause.front() = -latest;
      return;
    }
    falsified = solver_.antecedents(latest);
    const Reason& reason = trail.reason_of(latest);
    if (reason.kind == Reason::kClause) {
      solver_.clauses().mark_used(reason.data(), conflict, [&] { return glue_of(falsified); });
    }
  }
}

// Drops each literal that the others imply (Sörensson, Biere 2009).
void Analysis::minimise() {
  Literals& clause = nogood_.clause;
  glue_of({clause.data() + 1, clause.data() + clause.size()});
  const auto redundant = [&](Literal literal) { return is_redundant(literal, 0); };
  clause.erase(std::remove_if(clause.begin() + 1, clause.end(), redundant), clause.end());
}

// Needs the levels of the clause stamped: a literal from any other level cannot be redundant.
bool Analysis::is_redundant(Literal literal, int depth) {
  Trail& trail = solver_.trail();
  const Mark known = marks_[literal.index()];
  const int level = trail.level_of(literal);
  if (level == 0) return true;
  if (depth > 0 && known != Mark::kNone) return known != Mark::kNeeded;
  const Reason::Kind kind = trail.reason_of(literal).kind;
  if (kind == Reason::kNone || level_stamps_[level] != stamp_) return false;
  if (depth > solver_.parameters().minimisation_depth) return false;
  if (kind == Reason::kDeferred) return false;  // explaining costs more than it saves
  const Span<Literal> antecedents = solver_.antecedents(-literal);
  solver_.watchdog().charge(price::kResolution + price::kStep * antecedents.size());
  const bool redundant = std::all_of(antecedents.begin(), antecedents.end(),
                                     [&](Literal other) { return is_redundant(other, depth + 1); });
  if (depth > 0) mark(literal, redundant ? Mark::kRedundant : Mark::kNeeded);
  return redundant;
}

// Drops each condition on a variable that a bound or a value in the nogood implies. The reasons
// miss those where the weaker one came first.
void Analysis::drop_subsumed() {
  using Condition = Domains::Condition;
  const Domains& domains = solver_.domains();
  Literals& clause = nogood_.clause;
  strongest_.resize(std::size_t{2} * domains.variables());
  const auto claim = [&](View x, Value value, Literal literal) {
    Strongest& known = strongest_[x.code()];
    if (known.literal == kTrue) claimed_.push_back(x);
    if (known.literal == kTrue || value > known.value) known = {value, literal};
  };
  for (const Literal literal : clause) {
    const auto [kind, x, value] = domains.condition_of(-literal);
    if (kind == Condition::kAtLeast || kind == Condition::kEqual) claim(x, value, literal);
    if (kind == Condition::kEqual) claim(-x, -value, literal);
  }
  const auto is_above = [&](View x, Value value) {
    return strongest_[x.code()].literal != kTrue && strongest_[x.code()].value > value;
  };
  const auto is_subsumed = [&](Literal literal) {
    const auto [kind, x, value] = domains.condition_of(-literal);
    if (kind == Condition::kAtLeast) return strongest_[x.code()].literal != literal;
    return kind == Condition::kNotEqual && (is_above(x, value) || is_above(-x, -value));
  };
  clause.erase(std::remove_if(clause.begin() + 1, clause.end(), is_subsumed), clause.end());
  for (; !claimed_.empty(); claimed_.pop_back()) strongest_[claimed_.back().code()] = {};
}

void Analysis::place_second_watch() {
  const Trail& trail = solver_.trail();
  Literals& clause = nogood_.clause;
  nogood_.backjump_level = 0;
  if (clause.size() == 1) return;
  const auto earlier = [&](Literal a, Literal b) { return trail.level_of(a) < trail.level_of(b); };
  std::iter_swap(clause.begin() + 1, std::max_element(clause.begin() + 1, clause.end(), earlier));
  nogood_.backjump_level = trail.level_of(clause[1]);
}

// Counts the literals' levels, and leaves those stamped.
int Analysis::glue_of(Span<Literal> literals) {
  ++stamp_;
  int glue = 0;
  for (const Literal literal : literals) {
    std::int64_t& stamp = level_stamps_[solver_.trail().level_of(literal)];
    glue += stamp != stamp_ ? 1 : 0;
    stamp = stamp_;
  }
  return glue;
}

Literals Analysis::decisions_behind(Literal literal) {
  Trail& trail = solver_.trail();
  marks_.resize(trail.booleans());
  Literals decisions;
  mark(literal, Mark::kSeen);
  for (int position = trail.position_of(literal); trail.level_of(trail[position]) > 0; --position) {
    const Literal assigned = trail[position];
    if (marks_[assigned.index()] == Mark::kNone) continue;
    if (trail.reason_of(assigned).kind == Reason::kNone) {
      decisions.push_back(assigned);
    } else {
      for (const Literal antecedent : solver_.antecedents(assigned)) mark(antecedent, Mark::kSeen);
    }
  }
  clear_marks();
  return decisions;
}

void Analysis::mark(Literal literal, Mark mark) {
  marks_[literal.index()] = mark;
  marked_.push_back(literal.index());
}

void Analysis::clear_marks() {
  for (const int index : marked_) marks_[index] = Mark::kNone;
  marked_.clear();
}

}  // namespace mddsat
