// The diagram of the words that a deterministic diagram rejects.
#include <utility>

#include "decision_diagrams/kernel/bad_argument.h"
#include "decision_diagrams/kernel/builders.h"
#include "decision_diagrams/kernel/queries.h"
#include "decision_diagrams/kernel/reduction.h"

namespace mddsat {
namespace {

// The nodes of a layer keep their numbers. One more, the last, takes the words that have left the
// diagram, and only it and the values that leave now go on to the terminal.
DraftLayer complement_layer(const Mdd& mdd, int index, const ValueSet& domain, Poller& poller) {
  DraftLayer layer;
  std::vector<int> labels;
  for (int label = mdd.label_starts[index]; label < mdd.label_starts[index + 1]; ++label) {
    labels.push_back(layer.labels.intern(intersection(mdd.labels[label], domain)));
    poller.advance(mdd.labels[label].size());
  }
  const int first_target = mdd.node_starts[index + 1];
  const int outside = mdd.node_starts[index + 2] - first_target;
  ValueSet taken;
  int next = mdd.edge_starts[index];
  for (int node = mdd.node_starts[index]; node < first_target; ++node) {
    taken.clear();
    for (; next < mdd.edge_starts[index + 1] && mdd.edges[next].source == node; ++next) {
      const Mdd::Edge& edge = mdd.edges[next];
      taken.insert(taken.end(), mdd.labels[edge.label].begin(), mdd.labels[edge.label].end());
      if (index + 1 == mdd.arity()) continue;
      layer.add_arc(edge.target - first_target, labels[edge.label - mdd.label_starts[index]]);
    }
    coalesce(taken);
    layer.add_arc(outside, layer.labels.intern(difference(domain, taken)));
    layer.end_node();
    poller.advance(taken.size() + domain.size());
  }
  layer.add_arc(outside, layer.labels.intern(domain));
  layer.end_node();
  return layer;
}

}  // namespace

Mdd complement(const Mdd& mdd, const Domains& domains, Poller& poller) {
  if (static_cast<int>(domains.size()) != mdd.arity()) {
    throw bad_argument("there are ", domains.size(), " domains for ", mdd.arity(), " layers");
  }
  if (!is_deterministic(mdd, poller)) {
    throw bad_argument("only a deterministic diagram can be complemented");
  }
  if (mdd.node_count() == 0) return universal(domains, poller);
  if (domains.empty()) return empty_diagram(0);
  Reduction reduction(poller);
  for (int layer = mdd.arity() - 1; layer >= 0; --layer) {
    reduction.add_above(complement_layer(mdd, layer, domains[layer], poller));
  }
  return reduction.finish();
}

}  // namespace mddsat
