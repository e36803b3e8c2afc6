// What the compiler needs to know of a constraint. The engine propagates; a rule only says what is
// left of its constraint under the current domains.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "knowledge_compiler/kernel/sets.h"

namespace mddsat {

// `variable in values`.
struct Atom {
  int variable;
  int values;
};

enum class Truth : std::uint8_t { kOpen, kYes, kNo };

// The current domains, and the tables in which rules name things.
struct Store {
  Sets sets;
  Interner<int> lists;
  Numbers domains;

  [[nodiscard]] int variables() const { return count(domains); }
  [[nodiscard]] Value size(int variable) const { return sets.size(domains[variable]); }
  [[nodiscard]] bool is_fixed(int variable) const { return size(variable) == 1; }
  [[nodiscard]] Value lower(int variable) const { return sets.least(domains[variable]); }
  [[nodiscard]] Value upper(int variable) const { return sets.greatest(domains[variable]); }
  [[nodiscard]] Truth truth(Atom atom) const {
    if (!sets.meet(domains[atom.variable], atom.values)) return Truth::kNo;
    return sets.is_within(domains[atom.variable], atom.values) ? Truth::kYes : Truth::kOpen;
  }
};

class Rule {
 public:
  // No assignment within the domains satisfies the constraint.
  static constexpr int kViolated = -1;
  // Every one does.
  static constexpr int kUniversal = -2;
  // The domains of any component tell what the constraint asks of it, so no cache key names it.
  static constexpr int kImplicit = -3;
  // The state before the first examination.
  static constexpr int kUnseen = -4;

  explicit Rule(Numbers variables) : scope_(std::move(variables)) {
    std::sort(scope_.begin(), scope_.end());
    scope_.erase(std::unique(scope_.begin(), scope_.end()), scope_.end());
  }
  Rule(const Rule&) = delete;
  Rule& operator=(const Rule&) = delete;
  virtual ~Rule() = default;

  [[nodiscard]] const Numbers& scope() const { return scope_; }

  // Whether many assignments leave the same remainder if they are made in a fixed order.
  [[nodiscard]] virtual bool rewards_fixed_order() const { return false; }

  // Returns a constant above or a state from 0 on, and appends to `live` the unfixed variables on
  // which the constraint still depends, perhaps with repeats. The state and the domains of any set
  // of variables that includes those must determine the remainder. `previous` is the state under
  // some wider domains. The engine has reached its fixpoint without a conflict.
  virtual int examine(Store& store, int previous, Numbers& live) = 0;

 private:
  Numbers scope_;
};

}  // namespace mddsat
