// Names for literals that mean the same in several solvers, however each has numbered its own.
#pragma once

#include <utility>
#include <vector>

#include "propagator/kernel/core/solver.h"

namespace mddsat {

// The variable with this number in a vocabulary has one of the values.
struct Atom {
  int variable;
  ValueSet values;
};

// The integers are numbered first, and then the Booleans, whose values are 0 and 1. A literal that
// no single one of them decides, such as that of a diagram's node, has no name.
//
// A name is exact only within the solver's root bounds, which is where all its solutions lie.
class Vocabulary {
 public:
  Vocabulary(Solver& solver, Views integers, Literals booleans)
      : solver_(solver),
        integers_(std::move(integers)),
        booleans_(std::move(booleans)),
        integer_numbers_(solver.domains().variables(), kUnnamed),
        boolean_numbers_(booleans_.empty() ? 0 : solver.trail().booleans(), kUnnamed) {
    int number = 0;
    for (const View x : integers_) integer_numbers_[x.index()] = number++;
    for (const Literal literal : booleans_) boolean_numbers_[literal.index()] = number++;
  }

  [[nodiscard]] const Views& integers() const { return integers_; }
  [[nodiscard]] int size() const { return count(integers_) + count(booleans_); }
  [[nodiscard]] bool names(Literal literal) const { return number_of(literal) != kUnnamed; }

  // The literal must have a name, or be kTrue or kFalse in a vocabulary that is not empty.
  [[nodiscard]] Atom atom_of(Literal literal) const {
    if (literal == kTrue) return {0, {{-kMaxValue, kMaxValue}}};
    if (literal == kFalse) return {0, {}};
    const int number = number_of(literal);
    if (number < count(integers_)) {
      return {number, solver_.domains().values_where(literal, integers_[number])};
    }
    const Value value = literal == booleans_[number - count(integers_)] ? 1 : 0;
    return {number, {{value, value}}};
  }

  // At the root, since the literal may have to be made.
  Literal literal_of(const Atom& atom) {
    if (atom.variable < count(integers_)) {
      return solver_.domains().member(integers_[atom.variable], atom.values);
    }
    const Literal literal = booleans_[atom.variable - count(integers_)];
    const bool if_true = contains(atom.values, 1);
    if (if_true == contains(atom.values, 0)) return if_true ? kTrue : kFalse;
    return if_true ? literal : -literal;
  }

 private:
  static constexpr int kUnnamed = -1;

  static int look_up(const std::vector<int>& numbers, int index) {
    return index < count(numbers) ? numbers[index] : kUnnamed;
  }

  [[nodiscard]] int number_of(Literal literal) const {
    int number = look_up(boolean_numbers_, literal.index());
    solver_.domains().for_each_owner(literal, [&](int variable) {
      if (number == kUnnamed) number = look_up(integer_numbers_, variable);
    });
    return number;
  }

  Solver& solver_;
  Views integers_;
  Literals booleans_;
  std::vector<int> integer_numbers_;  // by variable
  std::vector<int> boolean_numbers_;  // by Boolean
};

}  // namespace mddsat
