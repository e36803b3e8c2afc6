// The ways to make a diagram. Each result is reduced, and a bad argument is std::invalid_argument.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "decision_diagrams/kernel/mdd.h"
#include "decision_diagrams/kernel/poller.h"

namespace mddsat {

// One set for each layer, with no value past kMaxValue in magnitude.
using Domains = std::vector<ValueSet>;
using Costs = std::optional<std::vector<Value>>;

// What a DFA and an NFA have beside their transitions, which come in one row for each state and
// one column for each symbol. States count from 1, and 0 rejects.
struct AutomatonFrame {
  Range symbols;
  Value start;
  ValueSet accepting;
};

// Node 1 is the root and node 0 the terminal. Nodes from 1 on have a level, which counts from 1.
struct EdgeList {
  std::vector<Value> levels;
  std::vector<Value> sources;
  std::vector<ValueSet> labels;
  std::vector<Value> targets;
  Costs costs;
};

struct SlidingSum {
  Value low;
  Value high;
  Value window;
};

Mdd from_dfa(const std::vector<Value>& transitions, const Costs& costs, const AutomatonFrame& frame,
             const Domains& domains, Poller& poller);
Mdd from_nfa(const std::vector<ValueSet>& transitions, const AutomatonFrame& frame,
             const Domains& domains, Poller& poller);
Mdd from_edges(const EdgeList& edges, const Domains& domains, Poller& poller);
Mdd from_sliding_sum(SlidingSum rule, const Domains& domains, std::size_t max_edges,
                     Poller& poller);
Mdd universal(const Domains& domains, Poller& poller);

Mdd complement(const Mdd& mdd, const Domains& domains, Poller& poller);
Mdd intersect(const Mdd& a, const Mdd& b, std::size_t max_edges, Poller& poller);
Mdd choice(const Mdd& if_false, const Mdd& if_true, Poller& poller);

}  // namespace mddsat
