#include "symbolic_sat/kernel/clause_sets.h"

#include <algorithm>
#include <utility>

namespace mddsat::symbolic {

Split ClauseSets::split_top(Set set, Variable variable) const {
  Split parts;
  if (nodes_[set].literal == positive(variable)) {
    parts.positive = nodes_[set].with;
    set = nodes_[set].without;
  }
  if (nodes_[set].literal == negative(variable)) {
    parts.negative = nodes_[set].with;
    set = nodes_[set].without;
  }
  parts.rest = set;
  return parts;
}

Set ClauseSets::join(Variable variable, const Split& parts) {
  return nodes_.make(positive(variable), parts.positive,
                     nodes_.make(negative(variable), parts.negative, parts.rest));
}

// In descending order each clause goes in at the top, and the union walks that clause alone.
Set ClauseSets::from_formula(const Formula& formula) {
  const auto descending = [](Clause a, Clause b) {
    return std::lexicographical_compare(b.begin(), b.end(), a.begin(), a.end());
  };
  Set all = kNoClauses;
  for (const Clause clause : formula.sorted(descending)) {
    Set one = kEmptyClause;
    for (std::size_t index = clause.size(); index-- > 0;) {
      one = nodes_.make(clause[index], one, kNoClauses);
    }
    all = unite(all, one);
  }
  return all;
}

Set ClauseSets::unite(Set a, Set b) {
  if (a < b) std::swap(a, b);
  if (b == kNoClauses || a == b) return a;
  if (b == kEmptyClause) return b;
  return cache_.recall(Operation::kUnion, a, b, [&] {
    const Variable variable = std::min(top(a), top(b));
    const Split n = split_top(a, variable);
    const Split m = split_top(b, variable);
    return join(variable, {unite(n.positive, m.positive), unite(n.negative, m.negative),
                           unite(n.rest, m.rest)});
  });
}

Set ClauseSets::subsumed_difference(Set a, Set b) {
  if (a == kNoClauses || b == kEmptyClause) return kNoClauses;
  if (a == kEmptyClause) return a;
  // A clause with a variable above all of `a` subsumes nothing in it.
  while (top(b) < top(a)) b = nodes_[b].without;
  if (b == kNoClauses || nodes_[b].shortest > nodes_[a].longest) return a;
  if (a == b) return kNoClauses;
  return cache_.recall(Operation::kDifference, a, b, [&] {
    const Variable variable = top(a);
    const Split n = split_top(a, variable);
    const Split m = split_top(b, variable);
    return join(variable, {subsumed_difference(subsumed_difference(n.positive, m.positive), m.rest),
                           subsumed_difference(subsumed_difference(n.negative, m.negative), m.rest),
                           subsumed_difference(n.rest, m.rest)});
  });
}

// Children come before their parents, so one pass upwards does the paper's recursion.
Set ClauseSets::remove_subsumed(Set set) {
  const std::vector<bool> reached = nodes_.reachable({set});
  std::vector<Set> minimal(reached.size());
  minimal[kEmptyClause] = kEmptyClause;
  for (Set part = kFirstNode; part <= set; ++part) {
    if (!reached[part]) continue;
    const Node node = nodes_[part];
    const Set without = minimal[node.without];
    minimal[part] =
        nodes_.make(node.literal, subsumed_difference(minimal[node.with], without), without);
  }
  return minimal[set];
}

// A subsumption-free set cannot subsume its own clauses. So a branch that only one set has need
// only be compared with the other set, which is far less work if that one is small.
Set ClauseSets::unite_minimal(Set a, Set b) {
  if (a < b) std::swap(a, b);
  if (b == kNoClauses || a == b) return a;
  if (b == kEmptyClause) return b;
  return cache_.recall(Operation::kMinimalUnion, a, b, [&] {
    const Variable variable = std::min(top(a), top(b));
    const Split n = split_top(a, variable);
    const Split m = split_top(b, variable);
    const Set rest = unite_minimal(n.rest, m.rest);
    const auto branch = [&](Set of_a, Set of_b) {
      if (of_b == kNoClauses) return subsumed_difference(of_a, m.rest);
      if (of_a == kNoClauses) return subsumed_difference(of_b, n.rest);
      return subsumed_difference(unite_minimal(of_a, of_b), rest);
    };
    return join(variable, {branch(n.positive, m.positive), branch(n.negative, m.negative), rest});
  });
}

Set ClauseSets::distribute(Set a, Set b) {
  if (a < b) std::swap(a, b);
  if (b == kEmptyClause || a == b) return a;
  if (b == kNoClauses) return b;
  return cache_.recall(Operation::kDistribution, a, b, [&] {
    // The disjunction with a stronger set adds nothing. This halves the time for pigeonholes.
    if (subsumed_difference(a, b) == kNoClauses) return a;
    if (subsumed_difference(b, a) == kNoClauses) return b;
    const Variable variable = std::min(top(a), top(b));
    const Split n = split_top(a, variable);
    const Split m = split_top(b, variable);
    const Set rest = distribute(n.rest, m.rest);
    const auto branch = [&](Set of_a, Set of_b) {
      const Set from_a =
          of_a == kNoClauses ? kNoClauses : distribute(of_a, unite_minimal(of_b, m.rest));
      return subsumed_difference(unite_minimal(from_a, distribute(n.rest, of_b)), rest);
    };
    return join(variable, {branch(n.positive, m.positive), branch(n.negative, m.negative), rest});
  });
}

Split ClauseSets::split(Set set, Variable variable) {
  for (const Set part : was_split_) splits_[part] = {};
  was_split_.clear();
  if (splits_.size() <= set) splits_.resize(set + 1);
  return split_below(set, variable);
}

Split ClauseSets::split_below(Set set, Variable variable) {
  if (top(set) >= variable) return split_top(set, variable);
  // An inner node has a clause, so one of its parts has too.
  Split& parts = splits_[set];
  if ((parts.positive | parts.negative | parts.rest) != kNoClauses) return parts;
  const Node node = nodes_[set];
  const Split with = split_below(node.with, variable);
  const Split without = split_below(node.without, variable);
  const bool is_untouched = with.rest == node.with && without.rest == node.without;
  was_split_.push_back(set);
  parts = {nodes_.make(node.literal, with.positive, without.positive),
           nodes_.make(node.literal, with.negative, without.negative),
           is_untouched ? set : nodes_.make(node.literal, with.rest, without.rest)};
  return parts;
}

std::vector<Set> ClauseSets::keep_only(const std::vector<Set>& roots) {
  cache_.clear();
  return nodes_.keep_only(roots);
}

}  // namespace mddsat::symbolic
