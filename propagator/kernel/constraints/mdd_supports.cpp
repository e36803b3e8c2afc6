// A diagram of two layers as support clauses (Gent 2002): a value needs one of the values that it
// can stand beside. Unit propagation on them is domain consistent, and they need no new literal.
#include "propagator/kernel/constraints/constraints.h"
#include "propagator/kernel/constraints/mdd_layout.h"

namespace mddsat {
namespace {

Literals support_clause(const MddLayout& layout, const Literals& classes, int value_class) {
  const auto way = layout.class_layer[value_class] == 0 ? MddLayout::kDown : MddLayout::kUp;
  Literals clause{-classes[value_class]};
  for (const int label : layout.class_labels[value_class]) {
    for (const MddLayout::Edge& edge : layout.label_edges[label]) {
      for (const MddLayout::Arc& arc : layout.arcs[way][edge.end[way]]) {
        for (const int i : layout.label_classes[arc.label]) clause.push_back(classes[i]);
      }
    }
  }
  return clause;
}

}  // namespace

void add_mdd_supports(Solver& solver, const MddLayout& layout, const Views& variables) {
  if (layout.nodes() == 0) {
    solver.add_clause({});
    return;
  }
  const Literals classes = layout.bind(solver, variables);
  for (int i = 0; layout.arity() == 2 && i < layout.classes(); ++i) {
    solver.add_clause(support_clause(layout, classes, i));
  }
}

}  // namespace mddsat
