// All rules advance together in one pass, so no intermediate product can outgrow the result, and a
// short rule costs nothing outside the layers that it spans.
#include "decision_diagrams/kernel/conjunction.h"

#include <algorithm>
#include <utility>

#include "decision_diagrams/kernel/bad_argument.h"
#include "decision_diagrams/kernel/edge_budget.h"
#include "decision_diagrams/kernel/queries.h"
#include "decision_diagrams/kernel/reduction.h"

namespace mddsat {
namespace {

constexpr int kRejected = -1;

struct Move {
  int state;
  Value cost;
};

// A rule's moves over one layer, in a row for each of its states. None means that it stands still.
using Moves = std::vector<Move>;

class DiagramMachine {
 public:
  explicit DiagramMachine(const SequenceRule& rule)
      : mdd_(*rule.mdd), first_edge_(mdd_.node_count() + 1, 0) {
    for (const Mdd::Edge& edge : mdd_.edges) ++first_edge_[edge.source + 1];
    for (int node = 0; node < mdd_.node_count(); ++node) first_edge_[node + 1] += first_edge_[node];
  }

  bool read(std::size_t /*reading*/, Value symbol, Value& node, Value& cost) const {
    for (int edge = first_edge_[node]; edge < first_edge_[node + 1]; ++edge) {
      if (!contains(mdd_.labels[mdd_.edges[edge].label], symbol)) continue;
      node = mdd_.edges[edge].target;
      if (__builtin_add_overflow(cost, cost_of(mdd_, edge), &cost)) throw_overflow();
      return true;
    }
    return false;
  }

  [[noreturn]] static void throw_overflow() { throw std::overflow_error("a cost passes 2^62"); }

 private:
  const Mdd& mdd_;
  std::vector<int> first_edge_;
};

// The state is the sum so far, or kSettled once every way to go on gives an allowed total.
class SumMachine {
 public:
  explicit SumMachine(const SequenceRule& rule)
      : totals_(rule.totals), rest_(rule.readings.size(), {0, 0}) {
    Range rest{0, 0};
    Value reach = 0;
    for (std::size_t i = rule.readings.size(); i-- > 0;) {
      rest_[i] = rest;
      const std::vector<Value>& symbols = rule.readings[i].symbols;
      const auto [least, most] = std::minmax_element(symbols.begin(), symbols.end());
      reach += std::max(-*least, *most);
      if (reach > kMaxValue) throw std::overflow_error("a sum could pass 2^62");
      rest = {rest.low + *least, rest.high + *most};
    }
  }

  bool read(std::size_t reading, Value symbol, Value& sum, Value& /*cost*/) const {
    if (sum == kSettled) return true;
    sum += symbol;
    const Range ends{sum + rest_[reading].low, sum + rest_[reading].high};
    const auto allowed = range_from(totals_, ends.low);
    if (allowed == totals_.end() || allowed->low > ends.high) return false;
    if (allowed->low <= ends.low && ends.high <= allowed->high) sum = kSettled;
    return true;
  }

 private:
  static constexpr Value kSettled = kMaxValue + 1;

  const ValueSet& totals_;
  std::vector<Range> rest_;  // what the readings after each one can add
};

// The moves for each layer from the rule's first to its last. Both machines start in state 0.
template <typename Machine>
std::vector<Moves> tabulate(const SequenceRule& rule, EdgeBudget& budget, Poller& poller) {
  const Machine machine(rule);
  const std::vector<Reading>& readings = rule.readings;
  std::vector<Moves> layers(readings.back().layer - readings.front().layer + 1);
  std::vector<Value> states{0};
  for (std::size_t first = 0, last = 0; first < readings.size(); first = last) {
    while (last < readings.size() && readings[last].layer == readings[first].layer) ++last;
    Moves& moves = layers[readings[first].layer - readings.front().layer];
    std::vector<Value> reached;
    IdTable numbers;
    for (const Value state : states) {
      for (std::size_t value = 0; value < readings[first].symbols.size(); ++value) {
        Value next = state;
        Value cost = 0;
        std::size_t i = first;
        while (i < last && machine.read(i, readings[i].symbols[value], next, cost)) ++i;
        poller.advance();
        if (i < last) {
          moves.push_back({kRejected, 0});
          continue;
        }
        budget.spend();
        const auto [number, is_new] =
            numbers.intern(mix(0, next), [&](int old) { return reached[old] == next; });
        if (is_new) reached.push_back(next);
        moves.push_back({number, cost});
      }
    }
    states = std::move(reached);
  }
  return layers;
}

// A rule that spans the present layer.
struct Runner {
  const Moves* moves;
  int slot;  // of its state in a node, or -1 if it starts here
  bool goes_on;
};

// A node is the states of the rules that are under way.
class Nodes {
 public:
  explicit Nodes(std::size_t width) : width_(width) {}

  int intern(const std::vector<int>& states) {
    Hash hash = 0;
    for (const int state : states) hash = mix(hash, state);
    const auto [node, is_new] = numbers_.intern(
        hash, [&](int old) { return std::equal(states.begin(), states.end(), (*this)[old]); });
    if (is_new) states_.insert(states_.end(), states.begin(), states.end());
    return node;
  }

  [[nodiscard]] int size() const { return numbers_.size(); }
  const int* operator[](int node) const { return states_.data() + node * width_; }

 private:
  std::size_t width_;
  std::vector<int> states_;
  IdTable numbers_;
};

bool advance(const std::vector<Runner>& runners, const int* states, std::size_t value,
             std::size_t values, std::vector<int>& next, Value& cost) {
  next.clear();
  for (const Runner& runner : runners) {
    int state = runner.slot < 0 ? 0 : states[runner.slot];
    if (!runner.moves->empty()) {
      const Move& move = (*runner.moves)[state * values + value];
      if (move.state == kRejected) return false;
      if (__builtin_add_overflow(cost, move.cost, &cost)) DiagramMachine::throw_overflow();
      state = move.state;
    }
    if (runner.goes_on) next.push_back(state);
  }
  return true;
}

void check(const Alphabet& alphabet, const SequenceRule& rule) {
  if (rule.readings.empty()) throw bad_argument("a rule reads nothing");
  if (rule.mdd != nullptr && rule.mdd->arity() != static_cast<int>(rule.readings.size())) {
    throw bad_argument("a diagram needs one reading for each of its layers");
  }
  int previous = 0;
  for (const auto& [layer, symbols] : rule.readings) {
    if (layer < std::exchange(previous, layer) || layer >= static_cast<int>(alphabet.size())) {
      throw bad_argument("the reading of layer ", layer, " is out of order or out of range");
    }
    if (symbols.empty() || symbols.size() != alphabet[layer].size()) {
      throw bad_argument("a reading of layer ", layer, " needs one symbol for each value");
    }
  }
}

}  // namespace

Mdd conjoin(const Alphabet& alphabet, const std::vector<SequenceRule>& rules, std::size_t max_edges,
            Poller& poller) {
  std::vector<std::vector<Moves>> tables;
  std::vector<std::vector<int>> starting(alphabet.size());
  // Hundreds of long windows each fit the budget. Together they get a few times as much.
  constexpr std::size_t kMovesPerEdge = 8;
  EdgeBudget all_tables(max_edges);
  for (const SequenceRule& rule : rules) {
    check(alphabet, rule);
    if (rule.mdd != nullptr && rule.mdd->node_count() == 0) return empty_diagram(alphabet.size());
    EdgeBudget budget(max_edges);
    starting[rule.readings.front().layer].push_back(static_cast<int>(tables.size()));
    tables.push_back(rule.mdd != nullptr ? tabulate<DiagramMachine>(rule, budget, poller)
                                         : tabulate<SumMachine>(rule, budget, poller));
    for (const Moves& moves : tables.back()) all_tables.spend(moves.size() / kMovesPerEdge);
  }

  EdgeBudget budget(max_edges);
  Draft draft(alphabet.size());
  std::vector<int> under_way;
  std::vector<int> next;
  Nodes nodes(0);
  nodes.intern(next);
  for (int layer = 0; layer < static_cast<int>(alphabet.size()); ++layer) {
    const int slots = static_cast<int>(under_way.size());
    std::vector<int> spanning = std::exchange(under_way, {});
    spanning.insert(spanning.end(), starting[layer].begin(), starting[layer].end());
    std::vector<Runner> runners;
    for (const int rule : spanning) {
      const std::vector<Reading>& readings = rules[rule].readings;
      const int slot = static_cast<int>(runners.size());
      runners.push_back({&tables[rule][layer - readings.front().layer], slot < slots ? slot : -1,
                         layer < readings.back().layer});
      if (runners.back().goes_on) under_way.push_back(rule);
    }
    std::vector<int> labels;
    for (const Value v : alphabet[layer]) labels.push_back(draft[layer].labels.intern(Range{v, v}));
    Nodes targets(under_way.size());
    // A product that is too large nearly always shows it early, by one layer far above its share.
    EdgeBudget layer_budget(4 * (max_edges / alphabet.size()));
    for (int node = 0; node < nodes.size(); ++node) {
      for (std::size_t value = 0; value < labels.size(); ++value) {
        Value cost = 0;
        poller.advance(1 + runners.size() / 8);
        if (!advance(runners, nodes[node], value, labels.size(), next, cost)) continue;
        budget.spend(1 + runners.size() / 32);
        layer_budget.spend();
        draft[layer].add_arc(targets.intern(next), labels[value], cost);
      }
      draft[layer].end_node();
    }
    nodes = std::move(targets);
  }
  return reduce(std::move(draft), poller);
}

Mdd restrict_edges(const Mdd& mdd, const std::vector<bool>& kept, Poller& poller) {
  if (kept.size() != mdd.edges.size()) throw bad_argument("each edge needs one mark");
  if (mdd.node_count() == 0) return mdd;
  Draft draft(mdd.arity());
  for (int layer = 0; layer < mdd.arity(); ++layer) {
    const int end = mdd.edge_starts[layer + 1];
    for (int index = mdd.edge_starts[layer]; index < end; ++index) {
      const Mdd::Edge& edge = mdd.edges[index];
      if (kept[index]) {
        draft[layer].add_arc(edge.target - mdd.node_starts[layer + 1],
                             draft[layer].labels.intern(mdd.labels[edge.label]),
                             cost_of(mdd, index));
      }
      if (index + 1 == end || mdd.edges[index + 1].source != edge.source) draft[layer].end_node();
    }
  }
  return reduce(std::move(draft), poller);
}

}  // namespace mddsat
