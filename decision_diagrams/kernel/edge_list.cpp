// The diagram of a list of edges, read as an automaton whose states are the nodes.
#include <utility>

#include "decision_diagrams/kernel/automaton.h"
#include "decision_diagrams/kernel/bad_argument.h"

namespace mddsat {
namespace {

void check_lengths(const EdgeList& edges) {
  const auto check = [&](std::size_t count, const char* what) {
    if (count == edges.sources.size()) return;
    throw bad_argument("there are ", count, " ", what, " for ", edges.sources.size(), " sources");
  };
  check(edges.labels.size(), "labels");
  check(edges.targets.size(), "targets");
  if (edges.costs) check(edges.costs->size(), "costs");
}

void check_edge(const EdgeList& edges, std::size_t edge, Value arity) {
  const auto nodes = static_cast<Value>(edges.levels.size());
  const Value source = edges.sources[edge];
  const Value target = edges.targets[edge];
  if (source < 1 || source > nodes) {
    throw bad_argument("edge ", edge + 1, " starts at ", source, ", which is not in 1..", nodes);
  }
  if (target < 0 || target > nodes) {
    throw bad_argument("edge ", edge + 1, " ends at ", target, ", which is not in 0..", nodes);
  }
  const Value from = edges.levels[source - 1];
  const Value to = target == 0 ? arity + 1 : edges.levels[target - 1];
  if (to != from + 1) {
    throw bad_argument("edge ", edge + 1, " goes from level ", from, " to level ", to,
                       ", not to the next");
  }
}

}  // namespace

Mdd from_edges(const EdgeList& edges, const Domains& domains, Poller& poller) {
  check_lengths(edges);
  if (edges.levels.empty() || edges.levels[0] != 1) {
    throw bad_argument("the root, node 1, must have level 1");
  }
  std::vector<int> ends(checked_count(edges.levels.size() + 1));
  Automaton automaton{{}, 1, {0}};
  DraftLayer& nodes = automaton.states;
  nodes.arcs.resize(checked_count(edges.sources.size()));
  for (std::size_t edge = 0; edge < edges.sources.size(); ++edge) {
    check_edge(edges, edge, static_cast<Value>(domains.size()));
    if (!edges.labels[edge].empty()) ++ends[edges.sources[edge]];
  }
  // A counting sort by source: each entry moves from the start of its node's arcs to their end.
  int start = 0;
  for (int& end : ends) start += std::exchange(end, start);
  for (std::size_t edge = 0; edge < edges.sources.size(); ++edge) {
    poller.advance();
    if (edges.labels[edge].empty()) continue;
    nodes.arcs[ends[edges.sources[edge]]++] = {static_cast<int>(edges.targets[edge]),
                                               nodes.labels.intern(edges.labels[edge]),
                                               edges.costs ? (*edges.costs)[edge] : 0};
  }
  nodes.arcs.resize(ends.back());
  nodes.ends = std::move(ends);
  return unfold(std::move(automaton), domains, poller);
}

}  // namespace mddsat
