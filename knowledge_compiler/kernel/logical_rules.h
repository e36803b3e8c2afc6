// The remainders of clauses, all-different and element constraints.
#pragma once

#include <utility>
#include <vector>

#include "knowledge_compiler/kernel/rule.h"

namespace mddsat {

class ClauseRule final : public Rule {
 public:
  explicit ClauseRule(std::vector<Atom> atoms) : Rule(owners(atoms)), atoms_(std::move(atoms)) {}

  int examine(Store& store, int /*previous*/, Numbers& live) override {
    for (const Atom atom : atoms_) {
      const Truth truth = store.truth(atom);
      if (truth == Truth::kYes) return kUniversal;
      if (truth == Truth::kOpen) live.push_back(atom.variable);
    }
    return live.empty() ? kViolated : 0;
  }

 private:
  static Numbers owners(const std::vector<Atom>& atoms) {
    Numbers variables;
    variables.reserve(atoms.size());
    for (const Atom atom : atoms) variables.push_back(atom.variable);
    return variables;
  }

  std::vector<Atom> atoms_;
};

// A conjunction of binary constraints, so it is implicit once the taken values have left the other
// domains. The engine leaves them in very wide ones.
class AllDifferentRule final : public Rule {
 public:
  using Rule::Rule;

  int examine(Store& store, int /*previous*/, Numbers& live) override {
    Sets::Mask offered = 0;
    Sets::Mask contested = 0;
    for (const int x : scope()) {
      if (store.is_fixed(x)) continue;
      contested |= offered & store.sets.mask(store.domains[x]);
      offered |= store.sets.mask(store.domains[x]);
    }
    lingering_.clear();
    for (const int x : scope()) {
      const Sets::Mask mask = store.sets.mask(store.domains[x]);
      if (store.is_fixed(x) && (mask & offered) != 0 && is_offered(store, store.domains[x])) {
        lingering_.push_back(store.domains[x]);
        contested |= mask;
      }
    }
    for (const int x : scope()) {
      if (!store.is_fixed(x) && (store.sets.mask(store.domains[x]) & contested) != 0) {
        live.push_back(x);
      }
    }
    if (live.empty()) return kUniversal;
    std::sort(lingering_.begin(), lingering_.end());
    return lingering_.empty() ? kImplicit : store.lists.intern(lingering_);
  }

 private:
  [[nodiscard]] bool is_offered(const Store& store, int value) const {
    return std::any_of(scope().begin(), scope().end(), [&](int x) {
      return !store.is_fixed(x) && store.sets.meet(value, store.domains[x]);
    });
  }

  Numbers lingering_;
};

// Of a variable that matters to a rule: notes its value if it has one, and else that it is live.
inline void note_operand(const Store& store, int x, Numbers& values, Numbers& live) {
  values.push_back(store.is_fixed(x) ? store.domains[x] : -1);
  if (!store.is_fixed(x)) live.push_back(x);
}

// result == items[position], counted from 1. Items that the position cannot reach drop out.
class ElementRule final : public Rule {
 public:
  // The position, the result, and then the items.
  explicit ElementRule(Numbers operands) : Rule(operands), operands_(std::move(operands)) {}

  int examine(Store& store, int /*previous*/, Numbers& live) override {
    const int position = operands_[0];
    const int result = operands_[1];
    values_.clear();
    note_operand(store, position, values_, live);
    note_operand(store, result, values_, live);
    bool all_equal = store.is_fixed(result);
    for (const Range range : store.sets.ranges(store.domains[position])) {
      for (Value i = range.low; i <= range.high; ++i) {
        const int item = operands_.at(i + 1);
        note_operand(store, item, values_, live);
        all_equal = all_equal && store.domains[item] == store.domains[result];
      }
    }
    if (all_equal) return kUniversal;
    return live.empty() ? kViolated : store.lists.intern(values_);
  }

 private:
  Numbers operands_;
  Numbers values_;
};

}  // namespace mddsat
