#include "propagator/kernel/search/branching.h"

#include <algorithm>

namespace mddsat {
namespace {

Value nth_value(const ValueSet& values, Value n) {
  for (const Range range : values) {
    if (n <= range.high - range.low) return range.low + n;
    n -= range.high - range.low + 1;
  }
  return values.back().high;
}

Value nearest_to_mean(const ValueSet& values) {
  const Value sum = values.front().low + values.back().high;
  const Value mean = values.front().low + (values.back().high - values.front().low) / 2;
  const auto above = range_from(values, mean);
  if (above->low <= mean) return mean;
  return above[-1].high + above->low >= sum ? above[-1].high : above->low;
}

}  // namespace

void Branching::add(Views variables, VariableChoice variable_choice, ValueChoice value_choice) {
  variables_.insert(variables_.end(), variables.begin(), variables.end());
  phases_.push_back({count(variables_), variable_choice, value_choice});
}

void Branching::note_occurrence(int variable) {
  if (variable >= count(occurrences_)) occurrences_.resize(variable + 1);
  ++occurrences_[variable];
}

void Branching::backtracked() {
  first_open_.resize(std::min(count(first_open_), solver_.trail().level() + 1));
}

std::optional<Literal> Branching::decision() {
  const Domains& domains = solver_.domains();
  first_open_.resize(solver_.trail().level() + 1, first_open_.empty() ? 0 : first_open_.back());
  int& first = first_open_.back();
  while (first < count(variables_) && domains.is_fixed(variables_[first])) ++first;
  if (first == count(variables_)) return std::nullopt;

  const Phase& phase = *std::partition_point(phases_.begin(), phases_.end(),
                                             [&](const Phase& p) { return p.end <= first; });
  View best = variables_[first];
  if (phase.variable_choice != VariableChoice::kInputOrder) {
    double least = demerit(best, phase.variable_choice);
    for (int i = first + 1; i < phase.end; ++i) {
      if (domains.is_fixed(variables_[i])) continue;
      const double candidate = demerit(variables_[i], phase.variable_choice);
      if (candidate < least) {
        least = candidate;
        best = variables_[i];
      }
    }
  }
  return branch(best, phase.value_choice);
}

double Branching::demerit(View x, VariableChoice choice) const {
  const Domains& domains = solver_.domains();
  const auto size = [&] { return static_cast<double>(domains.remaining_size(x)); };
  const double occurrences = x.index() < count(occurrences_) ? occurrences_[x.index()] : 0;
  switch (choice) {
    case VariableChoice::kFirstFail:
      return size();
    case VariableChoice::kAntiFirstFail:
      return -size();
    case VariableChoice::kSmallest:
      return static_cast<double>(domains.lower(x));
    case VariableChoice::kLargest:
      return static_cast<double>(domains.lower(-x));
    case VariableChoice::kOccurrence:
      return -occurrences;
    case VariableChoice::kMostConstrained:
      return size() + 1 / (occurrences + 2);
    case VariableChoice::kMaxRegret:
      return static_cast<double>(domains.lower(x) - nth_value(domains.remaining(x), 1));
    case VariableChoice::kConflictsPerValue: {
      double weight = 1 + occurrences;
      domains.for_each_literal(x, 0, [&](Literal l, bool) { weight += activity_.score(l); });
      return size() / weight;
    }
    case VariableChoice::kInputOrder:
      break;
  }
  return 0;
}

Value Branching::pivot(View x, ValueChoice::Pivot choice) {
  const Domains& domains = solver_.domains();
  const Value mean = domains.lower(x) + (domains.upper(x) - domains.lower(x)) / 2;
  switch (choice) {
    case ValueChoice::kMin:
      return domains.lower(x);
    case ValueChoice::kMax:
      return domains.upper(x);
    case ValueChoice::kMiddle:
      return nearest_to_mean(domains.remaining(x));
    case ValueChoice::kMedian:
      return nth_value(domains.remaining(x), (domains.remaining_size(x) - 1) / 2);
    case ValueChoice::kRandom:
      return nth_value(domains.remaining(x),
                       static_cast<Value>(random_() >> 1U) % domains.remaining_size(x));
    case ValueChoice::kFirstInterval: {
      const ValueSet values = domains.remaining(x);
      return values.size() > 1 ? values.front().high : mean;
    }
    case ValueChoice::kMean:
      break;
  }
  return mean;
}

Literal Branching::branch(View x, ValueChoice choice) {
  Domains& domains = solver_.domains();
  const Value value = pivot(x, choice.pivot);
  if (choice.side == ValueChoice::kEqual || choice.side == ValueChoice::kNotEqual) {
    // At an end of a wide domain the bound says the same, and saves two literals.
    const bool wide = !domains.is_eager(x);
    const Literal equal = wide && value == domains.lower(x)   ? domains.at_most(x, value)
                          : wide && value == domains.upper(x) ? domains.at_least(x, value)
                                                              : domains.equals(x, value);
    return choice.side == ValueChoice::kEqual ? equal : -equal;
  }
  const bool above = choice.side == ValueChoice::kAbove ||
                     (choice.side == ValueChoice::kEitherSide && (random_() & 1U) != 0);
  return above ? -domains.at_most(x, value) : domains.at_most(x, value);
}

}  // namespace mddsat
