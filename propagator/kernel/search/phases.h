// Which way a decision on a Boolean goes.
//
// A Boolean's saved phase is the value that it had last. Deciding on it keeps a restart from losing
// a solved part of the problem (Pipatsrisawat, Darwiche 2007). Its target is its value in the best
// solution or in a suggestion, and deciding on that searches nearby (Demirović, Chu, Stuckey 2018).
// A search that only does so is soon stuck in a local optimum, so its runs take turns among rules.
//
// Before there is a solution, the nearest thing to one is the deepest assignment: the longest trail
// that propagated without a conflict. Deciding by it makes the search extend that trail, much as a
// local search repairs an assignment (Biere, Fleury 2020).
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "propagator/kernel/core/domains.h"

namespace mddsat {

class Phases {
 public:
  // False makes a bound high and a value excluded. True makes a bound low and a value taken.
  enum class Rule : std::uint8_t { kSaved, kFalse, kTrue, kDeepest };

  explicit Phases(const Domains& domains) : domains_(domains) {}

  // Takes in the Booleans that were made since the last call.
  void grow(int booleans) {
    while (count(saved_) < booleans) saved_.push_back(-Literal::positive(count(saved_)));
    targets_.resize(saved_.size(), kTrue);
    deepest_.resize(saved_.size(), kTrue);
  }

  void save(Literal literal) { saved_[literal.index()] = literal; }

  // Takes in the levels before the last, which has failed.
  void note_conflict(const Trail& trail) {
    if (has_targets_ || trail.level() == 0 || trail.start_of(trail.level()) <= depth_) return;
    depth_ = trail.start_of(trail.level());
    for (int i = trail.start_of(1); i < depth_; ++i) deepest_[trail[i].index()] = trail[i];
  }
  void forget_depth() { depth_ = 0; }

  [[nodiscard]] bool has_targets() const { return has_targets_; }
  void aim_at(Literal literal) {
    targets_[literal.index()] = literal;
    has_targets_ = true;
  }
  // This serves for the variable's literals that have no target of their own, such as later ones.
  void aim_at(View x, Value value) {
    values_.resize(domains_.variables());
    values_[x.index()] = x.negated() ? -value : value;
    has_targets_ = true;
  }

  [[nodiscard]] std::optional<Value> target(View x) const {
    const std::optional<Value> value =
        x.index() < count(values_) ? values_[x.index()] : std::nullopt;
    return value && x.negated() ? -*value : value;
  }

  // The literal or its negation.
  [[nodiscard]] std::optional<Literal> target(Literal literal) const {
    using Condition = Domains::Condition;
    if (literal.index() < count(targets_) && targets_[literal.index()] != kTrue) {
      return targets_[literal.index()];
    }
    const Literal plain = Literal::positive(literal.index());
    const auto [kind, x, value] = domains_.condition_of(plain);
    const std::optional<Value> wish = kind == Condition::kOther ? std::nullopt : target(x);
    if (!wish) return std::nullopt;
    return (kind == Condition::kEqual ? *wish == value : *wish >= value) ? plain : -plain;
  }

  [[nodiscard]] Literal by_rule(int boolean, Rule rule) const {
    if (rule == Rule::kDeepest && deepest_[boolean] != kTrue) return deepest_[boolean];
    if (rule == Rule::kSaved || rule == Rule::kDeepest) return saved_[boolean];
    return rule == Rule::kTrue ? Literal::positive(boolean) : -Literal::positive(boolean);
  }

 private:
  const Domains& domains_;
  Literals saved_;                            // by Boolean
  Literals targets_;                          // by Boolean; kTrue for none
  std::vector<std::optional<Value>> values_;  // by variable
  Literals deepest_;                          // by Boolean; kTrue for none
  int depth_ = 0;
  bool has_targets_ = false;
};

}  // namespace mddsat
