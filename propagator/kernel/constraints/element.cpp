// A result that is one of several items: the one at an index, or the greatest.
#include <algorithm>
#include <map>
#include <utility>

#include "propagator/kernel/constraints/arithmetic.h"
#include "propagator/kernel/constraints/constraints.h"
#include "propagator/kernel/core/views.h"

namespace mddsat {
namespace {

struct Candidate {
  Literal enabled;
  View item;
};

// Some enabled candidate is at least the result.
class SomeAtLeast final : public Propagator {
 public:
  SomeAtLeast(std::vector<Candidate> candidates, View result)
      : Propagator(Cost::kCheap), candidates_(std::move(candidates)), result_(result) {}

  void subscribe(Subscription& events) override {
    for (const Candidate& candidate : candidates_) {
      events.watch(-candidate.enabled);
      events.watch_lower(-candidate.item);
    }
    events.watch_lower(result_);
  }

  bool propagate(Inference& now) override {
    const Value needed = now.lower(result_);
    if (is_idle(now)) return true;
    charge(count(candidates_));
    Value most = needed - 1;
    const Candidate* able = nullptr;
    int able_count = 0;
    for (const Candidate& candidate : candidates_) {
      const Value upper = now.upper(candidate.item);
      if (upper < needed || now.is_false(candidate.enabled)) continue;
      if (upper > most) {
        most = upper;
        second_ = std::exchange(able, &candidate);
      } else {
        second_ = &candidate;
      }
      ++able_count;
    }
    best_ = able;
    if (able_count == 1 && now.lower(able->item) < needed) {
      Literals& antecedents = others_at_most(now, needed - 1, able);
      antecedents.push_back(now.lower_witness(result_));
      if (!now.imply_at_least(able->item, needed, antecedents)) return false;
    }
    return most >= now.upper(result_) ||
           now.imply_at_least(-result_, -most, others_at_most(now, most, nullptr));
  }

  [[nodiscard]] bool holds(Valuation& values) const override {
    return std::any_of(candidates_.begin(), candidates_.end(), [&](const Candidate& candidate) {
      return values[candidate.enabled] && values[candidate.item] >= values[result_];
    });
  }

 private:
  // Whether two candidates of the last run still show that there is nothing to infer.
  [[nodiscard]] bool is_idle(const Inspection& now) const {
    const auto reaches = [&](const Candidate* candidate, Value value) {
      return candidate != nullptr && !now.is_false(candidate->enabled) &&
             now.upper(candidate->item) >= value;
    };
    const Value needed = now.lower(result_);
    return reaches(best_, now.upper(result_)) &&
           (now.lower(best_->item) >= needed || reaches(second_, needed));
  }

  Literals& others_at_most(const Inspection& now, Value most, const Candidate* except) {
    Literals& literals = antecedents_;
    literals.clear();
    for (const Candidate& candidate : candidates_) {
      if (&candidate == except) continue;
      literals.push_back(now.upper(candidate.item) > most ? -candidate.enabled
                                                          : now.witness(-candidate.item, -most));
    }
    return literals;
  }

  std::vector<Candidate> candidates_;
  View result_;
  const Candidate* best_ = nullptr;    // with the greatest upper bound
  const Candidate* second_ = nullptr;  // any other that could reach the result
  Literals antecedents_;               // kept for its memory
};

// Confines the index to the items, and returns the literal that selects each.
Literals selectors(Solver& solver, View index, Value base, int items) {
  Domains& domains = solver.domains();
  solver.add_clause({domains.at_least(index, base)});
  solver.add_clause({domains.at_most(index, saturated(Wide{base} + items - 1))});
  Literals literals;
  for (int i = 0; i < items; ++i) literals.push_back(domains.equals(index, base + i));
  return literals;
}

}  // namespace

void add_element(Solver& solver, View index, Value base, const Views& items, View result) {
  const Literals selected = selectors(solver, index, base, count(items));
  if (Domains& domains = solver.domains(); domains.is_fixed(result)) {
    // Then clauses say it all, and see the holes that bounds miss. `inverse` arrives in this form.
    const Value value = domains.lower(result);
    for (int i = 0; i < count(items); ++i) {
      solver.add_clause({-selected[i], domains.equals(items[i], value)});
    }
    return;
  }
  std::vector<Candidate> plain;
  std::vector<Candidate> negative;
  for (int i = 0; i < count(items); ++i) {
    if (solver.trail().is_false(selected[i])) continue;
    add_linear(solver, {{{1, items[i]}, {-1, result}}, {}}, Relation::kEqual, 0, selected[i]);
    plain.push_back({selected[i], items[i]});
    negative.push_back({selected[i], -items[i]});
  }
  solver.add_propagator(std::make_unique<SomeAtLeast>(std::move(plain), result));
  solver.add_propagator(std::make_unique<SomeAtLeast>(std::move(negative), -result));
}

// Clauses alone make this domain consistent: an index implies its value, and a value one of its
// indices.
void add_lookup(Solver& solver, View index, Value base, const std::vector<Value>& items,
                View result) {
  Domains& domains = solver.domains();
  const Literals selected = selectors(solver, index, base, count(items));
  std::map<Value, Literals> indices;
  for (int i = 0; i < count(items); ++i) {
    if (!solver.trail().is_false(selected[i])) indices[items[i]].push_back(selected[i]);
  }
  Literal above_previous = kTrue;
  for (auto& [value, clause] : indices) {
    solver.add_clause({-above_previous, domains.at_least(result, value)});
    const Literal taken = domains.equals(result, value);
    for (const Literal chosen : clause) solver.clauses().add(-chosen, taken);
    clause.push_back(-taken);
    solver.add_clause(std::move(clause));
    above_previous = -domains.at_most(result, value);
  }
  solver.add_clause({-above_previous});
}

void add_maximum(Solver& solver, const Views& items, View result) {
  std::vector<Candidate> candidates;
  for (const View item : items) {
    add_linear(solver, {{{1, item}, {-1, result}}, {}}, Relation::kAtMost, 0, kTrue);
    candidates.push_back({kTrue, item});
  }
  solver.add_propagator(std::make_unique<SomeAtLeast>(std::move(candidates), result));
}

}  // namespace mddsat
