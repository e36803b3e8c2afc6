// The cheapest path of a row at given prices, within the limits of its resources.
//
// Without resources that is one backward pass. With them, the pass prices each resource too (a
// Lagrangian relaxation), which gives every node a lower bound on the rest of the way. Labels then
// go forward, each a partial path with its use of the resources. A label is dropped if its bound is
// no better than a known path, if another at its node is as cheap and has used no more, or if its
// layer has too many. Only that last case loses exactness, and the dropped label's bound then
// limits the result's. A resource is tracked only once a best path has broken it (Righini and
// Salani 2008). All that a bound rests on is in integers.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "cp_solver/kernel/relaxation/relaxation.h"

namespace mddsat {

// The price of a choice that is not allowed, and the length of no path. The magnitudes of the
// prices along a path, costs included, must add up to less than kLongestPath.
constexpr Value kForbidden = Value{1} << 60U;
constexpr double kLongestPath = 0x1p57;

struct Path {
  Word word;
  Value length;
};

struct PricingEffort {
  int passes;  // that adjust the resources' multipliers
  int width;   // the most labels in a layer
  int paths;   // to return
};

struct Priced {
  Value bound = 0;          // no path is shorter
  std::vector<Path> paths;  // the shortest first
};

// What the pricing of one group remembers, since its next prices will be much like the last.
struct ResourceState {
  Value multiplier = 0;
  double step = 0;
  int last_sign = 0;
  int tracked_for = 0;  // further calls
};
using PricingState = std::vector<ResourceState>;

// Working memory, which serves any group.
class Pricer {
 public:
  Pricer(Meter& meter, std::uint64_t seed) : meter_(meter), random_(seed) {}

  // A path's length is the sum of its choices' `prices` and `scale` times its edges' costs. Paths
  // are wanted only below `cutoff`, and the bound is at most that.
  Priced price(const Group& group, PricingState& state, const std::vector<Value>& prices,
               Value scale, Value cutoff, PricingEffort effort);

  // Marks the edges and the choices that may lie on a path no longer than `limit`.
  void mark_within(const Group& group, PricingState& state, const std::vector<Value>& prices,
                   Value scale, Value limit, std::vector<bool>& edges, std::vector<bool>& choices);

  // For a group without resources: replaces the layers from `first` up to `last` by the cheapest
  // way between the same two nodes.
  void reroute(const Group& group, const std::vector<Value>& prices, Value scale, int first,
               int last, Word& word);

 private:
  // A backward pass at some multipliers.
  struct Pass {
    std::vector<Value> multipliers;
    std::vector<Value> choice_prices;  // with the resources' share
    std::vector<Value> label_prices;
    std::vector<Value> to_end;
    Value offset = 0;  // minus the priced limits

    [[nodiscard]] Value bound() const {
      return to_end.front() >= kForbidden ? kForbidden : to_end.front() + offset;
    }
  };
  struct Label {
    Value bound;
    Value length;
    int node;  // negative once it is dominated
    int parent;
    int choice;
    int next;  // in its bucket
  };
  struct Tracked {
    int resource;
    const Group::Reach* remaining;
    Value low;
    Value high;
    Value multiplier;
    // Up to this node, what the rest of the way uses is narrower by these: a total is confined.
    int last_narrowed = -1;
    Group::Reach narrowing{0, 0};
  };
  // A resource that equates a sum with one layer, and the choices that are open there.
  struct Total {
    struct Option {
      int use;
      int choice;
      Value cost;
    };
    int resource;
    int layer;
    std::vector<Option> options;  // by use
  };

  void run_pass(const PricingState& state, Pass& pass);
  void price_labels(Pass& pass, int first, int last);
  void measure(Pass& pass, int first_node, int last_node);
  int follow(const Pass& pass, int node, Word& word);
  void cross(Pass& pass, int first, int last, int start, int end, Word& word);
  [[nodiscard]] double largest_multiplier(int resource) const;
  int cheapest_choice(const Pass& pass, int label);
  void measure_from_root(const Pass& pass);
  void add_other_paths(Priced& result, int most);
  Path path_of(Word word) const;
  bool note_use(const Word& word, PricingState& state, bool adjusts);
  void offer(Priced& result, Path path, int most) const;

  // In mending.cpp.
  bool mend(const PricingState& state, Word& word, int moves);

  // In totals.cpp.
  void find_totals();
  void level(const Total& total);
  bool balance(Word& word, const Pass* pass);
  void offer_balanced(Priced& result, Word word, int most);

  // In labelling.cpp.
  Value label(PricingState& state, Priced& result, PricingEffort effort);
  void track(const PricingState& state);
  Value extend_layer(int first, int last, Value cutoff, int width);
  bool extend_use(int parent, int choice, int target, Value& bound);
  void insert(const Label& label);
  Value threshold_for(int width);

  Meter& meter_;
  std::minstd_rand random_;
  const Group* group_ = nullptr;
  const Network* net_ = nullptr;
  const std::vector<Value>* prices_ = nullptr;
  Value scale_ = 0;
  Value cutoff_ = 0;
  std::vector<Total> totals_;
  std::vector<Value> levelled_;  // the prices, if totals have changed them
  Pass best_;
  Pass trial_;
  std::vector<Value> from_root_;
  std::vector<int> edge_in_;

  std::vector<Tracked> tracked_;  // those with two limits first
  int two_sided_ = 0;
  std::vector<Label> labels_;
  std::vector<int> used_;  // by label, then by tracked resource
  std::vector<int> use_;   // of the label that is being made
  std::vector<int> buckets_;
  std::vector<Value> bounds_;
  int alive_ = 0;
  int layer_start_ = 0;
};

}  // namespace mddsat
