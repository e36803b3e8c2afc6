// The diagram of a nondeterministic automaton: a node for each state, never for a set of them.
#include <algorithm>
#include <utility>

#include "decision_diagrams/kernel/automaton.h"
#include "decision_diagrams/kernel/edge_budget.h"

namespace mddsat {

Mdd from_nfa(const std::vector<ValueSet>& transitions, const AutomatonFrame& frame,
             const Domains& domains, Poller& poller) {
  const TransitionShape shape(frame, transitions.size());
  EdgeBudget budget(kMaxUnfoldedEdges);
  for (std::size_t cell = 0; cell < transitions.size(); ++cell) {
    for (const Range targets : transitions[cell]) shape.check_targets(cell, targets);
    budget.spend(size_of(transitions[cell]));
  }
  DraftLayer states;
  for (std::size_t cell = 0; cell < transitions.size(); ++cell) {
    const Value symbol = frame.symbols.low + static_cast<Value>(cell % shape.symbols);
    const int label = states.labels.intern(Range{symbol, symbol});
    for (const Range targets : transitions[cell]) {
      for (Value target = std::max<Value>(targets.low, 1); target <= targets.high; ++target) {
        states.add_arc(static_cast<int>(target - 1), label);
      }
    }
    if (symbol == frame.symbols.high) states.end_node();
    poller.advance(size_of(transitions[cell]) + 1);
  }
  return unfold(std::move(states), frame, domains, poller);
}

}  // namespace mddsat
