// No two variables are equal.
#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "propagator/kernel/constraints/constraints.h"
#include "propagator/kernel/constraints/matching.h"
#include "propagator/kernel/core/views.h"

namespace mddsat {
namespace {

// An interval that holds as many variables as it has values pushes all other lower bounds out.
// Upper bounds are the same rule on the negated variables.
class HallIntervals final : public Propagator {
 public:
  explicit HallIntervals(Views variables)
      : Propagator(Cost::kCostly), variables_(std::move(variables)) {}

  void subscribe(Subscription& events) override {
    for (const View x : variables_) events.watch_bounds(x);
  }

  bool propagate(Inference& now) override {
    std::sort(variables_.begin(), variables_.end(), [&](View a, View b) {
      return std::pair{now.upper(a), a} < std::pair{now.upper(b), b};
    });
    std::vector<Value> lows;
    for (const View x : variables_) lows.push_back(now.lower(x));
    std::sort(lows.begin(), lows.end());
    lows.erase(std::unique(lows.begin(), lows.end()), lows.end());
    charge(std::int64_t{count(variables_)} * (count(lows) + 10));
    return std::all_of(lows.begin(), lows.end(), [&](Value low) { return scan_from(now, low); });
  }

  [[nodiscard]] bool holds(Valuation& values) const override {
    std::set<Value> taken;
    return std::all_of(variables_.begin(), variables_.end(),
                       [&](View x) { return taken.insert(values[x]).second; });
  }

 private:
  bool scan_from(Inference& now, Value low) const {
    Value inside = 0;
    Value full_to = low - 1;
    for (const View x : variables_) {
      if (now.lower(x) < low) continue;
      if (now.lower(x) <= full_to) {
        Literals antecedents = occupants(now, {low, full_to}, x);
        antecedents.push_back(now.witness(x, low));
        if (!now.imply_at_least(x, full_to + 1, antecedents)) return false;
      }
      if (++inside == now.upper(x) - low + 1) full_to = now.upper(x);
    }
    return true;
  }

  [[nodiscard]] Literals occupants(const Inspection& now, Range interval, View except) const {
    Literals literals;
    for (const View x : variables_) {
      if (x == except || now.lower(x) < interval.low || now.upper(x) > interval.high) continue;
      literals.push_back(now.witness(x, interval.low));
      literals.push_back(now.witness(-x, -interval.high));
    }
    return literals;
  }

  Views variables_;
};

// Each value is taken at most once, and exactly once if there are none to spare. A matching that
// nobody has asked for is added only where values are scarce, since Hall sets are otherwise rare.
void add_value_rules(Solver& solver, const Views& variables, bool is_asked) {
  constexpr int kFewestMatched = 4;  // with fewer, the rules for values miss little
  const int size = count(variables);
  const bool matching =
      is_asked || (size >= kFewestMatched && size <= solver.parameters().freely_matched_variables);
  Domains& domains = solver.domains();
  std::map<Value, int> numbers;
  std::vector<std::vector<Offer>> offers;
  std::vector<Literals> takers;  // by number
  for (const View x : variables) {
    if (matching) offers.emplace_back();
    for (const Range range : domains.within_bounds(x)) {
      for (Value v = range.low; v <= range.high; ++v) {
        const int number = numbers.emplace(v, count(takers)).first->second;
        takers.resize(numbers.size());
        takers[number].push_back(domains.equals(x, v));
        if (matching) offers.back().push_back({number, takers[number].back()});
      }
    }
  }
  if (takers.size() < variables.size()) solver.add_clause({});
  for (const Literals& literals : takers) {
    Sum taken;
    for (const Literal literal : literals) taken.literals.push_back({1, literal});
    add_linear(solver, taken, Relation::kAtMost, 1, kTrue);
    if (takers.size() == variables.size()) solver.add_clause(literals);
  }
  if (is_asked || (matching && count(takers) <= 2 * size)) {
    add_matching(solver, std::move(offers), count(takers),
                 is_asked ? Propagator::Cost::kCostly : Propagator::Cost::kRedundant);
  }
}

}  // namespace

void add_all_different(Solver& solver, const Views& variables, bool hall_intervals, bool matching) {
  const Parameters& parameters = solver.parameters();
  Views sorted = variables;
  std::sort(sorted.begin(), sorted.end());
  if (std::adjacent_find(sorted.begin(), sorted.end()) != sorted.end()) {
    solver.add_clause({});
    return;
  }
  Wide literals = 0;
  for (const View x : variables) literals += solver.domains().remaining_size(x);
  const Wide size = count(variables);
  // With domains far wider than the variables need, values seldom clash, and bounds serve alone.
  const bool by_value =
      literals <= std::min<Wide>(parameters.distinct_literals,
                                 size * std::max<Wide>(parameters.eager_size, 8 * size));
  const bool is_matched = matching && size <= parameters.matched_variables;
  if (by_value) add_value_rules(solver, variables, is_matched);
  if (by_value && (is_matched || !(hall_intervals || matching))) return;
  solver.add_propagator(std::make_unique<HallIntervals>(sorted));
  for (View& x : sorted) x = -x;
  solver.add_propagator(std::make_unique<HallIntervals>(sorted));
}

}  // namespace mddsat
