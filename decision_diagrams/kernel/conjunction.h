// Many rules over parts of one sequence, as one diagram.
#pragma once

#include <cstddef>
#include <vector>

#include "decision_diagrams/kernel/mdd.h"
#include "decision_diagrams/kernel/poller.h"

namespace mddsat {

// The values of each layer, in increasing order.
using Alphabet = std::vector<std::vector<Value>>;

// What a rule sees of a layer: a symbol for each of its values.
struct Reading {
  int layer;
  std::vector<Value> symbols;
};

// The symbols, read in order of layer, spell a word of a deterministic diagram, or if there is
// none, add up to one of the totals. A rule may read a layer several times, or not at all.
struct SequenceRule {
  std::vector<Reading> readings;
  const Mdd* mdd = nullptr;
  ValueSet totals;
};

// Costs add up. Throws DiagramTooLarge past `max_edges` edges before reduction, or four times
// its share of those in one layer.
Mdd conjoin(const Alphabet& alphabet, const std::vector<SequenceRule>& rules, std::size_t max_edges,
            Poller& poller);

// The paths that use only the edges that are marked.
Mdd restrict_edges(const Mdd& mdd, const std::vector<bool>& kept, Poller& poller);

}  // namespace mddsat
