// Integer variables as literals [x <= v] and [x = v] (Ohrimenko, Stuckey, Codish 2009).
//
// The bound literals of a variable form a ladder, in which each rung implies the next, and [x = v]
// holds exactly between the two rungs around v. Those clauses are not stored: when a bound moves,
// one pass over the ladder assigns all that follows.
//
// A narrow variable gets all its literals at once. A wide one gets a rung only when a decision, a
// constraint or a nogood needs it. A bound that a propagator merely passes through has a transient
// literal, which is on no ladder and is used again after backtracking. Otherwise ladders would grow
// with every propagation, and each later move of a bound would have to climb them.
#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "decision_diagrams/kernel/value_set.h"
#include "propagator/kernel/core/clauses.h"

namespace mddsat {

// Holds any product of two values, and sums of many such products that are checked beforehand.
__extension__ using Wide = __int128;

// The nth of the values, from 0, or the last if there are fewer.
Value nth_value(const ValueSet& values, Value n);

// Bounds follow the trail as far as unit propagation has read it. A propagator therefore sees
// domains that are never empty and that stand still while it runs.
class Domains {
 public:
  Domains(const Parameters& parameters, Trail& trail, Clauses& clauses)
      : parameters_(parameters), trail_(trail), clauses_(clauses) {}

  // At the root only.
  View new_variable(const ValueSet& domain);
  View variable_of(Literal literal);
  Literal member(View x, const ValueSet& values);

  // Below the root, a literal may be asked for only if it exists, is a present bound, or is left
  // open by the bounds: one that is made later could not take its place on the trail.
  Literal at_most(View x, Value value);
  Literal at_least(View x, Value value) { return at_most(-x, -value); }
  Literal equals(View x, Value value);

  [[nodiscard]] int variables() const { return count(variables_); }
  [[nodiscard]] Value lower(View x) const { return bounds_[x.code()].lower; }
  [[nodiscard]] Value upper(View x) const { return -lower(-x); }
  [[nodiscard]] Value root_lower(View x) const { return bounds_[x.code()].root; }
  [[nodiscard]] bool is_fixed(View x) const { return lower(x) == upper(x); }
  [[nodiscard]] bool is_eager(View x) const { return variables_[x.index()].eager; }
  [[nodiscard]] const ValueSet& declared(int variable) const { return variables_[variable].domain; }
  // The literal that a variable was made to mirror, if any.
  [[nodiscard]] std::optional<Literal> source_of(int variable) const {
    const Variable& known = variables_[variable];
    return known.is_mirror ? std::optional(-known.ladder.front().at_most) : std::nullopt;
  }
  // The declared values within the bounds, and those of them that are not ruled out one by one.
  [[nodiscard]] ValueSet within_bounds(View x) const;
  [[nodiscard]] ValueSet remaining(View x) const;
  [[nodiscard]] Value remaining_size(View x) const;

  // The lower bound that the literals before a trail position gave.
  [[nodiscard]] Value lower_before(View x, int position) const;
  // The weakest literal before a trail position that gives x >= value. One must exist.
  [[nodiscard]] Literal witness(View x, Value value, int position) const;
  [[nodiscard]] Literal lower_witness(View x) const;
  [[nodiscard]] Literal lower_witness_before(View x, int position) const;
  // Whether the lower bound has just completed a multiple of so many steps, all at this level.
  [[nodiscard]] bool is_creeping(View x, int steps) const {
    const std::vector<Change>& history = histories_[x.code()];
    return count(history) >= steps && count(history) % steps == 0 &&
           history.end()[-steps].position >= trail_.start_of(trail_.level());
  }
  [[nodiscard]] bool is_bound_of(Literal literal, View x) const {
    return bound_on(x.index(), literal).has_value();
  }
  // The lower bound that one of x's bound literals states.
  [[nodiscard]] Value stated_lower(Literal literal, View x) const;
  // The values at which one of x's literals holds, as far as they lie within the root bounds.
  [[nodiscard]] ValueSet values_where(Literal literal, View x) const;

  // Calls `visit` with the index of each variable whose value decides the literal.
  template <typename Visit>
  void for_each_owner(Literal literal, Visit visit) const {
    if (literal.index() >= count(meanings_)) return;
    const Meaning& meaning = meanings_[literal.index()];
    if (meaning.owner >= 0) visit(meaning.owner);
    for (int i = meaning.first_mirror; i >= 0; i = variables_[i].next_mirror) visit(i);
  }

  // Calls `visit(literal, holds)` for each literal of x, telling whether it holds at x = value.
  template <typename Visit>
  void for_each_literal(View x, Value value, Visit visit) const {
    const Value plain = x.negated() ? -value : value;
    for (const Rung& rung : variables_[x.index()].ladder) {
      visit(rung.at_most, plain <= rung.value);
      if (rung.equals != kFalse) visit(rung.equals, plain == rung.value);
    }
    for (const auto& [values, literal] : variables_[x.index()].subsets) {
      visit(literal, contains(values, plain));
    }
  }

  // Whether the literal is a bound or a value of a variable, and if so, which. Of several variables
  // that it bounds, this is the one that it was made for.
  struct Condition {
    enum Kind : std::uint8_t { kOther, kAtLeast, kEqual, kNotEqual };
    Kind kind = kOther;
    View variable;
    Value value = 0;
  };
  [[nodiscard]] Condition condition_of(Literal literal) const {
    if (literal.index() >= count(meanings_)) return {};
    const Meaning& meaning = meanings_[literal.index()];
    if (meaning.role == Role::kEquality) {
      const auto kind = literal.negated() ? Condition::kNotEqual : Condition::kEqual;
      return {kind, View::positive(meaning.owner), meaning.below};
    }
    if (!meaning.is_bound()) return {};
    const auto [x, value] = meaning.bound(literal);
    return {Condition::kAtLeast, x, value};
  }

  // Below the root: a literal for x >= value, which the bounds must leave open. It may be
  // transient, so the caller must assign it at once.
  Literal passing_bound(View x, Value value);
  [[nodiscard]] bool is_transient(Literal literal) const {
    return literal.index() < count(meanings_) &&
           meanings_[literal.index()].role == Role::kTransient;
  }
  // A literal that says the same as an assigned one, and outlasts backtracking.
  Literal lasting(Literal literal);
  // The Booleans that wait to be transient literals again, and meanwhile mean nothing.
  [[nodiscard]] int spare_booleans() const { return count(spare_); }

  // Moves the bounds for a literal that has become true, and assigns the other literals of its
  // variable. On failure, `conflict` is a false clause.
  bool follow(Literal literal, Literals& conflict) {
    if (literal.index() >= count(meanings_)) return true;
    const Meaning& meaning = meanings_[literal.index()];
    if (meaning.first_mirror >= 0 && !follow_mirrors(literal, conflict)) return false;
    if (meaning.role == Role::kEquality) return follow_equality(literal, conflict);
    if (!meaning.is_bound()) return true;
    const auto [x, value] = meaning.bound(literal);
    return value <= lower(x) || raise(x, value, literal, conflict);
  }
  // Raises a bound for good without making a literal, so that slow convergence at the root costs no
  // memory. The value must be within the bounds. Returns false on a conflict.
  bool raise_at_root(View x, Value value, Literals& conflict) {
    return raise(x, first_from(x, value), kTrue, conflict);
  }
  void backtrack();

  // The lower bounds that have risen since the solver last emptied this list, and by how much.
  struct Rise {
    View variable;
    Value gain;
  };
  std::vector<Rise>& rises() { return rises_; }

 private:
  // `equals` is kFalse until it is made, and for the ends of a domain, where a bound serves.
  struct Rung {
    Value value;
    Literal at_most;
    Literal equals;
  };
  struct Variable {
    std::vector<Rung> ladder;  // by value
    Range span;
    bool has_holes;
    bool eager;
    bool is_mirror = false;
    int next_mirror = -1;  // of the same Boolean
    ValueSet domain;
    std::map<ValueSet, Literal> subsets;
  };
  struct Bound {
    Value lower;
    Value root;
  };
  struct Change {
    Literal literal;
    int position;
    Value old_lower;
  };
  enum class Role : std::uint8_t { kNone, kSubset, kEquality, kRung, kTransient };
  // What a Boolean says of its owner. A bound says owner <= below if true, and >= above if false.
  // An equality's value is `below`. Any Boolean may also have 0..1 variables that mirror it.
  struct Meaning {
    Value below = 0;
    Value above = 0;
    int owner = -1;
    int first_mirror = -1;
    Role role = Role::kNone;

    [[nodiscard]] bool is_bound() const { return role >= Role::kRung; }
    [[nodiscard]] std::pair<View, Value> bound(Literal literal) const {
      const View x = View::positive(owner);
      return literal.negated() ? std::pair{x, above} : std::pair{-x, -below};
    }
  };

  View declare(const ValueSet& domain);
  [[nodiscard]] Value first_from(View x, Value value) const;
  [[nodiscard]] int rung_from(int variable, Value value) const;
  [[nodiscard]] Literal weakest_at_least(View x, Value value) const;
  [[nodiscard]] std::optional<std::pair<View, Value>> bound_on(int variable, Literal literal) const;
  Meaning& meaning_of(Literal literal);
  Literal new_literal_of(int variable, Role role, Value value = 0);
  void define(Literal literal, int variable, Role role, Value value);
  Literal in_range(View x, Range range);
  void define_side(View x, Literal side, const ValueSet& values);

  bool raise(View x, Value value, Literal literal, Literals& conflict);
  bool follow_mirrors(Literal literal, Literals& conflict);
  bool follow_equality(Literal literal, Literals& conflict);
  bool settle_equality(const Rung* rung, Literals& conflict);
  bool force(Literal literal, Literal cause, Literals& conflict);

  const Parameters& parameters_;
  Trail& trail_;
  Clauses& clauses_;
  std::vector<Variable> variables_;
  std::vector<Bound> bounds_;
  // By view. Bounds can creep through many thousands of changes, so these are searched by halving.
  std::vector<std::vector<Change>> histories_;
  Views changed_;  // one for each change, in order
  std::vector<Meaning> meanings_;
  Literals transients_;  // as they were assigned, in order
  Literals spare_;
  std::vector<Rise> rises_;
};

}  // namespace mddsat
