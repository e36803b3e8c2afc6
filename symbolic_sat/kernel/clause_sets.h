// Sets of clauses as ZDDs, with the operations of Chatalic and Simon as restated in section 4 of
// van Dijk, Ehlers, Biere: Revisiting Decision Diagrams for SAT.
//
// Every call goes at least one variable down, so the stack needs a few frames for each variable.
#pragma once

#include <cstddef>
#include <vector>

#include "symbolic_sat/kernel/formula.h"
#include "symbolic_sat/kernel/node_table.h"
#include "symbolic_sat/kernel/operation_cache.h"

namespace mddsat::symbolic {

// The clauses of a set by the sign that they give one variable, less that variable.
struct Split {
  Set positive = kNoClauses;
  Set negative = kNoClauses;
  Set rest = kNoClauses;
};

class ClauseSets {
 public:
  Set from_formula(const Formula& formula);

  // Both sets' clauses, except those that begin with another one.
  Set unite(Set a, Set b);
  // The clauses of `a` that none of `b` subsumes.
  Set subsumed_difference(Set a, Set b);
  Set remove_subsumed(Set set);

  // These two take subsumption-free sets and return one: the conjunction and the disjunction.
  Set unite_minimal(Set a, Set b);
  Set distribute(Set a, Set b);

  Split split(Set set, Variable variable);

  [[nodiscard]] const NodeTable& nodes() const { return nodes_; }
  // How much has been left behind since the last `keep_only`.
  [[nodiscard]] std::size_t load() const { return nodes_.size() + cache_.stored(); }
  // Drops all other nodes. Returns the new number of each set that stays.
  std::vector<Set> keep_only(const std::vector<Set>& roots);

 private:
  [[nodiscard]] Variable top(Set set) const { return variable_of(nodes_[set].literal); }
  // The paper's combined node, taken apart and put together. No variable of the set is higher.
  [[nodiscard]] Split split_top(Set set, Variable variable) const;
  Set join(Variable variable, const Split& parts);

  Split split_below(Set set, Variable variable);

  NodeTable nodes_;
  OperationCache cache_;
  // The results of the current `split`, and the nodes that have one.
  std::vector<Split> splits_;
  std::vector<Set> was_split_;
};

}  // namespace mddsat::symbolic
