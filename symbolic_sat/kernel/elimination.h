// Davis-Putnam variable elimination on a subsumption-free clause set. The caller picks the order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "symbolic_sat/kernel/clause_sets.h"

namespace mddsat::symbolic {

struct Size {
  std::size_t nodes;
  double clauses;  // there may be exponentially many
};

class Elimination {
 public:
  explicit Elimination(const Formula& formula);

  // The nodes of the formula as given, before subsumed clauses were removed.
  [[nodiscard]] std::size_t input_nodes() const { return input_nodes_; }
  [[nodiscard]] const ClauseSets& sets() const { return sets_; }
  [[nodiscard]] Set root() const { return root_; }
  [[nodiscard]] Variable variable_count() const { return static_cast<Variable>(labelled_.size()); }
  [[nodiscard]] Size size() const { return {node_count_, uses_[root_].clauses}; }
  [[nodiscard]] bool occurs(Variable variable) const { return labelled_[variable] != 0; }

  // The size that `eliminate` would leave.
  Size size_without(Variable variable);
  void eliminate(Variable variable);

  // Once no clause is left.
  [[nodiscard]] Assignment model() const;

 private:
  struct Step {
    Literal literal;  // the sign that had the shortest clause
    Set clauses;      // those clauses, less that literal
    Set result;
  };
  // Counting references makes the cost of measuring a result that of its changed part alone.
  struct Use {
    std::uint32_t references = 0;
    double clauses = 0;  // valid while it has references
  };

  Step resolve(Variable variable);
  void move_root(Set root);
  void retain(Set set);
  void release(Set set);
  void collect_garbage();

  ClauseSets sets_;
  Set root_ = kNoClauses;
  std::vector<Use> uses_{{0, 0}, {0, 1}};
  std::vector<std::uint32_t> labelled_;  // how many of the root's nodes each variable has
  std::size_t node_count_ = 0;
  std::size_t input_nodes_ = 0;
  std::size_t load_limit_ = 0;
  std::vector<Step> steps_;
  std::optional<Step> trial_;  // the last one tried on this root
};

}  // namespace mddsat::symbolic
