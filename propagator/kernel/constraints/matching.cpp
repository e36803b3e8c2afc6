// Domain consistency for all_different, by a matching of variables to values (Régin 1994),
// explained by Hall sets (Downing, Feydy, Stuckey 2012).
#include "propagator/kernel/constraints/matching.h"

#include <algorithm>
#include <utility>

#include "propagator/kernel/core/views.h"

namespace mddsat {
namespace {

// A variable points to the holders of its remaining values. One more node, the pool, holds all the
// values that are left over and points to every variable. A variable can take a value exactly if it
// lies on a cycle with the holder.
//
// Backtracking only brings values back, so the matching stays valid and is never undone.
class Matching final : public Propagator {
 public:
  Matching(std::vector<std::vector<Offer>> offers, int values, Cost cost)
      : Propagator(cost),
        offers_(std::move(offers)),
        pool_(count(offers_)),
        held_(pool_),
        holder_(values, pool_),
        is_reached_(pool_ + 1) {}

  void subscribe(Subscription& events) override {
    for (const std::vector<Offer>& offers : offers_) {
      for (const Offer offer : offers) events.watch(-offer.taken);
    }
  }

  bool propagate(Inference& now) override {
    for (Offer& held : held_) {
      if (held.value != Offer::kNoValue && now.is_false(held.taken)) {
        holder_[std::exchange(held, {}).value] = pool_;
      }
    }
    for (int x = 0; x < pool_; ++x) {
      if (held_[x].value != Offer::kNoValue) continue;
      forget_reached();
      if (!find_value(now, x)) return now.imply(kFalse, confinement());
    }
    find_removals(now);
    return prune(now);
  }

  [[nodiscard]] bool holds(Valuation& values) const override {
    std::vector<bool> is_taken(holder_.size());
    for (const std::vector<Offer>& offers : offers_) {
      const auto offer = std::find_if(offers.begin(), offers.end(),
                                      [&](Offer candidate) { return values[candidate.taken]; });
      if (offer == offers.end() || is_taken[offer->value]) return false;
      is_taken[offer->value] = true;
    }
    return true;
  }

 private:
  static constexpr int kUnknown = -1;

  struct Removal {
    int component;  // of the holder
    Literal taken;
  };

  void forget_reached() {
    for (const int x : reached_) is_reached_[x] = false;
    reached_.clear();
  }

  void reach(int x) {
    is_reached_[x] = true;
    reached_.push_back(x);
  }

  // If this fails, the variables that it has reached are one more than their values.
  bool find_value(const Inspection& now, int x) {
    reach(x);
    const std::vector<Offer>& offers = offers_[x];
    auto found = std::find_if(offers.begin(), offers.end(), [&](Offer offer) {
      return holder_[offer.value] == pool_ && !now.is_false(offer.taken);
    });
    if (found == offers.end()) {
      found = std::find_if(offers.begin(), offers.end(), [&](Offer offer) {
        const int holder = holder_[offer.value];
        return !now.is_false(offer.taken) && !is_reached_[holder] && find_value(now, holder);
      });
    }
    if (found == offers.end()) return false;
    held_[x] = *found;
    holder_[found->value] = x;
    return true;
  }

  // Why the reached variables cannot take a value that none of them holds.
  [[nodiscard]] Literals confinement() const {
    Literals literals;
    for (const int x : reached_) {
      charge(count(offers_[x]), 2);
      for (const Offer offer : offers_[x]) {
        if (!is_reached_[holder_[offer.value]]) literals.push_back(-offer.taken);
      }
    }
    return literals;
  }

  // Tarjan's algorithm, in which a node's number is its place on the stack. An arc to a finished
  // component lies on no cycle.
  void find_removals(const Inspection& now) {
    charge(pool_, 4);
    removals_.clear();
    component_.assign(pool_ + 1, kUnknown);
    lowest_.assign(pool_ + 1, kUnknown);
    visit(now, pool_);
  }

  void visit(const Inspection& now, int node) {
    const int place = lowest_[node] = count(stack_);
    int lowest = place;
    stack_.push_back(node);
    if (node == pool_) {
      for (int x = 0; x < pool_; ++x) {
        if (lowest_[x] == kUnknown) visit(now, x);
      }
    } else if (!now.is_true(held_[node].taken)) {
      charge(count(offers_[node]));
      for (const Offer offer : offers_[node]) {
        if (now.is_false(offer.taken)) continue;
        const int holder = holder_[offer.value];
        if (lowest_[holder] == kUnknown) visit(now, holder);
        if (component_[holder] == kUnknown) {
          lowest = std::min(lowest, lowest_[holder]);
        } else {
          removals_.push_back({component_[holder], offer.taken});
        }
      }
    }
    lowest_[node] = lowest;
    if (lowest < place) return;
    for (; count(stack_) > place; stack_.pop_back()) component_[stack_.back()] = node;
  }

  bool prune(Inference& now) {
    std::stable_sort(removals_.begin(), removals_.end(),
                     [](const Removal& a, const Removal& b) { return a.component < b.component; });
    Literals antecedents;
    int explained = kUnknown;
    for (const Removal& removal : removals_) {
      if (std::exchange(explained, removal.component) != removal.component) {
        reach_hall_set(now, removal.component);
        antecedents = confinement();
      }
      if (!now.imply(-removal.taken, antecedents)) return false;
    }
    return true;
  }

  // A component and all that it points to, in turn. They have no values but those that they hold.
  void reach_hall_set(const Inspection& now, int component) {
    forget_reached();
    for (int x = 0; x < pool_; ++x) {
      if (component_[x] == component) reach(x);
    }
    for (int next = 0; next < count(reached_); ++next) {
      for (const Offer offer : offers_[reached_[next]]) {
        const int holder = holder_[offer.value];
        if (!is_reached_[holder] && !now.is_false(offer.taken)) reach(holder);
      }
    }
  }

  std::vector<std::vector<Offer>> offers_;  // by variable
  int pool_;
  std::vector<Offer> held_;  // by variable
  std::vector<int> holder_;  // by value

  std::vector<int> reached_;
  std::vector<bool> is_reached_;
  std::vector<int> component_;
  std::vector<int> lowest_;
  std::vector<int> stack_;
  std::vector<Removal> removals_;
};

}  // namespace

void add_matching(Solver& solver, std::vector<std::vector<Offer>> offers, int values,
                  Propagator::Cost cost) {
  solver.add_propagator(std::make_unique<Matching>(std::move(offers), values, cost));
}

}  // namespace mddsat
