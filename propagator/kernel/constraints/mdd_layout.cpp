#include "propagator/kernel/constraints/mdd_layout.h"

#include <algorithm>
#include <utility>

namespace mddsat {
namespace {

// Cuts the number line wherever a label starts or ends, and sorts the pieces into blocks that lie
// on the same labels, by refining the partition with one label after another.
class Pieces {
 public:
  explicit Pieces(Span<ValueSet> labels) {
    for (const ValueSet& label : labels) {
      for (const Range range : label) cuts_.insert(cuts_.end(), {range.low, range.high + 1});
    }
    std::sort(cuts_.begin(), cuts_.end());
    cuts_.erase(std::unique(cuts_.begin(), cuts_.end()), cuts_.end());
    block_.resize(cuts_.size() - 1);
    std::vector<int> successor(1);
    for (const ValueSet& label : labels) {
      const int first_new = count(successor);
      for_each_in(label, [&](int piece) {
        if (successor[block_[piece]] < first_new) {
          successor[block_[piece]] = count(successor);
          successor.push_back(0);
        }
        block_[piece] = successor[block_[piece]];
      });
    }
    blocks_ = count(successor);
  }

  template <typename Visit>
  void for_each_in(const ValueSet& label, Visit visit) const {
    for (const Range range : label) {
      auto cut = std::lower_bound(cuts_.begin(), cuts_.end(), range.low);
      for (; *cut <= range.high; ++cut) visit(static_cast<int>(cut - cuts_.begin()));
    }
  }

  [[nodiscard]] int size() const { return count(block_); }
  [[nodiscard]] int blocks() const { return blocks_; }
  // Block 0 lies on no label.
  [[nodiscard]] int block(int piece) const { return block_[piece]; }
  [[nodiscard]] Range range(int piece) const { return {cuts_[piece], cuts_[piece + 1] - 1}; }

 private:
  std::vector<Value> cuts_;
  std::vector<int> block_;
  int blocks_ = 0;
};

}  // namespace

MddLayout::MddLayout(const Mdd& mdd)
    : node_starts(mdd.node_starts), label_starts(mdd.label_starts), costs(mdd.costs) {
  index_edges(mdd);
  std::vector<std::pair<int, int>> incidence;
  class_starts.push_back(0);
  for (int layer = 0; layer < mdd.arity() && nodes() > 0; ++layer) {
    find_classes(mdd, layer, incidence);
    class_starts.push_back(classes());
  }
  class_starts.resize(mdd.arity() + 1);
  label_classes.fill(labels(), [&](auto add) {
    for (const auto& [label, value_class] : incidence) add(label, value_class);
  });
  class_labels.fill(classes(), [&](auto add) {
    for (const auto& [label, value_class] : incidence) add(value_class, label);
  });
}

void MddLayout::index_edges(const Mdd& mdd) {
  const int edges = count(mdd.edges);
  arcs[kDown].fill(nodes(), [&](auto add) {
    for (const Mdd::Edge& edge : mdd.edges) add(edge.source, Arc{edge.target, edge.label, 0});
  });
  arcs[kUp].fill(nodes(), [&](auto add) {
    for (int i = 0; i < edges; ++i) {
      add(mdd.edges[i].target, Arc{mdd.edges[i].source, mdd.edges[i].label, i});
    }
  });
  for (int i = 0; i < edges; ++i) arcs[kDown].item(arcs[kUp].item(i).twin).twin = i;
  label_edges.fill(labels(), [&](auto add) {
    for (int i = 0; i < edges; ++i) {
      const Mdd::Edge& edge = mdd.edges[i];
      add(edge.label, Edge{{edge.target, edge.source}, {i, arcs[kDown].item(i).twin}});
    }
  });
}

void MddLayout::find_classes(const Mdd& mdd, int layer,
                             std::vector<std::pair<int, int>>& incidence) {
  const ValueSet* const all = mdd.labels.data();
  const Pieces pieces({all + label_starts[layer], all + label_starts[layer + 1]});
  std::vector<int> class_of(pieces.blocks(), -1);
  ValueSet& values = layer_values.emplace_back();
  for (int piece = 0; piece < pieces.size(); ++piece) {
    if (pieces.block(piece) == 0) continue;
    int& value_class = class_of[pieces.block(piece)];
    if (value_class < 0) {
      value_class = classes();
      class_values.emplace_back();
      class_layer.push_back(layer);
    }
    append(class_values[value_class], pieces.range(piece));
    append(values, pieces.range(piece));
  }
  std::vector<int> last_label(pieces.blocks(), -1);
  for (int label = label_starts[layer]; label < label_starts[layer + 1]; ++label) {
    pieces.for_each_in(all[label], [&](int piece) {
      const int block = pieces.block(piece);
      if (std::exchange(last_label[block], label) != label) {
        incidence.emplace_back(label, class_of[block]);
      }
    });
  }
}

Literals MddLayout::bind(Solver& solver, const Views& variables) const {
  Domains& domains = solver.domains();
  Literals literals;
  literals.reserve(classes());
  for (int layer = 0; layer < arity(); ++layer) {
    solver.add_clause({domains.member(variables[layer], layer_values[layer])});
    for (int i = class_starts[layer]; i < class_starts[layer + 1]; ++i) {
      literals.push_back(domains.member(variables[layer], class_values[i]));
    }
  }
  return literals;
}

}  // namespace mddsat
