// condition -> sum <= limit, by bounds.
//
// The slack is what the limit leaves when every term is at its least. No term can rise by more than
// that. The terms are ordered by how far they can rise at all, so a run stops at the first that
// the slack covers, and a sum with slack for them all is not even woken.
#include <algorithm>
#include <type_traits>
#include <utility>

#include "propagator/kernel/constraints/arithmetic.h"
#include "propagator/kernel/constraints/linear_propagators.h"
#include "propagator/kernel/core/views.h"

namespace mddsat {
namespace {

// `Number` must hold four times the greatest magnitude that the terms and the limit can add up to.
template <typename Number>
class SumAtMost final : public Propagator {
 public:
  SumAtMost(const Solver& solver, const Sum& sum, Wide limit, Literal condition)
      : Propagator(Cost::kCheap),
        condition_(condition),
        is_incremental_(kIsNarrow && count(sum.integers) >= solver.parameters().incremental_terms),
        room_(static_cast<Number>(limit)),
        limit_(room_) {
    const Domains& domains = solver.domains();
    for (const auto& [coefficient, x] : sum.integers) {
      const auto weight = static_cast<Number>(coefficient);
      integers_.push_back({weight, weight * (domains.upper(x) - domains.lower(x)), x});
    }
    for (const auto& [coefficient, literal] : sum.literals) {
      literals_.push_back({static_cast<Number>(coefficient), literal});
    }
    std::stable_sort(integers_.begin(), integers_.end(),
                     [](const auto& a, const auto& b) { return a.reach > b.reach; });
    std::stable_sort(literals_.begin(), literals_.end(),
                     [](const auto& a, const auto& b) { return a.coefficient > b.coefficient; });
    greatest_reach_ = std::max(integers_.empty() ? 0 : integers_.front().reach,
                               literals_.empty() ? 0 : literals_.front().coefficient);
  }

  // Tags, here and in explanations, number the literals and then the integers.
  void subscribe(Subscription& events) override {
    for (int i = 0; i < count(literals_); ++i) events.watch(literals_[i].operand, i);
    for (int i = 0; i < count(integers_); ++i) {
      if (is_incremental_) {
        events.watch_lower(integers_[i].operand, count(literals_) + i, condition_);
      } else {
        events.watch_lower(integers_[i].operand, condition_);
      }
    }
    events.watch(condition_, kCondition);
  }

  bool wake(Notification& now, int tag) override {
    if (tag >= count(literals_)) {
      if (now.at_root()) return true;
      const auto weight = static_cast<Value>(integers_[tag - count(literals_)].coefficient);
      now.set(least_integers_, least_integers_ + weight * now.gain());
    } else if (tag != kCondition) {
      room_ -= literals_[tag].coefficient;
      true_terms_.push_back(tag);
      now.on_backtrack(tag);
    }
    if (!is_incremental_ && !integers_.empty()) return true;
    return room_ - least_integers_ < (now.is_true(condition_) ? greatest_reach_ : 0);
  }

  void undo(int term) override {
    room_ += literals_[term].coefficient;
    true_terms_.pop_back();
  }

  bool propagate(Inference& now) override {
    if (now.is_false(condition_)) return true;
    Number least = least_integers_;
    if (!is_incremental_ || now.at_root()) {
      charge(count(integers_));
      least = 0;
      for (const Integer& term : integers_) least += term.coefficient * now.lower(term.operand);
      if (is_incremental_) least_integers_ = static_cast<Value>(least);
    }
    const Number slack = room_ - least;
    if (slack < 0) return now.imply(-condition_, kCondition);
    if (!now.is_true(condition_)) return true;
    for (int i = 0; i < count(literals_) && literals_[i].coefficient > slack; ++i) {
      charge(1);
      if (now.is_open(literals_[i].operand)) now.imply(-literals_[i].operand, i);
    }
    for (int i = 0; i < count(integers_) && integers_[i].reach > slack; ++i) {
      charge(1);
      const auto& [coefficient, reach, x] = integers_[i];
      if (coefficient * (now.upper(x) - now.lower(x)) <= slack) continue;
      const Value most = now.lower(x) + quotient(slack, coefficient);
      if (!now.imply_at_least(-x, -most, count(literals_) + i)) return false;
    }
    return true;
  }

  // Supposes the opposite of what was implied. Whatever the sum then has above the limit is spent
  // on dropping the latest literals and on weakening bounds.
  void explain(Explanation& then, Literal implied, int tag) override {
    const int implied_integer = tag - count(literals_);
    charge(count(true_terms_), 2);
    charge(count(integers_), 8);
    Number excess = -limit_ - 1;
    if (tag != kCondition) then.cite(condition_);
    if (tag != kCondition && implied_integer < 0) excess += literals_[tag].coefficient;
    int earlier = 0;
    for (; earlier < count(true_terms_); ++earlier) {
      const auto& [coefficient, literal] = literals_[true_terms_[earlier]];
      if (!then.is_true(literal)) break;
      excess += coefficient;
    }
    for (int i = 0; i < count(integers_); ++i) {
      const auto& [coefficient, reach, x] = integers_[i];
      excess +=
          coefficient * (i == implied_integer ? then.stated_lower(-implied, x) : then.lower(x));
    }

    while (earlier-- > 0) {
      const auto& [coefficient, literal] = literals_[true_terms_[earlier]];
      if (coefficient <= excess && !then.is_fact(literal)) {
        excess -= coefficient;
      } else {
        then.cite(literal);
      }
    }
    // The narrow terms go first, since they are the likeliest to be dropped whole.
    for (int i = count(integers_) - 1; i >= 0; --i) {
      if (i == implied_integer) continue;
      const auto& [coefficient, reach, x] = integers_[i];
      const Value lower = then.lower(x);
      const Value gained = lower - then.root_lower(x);
      if (coefficient * gained <= excess) {
        excess -= coefficient * gained;
        continue;
      }
      const Value spared = excess < coefficient ? 0 : quotient(excess, coefficient);
      excess -= coefficient * spared;
      then.cite_at_least(x, lower - spared);
    }
  }

  std::optional<Link> explain_link(Explanation& then, View x, int tag) override {
    const int own = tag - count(literals_);
    if (own < 0 || integers_[own].operand != -x) return std::nullopt;
    charge(count(integers_), 8);
    int source = own;
    for (int i = 0, latest = -1; i < count(integers_); ++i) {
      if (i == own || then.recency(integers_[i].operand) <= latest) continue;
      latest = then.recency(integers_[i].operand);
      source = i;
    }
    const Number coefficient = integers_[own].coefficient;
    if (source == own || integers_[source].coefficient != coefficient) return std::nullopt;
    then.cite(condition_);
    Number rest = 0;
    for (const int term : true_terms_) {
      if (!then.is_true(literals_[term].operand)) break;
      then.cite(literals_[term].operand);
      rest += literals_[term].coefficient;
    }
    for (int i = 0; i < count(integers_); ++i) {
      if (i == own || i == source) continue;
      const View other = integers_[i].operand;
      then.cite_at_least(other, then.lower(other));
      rest += integers_[i].coefficient * then.lower(other);
    }
    return Link{integers_[source].operand, divide_up(rest - limit_, coefficient)};
  }

  [[nodiscard]] bool holds(Valuation& values) const override {
    if (!values[condition_]) return true;
    Number sum = 0;
    for (const Integer& term : integers_) sum += term.coefficient * values[term.operand];
    for (const auto& [coefficient, literal] : literals_) sum += values[literal] ? coefficient : 0;
    return sum <= limit_;
  }

 private:
  static constexpr int kCondition = -1;
  static constexpr bool kIsNarrow = std::is_same_v<Number, Value>;

  struct Integer {
    Number coefficient;
    Number reach;  // how far the term could rise when it was added
    View operand;
  };
  struct Boolean {
    Number coefficient;
    Literal operand;
  };

  // Most coefficients are 1, and dividing is slow.
  static Value quotient(Number amount, Number coefficient) {
    return static_cast<Value>(coefficient == 1 ? amount : amount / coefficient);
  }

  Literal condition_;
  bool is_incremental_;
  Number room_;                // the limit less the true literals
  Value least_integers_ = 0;   // if incremental, while the condition is not false
  Number greatest_reach_ = 0;  // of any term
  std::vector<Integer> integers_;
  std::vector<Boolean> literals_;
  std::vector<int> true_terms_;  // in the order of the trail
  Number limit_;
};

}  // namespace

void add_sum_at_most(Solver& solver, const Sum& sum, Wide limit, Literal condition) {
  const Domains& domains = solver.domains();
  Wide size = magnitude(limit);
  for (const auto& [coefficient, x] : sum.integers) {
    size += coefficient * std::max(domains.upper(x), domains.upper(-x));
  }
  for (const Term<Literal>& term : sum.literals) size += term.coefficient;
  if (size < kMaxValue / 2) {
    solver.add_propagator(std::make_unique<SumAtMost<Value>>(solver, sum, limit, condition));
  } else {
    solver.add_propagator(std::make_unique<SumAtMost<Wide>>(solver, sum, limit, condition));
  }
}

}  // namespace mddsat
