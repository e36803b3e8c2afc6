// Pricing for the master, and the bounds that come of it.
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "cp_solver/kernel/relaxation/master.h"
#include "cp_solver/kernel/relaxation/restriction.h"

namespace mddsat {
namespace {

constexpr double kImproving = -1e-5;  // a reduced cost
constexpr Wide kNoPath = Wide{1} << 120U;
constexpr int kMostPaths = 30;  // for one group in one round
constexpr int kRescuingWidth = 2000;

Value rounded_up(Wide total, Value scale) {
  const Wide whole = total / scale + (total % scale > 0 ? 1 : 0);
  return static_cast<Value>(std::clamp<Wide>(whole, -kMaxValue, kMaxValue));
}

}  // namespace

void Master::set_centre(std::vector<double> duals) {
  centre_ = std::move(duals);
  centre_value_ = -std::numeric_limits<double>::infinity();
}

// Quick pricing misses paths, and so overrates duals. The best duals would then never be replaced.
void Master::note_at_centre(const Column& column) {
  if (!std::isfinite(centre_value_) || !is_allowed(column)) return;
  auto length = static_cast<double>(column.cost);
  for (const auto [link, weight] : column.entries)
    length += static_cast<double>(weight) * centre_[link];
  double& shortest = centre_lengths_[column.group];
  if (length >= shortest) return;
  const int free_rows = whole().groups[column.group].rows - fixed_rows_[column.group];
  centre_value_ -= std::max(free_rows, 0) * (std::exchange(shortest, length) - length);
}

int Master::recall() {
  constexpr std::size_t kMostPerGroup = 3;
  const std::vector<double> prices = duals();
  std::vector<std::pair<double, int>> improving;
  for (int number = 0; number < count_of(columns_); ++number) {
    const Column& column = columns_[number];
    if (column.variable >= 0 || !is_wanted(column)) continue;
    const double gain = reduced_cost(column, prices);
    if (gain < kImproving) improving.emplace_back(gain, number);
    meter_.add(count_of(column.entries) + 10);
  }
  std::sort(improving.begin(), improving.end());
  improving.resize(std::min(improving.size(), kMostPerGroup * whole().groups.size() + 30));
  for (const auto& [gain, number] : improving) activate(number);
  return count_of(improving);
}

// For each group, the least length among its columns in the LP. Pricing need look no further.
std::vector<Value> Master::shortest_known(const std::vector<Value>& multipliers, Value scale) {
  std::vector<Value> shortest(whole().groups.size(), kForbidden);
  for (const int number : active_) {
    const Column& column = columns_[number];
    if (!column.is_allowed) continue;
    Value length = scale * column.cost;
    for (const auto [link, weight] : column.entries) length += weight * multipliers[link];
    shortest[column.group] = std::min(shortest[column.group], length);
    meter_.add(count_of(column.entries) + 10);
  }
  return shortest;
}

Priced Master::price_row(int group, const std::vector<Value>& multipliers, Value scale,
                         Value cutoff, PricingEffort effort) {
  const Group& own = whole().groups[group];
  lagrangian_.price_choices(group, multipliers, scale, prices_);
  meter_.add(std::int64_t{3} * count_of(prices_) + count_of(own.entries));
  Priced result = pricer_.price(own, states_[group], prices_, scale, cutoff, effort);
  // A narrow beam may find no path at all.
  while (result.paths.empty() && result.bound < kForbidden && cutoff == kForbidden &&
         effort.width < kRescuingWidth) {
    effort.width *= 4;
    result = pricer_.price(own, states_[group], prices_, scale, cutoff, effort);
  }
  return result;
}

// Returns the exact total. A row that is fixed counts with its column.
Wide Master::price_rows(const std::vector<Value>& multipliers, Value scale, PricingEffort effort,
                        std::vector<Priced>& results) {
  Wide total = lagrangian_.outside_rows(multipliers, scale);
  meter_.add(std::int64_t{30} * lagrangian_.links());
  results.assign(whole().groups.size(), {});
  known_ = shortest_known(multipliers, scale);
  for (int g = 0; g < count_of(whole().groups); ++g) {
    const Group& group = whole().groups[g];
    const int free_rows = group.rows - fixed_rows_[g];
    if (free_rows <= 0) continue;
    PricingEffort own = effort;
    own.paths = std::min(effort.paths * group.rows, kMostPaths);
    results[g] = price_row(g, multipliers, scale, known_[g], own);
    if (results[g].bound >= kForbidden) return kNoPath;
    total += Wide{free_rows} * results[g].bound;
  }
  for (const int number : active_) {
    const Column& column = columns_[number];
    if (column.fixed == 0) continue;
    Wide length = Wide{scale} * column.cost;
    for (const auto [link, weight] : column.entries) length += Wide{weight} * multipliers[link];
    total += column.fixed * length;
  }
  return total;
}

Master::Round Master::price(double smoothing, PricingEffort effort) {
  const std::vector<double> own = duals();
  centre_.resize(own.size());
  std::vector<double> mixed;
  mixed.reserve(own.size());
  for (std::size_t i = 0; i < own.size(); ++i)
    mixed.push_back(smoothing * centre_[i] + (1 - smoothing) * own[i]);
  // At the centre itself, the master's duals may be those of another node.
  return price_at(std::move(mixed), smoothing < 1 ? &own : nullptr, effort);
}

// Given the master's `own` duals, only paths that improve it are added.
Master::Round Master::price_at(std::vector<double> duals, const std::vector<double>* own,
                               PricingEffort effort) {
  const Value scale = lagrangian_.scale();
  std::vector<Priced> results;
  const Wide total = price_rows(lagrangian_.rounded(duals), scale, effort, results);
  const auto in_costs = [&](Wide length) {
    return static_cast<double>(length) / static_cast<double>(scale);
  };
  Round round{0, rounded_up(total, scale), in_costs(total), in_costs(total)};
  if (total == kNoPath) return round;
  std::vector<double> lengths;
  for (int g = 0; g < count_of(results); ++g) {
    const int free_rows = whole().groups[g].rows - fixed_rows_[g];
    const Value shortest = results[g].paths.empty() ? known_[g] : results[g].paths.front().length;
    lengths.push_back(in_costs(shortest == kForbidden ? results[g].bound : shortest));
    if (free_rows <= 0 || shortest == kForbidden) continue;
    round.estimate += free_rows * in_costs(shortest - results[g].bound);
    for (Path& path : results[g].paths) {
      Column column = column_of(g, std::move(path.word));
      if (own != nullptr && reduced_cost(column, *own) >= kImproving) continue;
      round.added += activate(keep(std::move(column))) ? 1 : 0;
    }
  }
  if (round.estimate > centre_value_) {
    centre_value_ = round.estimate;
    centre_ = std::move(duals);
    centre_lengths_ = std::move(lengths);
  }
  return round;
}

Master::Round Master::ascend(int rounds, double stiffness, double step, PricingEffort effort) {
  if (!ascent_) {
    ascent_ = std::make_unique<Ascent>(lagrangian_, centre_, meter_);
    for (const int number : active_)
      ascent_->add_fixed(columns_[number].entries, columns_[number].fixed);
  }
  for (int round = 0; round < rounds; ++round) {
    for (int g = 0; g < count_of(whole().groups); ++g) {
      const int rows = whole().groups[g].rows - fixed_rows_[g];
      if (rows <= 0) continue;
      Priced priced = price_row(g, lagrangian_.rounded(ascent_->slopes()), lagrangian_.scale(),
                                kForbidden, {1, effort.width, 1});
      meter_.add(std::int64_t{4} * lagrangian_.links());
      if (priced.paths.empty()) continue;
      Column column = column_of(g, std::move(priced.paths.front().word));
      if (ascent_->move(g, rows, column.cost, column.entries) > 0) keep(std::move(column));
    }
    ascent_->end_round(stiffness, step);
  }
  return price_at(ascent_->duals(), nullptr, effort);
}

bool Master::refute(PricingEffort effort) {
  std::vector<double> direction = duals();
  for (double& dual : direction) dual /= penalty_;
  std::vector<Priced> results;
  return price_rows(lagrangian_.rounded(direction), 0, effort, results) > 0;
}

std::pair<Wide, std::vector<Value>> Master::bound_at(const std::vector<Value>& multipliers,
                                                     Value scale, PricingEffort effort) {
  if (!lagrangian_.fits(multipliers) || scale < 0 || scale > lagrangian_.scale()) {
    throw std::overflow_error("the multipliers do not fit the links");
  }
  std::vector<Priced> results;
  const Wide total = price_rows(multipliers, scale, effort, results);
  std::vector<Value> shortest;
  shortest.reserve(results.size());
  for (const Priced& result : results) shortest.push_back(result.bound);
  return {total, shortest};
}

std::vector<Range> Master::scalar_ranges(Value most, PricingEffort effort) {
  const std::vector<Value> multipliers = lagrangian_.rounded(centre_);
  const Value scale = lagrangian_.scale();
  std::vector<Priced> results;
  const Wide gap = Wide{most} * scale - price_rows(multipliers, scale, effort, results);
  std::vector<Range> ranges = gap < 0 ? std::vector<Range>() : lagrangian_.scalar_ranges;
  for (int s = 0; s < count_of(ranges); ++s) {
    auto& [low, high] = ranges[s];
    const Wide price = lagrangian_.price_of(s, multipliers, scale);
    if (price > 0) high = static_cast<Value>(std::min<Wide>(high, low + gap / price));
    if (price < 0) low = static_cast<Value>(std::max<Wide>(low, high + gap / price));
  }
  return ranges;
}

std::shared_ptr<const Relaxation> Master::narrowed(Value most, PricingEffort effort) {
  const std::vector<Value> multipliers = lagrangian_.rounded(centre_);
  const Value scale = lagrangian_.scale();
  std::vector<Priced> results;
  const Wide gap = Wide{most} * scale - price_rows(multipliers, scale, effort, results);
  if (gap < 0) return nullptr;
  auto narrower = std::make_shared<Relaxation>(whole());
  narrower->edges = 0;
  std::vector<bool> edges;
  std::vector<bool> choices;
  for (int g = 0; g < count_of(results); ++g) {
    Group& group = narrower->groups[g];
    const auto limit = static_cast<Value>(std::min<Wide>(results[g].bound + gap, kForbidden));
    lagrangian_.price_choices(g, multipliers, scale, prices_);
    pricer_.mark_within(whole().groups[g], states_[g], prices_, scale, limit, edges, choices);
    if (!keep_marked(group, edges, choices, meter_)) return nullptr;
    narrower->edges += count_of(group.network->edges);
  }
  return narrower;
}

}  // namespace mddsat
