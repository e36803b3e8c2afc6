// The pivots of the simplex method.
#include "cp_solver/kernel/simplex/simplex.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "cp_solver/kernel/simplex/vectors.h"

namespace mddsat {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kAtBreakpoint = 1e-9;
constexpr double kOvershoot = 1e-9;  // that Harris's test allows, for the sake of a larger pivot
constexpr double kLeastRate = 1e-8;
constexpr double kZero = 1e-13;
constexpr double kLeastSlope = 1e-7;
constexpr double kRelativeSlope = 1e-10;
constexpr double kDrift = 1e-6;
constexpr int kPivotsPerCheck = 100;

MDDSAT_WIDE_LOOP std::pair<double, double> two_products(const double* row, const double* a,
                                                        const double* b, std::size_t length) {
  Four first{};
  Four second{};
  for (std::size_t i = 0; i < length; i += 4) {
    const Four own = *reinterpret_cast<const Four*>(row + i);
    first += own * *reinterpret_cast<const Four*>(a + i);
    second += own * *reinterpret_cast<const Four*>(b + i);
  }
  return {first[0] + first[1] + first[2] + first[3], second[0] + second[1] + second[2] + second[3]};
}

// `terms` has four numbers for each row.
MDDSAT_WIDE_LOOP void weigh(const std::vector<std::uint16_t>& ones,
                            const Simplex::Coefficients& others, const double* terms,
                            double* sums) {
  const auto* const by_row = reinterpret_cast<const Four*>(terms);
  Four first{};
  Four second{};
  Four third{};
  Four fourth{};
  std::size_t i = 0;
  for (; i + 3 < ones.size(); i += 4) {
    first += by_row[ones[i]];
    second += by_row[ones[i + 1]];
    third += by_row[ones[i + 2]];
    fourth += by_row[ones[i + 3]];
  }
  for (; i < ones.size(); ++i) first += by_row[ones[i]];
  for (i = 0; i + 1 < others.size(); i += 2) {
    second += static_cast<double>(others[i].value) * by_row[others[i].row];
    third += static_cast<double>(others[i + 1].value) * by_row[others[i + 1].row];
  }
  if (i < others.size()) fourth += static_cast<double>(others[i].value) * by_row[others[i].row];
  *reinterpret_cast<Four*>(sums) = (first + second) + (third + fourth);
}

}  // namespace

void Simplex::Variable::find_segment() {
  const std::vector<double>& breaks = cost.breaks;
  segment =
      static_cast<int>(std::lower_bound(breaks.begin(), breaks.end(), value) - breaks.begin());
  if (breaks.empty()) return;
  if (segment == 0 && cost.is_hard_below && value > breaks.front() - kDrift) segment = 1;
  const bool is_just_past = segment == count_of(breaks) && value < breaks.back() + kDrift;
  if (is_just_past && cost.is_hard_above && breaks.size() > 1) --segment;
}

void Simplex::Variable::find_slopes() {
  const std::vector<double>& breaks = cost.breaks;
  const auto below =
      std::lower_bound(breaks.begin(), breaks.end(), value - kAtBreakpoint) - breaks.begin();
  const auto above =
      std::upper_bound(breaks.begin(), breaks.end(), value + kAtBreakpoint) - breaks.begin();
  const bool is_first = below == 0 && above > 0;
  const bool is_last = above == count_of(breaks) && below < above;
  slope_below = cost.is_hard_below && is_first ? -kInfinity : cost.slopes[below];
  slope_above = cost.is_hard_above && is_last ? kInfinity : cost.slopes[above];
}

void Simplex::Column::add(Coefficient coefficient) {
  if (coefficient.value == 1 && coefficient.row <= std::numeric_limits<std::uint16_t>::max()) {
    ones.push_back(static_cast<std::uint16_t>(coefficient.row));
  } else {
    others.push_back(coefficient);
  }
}

double Simplex::Column::at(int row) const {
  if (std::binary_search(ones.begin(), ones.end(), row)) return 1;
  const auto found = std::partition_point(others.begin(), others.end(),
                                          [&](Coefficient c) { return c.row < row; });
  return found != others.end() && found->row == row ? found->value : 0;
}

int Simplex::add_row(Piecewise cost) {
  rows_.emplace_back();
  terms_.emplace_back();
  set_row_cost(count_of(rows_) - 1, std::move(cost));
  return count_of(rows_) - 1;
}

int Simplex::add_column(const Coefficients& coefficients, Piecewise cost, double value) {
  if (free_columns_.empty()) {
    free_columns_.push_back(count_of(columns_));
    columns_.emplace_back();
  }
  const int number = free_columns_.back();
  free_columns_.pop_back();
  Column& column = columns_[number] = {};
  column.ones.reserve(coefficients.size());
  for (const Coefficient coefficient : coefficients) column.add(coefficient);
  column.value = value;
  set_column_cost(number, std::move(cost));
  return number;
}

void Simplex::add_coefficient(int column, Coefficient coefficient) {
  columns_[column].add(coefficient);
  is_stale_ = true;
}

void Simplex::remove_column(int column) {
  columns_[column].is_removed = true;
  columns_[column].ones = {};
  columns_[column].others = {};
  free_columns_.push_back(column);
  is_stale_ = true;
}

void Simplex::set_row_cost(int row, Piecewise cost) {
  rows_[row].cost = std::move(cost);
  rows_[row].find_segment();
  rows_[row].find_slopes();
  is_stale_ = true;
}

void Simplex::set_column_cost(int column, Piecewise cost) {
  columns_[column].cost = std::move(cost);
  columns_[column].find_segment();
  columns_[column].find_slopes();
  is_stale_ = true;
}

bool Simplex::solve(std::int64_t work) {
  const std::int64_t end = meter_.work() + work;
  int failures = 0;
  do {
    if (std::exchange(is_stale_, false) || since_check_ >= kPivotsPerCheck) {
      since_check_ = 0;
      if (correct_values() > kDrift) refactor();
      reprice();
    }
    if (best_merit_ == 0) return true;
    if (pivot()) continue;
    // The inverse has drifted. If a fresh one fails too, this point will have to do.
    if (++failures > 2) return true;
    refactor();
    is_stale_ = true;
  } while (meter_.work() < end || failures > 0);
  return false;
}

bool Simplex::pivot() {
  const int entering = best_;
  const double sign = best_sign_;
  find_direction(entering);
  Breakpoint stop{};
  if (!find_leaving(entering, sign, stop)) return false;
  const double step = sign * stop.step;
  for (int place = 0; place < rank(); ++place)
    columns_[basic_[place]].value += step * direction_[place];
  for (std::size_t row = 0; row < rows_.size(); ++row)
    rows_[row].value += step * row_direction_[row];
  variable(entering).value += step;
  Variable& stopped = variable(stop.variable);
  stopped.value = stopped.cost.breaks[stopped.segment - (stop.rate < 0 ? 1 : 0)];
  stopped.find_slopes();
  ++pivots_;
  ++since_check_;
  if (stop.variable == entering) {
    reprice();
  } else {
    exchange(entering, stop.variable, sign * stop.rate);
  }
  return true;
}

// How the basic variables move if the entering one rises by 1.
void Simplex::find_direction(int entering) {
  const std::size_t length = padded(rank());
  direction_.assign(stride_ + 4, 0);
  row_direction_.assign(rows_.size(), 0);
  std::int64_t ticks = count_of(rows_);
  if (entering < 0) {
    std::copy_n(inverse_row(rows_[~entering].place), length, direction_.begin());
  } else {
    columns_[entering].for_each([&](int row, double value) {
      row_direction_[row] = value;
      if (rows_[row].place < 0) return;
      add_multiple(direction_.data(), -value, inverse_row(rows_[row].place), length);
      ticks += rank() / 2;
    });
  }
  for (int place = 0; place < rank(); ++place) {
    if (std::abs(direction_[place]) < kZero) direction_[place] = 0;
    const double rate = direction_[place];
    if (rate == 0) continue;
    const Column& own = columns_[basic_[place]];
    own.for_each([&](int row, double value) { row_direction_[row] += rate * value; });
    ticks += own.size();
  }
  for (const int row : tight_) row_direction_[row] = 0;
  meter_.add(ticks + 200);
}

// Passes breakpoints for as long as the objective still falls. False if the numbers make no sense.
bool Simplex::find_leaving(int entering, double sign, Breakpoint& stop) {
  const auto is_later = [](const Breakpoint& a, const Breakpoint& b) { return a.step > b.step; };
  const auto add_next = [&](int number, double rate) {
    const Variable& own = variable(number);
    const int next = own.segment - (rate < 0 ? 1 : 0);
    if (next < 0 || next == count_of(own.cost.breaks)) return false;
    breakpoints_.push_back(
        {std::max((own.cost.breaks[next] - own.value) / rate, 0.0), rate, number});
    return true;
  };
  Variable& mover = variable(entering);
  const std::vector<double>& breaks = mover.cost.breaks;
  mover.segment = static_cast<int>(
      std::lower_bound(breaks.begin(), breaks.end(), mover.value + sign * kAtBreakpoint) -
      breaks.begin());
  double slope = 0;
  breakpoints_.clear();
  const auto add_moving = [&](int number, double rate) {
    slope += rate * variable(number).slope();
    if (std::abs(rate) > kLeastRate) add_next(number, rate);
  };
  add_moving(entering, sign);
  for (int place = 0; place < rank(); ++place) {
    if (direction_[place] != 0) add_moving(basic_[place], sign * direction_[place]);
  }
  for (int row = 0; row < count_of(rows_); ++row) {
    if (row_direction_[row] != 0) add_moving(~row, sign * row_direction_[row]);
  }
  meter_.add(std::int64_t{25} * count_of(breakpoints_) + count_of(rows_));
  if (slope >= 0) return false;
  const double flat = slope * kRelativeSlope;
  std::make_heap(breakpoints_.begin(), breakpoints_.end(), is_later);
  const auto pop = [&] {
    std::pop_heap(breakpoints_.begin(), breakpoints_.end(), is_later);
    const Breakpoint first = breakpoints_.back();
    breakpoints_.pop_back();
    return first;
  };
  while (true) {
    if (breakpoints_.empty()) return false;
    stop = pop();
    Variable& own = variable(stop.variable);
    const int next = own.segment + (stop.rate < 0 ? -1 : 1);
    const bool is_hard = next == 0 ? own.cost.is_hard_below
                                   : next == count_of(own.cost.breaks) && own.cost.is_hard_above;
    slope += stop.rate * (own.cost.slopes[next] - own.slope());
    if (is_hard || slope >= flat) break;
    own.segment = next;
    if (add_next(stop.variable, stop.rate))
      std::push_heap(breakpoints_.begin(), breakpoints_.end(), is_later);
  }
  double limit = stop.step + kOvershoot / std::abs(stop.rate);
  while (!breakpoints_.empty() && breakpoints_.front().step <= limit) {
    const Breakpoint other = pop();
    limit = std::min(limit, other.step + kOvershoot / std::abs(other.rate));
    if (std::abs(other.rate) > std::abs(stop.rate)) stop = other;
  }
  return true;
}

// For each basic column, its own and its loose rows' share of two sums: the slope of the objective,
// and the inner product with the direction.
void Simplex::gather_slopes() {
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    terms_[row] = {rows_[row].place < 0 ? rows_[row].slope() : 0, 0, row_direction_[row], 0};
  }
  slopes_.assign(stride_ + 4, 0);
  products_.assign(stride_ + 4, 0);
  std::int64_t ticks = std::int64_t{3} * count_of(rows_);
  for (int place = 0; place < rank(); ++place) {
    const Column& column = columns_[basic_[place]];
    Terms sums;
    weigh(column.ones, column.others, &terms_.data()->price, &sums.price);
    slopes_[place] = column.slope() + sums.price;
    products_[place] = direction_[place] + sums.product;
    ticks += column.size() + 10;
  }
  meter_.add(ticks);
}

// `rate` is how fast the leaving variable moves with the entering one.
void Simplex::exchange(int entering, int leaving, double rate) {
  double weight = 1;
  double slope = variable(entering).slope();
  for (int place = 0; place < rank(); ++place) {
    weight += direction_[place] * direction_[place];
    slope += direction_[place] * columns_[basic_[place]].slope();
  }
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    weight += row_direction_[row] * row_direction_[row];
    slope += row_direction_[row] * rows_[row].slope();
  }
  gather_slopes();
  update_inverse(entering, leaving, rate);
  for (Terms& own : terms_) own.price -= slope / rate * own.pivot;
  scan(leaving, weight, rate);
}

// One pass over the inverse reads it for the prices and the edges' lengths, and then changes it.
void Simplex::update_inverse(int entering, int leaving, double rate) {
  std::vector<std::pair<int, double>> parts;  // of the leaving variable, by basic column
  if (leaving >= 0) parts.emplace_back(columns_[leaving].place, 1);
  for (int place = 0; leaving < 0 && place < rank(); ++place) {
    const double value = columns_[basic_[place]].at(~leaving);
    if (value != 0) parts.emplace_back(place, value);
  }
  const int old_rank = rank();
  reserve(old_rank + 1);
  // An entering column takes the leaving one's place or a new one, and so does a leaving row.
  const int new_place = entering < 0 ? -1 : leaving >= 0 ? columns_[leaving].place : old_rank;
  if (new_place >= 0) direction_[new_place] = 1;
  std::int64_t ticks = leaving < 0 ? std::int64_t{20} * old_rank : 0;
  for (int t = 0; t < old_rank; ++t) {
    double* const row = inverse_row(t);
    const auto [slope, product] =
        two_products(row, slopes_.data(), products_.data(), padded(old_rank));
    double pivot = 0;
    for (const auto& [place, value] : parts) pivot += value * row[place];
    if (std::abs(pivot) < kZero) pivot = 0;
    terms_[tight_[t]] = {-slope, -pivot, -product, 0};
    if (new_place >= 0) row[new_place] = 0;
    if (pivot != 0) add_multiple(row, -pivot / rate, direction_.data(), padded(old_rank + 1));
    ticks += old_rank / (pivot != 0 ? 2 : 3) + count_of(parts) + 15;
  }
  meter_.add(ticks);
  if (entering >= 0) {
    columns_[entering].place = new_place;
    basic_.resize(std::max(old_rank, new_place + 1));
    basic_[new_place] = entering;
  }
  if (leaving < 0) {
    const int t = entering < 0 ? rows_[~entering].place : old_rank;
    terms_[~leaving].pivot = 1;
    rows_[~leaving].place = t;
    tight_.resize(rank());
    tight_[t] = ~leaving;
    std::fill_n(inverse_row(t), stride_, 0);
    add_multiple(inverse_row(t), 1 / rate, direction_.data(), padded(rank()));
  } else if (entering < 0) {
    drop_place(rows_[~entering].place, columns_[leaving].place);
  }
  if (entering < 0) rows_[~entering].place = -1;
  if (leaving >= 0) columns_[leaving].place = -1;
}

// Computes the prices, and the lengths of new edges, without a pivot.
void Simplex::reprice() {
  const auto measure = [&](int number) {
    find_direction(number);
    double& weight = variable(number).weight = 1;
    for (const double rate : direction_) weight += rate * rate;
    for (const double rate : row_direction_) weight += rate * rate;
  };
  for (int number = 0; number < count_of(columns_); ++number) {
    const Column& column = columns_[number];
    if (!column.is_removed && column.place < 0 && column.weight == 0) measure(number);
  }
  for (const int row : tight_) {
    if (rows_[row].weight == 0) measure(~row);
  }
  direction_.assign(stride_ + 4, 0);
  row_direction_.assign(rows_.size(), 0);
  gather_slopes();
  for (int t = 0; t < rank(); ++t) {
    terms_[tight_[t]].price =
        -two_products(inverse_row(t), slopes_.data(), products_.data(), padded(rank())).first;
  }
  meter_.add(std::int64_t{rank()} * rank() / 3);
  scan(std::numeric_limits<int>::max(), 0, 1);
}

// Updates the slope and the length of each edge, and chooses the steepest.
void Simplex::scan(int left, double entering_weight, double rate) {
  best_merit_ = 0;
  const auto update = [&](int number, Variable& own, const Terms& sums) {
    const double ratio = sums.pivot / rate;
    own.rest = sums.price;
    if (number == left) {
      own.weight = std::max(entering_weight / (rate * rate), 1.0);
    } else if (ratio != 0) {
      own.weight = std::max(own.weight + ratio * (ratio * entering_weight - 2 * sums.product),
                            1 + ratio * ratio);
    }
    consider(number, own);
  };
  std::int64_t ticks = std::int64_t{8} * rank();
  for (int number = 0; number < count_of(columns_); ++number) {
    Column& column = columns_[number];
    if (column.place >= 0 || column.is_removed) continue;
    Terms sums;
    weigh(column.ones, column.others, &terms_.data()->price, &sums.price);
    update(number, column, sums);
    ticks += column.size() + 15;
  }
  for (const int row : tight_) {
    const Terms& own = terms_[row];
    update(~row, rows_[row], {-own.price, -own.pivot, -own.product, 0});
  }
  meter_.add(ticks);
}

void Simplex::consider(int number, const Variable& own) {
  const double rising = own.slope_above + own.rest;
  const double gain = std::max(-rising, own.slope_below + own.rest);
  if (gain <= kLeastSlope + kRelativeSlope * std::abs(own.rest)) return;
  if (gain * gain <= best_merit_ * own.weight) return;
  best_ = number;
  best_sign_ = rising < 0 ? 1 : -1;
  best_merit_ = gain * gain / own.weight;
}

}  // namespace mddsat
