// The diagram of all words.
#include <utility>

#include "decision_diagrams/kernel/builders.h"
#include "decision_diagrams/kernel/reduction.h"

namespace mddsat {

Mdd universal(const Domains& domains, Poller& poller) {
  Reduction reduction(poller);
  for (auto domain = domains.rbegin(); domain != domains.rend(); ++domain) {
    DraftLayer layer;
    layer.add_arc(0, layer.labels.intern(*domain));
    layer.end_node();
    reduction.add_above(std::move(layer));
  }
  return reduction.finish();
}

}  // namespace mddsat
