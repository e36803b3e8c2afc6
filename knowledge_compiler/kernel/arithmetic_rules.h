// The remainders of sums, maxima, products and powers.
#pragma once

#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "knowledge_compiler/kernel/logical_rules.h"

namespace mddsat {

// The engine has refused every sum that would not fit.
__extension__ using Total = __int128;

struct WeightedSum {
  enum Relation : std::uint8_t { kAtMost, kAtLeast, kEqual, kNotEqual };

  std::vector<std::pair<Total, int>> variables;
  std::vector<std::pair<Total, Atom>> atoms;
  Relation relation = kAtMost;
  Total constant = 0;
  std::optional<Atom> condition;
};

// The state is the constant, less the terms that are decided.
class LinearRule final : public Rule {
 public:
  explicit LinearRule(WeightedSum sum) : Rule(owners(sum)), sum_(std::move(sum)) {}

  [[nodiscard]] bool rewards_fixed_order() const override { return true; }

  int examine(Store& store, int /*previous*/, Numbers& live) override {
    const Truth demanded = sum_.condition ? store.truth(*sum_.condition) : Truth::kYes;
    if (demanded == Truth::kNo) return kUniversal;
    const Remainder rest = remainder(store, live);
    if (always_holds(rest) || misses_hole(store, rest, live)) return kUniversal;
    if (sum_.condition && demanded == Truth::kOpen) live.push_back(sum_.condition->variable);
    if (live.empty()) return kViolated;
    std::memcpy(words_.data(), &rest.constant, sizeof(Total));
    return store.lists.intern(words_);
  }

 private:
  struct Remainder {
    Total constant;
    Total least = 0;
    Total greatest = 0;
    Total last_weight = 0;  // of the last live variable, unless an atom is live too
  };

  static Numbers owners(const WeightedSum& sum) {
    Numbers variables;
    variables.reserve(sum.variables.size() + sum.atoms.size() + 1);
    for (const auto& term : sum.variables) variables.push_back(term.second);
    for (const auto& term : sum.atoms) variables.push_back(term.second.variable);
    if (sum.condition) variables.push_back(sum.condition->variable);
    return variables;
  }

  Remainder remainder(const Store& store, Numbers& live) const {
    Remainder rest{sum_.constant};
    const auto add = [&](int x, Total one_end, Total other_end) {
      rest.least += std::min(one_end, other_end);
      rest.greatest += std::max(one_end, other_end);
      live.push_back(x);
    };
    for (const auto& [weight, x] : sum_.variables) {
      if (store.is_fixed(x)) {
        rest.constant -= weight * store.lower(x);
      } else {
        add(x, weight * store.lower(x), weight * store.upper(x));
        rest.last_weight = weight;
      }
    }
    for (const auto& [weight, atom] : sum_.atoms) {
      const Truth truth = store.truth(atom);
      if (truth == Truth::kYes) rest.constant -= weight;
      if (truth == Truth::kOpen) {
        add(atom.variable, 0, weight);
        rest.last_weight = 0;
      }
    }
    return rest;
  }

  [[nodiscard]] bool always_holds(const Remainder& rest) const {
    switch (sum_.relation) {
      case WeightedSum::kAtMost:
        return rest.greatest <= rest.constant;
      case WeightedSum::kAtLeast:
        return rest.least >= rest.constant;
      case WeightedSum::kEqual:
        return rest.least == rest.constant && rest.greatest == rest.constant;
      default:
        return rest.constant < rest.least || rest.constant > rest.greatest;
    }
  }

  // Whether a disequality has one variable left, which lacks the forbidden value.
  bool misses_hole(Store& store, const Remainder& rest, const Numbers& live) const {
    if (sum_.relation != WeightedSum::kNotEqual || live.size() != 1 || rest.last_weight == 0) {
      return false;
    }
    if (rest.constant % rest.last_weight != 0) return true;
    const int forbidden =
        store.sets.singleton(static_cast<Value>(rest.constant / rest.last_weight));
    return !store.sets.meet(forbidden, store.domains[live[0]]);
  }

  WeightedSum sum_;
  Numbers words_ = Numbers(sizeof(Total) / sizeof(int));
};

// result == max(items). Of the fixed items only the greatest matters.
class MaximumRule final : public Rule {
 public:
  // The result and then the items, where ~x stands for the negative of x.
  explicit MaximumRule(Numbers operands) : Rule(owners(operands)), operands_(std::move(operands)) {}

  int examine(Store& store, int /*previous*/, Numbers& live) override {
    const Span<int> items(operands_.data() + 1, operands_.data() + operands_.size());
    Value reached = -kMaxValue - 1;
    for (const int item : items) {
      if (store.is_fixed(owner(item))) reached = std::max(reached, upper(store, item));
    }
    for (const int item : items) {
      if (upper(store, item) > reached) live.push_back(owner(item));
    }
    Numbers values{store.sets.singleton(reached)};
    note_operand(store, owner(operands_[0]), values, live);
    if (!live.empty()) return store.lists.intern(values);
    return upper(store, operands_[0]) == reached ? kUniversal : kViolated;
  }

 private:
  static int owner(int operand) { return operand < 0 ? ~operand : operand; }
  static Numbers owners(Numbers operands) {
    for (int& operand : operands) operand = owner(operand);
    return operands;
  }
  static Value upper(const Store& store, int operand) {
    return operand < 0 ? -store.lower(~operand) : store.upper(operand);
  }

  Numbers operands_;
};

// result == left * right, or left ** right. With all three fixed, the engine has checked it.
class OperationRule final : public Rule {
 public:
  OperationRule(int left, int right, int result, bool is_product)
      : Rule({left, right, result}),
        left_(left),
        right_(right),
        result_(result),
        is_product_(is_product) {}

  int examine(Store& store, int /*previous*/, Numbers& live) override {
    const auto is = [&](int x, Value value) {
      return store.is_fixed(x) && store.lower(x) == value;
    };
    const bool absorbed = is_product_ ? is(result_, 0) && (is(left_, 0) || is(right_, 0))
                                      : is(result_, 1) && (is(left_, 1) || is(right_, 0));
    values_.clear();
    for (const int x : scope()) note_operand(store, x, values_, live);
    return absorbed || live.empty() ? kUniversal : store.lists.intern(values_);
  }

 private:
  int left_;
  int right_;
  int result_;
  bool is_product_;
  Numbers values_;
};

}  // namespace mddsat
