// At most one of some literals holds. It acts as a binary clause for each pair, without storing
// them.
#include <utility>

#include "propagator/kernel/constraints/linear_propagators.h"
#include "propagator/kernel/core/views.h"

namespace mddsat {
namespace {

class AtMostOne final : public Propagator {
 public:
  explicit AtMostOne(Literals literals)
      : Propagator(Cost::kCheap), literals_(std::move(literals)) {}

  void subscribe(Subscription& events) override {
    for (int i = 0; i < count(literals_); ++i) events.watch(literals_[i], i);
  }

  bool wake(Notification& /*now*/, int tag) override {
    holder_ = tag;
    return true;
  }

  bool propagate(Inference& now) override {
    const Literal holder = literals_[holder_];
    if (!now.is_true(holder)) return true;
    charge(count(literals_));
    for (const Literal literal : literals_) {
      if (literal != holder && !now.is_false(literal) && !now.imply_from(-literal, holder)) {
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] bool holds(Valuation& values) const override {
    int holding = 0;
    for (const Literal literal : literals_) holding += values[literal] ? 1 : 0;
    return holding <= 1;
  }

 private:
  Literals literals_;
  int holder_ = 0;  // the latest to become true
};

}  // namespace

void add_at_most_one(Solver& solver, Literals literals) {
  if (count(literals) > solver.parameters().pairwise_size) {
    solver.add_propagator(std::make_unique<AtMostOne>(std::move(literals)));
    return;
  }
  for (int i = 0; i < count(literals); ++i) {
    for (int j = 0; j < i; ++j) solver.add_clause({-literals[i], -literals[j]});
  }
}

}  // namespace mddsat
