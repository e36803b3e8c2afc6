// The master's linear program, and its columns.
#include "cp_solver/kernel/relaxation/master.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "decision_diagrams/kernel/id_table.h"

namespace mddsat {
namespace {

constexpr double kFirstPenalty = 4;  // times the largest cost of a unit
constexpr double kPenaltyGrowth = 8;
// Breakpoints move by about this much, each differently, so that hardly any pivot is degenerate.
constexpr double kPerturbation = 3e-7;
// For each basic column or group: how many columns the LP may hold, and how many it is thinned to.
// Every pivot pays for all of them.
constexpr double kMostActive = 3.5;
constexpr double kKeptActive = 2.5;
constexpr int kIdleSolves = 3;  // that a column without a reduced cost is spared
// For each row of the LP, how many more columns are kept in case they are of use again.
constexpr int kKnownPerRow = 20;

double noise_of(int link, int which) {
  return static_cast<double>(mix(mix(mix(1, link), which), 7) >> 11U) * 0x1p-53;
}

std::uint64_t hash_of(int group, const Word& word) {
  Hash hash = group;
  for (const int choice : word) hash = mix(hash, choice);
  return hash;
}

}  // namespace

Master::Master(std::shared_ptr<const Relaxation> relaxation, void (*poll)(), std::uint64_t seed)
    : meter_(poll),
      lagrangian_(std::move(relaxation)),
      pricer_(meter_, seed),
      states_(whole().groups.size()),
      fixed_rows_(whole().groups.size()),
      penalty_(kFirstPenalty * whole().largest_cost),
      centre_value_(-std::numeric_limits<double>::infinity()) {
  for (std::size_t row = 0; row < whole().links.size() + whole().groups.size(); ++row)
    lp_.add_row({{}, {0}});
  for (const Scalar& scalar : whole().scalars) {
    Simplex::Coefficients coefficients;
    for (const auto [link, weight] : scalar.entries) {
      coefficients.push_back(
          {link, static_cast<float>(static_cast<double>(weight) / unit_of(link))});
    }
    const Value start = std::clamp<Value>(0, scalar.range.low, scalar.range.high);
    scalar_variables_.push_back(
        lp_.add_column(coefficients, {{}, {0}}, static_cast<double>(start)));
  }
  set_all_costs();
}

// The LP has the links, then the groups, then the tallies.
int Master::row_of(int link) const {
  return link < count_of(whole().links) ? link : link + count_of(whole().groups);
}

// A row of the LP is scaled by a power of two, so that hours weigh no more than days.
double Master::unit_of(int link) const {
  if (link >= count_of(whole().links)) return 1;
  return std::ldexp(1.0, std::ilogb(static_cast<double>(whole().units[link])));
}

// A slope that outweighs whatever a column could gain.
double Master::steep() const {
  int layers = 1;
  for (const Group& group : whole().groups) layers = std::max(layers, group.network->layers());
  return 4 * (whole().most_path_cost + penalty_ * layers);
}

// The length below which a path improves the master.
double Master::threshold(int group) const { return -lp_.price(count_of(whole().links) + group); }

Piecewise Master::cost_of_link(int link) const {
  const int tally = link - count_of(whole().links);
  const LinkCost of_tally = tally >= 0 ? lagrangian_.tally_cost(tally) : LinkCost{};
  const LinkCost& hull = tally >= 0 ? of_tally : lagrangian_.hulls[link];
  const std::vector<Point>& points = hull.points;
  const double unit = unit_of(link);
  const auto at = [&](Point point) { return static_cast<double>(point.total) / unit; };
  Piecewise cost;
  for (int i = 1; i < count_of(points); ++i) {
    if (i > 1)
      cost.breaks.push_back(at(points[i - 1]) + kPerturbation * (2 * noise_of(link, i) - 1));
    cost.slopes.push_back(static_cast<double>(points[i].cost - points[i - 1].cost) /
                          (at(points[i]) - at(points[i - 1])));
  }
  if (cost.slopes.empty()) cost.slopes.push_back(0);
  if (!hull.is_open_below) {
    cost.breaks.insert(cost.breaks.begin(),
                       at(points.front()) - kPerturbation * (1 + noise_of(link, -1)));
    cost.slopes.insert(cost.slopes.begin(), std::min(cost.slopes.front(), 0.0) - penalty_);
  }
  if (!hull.is_open_above) {
    cost.breaks.push_back(at(points.back()) + kPerturbation * (1 + noise_of(link, -2)));
    cost.slopes.push_back(std::max(cost.slopes.back(), 0.0) + penalty_);
  }
  return cost;
}

Piecewise Master::cost_of_column(const Column& column) const {
  const auto cost = static_cast<double>(column.cost);
  const double push = steep_;
  if (column.fixed > 0) {
    return {{0, static_cast<double>(column.fixed)}, {cost - 2 * push, cost - push, cost}, true};
  }
  return {{0}, {cost - push, column.is_allowed ? cost : cost + push}, true};
}

void Master::set_all_costs() {
  steep_ = steep();
  for (int link = 0; link < lagrangian_.links(); ++link)
    lp_.set_row_cost(row_of(link), cost_of_link(link));
  for (int g = 0; g < count_of(whole().groups); ++g) {
    const auto rows = static_cast<double>(whole().groups[g].rows);
    lp_.set_row_cost(count_of(whole().links) + g, {{rows}, {-3 * steep_, 3 * steep_}, true, true});
  }
  for (int s = 0; s < count_of(scalar_variables_); ++s) {
    const auto cost = static_cast<double>(whole().scalars[s].cost);
    double push = steep_ + std::abs(cost);
    for (const auto [link, weight] : whole().scalars[s].entries) {
      push += 4 * penalty_ * std::abs(static_cast<double>(weight)) / unit_of(link);
    }
    const auto [low, high] = lagrangian_.scalar_ranges[s];
    Piecewise own{{static_cast<double>(low)}, {cost - push, cost + push}, true, true};
    if (low < high) {
      own.breaks.push_back(static_cast<double>(high));
      own.slopes.insert(own.slopes.begin() + 1, cost);
    }
    lp_.set_column_cost(scalar_variables_[s], std::move(own));
  }
  for (const int number : active_) {
    lp_.set_column_cost(columns_[number].variable, cost_of_column(columns_[number]));
  }
  meter_.add(std::int64_t{200} * (lagrangian_.links() + count_of(active_)));
}

void Master::raise_penalty() {
  penalty_ *= kPenaltyGrowth;
  set_all_costs();
}

bool Master::is_allowed(const Column& column) const {
  const std::vector<bool>& is_forbidden = lagrangian_.is_forbidden[column.group];
  const auto is_out = [&](int choice) { return is_forbidden[choice]; };
  return is_forbidden.empty() || std::none_of(column.word.begin(), column.word.end(), is_out);
}

bool Master::confine(const Limits& limits, bool is_loose) {
  if (!lagrangian_.confine(limits, is_loose)) {
    lagrangian_.confine({});
    return false;
  }
  add_new_tallies();
  std::fill(fixed_rows_.begin(), fixed_rows_.end(), 0);
  for (Column& column : columns_) {
    column.fixed = 0;
    column.is_allowed = column.group >= 0 && is_allowed(column);
  }
  meter_.add(std::int64_t{30} * count_of(columns_));
  retire_useless();
  set_all_costs();
  centre_value_ = -std::numeric_limits<double>::infinity();
  ascent_.reset();
  return true;
}

void Master::add_new_tallies() {
  for (; tally_rows_ < count_of(lagrangian_.tallies); ++tally_rows_) {
    const Lagrangian::Tally& tally = lagrangian_.tallies[tally_rows_];
    const int layer = whole().groups[tally.group].network->layer_of(tally.choice);
    const int row = lp_.add_row({{}, {0}});
    for (Column& column : columns_) {
      if (column.group != tally.group || column.word[layer] != tally.choice) continue;
      column.entries.push_back({count_of(whole().links) + tally_rows_, 1});
      if (column.variable >= 0) lp_.add_coefficient(column.variable, {row, 1});
    }
  }
}

void Master::fix(int number, int times) {
  Column& column = columns_.at(number);
  fixed_rows_.at(column.group) += times - std::exchange(column.fixed, times);
  activate(number);
  lp_.set_column_cost(column.variable, cost_of_column(column));
  retire_useless();
  centre_value_ = -std::numeric_limits<double>::infinity();
  ascent_.reset();
}

Master::Column Master::column_of(int group, Word word) {
  const Group& own = whole().groups[group];
  Column column{group, std::move(word), 0, {}};
  column.cost = own.cost_of(column.word);
  for (const int choice : column.word) {
    own.for_each_entry(choice, [&](Entry entry) { column.entries.push_back(entry); });
  }
  for (int i = 0; i < tally_rows_; ++i) {
    const Lagrangian::Tally& tally = lagrangian_.tallies[i];
    if (tally.group == group &&
        std::binary_search(column.word.begin(), column.word.end(), tally.choice)) {
      column.entries.push_back({count_of(whole().links) + i, 1});
    }
  }
  combine_entries(column.entries);
  meter_.add(std::int64_t{40} * count_of(column.word) + 200);
  return column;
}

int Master::keep(Column column) {
  note_at_centre(column);
  const std::uint64_t hash = hash_of(column.group, column.word);
  for (auto [known, end] = numbers_.equal_range(hash); known != end; ++known) {
    const Column& other = columns_[known->second];
    if (other.group == column.group && other.word == column.word) return known->second;
  }
  if (unused_numbers_.empty()) {
    unused_numbers_.push_back(count_of(columns_));
    columns_.emplace_back();
  }
  const int number = unused_numbers_.back();
  unused_numbers_.pop_back();
  column.is_allowed = is_allowed(column);
  column.last_used = solves_;
  columns_[number] = std::move(column);
  numbers_.emplace(hash, number);
  return number;
}

int Master::add(int group, const Word& word) {
  if (!whole().groups.at(group).allows(word)) return -1;
  const int number = keep(column_of(group, word));
  if (columns_[number].is_allowed) activate(number);
  return number;
}

bool Master::activate(int number) {
  Column& column = columns_[number];
  if (column.variable >= 0) return false;
  Simplex::Coefficients coefficients;
  coefficients.reserve(column.entries.size() + 1);
  for (const auto [link, weight] : column.entries) {
    coefficients.push_back(
        {row_of(link), static_cast<float>(static_cast<double>(weight) / unit_of(link))});
  }
  const int own_row = count_of(whole().links) + column.group;
  const auto is_later = [&](Simplex::Coefficient c) { return c.row > own_row; };
  coefficients.insert(std::find_if(coefficients.begin(), coefficients.end(), is_later),
                      {own_row, 1});
  column.variable = lp_.add_column(coefficients, cost_of_column(column));
  column.last_used = solves_;
  active_.push_back(number);
  return true;
}

// Takes idle columns out of the LP. They stay known.
template <typename Goes>
void Master::retire_if(Goes goes) {
  const auto is_retired = [&](int number) {
    Column& column = columns_[number];
    if (column.fixed > 0 || !lp_.is_idle(column.variable) || !goes(column)) return false;
    lp_.remove_column(std::exchange(column.variable, -1));
    return true;
  };
  active_.erase(std::remove_if(active_.begin(), active_.end(), is_retired), active_.end());
}

void Master::retire_useless() {
  retire_if([&](const Column& column) { return !is_wanted(column); });
}

bool Master::is_wanted(const Column& column) const {
  return column.is_allowed && fixed_rows_[column.group] < whole().groups[column.group].rows;
}

// The LP keeps the columns with the least reduced costs, and the master those that were last used.
void Master::thin() {
  retire_useless();
  const double size = lp_.rank() + count_of(whole().groups) + 10;
  if (count_of(active_) > kMostActive * size) {
    const auto slope = [&](const Column& c) {
      return static_cast<double>(c.cost) + lp_.rest_slope(c.variable);
    };
    std::vector<double> slopes;
    slopes.reserve(active_.size());
    for (const int number : active_)
      slopes.push_back(lp_.is_idle(columns_[number].variable) ? slope(columns_[number]) : 0);
    const auto last = slopes.begin() + static_cast<int>(kKeptActive * size);
    std::nth_element(slopes.begin(), last, slopes.end());
    retire_if([&](const Column& c) {
      return slope(c) > std::max(*last, 1e-6) ||
             (slope(c) >= *last - 1e-6 && c.last_used + kIdleSolves < solves_);
    });
  }
  const int most_known = kKnownPerRow * (count_of(whole().links) + count_of(whole().groups));
  if (count_of(numbers_) < most_known + count_of(active_)) return;
  if (std::any_of(fixed_rows_.begin(), fixed_rows_.end(), [](int rows) { return rows > 0; }))
    return;
  std::vector<int> spare;
  for (int number = 0; number < count_of(columns_); ++number) {
    if (columns_[number].group >= 0 && columns_[number].variable < 0) spare.push_back(number);
  }
  std::stable_sort(spare.begin(), spare.end(),
                   [&](int a, int b) { return columns_[a].last_used < columns_[b].last_used; });
  spare.resize(spare.size() / 2);
  for (const int number : spare) {
    auto known = numbers_.equal_range(hash_of(columns_[number].group, columns_[number].word)).first;
    while (known->second != number) ++known;
    numbers_.erase(known);
    columns_[number] = {-1, {}, 0, {}, -1, 0, false, 0};
    unused_numbers_.push_back(number);
  }
}

bool Master::solve(std::int64_t work) {
  if (!lp_.solve(work)) return false;
  ++solves_;
  for (const int number : active_) {
    if (!lp_.is_idle(columns_[number].variable)) columns_[number].last_used = solves_;
  }
  thin();
  return true;
}

std::vector<double> Master::duals() const {
  std::vector<double> duals;
  duals.reserve(lagrangian_.links());
  for (int link = 0; link < lagrangian_.links(); ++link)
    duals.push_back(lp_.price(row_of(link)) / unit_of(link));
  return duals;
}

double Master::reduced_cost(const Column& column, const std::vector<double>& duals) const {
  double length = static_cast<double>(column.cost) - threshold(column.group);
  for (const auto [link, weight] : column.entries)
    length += static_cast<double>(weight) * duals[link];
  return length;
}

// By the dual objective, which the perturbation of the breakpoints does not change.
double Master::value() const {
  const std::vector<double> prices = duals();
  const Value scale = lagrangian_.scale();
  double value = static_cast<double>(lagrangian_.outside_rows(lagrangian_.rounded(prices), scale)) /
                 static_cast<double>(scale);
  for (int g = 0; g < count_of(whole().groups); ++g) value += whole().groups[g].rows * threshold(g);
  for (const int number : active_) {
    const Column& column = columns_[number];
    if (column.fixed > 0) value += column.fixed * reduced_cost(column, prices);
  }
  return value;
}

double Master::breach() const {
  constexpr double kTolerance = 1e-5;
  double breach = 0;
  const auto add = [&](double amount, Range range, double unit) {
    const double by = std::max(static_cast<double>(range.low) / unit - amount,
                               amount - static_cast<double>(range.high) / unit);
    breach += by > kTolerance ? by : 0;
  };
  const int links = count_of(whole().links);
  for (int link = 0; link < lagrangian_.links(); ++link) {
    const Range range =
        link < links ? lagrangian_.hulls[link].range() : lagrangian_.tallies[link - links].range;
    add(lp_.total(row_of(link)), range, unit_of(link));
  }
  for (int g = 0; g < count_of(whole().groups); ++g) {
    add(lp_.total(links + g), {whole().groups[g].rows, whole().groups[g].rows}, 1);
  }
  for (int s = 0; s < count_of(scalar_variables_); ++s) {
    add(lp_.value(scalar_variables_[s]), lagrangian_.scalar_ranges[s], 1);
  }
  for (const int number : active_) {
    const Column& column = columns_[number];
    add(lp_.value(column.variable), {column.fixed, column.is_allowed ? kMaxValue : 0}, 1);
  }
  return breach;
}

std::vector<std::tuple<int, int, double>> Master::weights() const {
  constexpr double kLeastWeight = 1e-4;
  std::vector<std::tuple<int, int, double>> used;
  for (const int number : active_) {
    const double weight = lp_.value(columns_[number].variable);
    if (weight > kLeastWeight) used.emplace_back(number, columns_[number].group, weight);
  }
  return used;
}

}  // namespace mddsat
