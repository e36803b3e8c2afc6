// A problem as rows that each take a path, and linking constraints between them.
//
//   minimise    constant + sum of the paths' costs + sum_s cost_s x_s + sum_i f_i(t_i)
//   subject to  t_i = what the paths add to link i + sum_s weight_is x_s,  within the range of f_i
//               each row takes a path of its group whose use of each resource is within its limits
//
// It is immutable once built, so methods on several threads share it.
#pragma once

#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "cp_solver/kernel/relaxation/network.h"

namespace mddsat {

__extension__ using Wide = __int128;

struct Entry {
  int link;
  Value weight;
};
using Entries = std::vector<Entry>;

// Leaves one entry for each link whose weight is not 0, in the order of the links.
void combine_entries(Entries& entries);

struct Point {
  Value total;
  Value cost;
};

// A link's cost as a function of its total: straight between the points, and undefined outside.
struct LinkCost {
  std::vector<Point> points;
  // Whether the total cannot pass that end anyway, so that it needs no penalty beyond it.
  bool is_open_below = false;
  bool is_open_above = false;

  [[nodiscard]] Range range() const { return {points.front().total, points.back().total}; }
  [[nodiscard]] Value at(Value total) const;
  // The same function on the part of its range that lies within the limits. That must not be empty.
  [[nodiscard]] LinkCost within(Range limits) const;
  // The greatest convex function below it, which is what a linear relaxation sees.
  [[nodiscard]] LinkCost hull() const;
};

// An integer outside the rows.
struct Scalar {
  Range range;
  Value cost;
  Entries entries;
};

// A sum over a whole row, too wide to be part of its diagram.
struct Resource {
  Range limits;
  std::vector<Value> uses;  // by choice
};

// Rows that cannot be told apart.
struct Group {
  struct Reach {
    int least;
    int most;
  };

  // Leaves out those that no path can break. Throws std::overflow_error for amounts past 2^29.
  void set_resources(std::vector<Resource> all);

  [[nodiscard]] int resources() const { return count_of(limits); }
  [[nodiscard]] int use(int choice, int resource) const {
    return uses[static_cast<std::size_t>(choice) * limits.size() + resource];
  }
  template <typename Visit>
  void for_each_entry(int choice, Visit visit) const {
    for (int i = entry_starts[choice]; i < entry_starts[choice + 1]; ++i) visit(entries[i]);
  }
  [[nodiscard]] Value weight_in(int link, int choice) const {
    Value weight = 0;
    for_each_entry(choice, [&](Entry entry) { weight += entry.link == link ? entry.weight : 0; });
    return weight;
  }
  // The word must be that of a path.
  [[nodiscard]] Value cost_of(const Word& word) const;
  // Whether it is that of a path within the limits.
  [[nodiscard]] bool allows(const Word& word) const;
  // For each node, what the paths from there use of a resource. It is computed on first use.
  [[nodiscard]] const std::vector<Reach>& remaining(int resource) const;

  std::shared_ptr<const Network> network;
  int rows = 1;
  std::vector<Value> prices;  // by choice
  std::vector<int> entry_starts{0};
  Entries entries;
  std::vector<Range> limits;       // by resource
  std::vector<int> total_layers;   // by resource: the layer that names its sum, or -1
  std::vector<int> uses;           // by choice, then by resource
  std::vector<double> magnitudes;  // by resource: what no part of a path uses more than, either way

  struct Reaches {
    std::mutex mutex;
    std::map<int, std::vector<Reach>> by_resource;
  };
  std::shared_ptr<Reaches> reaches = std::make_shared<Reaches>();
};

// A word for each row, group by group.
using Roster = std::vector<Word>;

struct Relaxation {
  // A link between scalars and one layer of one row, such as `total <= most`. Limits on the scalars
  // rule out choices there, which cuts far more than the linear inequality does.
  struct Window {
    int link;
    int group;
    int layer;
    std::vector<std::pair<int, Value>> scalars;  // with their weights
  };

  // To be called once all else is set. Throws std::overflow_error if the numbers are too large.
  void finish();

  [[nodiscard]] bool is_roster(const Roster& roster) const;

  // What each link's total is without the scalars.
  [[nodiscard]] std::vector<Value> totals(const Roster& roster) const;

  std::vector<Group> groups;
  std::vector<LinkCost> links;
  std::vector<Scalar> scalars;
  Value constant = 0;

  std::vector<int> row_groups;
  std::vector<Window> windows;
  // By link: the usual step of its total when a row changes one choice. At least 1.
  std::vector<Value> units;
  double largest_cost = 1;      // that a unit of a link, or one choice, can make
  double typical_cost = 1;      // the median of those that are not 0
  double most_path_cost = 0;    // in magnitude, or more
  double most_path_weight = 1;  // the same for all that a path adds to links
  std::int64_t edges = 0;
};

}  // namespace mddsat
