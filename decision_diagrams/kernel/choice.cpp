// Two diagrams under a new root that picks one of them.
#include <utility>

#include "decision_diagrams/kernel/bad_argument.h"
#include "decision_diagrams/kernel/builders.h"
#include "decision_diagrams/kernel/queries.h"
#include "decision_diagrams/kernel/reduction.h"

namespace mddsat {
namespace {

int width_of(const Mdd& mdd, int layer) {
  return mdd.node_starts[layer + 1] - mdd.node_starts[layer];
}

// In the next layer, `earlier_targets` nodes come before those of this diagram.
void copy_layer(const Mdd& mdd, int index, int earlier_targets, DraftLayer& layer, Poller& poller) {
  std::vector<int> labels;
  for (int label = mdd.label_starts[index]; label < mdd.label_starts[index + 1]; ++label) {
    labels.push_back(layer.labels.intern(mdd.labels[label]));
  }
  const int end = mdd.edge_starts[index + 1];
  for (int next = mdd.edge_starts[index]; next < end; ++next) {
    const Mdd::Edge& edge = mdd.edges[next];
    layer.add_arc(edge.target - mdd.node_starts[index + 1] + earlier_targets,
                  labels[edge.label - mdd.label_starts[index]], cost_of(mdd, next));
    if (next + 1 == end || mdd.edges[next + 1].source != edge.source) layer.end_node();
    poller.advance();
  }
}

}  // namespace

Mdd choice(const Mdd& if_false, const Mdd& if_true, Poller& poller) {
  if (if_false.arity() != if_true.arity()) {
    throw bad_argument("the diagrams have ", if_false.arity(), " and ", if_true.arity(), " layers");
  }
  Reduction reduction(poller);
  for (int index = if_false.arity() - 1; index >= 0; --index) {
    DraftLayer layer;
    copy_layer(if_false, index, 0, layer, poller);
    copy_layer(if_true, index, width_of(if_false, index + 1), layer, poller);
    reduction.add_above(std::move(layer));
  }
  DraftLayer top;
  if (if_false.node_count() > 0) top.add_arc(0, top.labels.intern(Range{0, 0}));
  if (if_true.node_count() > 0) top.add_arc(width_of(if_false, 0), top.labels.intern(Range{1, 1}));
  top.end_node();
  reduction.add_above(std::move(top));
  return reduction.finish();
}

}  // namespace mddsat
