#include "decision_diagrams/kernel/queries.h"

#include <algorithm>
#include <stdexcept>

#include "decision_diagrams/kernel/label_pool.h"

namespace mddsat {
namespace {

constexpr Range kNoPath{kMaxValue, -kMaxValue};

Value checked_cost(Value cost) {
  if (cost < -kMaxValue || cost > kMaxValue) {
    throw std::overflow_error("a path costs more than 2^62 - 1 in magnitude");
  }
  return cost;
}

void extend(Range& longer, Range shorter, Value cost) {
  longer.low = std::min(longer.low, checked_cost(shorter.low + checked_cost(cost)));
  longer.high = std::max(longer.high, checked_cost(shorter.high + cost));
}

}  // namespace

bool is_deterministic(const Mdd& mdd, Poller& poller) {
  const auto overlap = [](Range a, Range b) { return b.low <= a.high; };
  std::vector<Range> ranges;
  for (auto edge = mdd.edges.begin(); edge != mdd.edges.end();) {
    ranges.clear();
    for (const int node = edge->source; edge != mdd.edges.end() && edge->source == node; ++edge) {
      ranges.insert(ranges.end(), mdd.labels[edge->label].begin(), mdd.labels[edge->label].end());
    }
    poller.advance(ranges.size());
    std::sort(ranges.begin(), ranges.end());
    if (std::adjacent_find(ranges.begin(), ranges.end(), overlap) != ranges.end()) return false;
  }
  return true;
}

std::vector<ValueSet> supports(const Mdd& mdd, Poller& poller) {
  std::vector<ValueSet> sets(mdd.arity());
  for (int layer = 0; layer < mdd.arity(); ++layer) {
    ValueSet& set = sets[layer];
    for (int label = mdd.label_starts[layer]; label < mdd.label_starts[layer + 1]; ++label) {
      set.insert(set.end(), mdd.labels[label].begin(), mdd.labels[label].end());
    }
    poller.advance(set.size());
    coalesce(set);
  }
  return sets;
}

bool accepts(const Mdd& mdd, const std::vector<Value>& word, Poller& poller) {
  if (mdd.node_count() == 0 || static_cast<int>(word.size()) != mdd.arity()) return false;
  std::vector<bool> reached(mdd.node_count());
  reached[0] = true;
  for (int layer = 0; layer < mdd.arity(); ++layer) {
    for (int index = mdd.edge_starts[layer]; index < mdd.edge_starts[layer + 1]; ++index) {
      const Mdd::Edge& edge = mdd.edges[index];
      if (reached[edge.source] && contains(mdd.labels[edge.label], word[layer])) {
        reached[edge.target] = true;
      }
      poller.advance();
    }
  }
  return reached.back();
}

Range cost_range(const Mdd& mdd, Poller& poller) {
  if (mdd.node_count() == 0) throw std::invalid_argument("an empty diagram has no path to cost");
  if (mdd.costs.empty()) return {0, 0};
  std::vector<Range> from_root(mdd.node_count(), kNoPath);
  from_root.front() = {0, 0};
  for (std::size_t edge = 0; edge < mdd.edges.size(); ++edge) {
    extend(from_root[mdd.edges[edge].target], from_root[mdd.edges[edge].source], mdd.costs[edge]);
    poller.advance();
  }
  return from_root.back();
}

void check_costs(const Mdd& mdd, Poller& poller) {
  if (mdd.costs.empty()) return;
  cost_range(mdd, poller);
  std::vector<Range> to_end(mdd.node_count(), kNoPath);
  to_end.back() = {0, 0};
  for (std::size_t edge = mdd.edges.size(); edge-- > 0;) {
    extend(to_end[mdd.edges[edge].source], to_end[mdd.edges[edge].target], mdd.costs[edge]);
    poller.advance();
  }
}

}  // namespace mddsat
