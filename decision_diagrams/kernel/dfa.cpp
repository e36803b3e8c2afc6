// The diagram of a deterministic automaton, with or without costs.
#include <utility>

#include "decision_diagrams/kernel/automaton.h"
#include "decision_diagrams/kernel/bad_argument.h"

namespace mddsat {

Mdd from_dfa(const std::vector<Value>& transitions, const Costs& costs, const AutomatonFrame& frame,
             const Domains& domains, Poller& poller) {
  const TransitionShape shape(frame, transitions.size());
  if (costs && costs->size() != transitions.size()) {
    throw bad_argument("there are ", costs->size(), " costs for ", transitions.size(),
                       " transitions");
  }
  const auto step = [&](std::size_t cell) {
    return std::pair(transitions[cell], costs ? (*costs)[cell] : 0);
  };
  DraftLayer states;
  for (std::size_t row = 0; row < transitions.size(); row += shape.symbols) {
    const auto symbol = [&](std::size_t cell) {
      return frame.symbols.low + static_cast<Value>(cell - row);
    };
    for (std::size_t cell = row; cell < row + shape.symbols;) {
      const std::size_t first = cell++;
      while (cell < row + shape.symbols && step(cell) == step(first)) ++cell;
      const auto [target, cost] = step(first);
      if (target == 0) continue;
      shape.check_targets(first, {target, target});
      const int label = states.labels.intern(Range{symbol(first), symbol(cell - 1)});
      states.add_arc(static_cast<int>(target - 1), label, cost);
    }
    states.end_node();
    poller.advance(shape.symbols);
  }
  return unfold(std::move(states), frame, domains, poller);
}

}  // namespace mddsat
