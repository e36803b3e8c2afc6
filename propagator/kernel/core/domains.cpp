#include "propagator/kernel/core/domains.h"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

namespace mddsat {
namespace {

ValueSet seen_through(View x, ValueSet values) {
  if (x.negated()) {
    std::reverse(values.begin(), values.end());
    for (Range& range : values) range = {-range.high, -range.low};
  }
  return values;
}

}  // namespace

Value nth_value(const ValueSet& values, Value n) {
  for (const Range range : values) {
    if (n <= range.high - range.low) return range.low + n;
    n -= range.high - range.low + 1;
  }
  return values.back().high;
}

View Domains::declare(const ValueSet& domain) {
  const Value low = domain.front().low;
  const Value high = domain.back().high;
  variables_.push_back({{},
                        {low, high},
                        domain.size() > 1,
                        size_of(domain) <= parameters_.eager_size,
                        false,
                        -1,
                        domain,
                        {}});
  bounds_.push_back({low, low});
  bounds_.push_back({-high, -high});
  histories_.resize(bounds_.size());
  return View::positive(variables() - 1);
}

View Domains::new_variable(const ValueSet& domain) {
  const View x = declare(domain);
  if (is_eager(x)) {
    variables_.back().ladder.reserve(size_of(domain) - 1);
    for (const Range range : domain) {
      for (Value value = range.low; value <= range.high; ++value) equals(x, value);
    }
  }
  return x;
}

View Domains::variable_of(Literal literal) {
  if (!trail_.is_open(literal)) {
    const Value value = trail_.is_true(literal) ? 1 : 0;
    return declare({{value, value}});
  }
  const View x = declare({{0, 1}});
  Variable& mirror = variables_.back();
  mirror.is_mirror = true;
  mirror.next_mirror = std::exchange(meaning_of(literal).first_mirror, x.index());
  mirror.ladder.push_back({0, -literal, kFalse});
  return x;
}

// The least declared value of x that is at least `value`. One must exist.
Value Domains::first_from(View x, Value value) const {
  const Variable& variable = variables_[x.index()];
  if (!variable.has_holes)
    return std::max(value, x.negated() ? -variable.span.high : variable.span.low);
  const ValueSet& domain = variable.domain;
  if (!x.negated()) return std::max(value, range_from(domain, value)->low);
  const auto range = range_from(domain, -value);
  return range != domain.end() && range->low <= -value ? value : -range[-1].high;
}

int Domains::rung_from(int variable, Value value) const {
  const std::vector<Rung>& ladder = variables_[variable].ladder;
  const Range span = variables_[variable].span;
  if (count(ladder) == span.high - span.low) {  // every value has its rung
    return static_cast<int>(std::clamp(value, span.low, span.high) - span.low);
  }
  const auto rung = std::partition_point(ladder.begin(), ladder.end(),
                                         [=](const Rung& r) { return r.value < value; });
  return static_cast<int>(rung - ladder.begin());
}

Domains::Meaning& Domains::meaning_of(Literal literal) {
  if (literal.index() >= count(meanings_)) meanings_.resize(literal.index() + 1);
  return meanings_[literal.index()];
}

Literal Domains::new_literal_of(int variable, Role role, Value value) {
  const Literal literal = clauses_.new_boolean();
  define(literal, variable, role, value);
  return literal;
}

void Domains::define(Literal literal, int variable, Role role, Value value) {
  Meaning& meaning = meaning_of(literal);
  meaning = {value, 0, variable, -1, role};
  if (meaning.is_bound()) meaning.above = first_from(View::positive(variable), value + 1);
}

Literal Domains::passing_bound(View x, Value value) {
  if (is_eager(x)) return at_least(x, value);
  const Value below = x.negated() ? -first_from(x, value) : -first_from(-x, 1 - value);
  const std::vector<Rung>& ladder = variables_[x.index()].ladder;
  const int place = rung_from(x.index(), below);
  if (place < count(ladder) && ladder[place].value == below) {
    return x.negated() ? ladder[place].at_most : -ladder[place].at_most;
  }
  if (spare_.empty()) spare_.push_back(clauses_.new_boolean());
  const Literal at_most = spare_.back();
  spare_.pop_back();
  define(at_most, x.index(), Role::kTransient, below);
  transients_.push_back(x.negated() ? at_most : -at_most);
  return transients_.back();
}

// A rung with the same value can have been made after the transient literal, before the bound
// moved.
Literal Domains::lasting(Literal literal) {
  if (!is_transient(literal)) return literal;
  Meaning& meaning = meanings_[literal.index()];
  std::vector<Rung>& ladder = variables_[meaning.owner].ladder;
  const int place = rung_from(meaning.owner, meaning.below);
  if (place == count(ladder) || ladder[place].value != meaning.below) {
    meaning.role = Role::kRung;
    ladder.insert(ladder.begin() + place,
                  {meaning.below, Literal::positive(literal.index()), kFalse});
  }
  return literal.negated() ? -ladder[place].at_most : ladder[place].at_most;
}

Literal Domains::at_most(View x, Value value) {
  if (value < root_lower(x)) return kFalse;
  if (value >= -root_lower(-x)) return kTrue;
  if (x.negated()) return -at_most(-x, -value - 1);
  const Value declared = -first_from(-x, -value);
  std::vector<Rung>& ladder = variables_[x.index()].ladder;
  const int place = rung_from(x.index(), declared);
  if (place == count(ladder) || ladder[place].value != declared) {
    // A present bound that has no rung has a transient literal.
    if (declared == upper(x)) return lasting(lower_witness(-x));
    if (first_from(x, declared + 1) == lower(x)) return -lasting(lower_witness(x));
    if (declared < lower(x) || declared > upper(x)) throw std::logic_error("a literal comes late");
    const Literal literal = new_literal_of(x.index(), Role::kRung, declared);
    ladder.insert(ladder.begin() + place, {declared, literal, kFalse});
  }
  return ladder[place].at_most;
}

Literal Domains::equals(View x, Value value) {
  if (x.negated()) return equals(-x, -value);
  const Variable& variable = variables_[x.index()];
  if (variable.eager && !variable.has_holes && root_lower(x) < value && value < -root_lower(-x) &&
      count(variable.ladder) == variable.span.high - variable.span.low) {
    const Literal known = variable.ladder[value - variable.span.low].equals;
    if (known != kFalse) return known;
  }
  if (!contains(variable.domain, value)) return kFalse;
  const Literal from = at_least(x, value);
  const Literal to = at_most(x, value);
  if (from == kTrue || to == kFalse) return to;
  if (to == kTrue || from == kFalse) return from;
  Literal& literal = variables_[x.index()].ladder[rung_from(x.index(), value)].equals;
  if (literal == kFalse) literal = new_literal_of(x.index(), Role::kEquality, value);
  return literal;
}

Literal Domains::member(View x, const ValueSet& values) {
  if (values.size() == 1 && values[0].low == values[0].high) return equals(x, values[0].low);
  const View plain = View::positive(x.index());
  const ValueSet domain = within_bounds(plain);
  const ValueSet inside = intersection(domain, seen_through(x, values));
  const ValueSet outside = difference(domain, inside);
  if (inside.empty()) return kFalse;
  if (outside.empty()) return kTrue;
  if (inside.back().high < outside.front().low) return at_most(plain, inside.back().high);
  if (outside.back().high < inside.front().low) return -at_most(plain, outside.back().high);
  if (size_of(inside) == 1) return equals(plain, inside.front().low);
  if (size_of(outside) == 1) return -equals(plain, outside.front().low);

  // A set and its complement share one literal, which stands for the side without the least value.
  const bool flipped = inside.front().low < outside.front().low;
  const auto [entry, is_new] =
      variables_[x.index()].subsets.try_emplace(flipped ? outside : inside);
  if (is_new) {
    entry->second = new_literal_of(x.index(), Role::kSubset);
    define_side(plain, entry->second, flipped ? outside : inside);
    define_side(plain, -entry->second, flipped ? inside : outside);
  }
  return flipped ? -entry->second : entry->second;
}

// Makes `side` equivalent to x being among `values`. A few values go one by one, which keeps the
// literal domain consistent; many go range by range.
void Domains::define_side(View x, Literal side, const ValueSet& values) {
  const bool few = size_of(values) <= parameters_.eager_size;
  Literals some_part{-side};
  for (const Range range : values) {
    if (few) {
      for (Value v = range.low; v <= range.high; ++v) some_part.push_back(equals(x, v));
    } else {
      some_part.push_back(in_range(x, range));
    }
  }
  for (int i = 1; i < count(some_part); ++i) clauses_.add({-some_part[i], side});
  clauses_.add(some_part);
}

Literal Domains::in_range(View x, Range range) {
  if (range.low == range.high) return equals(x, range.low);
  const Literal from = at_least(x, range.low);
  const Literal to = at_most(x, range.high);
  if (from == kTrue) return to;
  if (to == kTrue) return from;
  const auto [entry, is_new] = variables_[x.index()].subsets.try_emplace({range});
  if (is_new) entry->second = new_literal_of(x.index(), Role::kSubset);
  // Also if it is not new: `member` may be defining this very literal.
  clauses_.add({-entry->second, from});
  clauses_.add({-entry->second, to});
  clauses_.add({entry->second, -from, -to});
  return entry->second;
}

ValueSet Domains::within_bounds(View x) const {
  const View plain = View::positive(x.index());
  return seen_through(x,
                      intersection({{lower(plain), upper(plain)}}, variables_[x.index()].domain));
}

ValueSet Domains::remaining(View x) const {
  const View plain = View::positive(x.index());
  const std::vector<Rung>& ladder = variables_[x.index()].ladder;
  ValueSet removed;
  for (int i = rung_from(x.index(), lower(plain)); i < count(ladder); ++i) {
    const Rung& rung = ladder[i];
    if (rung.value > upper(plain)) break;
    if (rung.equals != kFalse && trail_.is_false(rung.equals)) {
      append(removed, {rung.value, rung.value});
    }
  }
  return seen_through(x, difference(within_bounds(plain), removed));
}

Value Domains::remaining_size(View x) const {
  const View plain = View::positive(x.index());
  const Value low = lower(plain);
  const Value high = upper(plain);
  const ValueSet& domain = variables_[x.index()].domain;
  const std::vector<Rung>& ladder = variables_[x.index()].ladder;
  Value size = 0;
  for (auto it = range_from(domain, low); it != domain.end() && it->low <= high; ++it) {
    size += std::min(high, it->high) - std::max(low, it->low) + 1;
  }
  for (int i = rung_from(x.index(), low); i < count(ladder) && ladder[i].value < high; ++i) {
    if (ladder[i].equals != kFalse && trail_.is_false(ladder[i].equals)) --size;
  }
  return size;
}

Value Domains::lower_before(View x, int position) const {
  const std::vector<Change>& history = histories_[x.code()];
  const auto is_earlier = [=](const Change& change) { return change.position < position; };
  if (history.empty() || is_earlier(history.back())) return lower(x);
  return std::partition_point(history.begin(), history.end(), is_earlier)->old_lower;
}

// The weakest literal in the ladder that implies x >= value, or kFalse.
Literal Domains::weakest_at_least(View x, Value value) const {
  const std::vector<Rung>& ladder = variables_[x.index()].ladder;
  if (x.negated()) {
    const int place = rung_from(x.index(), -value + 1);
    return place > 0 ? ladder[place - 1].at_most : kFalse;
  }
  const int place = rung_from(x.index(), -first_from(-x, 1 - value));
  return place < count(ladder) ? -ladder[place].at_most : kFalse;
}

Literal Domains::witness(View x, Value value, int position) const {
  if (value <= root_lower(x)) return kTrue;
  const Literal weakest = weakest_at_least(x, value);
  if (trail_.was_true(weakest, position)) return weakest;
  const std::vector<Change>& history = histories_[x.code()];
  const auto is_needed = [=](const Change& change) { return change.old_lower < value; };
  return std::partition_point(history.begin(), history.end(), is_needed)[-1].literal;
}

Literal Domains::lower_witness(View x) const {
  const std::vector<Change>& history = histories_[x.code()];
  return history.empty() ? kTrue : history.back().literal;
}

Literal Domains::lower_witness_before(View x, int position) const {
  const std::vector<Change>& history = histories_[x.code()];
  const auto later =
      std::partition_point(history.begin(), history.end(),
                           [=](const Change& change) { return change.position < position; });
  return later == history.begin() ? kTrue : later[-1].literal;
}

// The view of the variable that the literal bounds from below, and the bound.
std::optional<std::pair<View, Value>> Domains::bound_on(int variable, Literal literal) const {
  if (const std::optional<Literal> source = source_of(variable)) {
    if (source->index() != literal.index()) return std::nullopt;
    const View x = View::positive(variable);
    return literal == *source ? std::pair{x, Value{1}} : std::pair{-x, Value{0}};
  }
  const Meaning& meaning = meanings_[literal.index()];
  if (!meaning.is_bound() || meaning.owner != variable) return std::nullopt;
  return meaning.bound(literal);
}

Value Domains::stated_lower(Literal literal, View x) const {
  const auto bound = bound_on(x.index(), literal);
  if (!bound || bound->first != x)
    throw std::logic_error("the literal is no bound of the variable");
  return bound->second;
}

ValueSet Domains::values_where(Literal literal, View x) const {
  if (const auto bound = bound_on(x.index(), literal)) {
    const auto [view, value] = *bound;
    return {view == x ? Range{value, kMaxValue} : Range{-kMaxValue, -value}};
  }
  const Variable& variable = variables_[x.index()];
  const Literal plain = Literal::positive(literal.index());
  ValueSet values;
  const Meaning& meaning = meanings_[literal.index()];
  if (meaning.role == Role::kEquality) values = {{meaning.below, meaning.below}};
  for (const auto& [subset, its_literal] : variable.subsets) {
    if (its_literal == plain) values = subset;
  }
  if (literal != plain) values = difference({{-kMaxValue, kMaxValue}}, values);
  return seen_through(x, values);
}

inline bool Domains::force(Literal literal, Literal cause, Literals& conflict) {
  if (trail_.is_open(literal)) {
    trail_.assign(literal, Reason::binary(-cause));
  } else if (trail_.is_false(literal)) {
    conflict = {literal, -cause};
    return false;
  }
  return true;
}

// Each rung is the reason for the next weaker one, so that a nogood can name the weakest.
bool Domains::raise(View x, Value value, Literal literal, Literals& conflict) {
  if (value > upper(x)) {
    conflict = {-literal, -witness(-x, 1 - value, trail_.size())};
    return false;
  }
  Bound& bound = bounds_[x.code()];
  const Value old = std::exchange(bound.lower, value);
  if (trail_.level() == 0) {
    bound.root = value;
  } else {
    histories_[x.code()].push_back({literal, trail_.position_of(literal), old});
    changed_.push_back(x);
  }
  rises_.push_back({x, value - old});

  const std::vector<Rung>& ladder = variables_[x.index()].ladder;
  const Value end = x.negated() ? -value : value;
  const int place = rung_from(x.index(), end);
  Literal cause = literal;
  if (x.negated()) {
    for (int i = place; i < count(ladder) && ladder[i].value <= -old; ++i) {
      const Rung& rung = ladder[i];
      if (rung.value > end && !force(-rung.equals, cause, conflict)) return false;
      if (!force(rung.at_most, cause, conflict)) return false;
      cause = rung.at_most;
    }
  } else {
    for (int i = place - 1; i >= 0 && ladder[i].value >= old; --i) {
      const Rung& rung = ladder[i];
      if (!force(-rung.at_most, cause, conflict)) return false;
      cause = -rung.at_most;
      if (!force(-rung.equals, cause, conflict)) return false;
    }
  }
  const bool is_on_rung = place < count(ladder) && ladder[place].value == end;
  return !is_on_rung || ladder[place].equals == kFalse || settle_equality(&ladder[place], conflict);
}

bool Domains::follow_mirrors(Literal literal, Literals& conflict) {
  for (int i = meanings_[literal.index()].first_mirror; i >= 0; i = variables_[i].next_mirror) {
    const bool is_one = literal != variables_[i].ladder.front().at_most;
    const View x = is_one ? View::positive(i) : -View::positive(i);
    const Value value = is_one ? 1 : 0;
    if (value > lower(x) && !raise(x, value, literal, conflict)) return false;
  }
  return true;
}

bool Domains::follow_equality(Literal literal, Literals& conflict) {
  const Meaning& meaning = meanings_[literal.index()];
  const View x = View::positive(meaning.owner);
  // Otherwise the value will be looked at when a bound reaches it, if it has not been passed.
  if (literal.negated() && meaning.below != lower(x) && meaning.below != upper(x)) return true;
  const Rung* rung = &variables_[meaning.owner].ladder[rung_from(meaning.owner, meaning.below)];
  if (literal.negated()) return settle_equality(rung, conflict);
  return force(rung->at_most, literal, conflict) && force(-rung[-1].at_most, literal, conflict);
}

// The variable is below the rung's value, at it, or above it. Where there is an equality, the rung
// before is that of the value before.
bool Domains::settle_equality(const Rung* rung, Literals& conflict) {
  std::array<Literal, 3> clause{rung[-1].at_most, rung->equals, -rung->at_most};
  if (!trail_.is_false(clause[1])) std::swap(clause[0], clause[1]);
  if (!trail_.is_false(clause[2])) std::swap(clause[0], clause[2]);
  if (!trail_.is_false(clause[1]) || !trail_.is_false(clause[2])) return true;
  if (trail_.is_open(clause[0])) trail_.assign(clause[0], Reason::ternary(clause[1], clause[2]));
  if (trail_.is_true(clause[0])) return true;
  conflict.assign(clause.begin(), clause.end());
  return false;
}

void Domains::backtrack() {
  for (; !changed_.empty(); changed_.pop_back()) {
    std::vector<Change>& history = histories_[changed_.back().code()];
    if (history.back().position < trail_.size()) break;
    bounds_[changed_.back().code()].lower = history.back().old_lower;
    history.pop_back();
  }
  for (; !transients_.empty() && trail_.is_open(transients_.back()); transients_.pop_back()) {
    const Literal boolean = Literal::positive(transients_.back().index());
    if (is_transient(boolean)) spare_.push_back(boolean);
  }
  rises_.clear();
}

}  // namespace mddsat
