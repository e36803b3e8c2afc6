// The upkeep of the simplex method's inverse, and of the values that follow from it.
#include <algorithm>
#include <cmath>
#include <utility>

#include "cp_solver/kernel/simplex/simplex.h"
#include "cp_solver/kernel/simplex/vectors.h"

namespace mddsat {

// Past the rank, each row of the inverse holds zeros.
void Simplex::reserve(int wanted) {
  if (static_cast<std::size_t>(wanted) <= stride_) return;
  const std::size_t stride = padded(wanted + wanted / 4 + 8);
  std::vector<double> larger(stride * stride);
  for (int t = 0; t < count_of(tight_); ++t) {
    std::copy_n(inverse_row(t), stride_, larger.data() + t * stride);
  }
  inverse_ = std::move(larger);
  stride_ = stride;
  for (std::vector<double>* const own : {&direction_, &slopes_, &products_})
    own->resize(stride + 4);
}

// The last row and column of the inverse move into the gap.
void Simplex::drop_place(int tight_place, int basic_place) {
  const int last = rank() - 1;
  if (tight_place != last) std::copy_n(inverse_row(last), stride_, inverse_row(tight_place));
  for (int t = 0; t < last; ++t) {
    inverse_row(t)[basic_place] = inverse_row(t)[last];
    inverse_row(t)[last] = 0;
  }
  rows_[tight_[tight_place] = tight_[last]].place = tight_place;
  columns_[basic_[basic_place] = basic_[last]].place = basic_place;
  tight_.pop_back();
  basic_.pop_back();
}

// A step of iterative refinement. Returns by how much a tight row is off afterwards.
double Simplex::correct_values() {
  constexpr double kOutside = 1e-7;
  std::vector<double> totals;
  std::int64_t ticks = std::int64_t{rank()} * rank() / 2;
  const auto add_up = [&] {
    totals.assign(rows_.size(), 0);
    for (const Column& column : columns_) {
      if (column.value == 0) continue;
      column.for_each([&](int row, double value) { totals[row] += column.value * value; });
      ticks += column.size();
    }
  };
  add_up();
  direction_.assign(stride_ + 4, 0);
  for (int t = 0; t < rank(); ++t) {
    const double residual = rows_[tight_[t]].value - totals[tight_[t]];
    add_multiple(direction_.data(), residual, inverse_row(t), padded(rank()));
  }
  const auto settle = [](Variable& own) {
    const std::vector<double>& breaks = own.cost.breaks;
    const bool is_below = own.segment > 0 && own.value < breaks[own.segment - 1] - kOutside;
    const bool is_above =
        own.segment < count_of(breaks) && own.value > breaks[own.segment] + kOutside;
    if (is_below || is_above) own.find_segment();
  };
  for (int place = 0; place < rank(); ++place) {
    columns_[basic_[place]].value += direction_[place];
    settle(columns_[basic_[place]]);
  }
  add_up();
  double worst = 0;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    if (rows_[row].place >= 0) {
      worst = std::max(worst, std::abs(rows_[row].value - totals[row]));
    } else {
      rows_[row].value = totals[row];
      settle(rows_[row]);
    }
  }
  meter_.add(ticks + std::int64_t{5} * count_of(columns_));
  return worst;
}

// Brings the basic columns in again one by one, each on the formerly tight row where it has the
// largest pivot. One that depends on the others stays where it is, outside the basis.
void Simplex::refactor() {
  constexpr double kLeastPivot = 1e-7;
  const std::vector<int> columns = std::exchange(basic_, {});
  std::vector<int> rows = std::exchange(tight_, {});
  for (const int row : rows) rows_[row].place = -1;
  for (const int column : columns) columns_[column].place = -1;
  std::fill(inverse_.begin(), inverse_.end(), 0);
  slopes_.assign(stride_ + 4, 0);
  products_.assign(stride_ + 4, 0);
  for (const int column : columns) {
    find_direction(column);
    const auto best = std::max_element(rows.begin(), rows.end(), [&](int a, int b) {
      return std::abs(row_direction_[a]) < std::abs(row_direction_[b]);
    });
    if (std::abs(row_direction_[*best]) > kLeastPivot) {
      update_inverse(column, ~*best, row_direction_[*best]);
      rows.erase(best);
    } else {
      columns_[column].find_slopes();
    }
  }
  for (const int row : rows) rows_[row].find_segment();
  for (Column& column : columns_) column.weight = 0;
  for (Variable& row : rows_) row.weight = 0;
  correct_values();
}

}  // namespace mddsat
