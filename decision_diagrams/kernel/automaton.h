// What DFAs, NFAs and edge lists have in common: a graph to unfold into layers.
#pragma once

#include <cstddef>
#include <vector>

#include "decision_diagrams/kernel/builders.h"
#include "decision_diagrams/kernel/draft.h"

namespace mddsat {

// An automaton is the one input that can stand for a diagram far larger than itself.
constexpr std::size_t kMaxUnfoldedEdges = 100'000'000;

struct Automaton {
  DraftLayer states;  // a layer whose arcs lead back into itself
  int start = 0;
  std::vector<int> accepting;
};

// The diagram of the accepted words that fit the domains.
Mdd unfold(Automaton automaton, const Domains& domains, Poller& poller);

// The size of a table of transitions, checked against its frame.
struct TransitionShape {
  TransitionShape(const AutomatonFrame& frame, std::size_t cells);

  // Throws unless the targets in a cell are states or 0.
  void check_targets(std::size_t cell, Range targets) const;

  std::size_t symbols;
  int states = 0;
};

// `states` holds the rows of a transition table, with states renumbered to count from 0.
Mdd unfold(DraftLayer states, const AutomatonFrame& frame, const Domains& domains, Poller& poller);

}  // namespace mddsat
