#include "cp_solver/kernel/rows/graph.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "cp_solver/kernel/meter.h"

namespace mddsat {
namespace {

// A class of constraints is taken for linking if it would make a component of more than this share
// of the variables.
constexpr double kLargestShare = 0.6;
// Classes may also join a few rows, so the last states before a component grew by this much are all
// candidates.
constexpr double kLeap = 1.5;
constexpr int kStatesTried = 3;
constexpr int kSmallestRow = 3;
constexpr int kRowSizeRatio = 6;  // the largest row has at most this many times a row's variables
// A constraint brings at most this many variables into a row at once.
constexpr int kMostNewcomers = 4;
constexpr int kLinksOfAppendage = 3;

// Larger rows always cut fewer constraints, but their diagrams grow far faster. So does that of a
// few people who were taken for one row, which shows in rows of uneven size.
constexpr double kSizeExponent = 0.25;
// For each variable of a constraint that is cut. A long sum makes a good link, and a short one a
// poor one; anything else cannot be a link at all.
constexpr double kShortness = 10;
constexpr double kNonlinearWeight = 12;
// A constraint that touches no row counts less, as it often only states the cost of a link.
constexpr double kApartWeight = 0.5;

constexpr int kShared = -2;  // a variable that several rows have claimed

class Components {
 public:
  explicit Components(int size) : parents_(size), sizes_(size, 1) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  [[nodiscard]] int root(int item) const {
    while (parents_[item] != item) item = parents_[item];
    return item;
  }
  void join(int a, int b) {
    a = root(a);
    b = root(b);
    if (a == b) return;
    if (sizes_[a] < sizes_[b]) std::swap(a, b);
    parents_[b] = a;
    largest_ = std::max(largest_, sizes_[a] += sizes_[b]);
    joined_.push_back(b);
  }

  struct State {
    std::size_t joins;
    int largest;
  };
  [[nodiscard]] State state() const { return {joined_.size(), largest_}; }
  void go_back_to(State state) {
    for (; joined_.size() > state.joins; joined_.pop_back()) {
      const int child = joined_.back();
      sizes_[std::exchange(parents_[child], child)] -= sizes_[child];
    }
    largest_ = state.largest;
  }

  // The components that are large enough to be rows.
  [[nodiscard]] Labels labels() const {
    Labels labels(parents_.size(), kNoRow);
    int rows = 0;
    for (int item = 0; item < count_of(parents_); ++item) {
      const int top = root(item);
      if (sizes_[top] < kSmallestRow || sizes_[top] * kRowSizeRatio < largest_) continue;
      if (labels[top] == kNoRow) labels[top] = rows++;
      labels[item] = labels[top];
    }
    return labels;
  }

 private:
  std::vector<int> parents_;
  std::vector<int> sizes_;
  std::vector<int> joined_;
  int largest_ = 1;
};

int magnitude_class(int number) { return number <= 4 ? number : 2 + std::ilogb(number - 1) + 1; }

}  // namespace

void ConstraintGraph::add(std::vector<int>& variables, int kind, bool is_linear) {
  std::sort(variables.begin(), variables.end());
  if (!variables.empty() && (variables.front() < 0 || variables.back() >= this->variables())) {
    throw std::invalid_argument("a constraint has a variable that the graph has not");
  }
  const int first = count_of(scopes_);
  std::unique_copy(std::upper_bound(variables.begin(), variables.end(), 0), variables.end(),
                   std::back_inserter(scopes_));
  constraints_.push_back({first, count_of(scopes_), kind, is_linear, false});
}

void ConstraintGraph::finish() {
  user_starts_.assign(variables() + 2, 0);
  for (const int variable : scopes_) ++user_starts_[variable + 2];
  std::partial_sum(user_starts_.begin(), user_starts_.end(), user_starts_.begin());
  users_.resize(scopes_.size());
  for (int constraint = 0; constraint < count_of(constraints_); ++constraint) {
    for (const int variable : scope(constraint)) users_[user_starts_[variable + 1]++] = constraint;
  }
}

ConstraintGraph::Scope ConstraintGraph::scope(int constraint) const {
  const Constraint& own = constraints_[constraint];
  return {scopes_.data() + own.first, scopes_.data() + (own.is_ignored ? own.first : own.last)};
}

ConstraintGraph::Scope ConstraintGraph::users_of(int variable) const {
  return {users_.data() + user_starts_.at(variable), users_.data() + user_starts_.at(variable + 1)};
}

std::vector<int> ConstraintGraph::users(int variable) const {
  return {users_of(variable).begin(), users_of(variable).end()};
}

// By kind, arity and the kinds of variable, narrowest first. The distance between a constraint's
// variables in the order of declaration tells a window from a cover that is just as long.
ConstraintGraph::Classes ConstraintGraph::classes(bool by_stride) const {
  std::map<std::array<int, 4>, std::vector<int>> by_key;
  for (int constraint = 0; constraint < count_of(constraints_); ++constraint) {
    const Scope own = scope(constraint);
    if (own.size() < 2) continue;
    int booleans = 0;
    for (const int variable : own) booleans += is_boolean_[variable] ? 1 : 0;
    const int mixture = booleans == own.size() ? -1 : std::min(booleans, 2);
    // The first two are the likeliest to be declared by the user.
    const int stride = by_stride ? magnitude_class(own.first[1] - own.first[0]) : 0;
    by_key[{magnitude_class(own.size()), constraints_[constraint].kind, mixture, stride}].push_back(
        constraint);
  }
  Classes all;
  for (auto& [key, members] : by_key) all.push_back(std::move(members));
  return all;
}

std::vector<Labels> ConstraintGraph::seeds_from(const Classes& classes) const {
  int used = 0;
  for (int variable = 0; variable < variables(); ++variable)
    used += users_of(variable).size() > 0 ? 1 : 0;
  Components components(variables());
  std::vector<Components::State> states;
  for (const std::vector<int>& members : classes) {
    const Components::State before = components.state();
    for (const int constraint : members) {
      for (const int variable : scope(constraint))
        components.join(*scope(constraint).begin(), variable);
      if (components.state().largest > kLargestShare * used) break;
    }
    if (components.state().largest > kLargestShare * used) {
      components.go_back_to(before);
    } else if (components.state().largest > kLeap * before.largest) {
      states.push_back(before);
    }
  }
  states.push_back(components.state());
  std::vector<Labels> seeds;
  for (; !states.empty() && count_of(seeds) < kStatesTried; states.pop_back()) {
    components.go_back_to(states.back());
    seeds.push_back(components.labels());
  }
  return seeds;
}

Partition ConstraintGraph::suggested() const {
  Partition best;
  std::vector<Labels> tried;
  for (const bool by_stride : {false, true}) {
    Classes order = classes(by_stride);
    for (const bool largest_first : {false, true}) {
      if (largest_first) {
        std::stable_sort(order.begin(), order.end(),
                         [](const auto& a, const auto& b) { return a.size() > b.size(); });
      }
      for (Labels& seeds : seeds_from(order)) {
        if (*std::max_element(seeds.begin(), seeds.end()) < 1) continue;
        if (std::find(tried.begin(), tried.end(), seeds) != tried.end()) continue;
        tried.push_back(seeds);
        Partition own = without_appendages(grown(std::move(seeds)));
        if (own.rows < 2) continue;
        if (best.rows == 0 || own.score < best.score) best = std::move(own);
      }
    }
  }
  return best;
}

Partition ConstraintGraph::grown(Labels seeds) const {
  if (count_of(seeds) != variables()) throw std::invalid_argument("the seeds do not fit the graph");
  grow(seeds);
  return scored(std::move(seeds));
}

// A block that hangs on a few links, where rows meet many, only states what those links cost.
Partition ConstraintGraph::without_appendages(Partition partition) const {
  std::vector<int> links(partition.rows);
  std::vector<int> last_seen(partition.rows, -1);
  for (int constraint = 0; constraint < count_of(constraints_); ++constraint) {
    if (partition.constraints[constraint] != kNoRow) continue;
    for (const int variable : scope(constraint)) {
      const int row = partition.variables[variable];
      if (row != kNoRow && std::exchange(last_seen[row], constraint) != constraint) ++links[row];
    }
  }
  if (*std::max_element(links.begin(), links.end()) <= 2 * kLinksOfAppendage) return partition;
  Labels numbers;
  int kept = 0;
  for (const int own : links) numbers.push_back(own > kLinksOfAppendage ? kept++ : kNoRow);
  if (kept == partition.rows) return partition;
  for (int& label : partition.variables) label = label == kNoRow ? kNoRow : numbers[label];
  return scored(std::move(partition.variables));
}

// In waves. A constraint whose known variables are all of one row claims its others for that row,
// and those with the fewest others go first. A variable that two rows claim at once is shared.
void ConstraintGraph::grow(Labels& labels) const {
  struct Progress {
    int unknown = 0;
    int row = kNoRow;
  };
  std::vector<Progress> progress(constraints_.size());
  std::array<std::vector<int>, kMostNewcomers + 1> ready;
  const auto note = [&](int constraint, int row) {
    Progress& own = progress[constraint];
    own.row = own.row == kNoRow || own.row == row ? row : kShared;
  };
  const auto enlist = [&](int constraint) {
    const auto [unknown, row] = progress[constraint];
    if (row >= 0 && unknown > 0 && unknown <= kMostNewcomers) ready[unknown].push_back(constraint);
  };
  for (int constraint = 0; constraint < count_of(constraints_); ++constraint) {
    for (const int variable : scope(constraint)) {
      if (labels[variable] == kNoRow) {
        ++progress[constraint].unknown;
      } else {
        note(constraint, labels[variable]);
      }
    }
    enlist(constraint);
  }
  std::vector<int> claimed;
  for (int unknown = 1; unknown <= kMostNewcomers;) {
    claimed.clear();
    for (const int constraint : std::exchange(ready[unknown], {})) {
      const Progress own = progress[constraint];
      if (own.row < 0 || own.unknown != unknown) continue;
      for (const int variable : scope(constraint)) {
        if (labels[variable] == kNoRow) claimed.push_back(variable);
        labels[variable] =
            labels[variable] == kNoRow || labels[variable] == own.row ? own.row : kShared;
      }
    }
    for (const int variable : claimed) {
      for (const int constraint : users_of(variable)) {
        if (constraints_[constraint].is_ignored) continue;
        --progress[constraint].unknown;
        note(constraint, labels[variable]);
        enlist(constraint);
      }
    }
    unknown = claimed.empty() ? unknown + 1 : 1;
  }
  for (int& label : labels) label = std::max(label, kNoRow);
}

Partition ConstraintGraph::scored(Labels labels) const {
  Partition result;
  result.rows = 1 + *std::max_element(labels.begin(), labels.end());
  std::vector<int> sizes(result.rows + 1);
  for (const int label : labels) ++sizes[label + 1];
  std::vector<int> last_seen(result.rows, -1);
  double all = 0;
  double cut = 0;
  for (int constraint = 0; constraint < count_of(constraints_); ++constraint) {
    const Scope own = scope(constraint);
    int row = own.size() > 0 ? labels[*own.begin()] : kNoRow;
    for (const int variable : own) row = labels[variable] == row ? row : kNoRow;
    result.constraints.push_back(row);
    if (own.size() == 0) continue;
    const double weight = constraints_[constraint].is_linear ? own.size() + kShortness
                                                             : own.size() * kNonlinearWeight;
    int joined = 0;
    for (const int variable : own) {
      const int label = labels[variable];
      if (label >= 0 && std::exchange(last_seen[label], constraint) != constraint) ++joined;
    }
    result.pairs += joined == 2 ? 1 : 0;
    result.covers += joined > 2 ? 1 : 0;
    all += weight;
    cut += row != kNoRow ? 0 : joined > 0 ? weight : kApartWeight * weight;
  }
  result.cut = cut / std::max(all, 1.0);
  const int largest = *std::max_element(sizes.begin() + (result.rows > 0 ? 1 : 0), sizes.end());
  for (int row = 0; row < result.rows; ++row)
    result.large_rows += 2 * sizes[row + 1] >= largest ? 1 : 0;
  result.score = (cut + 1) * std::pow(largest, kSizeExponent) *
                 std::sqrt((result.rows + 1.0) / (result.large_rows + 1));
  result.variables = std::move(labels);
  return result;
}

}  // namespace mddsat
