// Reducing a factor, and the operations on factors.
#include "decision_diagrams/kernel/factors/factor.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "decision_diagrams/kernel/factors/state_table.h"
#include "decision_diagrams/kernel/factors/subsets.h"
#include "decision_diagrams/kernel/reduction.h"

namespace mddsat {

const Factor::Step* Factor::Layer::find(int node, int value) const {
  const Step* const first = steps.data() + starts[node];
  const Step* const last = steps.data() + starts[node + 1];
  if (last - first == values) return first + value;
  const Step* const found =
      std::partition_point(first, last, [=](const Step& step) { return step.value < value; });
  return found != last && found->value == value ? found : nullptr;
}

std::size_t Factor::size() const {
  std::size_t steps = 0;
  for (const Layer& layer : layers) steps += layer.steps.size();
  return steps;
}

void StepBudget::spend(std::size_t steps) {
  if (steps > left_) throw DiagramTooLarge("the diagram outgrows its budget");
  left_ -= steps;
  poller_.advance(steps);
}

void reduce_factor(Factor& factor) {
  constexpr int kDead = -1;
  std::vector<int> merged_into{0};
  std::vector<Value> least_cost{0};
  StateTable<Value> nodes;
  std::vector<Value> key;
  for (auto layer = factor.layers.rbegin(); layer != factor.layers.rend(); ++layer) {
    const bool is_last = layer == factor.layers.rbegin();
    Factor::Layer reduced{layer->values, {0}, {}};
    std::vector<int> own_merged(layer->width(), kDead);
    std::vector<Value> own_least(layer->width());
    nodes.clear();
    for (int node = 0; node < layer->width(); ++node) {
      key.clear();
      Value least = std::numeric_limits<Value>::max();
      for (int i = layer->starts[node]; i < layer->starts[node + 1]; ++i) {
        const Factor::Step& step = layer->steps[i];
        const int target = is_last ? 0 : step.target;
        if (merged_into[target] == kDead) continue;
        key.push_back(Value{step.value} << 32U | merged_into[target]);
        key.push_back(add_product(step.cost, least_cost[target]));
        least = std::min(least, key.back());
      }
      if (key.empty()) continue;
      for (std::size_t i = 1; i < key.size(); i += 2) key[i] -= least;
      own_least[node] = least;
      own_merged[node] = nodes.intern(key);
      if (own_merged[node] < reduced.width()) continue;
      for (std::size_t i = 0; i < key.size(); i += 2) {
        reduced.steps.push_back(
            {static_cast<int>(key[i] >> 32U), static_cast<int>(key[i] & 0xffffffff), key[i + 1]});
      }
      reduced.end_node();
    }
    *layer = std::move(reduced);
    merged_into = std::move(own_merged);
    least_cost = std::move(own_least);
  }
  factor.is_empty = factor.is_empty || merged_into.empty() || merged_into[0] == kDead;
  if (!factor.is_empty) factor.offset = add_product(factor.offset, least_cost[0]);
}

namespace {

// A state of the product has a node for each factor that has begun and not ended.
class ProductBuilder {
 public:
  ProductBuilder(const std::vector<PlacedFactor>& factors, StepBudget& budget)
      : factors_(factors), budget_(budget), depths_(factors.size()), slots_(factors.size(), -1) {
    states_.intern({});
  }

  // `readers` are the factors that have the layer's variable.
  void add_layer(const std::vector<int>& readers, Factor::Layer& layer) {
    plan(readers);
    next_states_.clear();
    for (int id = 0; id < states_.size(); ++id) {
      const int* const state = states_.begin(id);
      for (std::size_t i = 0; i < carried_.size(); ++i) next_[i] = state[carried_[i]];
      for (Reader& reader : readers_) reader.node = reader.from < 0 ? 0 : state[reader.from];
      const std::size_t before = layer.steps.size();
      const int known = next_states_.size();
      for (int value = 0; value < layer.values; ++value) add_step(value, layer);
      layer.end_node();
      budget_.spend(1 + (layer.steps.size() - before) * (1 + next_.size() / kSlotsPerStep) +
                    layer.values / kSlotsPerStep);
      if (next_.size() > kFreeSlots)
        budget_.spend((next_states_.size() - known) * (next_.size() - kFreeSlots) / kSlotsPerWord);
    }
    std::swap(states_, next_states_);
  }

 private:
  static constexpr std::size_t kSlotsPerStep = 32;  // that take about as long as one step does
  // A new state with more slots than these also pays for its memory, at about 16 bytes to a step.
  static constexpr std::size_t kFreeSlots = 64;
  static constexpr std::size_t kSlotsPerWord = 4;

  struct Reader {
    const Factor::Layer* layer;
    int from;  // its slot in this layer's states, or -1 at its root
    int to;    // and in the next layer's, or -1 at its end
    int node;
  };

  void plan(const std::vector<int>& readers) {
    readers_.clear();
    for (const int f : readers) {
      readers_.push_back({&factors_[f].body->layers[depths_[f]++], slots_[f], -1, 0});
      slots_[f] = -1;
    }
    carried_.clear();
    std::vector<int> active;
    for (const int f : active_) {
      if (slots_[f] < 0) continue;
      carried_.push_back(std::exchange(slots_[f], static_cast<int>(active.size())));
      active.push_back(f);
    }
    for (std::size_t i = 0; i < readers.size(); ++i) {
      const int f = readers[i];
      if (depths_[f] == factors_[f].body->arity()) continue;
      readers_[i].to = slots_[f] = static_cast<int>(active.size());
      active.push_back(f);
    }
    active_ = std::move(active);
    next_.resize(active_.size());
  }

  void add_step(int value, Factor::Layer& layer) {
    Value cost = 0;
    for (const Reader& reader : readers_) {
      const Factor::Step* const step = reader.layer->find(reader.node, value);
      if (step == nullptr) return;
      if (reader.to >= 0) next_[reader.to] = step->target;
      if (step->cost != 0) cost = add_product(cost, step->cost);
    }
    layer.steps.push_back({value, next_states_.intern(next_), cost});
  }

  const std::vector<PlacedFactor>& factors_;
  StepBudget& budget_;
  std::vector<int> depths_;  // by factor
  std::vector<int> slots_;
  std::vector<int> active_;   // by slot
  std::vector<int> carried_;  // the old slots of the factors that this layer leaves alone
  std::vector<Reader> readers_;
  std::vector<int> next_;
  StateTable<int> states_;
  StateTable<int> next_states_;
};

}  // namespace

Factor product(const std::vector<PlacedFactor>& factors, const std::vector<int>& scope,
               const std::vector<int>& sizes, StepBudget& budget) {
  Factor result;
  std::vector<std::vector<int>> readers(scope.size());
  for (std::size_t f = 0; f < factors.size(); ++f) {
    result.is_empty = result.is_empty || factors[f].body->is_empty;
    result.offset = add_product(result.offset, factors[f].body->offset);
    for (const int variable : factors[f].scope) {
      const auto place = std::lower_bound(scope.begin(), scope.end(), variable) - scope.begin();
      readers[place].push_back(static_cast<int>(f));
    }
  }
  ProductBuilder builder(factors, budget);
  for (std::size_t i = 0; i < scope.size(); ++i) {
    result.layers.push_back({sizes[scope[i]], {0}, {}});
    if (!result.is_empty) builder.add_layer(readers[i], result.layers.back());
  }
  reduce_factor(result);
  return result;
}

Factor projection(const Factor& factor, const std::vector<bool>& is_hidden, StepBudget& budget) {
  std::vector<int> kept;
  std::vector<int> sizes;
  for (int depth = 0; depth < factor.arity(); ++depth) {
    if (is_hidden[depth]) continue;
    kept.push_back(depth);
    sizes.push_back(factor.layers[depth].values);
  }
  Subset moved;
  const auto pass_hidden_layers = [&](int depth, Subset& subset) {
    for (; depth < factor.arity() && is_hidden[depth]; ++depth) {
      const Factor::Layer& layer = factor.layers[depth];
      moved.clear();
      for (const auto& [node, cost] : subset) {
        for (int i = layer.starts[node]; i < layer.starts[node + 1]; ++i) {
          moved.emplace_back(layer.steps[i].target, add_product(cost, layer.steps[i].cost));
        }
      }
      budget.spend(moved.size() / 4);
      keep_cheapest(moved);
      std::swap(subset, moved);
    }
  };
  Subset root;
  if (!factor.is_empty) root.emplace_back(0, factor.offset);
  pass_hidden_layers(0, root);
  return determinise(root, sizes, budget, [&](int place, int value, Subset& subset) {
    moved.clear();
    for (const auto& [node, cost] : subset) {
      if (const Factor::Step* step = factor.layers[kept[place]].find(node, value)) {
        moved.emplace_back(step->target, add_product(cost, step->cost));
      }
    }
    std::swap(subset, moved);
    pass_hidden_layers(kept[place] + 1, subset);
  });
}

Mdd diagram_of(const Factor& factor, const std::vector<std::vector<Value>>& values,
               Poller& poller) {
  if (factor.is_empty) return empty_diagram(factor.layers.size());
  Reduction reduction(poller);
  for (int depth = factor.arity() - 1; depth >= 0; --depth) {
    const Factor::Layer& layer = factor.layers[depth];
    DraftLayer draft;
    std::vector<int> labels;
    for (const Value value : values[depth]) labels.push_back(draft.labels.intern({value, value}));
    for (int node = 0; node < layer.width(); ++node) {
      for (int i = layer.starts[node]; i < layer.starts[node + 1]; ++i) {
        const auto [value, target, cost] = layer.steps[i];
        draft.add_arc(target, labels[value], depth == 0 ? add_product(cost, factor.offset) : cost);
      }
      draft.end_node();
    }
    reduction.add_above(std::move(draft));
  }
  return reduction.finish();
}

}  // namespace mddsat
