// Brings a linear constraint into normal form, and picks clauses or a propagator for it.
#include <algorithm>
#include <map>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "propagator/kernel/constraints/arithmetic.h"
#include "propagator/kernel/constraints/linear_propagators.h"

namespace mddsat {
namespace {

// Leaves headroom in 128 bits for a slack, which can be twice the sum's reach.
void check_range(const Domains& domains, const Sum& sum, Wide constant) {
  constexpr double kMostReach = 0x1p124;
  const auto size = [](Wide value) { return static_cast<double>(magnitude(value)); };
  double reach = size(constant);
  for (const auto& [coefficient, x] : sum.integers) {
    reach += size(coefficient) * std::max({1.0, size(domains.lower(x)), size(domains.upper(x))});
  }
  for (const Term<Literal>& term : sum.literals) reach += size(term.coefficient);
  if (reach > kMostReach) throw std::overflow_error("a linear sum could pass 2^124");
}

// Combines the terms of each operand and makes all coefficients positive. `flip` negates a term's
// operand and keeps the sum's value.
template <typename Operand, typename Flip>
void combine(std::vector<Term<Operand>>& terms, Flip flip) {
  for (Term<Operand>& term : terms) {
    if (term.operand.negated()) flip(term);
  }
  std::sort(terms.begin(), terms.end(), [](auto& a, auto& b) { return a.operand < b.operand; });
  int kept = 0;
  for (const Term<Operand>& term : terms) {
    if (kept > 0 && terms[kept - 1].operand == term.operand) {
      terms[kept - 1].coefficient += term.coefficient;
    } else {
      terms[kept++] = term;
    }
    if (terms[kept - 1].coefficient == 0) --kept;
  }
  terms.resize(kept);
  for (Term<Operand>& term : terms) {
    if (term.coefficient < 0) flip(term);
  }
}

// Also moves what is fixed into the constant.
void normalise(Solver& solver, Sum& sum, Wide& constant) {
  for (auto& [coefficient, x] : sum.integers) {
    if (!solver.domains().is_fixed(x)) continue;
    constant -= std::exchange(coefficient, 0) * solver.domains().lower(x);
  }
  for (auto& [coefficient, literal] : sum.literals) {
    if (solver.trail().is_true(literal)) constant -= coefficient;
    if (!solver.trail().is_open(literal)) coefficient = 0;
  }
  combine(sum.integers, [](Term<View>& term) { term = {-term.coefficient, -term.operand}; });
  combine(sum.literals, [&](Term<Literal>& term) {
    constant -= term.coefficient;
    term = {-term.coefficient, -term.operand};
  });
}

Sum negated(Sum sum) {
  for (Term<View>& term : sum.integers) term.coefficient = -term.coefficient;
  for (Term<Literal>& term : sum.literals) term.coefficient = -term.coefficient;
  return sum;
}

void two_valued_to_literals(Domains& domains, Sum& sum, Wide& constant) {
  for (auto& [coefficient, x] : sum.integers) {
    if (domains.remaining_size(x) != 2 || size_of(domains.within_bounds(x)) != 2) continue;
    const Value lower = domains.lower(x);
    sum.literals.push_back({coefficient * (domains.upper(x) - lower), -domains.at_most(x, lower)});
    constant -= std::exchange(coefficient, 0) * lower;
  }
}

template <typename Visit>
void for_each_value(const Domains& domains, View x, Visit visit) {
  for (const Range range : domains.within_bounds(x)) {
    for (Value value = range.low; value <= range.high; ++value) visit(value);
  }
}

// Whether the sum is two integers with eager literals, of which the first is then the narrower and
// has at most `size` values.
bool is_small_pair(const Domains& domains, Sum& sum, Value size) {
  if (sum.integers.size() != 2 || !sum.literals.empty()) return false;
  const View x = sum.integers[0].operand;
  const View y = sum.integers[1].operand;
  if (!domains.is_eager(x) || !domains.is_eager(y)) return false;
  if (domains.remaining_size(y) < domains.remaining_size(x)) {
    std::swap(sum.integers[0], sum.integers[1]);
  }
  return domains.remaining_size(sum.integers[0].operand) <= size;
}

Literal term_at_most(Domains& domains, const Term<View>& term, Wide limit) {
  return domains.at_most(term.operand, saturated(divide_down(limit, term.coefficient)));
}

Literal term_equals(Domains& domains, const Term<View>& term, Wide value) {
  if (value % term.coefficient != 0) return kFalse;
  return domains.equals(term.operand, saturated(value / term.coefficient));
}

void add_at_most(Solver& solver, Sum sum, Wide limit, Literal condition) {
  Domains& domains = solver.domains();
  normalise(solver, sum, limit);
  if (!is_small_pair(domains, sum, solver.parameters().clausal_size)) {
    two_valued_to_literals(domains, sum, limit);
    normalise(solver, sum, limit);
  }
  Wide least = 0;
  Wide most = 0;
  for (const auto& [coefficient, x] : sum.integers) {
    least += coefficient * domains.lower(x);
    most += coefficient * domains.upper(x);
  }
  for (const Term<Literal>& term : sum.literals) most += term.coefficient;
  const auto suffices = [&](const Term<Literal>& term) { return most - term.coefficient <= limit; };
  const auto fits_alone = [&](const Term<Literal>& term) {
    return term.coefficient <= limit && 2 * term.coefficient > limit;
  };

  if (most <= limit) return;
  if (least > limit) {
    solver.add_clause({-condition});
  } else if (sum.integers.empty() &&
             std::all_of(sum.literals.begin(), sum.literals.end(), suffices)) {
    Literals clause{-condition};
    for (const Term<Literal>& term : sum.literals) clause.push_back(-term.operand);
    solver.add_clause(clause);
  } else if (sum.integers.empty() && solver.trail().is_true(condition) &&
             std::all_of(sum.literals.begin(), sum.literals.end(), fits_alone)) {
    Literals literals;
    for (const Term<Literal>& term : sum.literals) literals.push_back(term.operand);
    add_at_most_one(solver, std::move(literals));
  } else if (sum.integers.size() == 1 && sum.literals.size() <= 1) {
    solver.add_clause({-condition, term_at_most(domains, sum.integers[0], limit)});
    for (const auto& [weight, literal] : sum.literals) {
      solver.add_clause(
          {-condition, -literal, term_at_most(domains, sum.integers[0], limit - weight)});
    }
  } else if (is_small_pair(domains, sum, solver.parameters().clausal_size)) {
    const Term<View> first = sum.integers[0];
    for_each_value(domains, first.operand, [&](Value value) {
      solver.add_clause(
          {-condition, -domains.at_least(first.operand, value),
           term_at_most(domains, sum.integers[1], limit - first.coefficient * value)});
    });
  } else {
    add_sum_at_most(solver, sum, limit, condition);
  }
}

// For each value of `from`: the other term makes up the constant, or, if not `equal`, it does not.
void link_values(Solver& solver, const Term<View>& from, const Term<View>& to, Wide constant,
                 bool equal, Literal condition) {
  Domains& domains = solver.domains();
  for_each_value(domains, from.operand, [&](Value value) {
    const Literal partner = term_equals(domains, to, constant - from.coefficient * value);
    solver.add_clause(
        {-condition, -domains.equals(from.operand, value), equal ? partner : -partner});
  });
}

// Whether the sum is an index and its digits, as for a place in an array of several dimensions: all
// have eager literals, and each value of the index allows only one value of each digit. If so, the
// index is now the first term, and the digits follow from the most significant.
bool is_index(const Domains& domains, Sum& sum) {
  std::vector<Term<View>>& terms = sum.integers;
  const auto is_eager = [&](const Term<View>& term) { return domains.is_eager(term.operand); };
  if (terms.size() < 2 || !sum.literals.empty() ||
      !std::all_of(terms.begin(), terms.end(), is_eager))
    return false;
  const auto span = [&](const Term<View>& term) {
    return domains.upper(term.operand) - domains.lower(term.operand);
  };
  std::sort(terms.begin(), terms.end(), [&](auto& a, auto& b) {
    return std::tuple{a.coefficient, -span(a), a.operand} <
           std::tuple{b.coefficient, -span(b), b.operand};
  });
  std::reverse(terms.begin() + 1, terms.end());
  Wide reach = 0;
  for (int i = count(terms) - 1; i > 0; --i) {
    if (terms[i].coefficient <= reach) return false;
    reach += terms[i].coefficient * span(terms[i]);
  }
  return terms[0].coefficient == 1;
}

// Domain consistency: a value of the index implies its digits, and a digit one of its indices.
void link_digits(Solver& solver, const std::vector<Term<View>>& terms, Wide constant) {
  Domains& domains = solver.domains();
  std::map<Literal, Literals> indices;  // by the value of a digit
  for (int i = 1; i < count(terms); ++i) {
    const View digit = terms[i].operand;
    constant -= terms[i].coefficient * domains.lower(digit);
    for_each_value(domains, digit, [&](Value value) { indices[domains.equals(digit, value)]; });
  }
  for_each_value(domains, terms[0].operand, [&](Value value) {
    const Literal chosen = domains.equals(terms[0].operand, value);
    Wide rest = constant - value;
    for (int i = 1; i < count(terms) && rest >= 0; ++i) {
      const auto& [weight, digit] = terms[i];
      const Literal taken = domains.equals(digit, saturated(domains.lower(digit) + rest / weight));
      solver.clauses().add(-chosen, taken);
      indices[taken].push_back(chosen);
      rest %= weight;
    }
    if (rest != 0) solver.add_clause({-chosen});
  });
  for (auto& [taken, clause] : indices) {
    clause.push_back(-taken);
    solver.add_clause(std::move(clause));
  }
}

Wide common_divisor(const Sum& sum) {
  Wide divisor = 0;
  const auto take = [&](Wide other) {
    while (other != 0 && divisor != 1) other = std::exchange(divisor, other) % other;
  };
  for (const Term<View>& term : sum.integers) take(term.coefficient);
  for (const Term<Literal>& term : sum.literals) take(term.coefficient);
  return std::max<Wide>(divisor, 1);
}

void add_equal(Solver& solver, Sum sum, Wide constant, Literal condition) {
  if (constant % common_divisor(sum) != 0) {
    solver.add_clause({-condition});
    return;
  }
  if (sum.integers.size() == 1 && sum.literals.empty()) {
    solver.add_clause({-condition, term_equals(solver.domains(), sum.integers[0], constant)});
    return;
  }
  const Value size = solver.trail().is_true(condition) ? solver.parameters().eager_size
                                                       : solver.parameters().clausal_size;
  if (is_small_pair(solver.domains(), sum, size)) {
    link_values(solver, sum.integers[0], sum.integers[1], constant, true, condition);
    link_values(solver, sum.integers[1], sum.integers[0], constant, true, condition);
    const auto is_tiny = [&](const Term<View>& term) {
      return solver.domains().remaining_size(term.operand) <= solver.parameters().bare_links_size;
    };
    if (std::all_of(sum.integers.begin(), sum.integers.end(), is_tiny)) return;
  } else if (solver.trail().is_true(condition) && is_index(solver.domains(), sum)) {
    link_digits(solver, sum.integers, constant);
    return;
  }
  add_at_most(solver, sum, constant, condition);
  add_at_most(solver, negated(std::move(sum)), -constant, condition);
}

void add_not_equal(Solver& solver, Sum sum, Wide constant, Literal condition) {
  Domains& domains = solver.domains();
  for (const auto& [coefficient, literal] : std::exchange(sum.literals, {})) {
    sum.integers.push_back({coefficient, domains.variable_of(literal)});
  }
  if (sum.integers.size() == 1) {
    solver.add_clause({-condition, -term_equals(domains, sum.integers[0], constant)});
  } else if (is_small_pair(domains, sum, solver.parameters().clausal_size)) {
    link_values(solver, sum.integers[0], sum.integers[1], constant, false, condition);
  } else {
    add_sum_not_equal(solver, std::move(sum.integers), constant, condition);
  }
}

}  // namespace

void add_linear(Solver& solver, Sum sum, Relation relation, Wide constant, Literal condition) {
  check_range(solver.domains(), sum, constant);
  if (solver.trail().is_false(condition)) return;
  normalise(solver, sum, constant);
  switch (relation) {
    case Relation::kAtMost:
      add_at_most(solver, std::move(sum), constant, condition);
      break;
    case Relation::kAtLeast:
      add_at_most(solver, negated(std::move(sum)), -constant, condition);
      break;
    case Relation::kEqual:
      add_equal(solver, std::move(sum), constant, condition);
      break;
    case Relation::kNotEqual:
      add_not_equal(solver, std::move(sum), constant, condition);
      break;
  }
}

}  // namespace mddsat
