// The remainders of tables, automata and other decision diagrams.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "knowledge_compiler/kernel/logical_rules.h"
#include "knowledge_compiler/kernel/remainders.h"

namespace mddsat {

// A binary relation, as the values of the second variable that go with each class of the first.
struct Row {
  int firsts;
  int seconds;
};
using Rows = std::vector<Row>;

// The rows of a deterministic diagram with two layers. The last has the values without an edge.
inline Rows rows_of(const Mdd& mdd, Sets& sets) {
  Numbers seconds(mdd.node_count());
  for (int i = mdd.edge_starts[1]; i < mdd.edge_starts[2]; ++i) {
    seconds[mdd.edges[i].source] = sets.intern(mdd.labels[mdd.edges[i].label]);
  }
  Rows rows;
  std::vector<Range> listed;
  for (int i = 0; i < mdd.edge_starts[1]; ++i) {
    const ValueSet& firsts = mdd.labels[mdd.edges[i].label];
    rows.push_back({sets.intern(firsts), seconds[mdd.edges[i].target]});
    listed.insert(listed.end(), firsts.begin(), firsts.end());
  }
  const ValueSet unlisted = difference({{-kMaxValue, kMaxValue}}, sets.values(sets.join(listed)));
  rows.push_back({sets.intern(unlisted), sets.intern({})});
  return rows;
}

// Looks for a violation lazily: the row that had one last time is tried first. Under arc
// consistency the rule is universal once a variable is fixed, so it never enters a cache key.
class BinaryRule final : public Rule {
 public:
  BinaryRule(std::shared_ptr<const Rows> rows, int first, int second)
      : Rule({first, second}), rows_(std::move(rows)), first_(first), second_(second) {}

  int examine(Store& store, int /*previous*/, Numbers& live) override {
    if (!find_violation(store)) return kUniversal;
    for (const int x : scope()) {
      if (!store.is_fixed(x)) live.push_back(x);
    }
    if (live.size() == scope().size()) return 0;
    return live.empty() ? kViolated : store.domains[live[0] == first_ ? second_ : first_];
  }

 private:
  bool find_violation(const Store& store) {
    const Rows& rows = *rows_;
    for (std::size_t tried = 0; tried < rows.size(); ++tried) {
      if (store.sets.meet(store.domains[first_], rows[witness_].firsts) &&
          !store.sets.is_within(store.domains[second_], rows[witness_].seconds)) {
        return true;
      }
      if (++witness_ == rows.size()) witness_ = 0;
    }
    return false;
  }

  std::shared_ptr<const Rows> rows_;
  int first_;
  int second_;
  std::size_t witness_ = 0;
};

// The state lists the remainder, and the value of the total if there is one.
class DiagramRule final : public Rule {
 public:
  DiagramRule(Remainders& remainders, int root, Numbers word, std::optional<int> total)
      : Rule(owners(word, total)),
        remainders_(remainders),
        root_(root),
        word_(std::move(word)),
        total_(total) {}

  [[nodiscard]] bool rewards_fixed_order() const override { return true; }

  int examine(Store& store, int previous, Numbers& live) override {
    domains_.clear();
    for (const int x : word_) domains_.push_back(store.domains[x]);
    const int wider = previous == kUnseen ? root_ : *store.lists[previous].begin();
    const int remainder = remainders_.restricted(wider, domains_);
    if (remainder == Remainders::kRejecting) return kViolated;
    seen_.clear(count(word_));
    remainders_.for_each_layer(remainder, [&](int layer) { seen_.add(layer); });
    for (int layer = 0; layer < count(word_); ++layer) {
      if (seen_.has(layer)) live.push_back(word_[layer]);
    }
    state_.assign(1, remainder);
    if (total_) note_operand(store, *total_, state_, live);
    if (!live.empty()) return store.lists.intern(state_);
    return !total_ || store.lower(*total_) == remainders_.cost_of(remainder) ? kUniversal
                                                                             : kViolated;
  }

 private:
  static Numbers owners(Numbers word, std::optional<int> total) {
    if (total) word.push_back(*total);
    return word;
  }

  Remainders& remainders_;
  int root_;
  Numbers word_;
  std::optional<int> total_;
  Numbers domains_;
  Numbers state_;
  Marks seen_;
};

}  // namespace mddsat
