// A primal simplex method for the master problems of column generation. It is floating point, so
// it only proposes.
//
//   minimise  sum_j f_j(x_j) + sum_i g_i(r_i),  where r_i = sum_j a_ij x_j
//
// All f and g are convex and piecewise linear, so limits are steep slopes: every point is feasible,
// there is no first phase, and a change of limits leaves the basis usable. A step goes through as
// many breakpoints as pays (Fourer 1985), where a standard form would pivot at each. The entering
// variable is chosen by steepest edge (Forrest and Goldfarb 1992).
//
// Rosters make dense columns, on which sparse factors gain nothing. So the method keeps the
// explicit inverse, and only of the square part that matters: the basic columns on the rows that
// are tight.
#pragma once

#include <cstdint>
#include <vector>

#include "cp_solver/kernel/meter.h"

namespace mddsat {

struct Piecewise {
  std::vector<double> breaks;  // increasing
  std::vector<double> slopes;  // one more than those, also increasing
  // Whether a variable may never leave through its first, or its last, breakpoint. The slope beyond
  // then only brings back one that has come to lie there.
  bool is_hard_below = false;
  bool is_hard_above = false;
};

class Simplex {
 public:
  struct Coefficient {
    int row;
    float value;
  };
  using Coefficients = std::vector<Coefficient>;  // by row

  explicit Simplex(Meter& meter) : meter_(meter) {}

  int add_row(Piecewise cost);
  // It starts at `value`. The numbers of removed columns are used again.
  int add_column(const Coefficients& coefficients, Piecewise cost, double value = 0);
  // The row must be later than the column's others, and new since the last solve.
  void add_coefficient(int column, Coefficient coefficient);
  // The column must be idle.
  void remove_column(int column);
  void set_row_cost(int row, Piecewise cost);
  void set_column_cost(int column, Piecewise cost);

  // Pivots for about so much work. Returns whether it is done.
  bool solve(std::int64_t work);

  [[nodiscard]] double value(int column) const { return columns_[column].value; }
  [[nodiscard]] double total(int row) const { return rows_[row].value; }
  // What a unit added to the row would cost.
  [[nodiscard]] double price(int row) const { return terms_[row].price; }
  // What a unit of the column adds to the rows' costs.
  [[nodiscard]] double rest_slope(int column) const { return columns_[column].rest; }
  [[nodiscard]] bool is_idle(int column) const {
    return columns_[column].place < 0 && columns_[column].value == 0;
  }
  [[nodiscard]] int rank() const { return count_of(basic_); }
  [[nodiscard]] std::int64_t pivots() const { return pivots_; }

 private:
  // A column is basic if it has a place, and a row if it has none. A basic variable lies in one
  // segment of its cost. Any other stays where it is, usually at a breakpoint.
  struct Variable {
    Piecewise cost;
    double value = 0;
    int place = -1;
    int segment = 0;
    double slope_below = 0;  // of a variable that is not basic; infinite at a hard limit
    double slope_above = 0;
    double weight = 0;  // the squared length of its edge, or 0 if that is not yet known
    double rest = 0;    // the slope of all other costs along its edge

    [[nodiscard]] double slope() const { return cost.slopes[segment]; }
    void find_segment();
    void find_slopes();
  };
  struct Column : Variable {
    void add(Coefficient coefficient);
    [[nodiscard]] double at(int row) const;
    [[nodiscard]] int size() const { return count_of(ones) + count_of(others); }
    template <typename Visit>
    void for_each(Visit visit) const {
      for (const int row : ones) visit(row, 1.0);
      for (const auto [row, value] : others) visit(row, static_cast<double>(value));
    }

    // Nearly all coefficients of a roster are 1. Those take a quarter of the memory, and no
    // product.
    std::vector<std::uint16_t> ones;  // their rows
    Coefficients others;
    bool is_removed = false;
  };
  // For each row, what a column's coefficient there is multiplied by in a pass over the columns.
  struct alignas(32) Terms {
    double price = 0;
    double pivot = 0;    // gives how fast the leaving variable moves with the column
    double product = 0;  // gives the inner product of its edge with the entering one
    double unused = 0;
  };
  // Columns are numbered from 0, and row i is ~i.
  struct Breakpoint {
    double step;
    double rate;  // at which the variable moves
    int variable;
  };

  Variable& variable(int number) { return number < 0 ? rows_[~number] : columns_[number]; }
  double* inverse_row(int place) { return inverse_.data() + place * stride_; }

  bool pivot();
  void find_direction(int entering);
  bool find_leaving(int entering, double sign, Breakpoint& stop);
  void exchange(int entering, int leaving, double rate);
  void update_inverse(int entering, int leaving, double rate);
  void gather_slopes();
  void reprice();
  void scan(int left, double entering_weight, double rate);
  void consider(int number, const Variable& own);

  // In basis.cpp.
  void reserve(int wanted);
  void drop_place(int tight_place, int basic_place);
  double correct_values();
  void refactor();

  Meter& meter_;
  std::vector<Variable> rows_;
  std::vector<Column> columns_;
  std::vector<int> free_columns_;
  std::vector<int> basic_;       // columns by place
  std::vector<int> tight_;       // rows by place
  std::vector<double> inverse_;  // [t][b]: how basic column b moves with tight row t
  std::size_t stride_ = 0;
  bool is_stale_ = true;
  std::int64_t pivots_ = 0;
  int since_check_ = 0;

  std::vector<Terms> terms_;
  std::vector<double> direction_;      // of the basic columns, by place
  std::vector<double> row_direction_;  // by row
  std::vector<double> slopes_;         // by place: a basic column's own and its loose rows'
  std::vector<double> products_;       // the same for the direction
  std::vector<Breakpoint> breakpoints_;
  int best_ = 0;
  double best_sign_ = 0;
  double best_merit_ = 0;
};

}  // namespace mddsat
