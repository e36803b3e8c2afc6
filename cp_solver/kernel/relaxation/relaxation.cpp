#include "cp_solver/kernel/relaxation/relaxation.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <stdexcept>
#include <tuple>

namespace mddsat {
namespace {

double size_of_number(Value number) { return std::abs(static_cast<double>(number)); }

// Finds which links meet the rows in one layer of one row alone.
std::vector<Relaxation::Window> find_windows(const Relaxation& relaxation) {
  constexpr int kNone = -1;
  constexpr int kSeveral = -2;
  std::vector<Relaxation::Window> all;
  all.reserve(relaxation.links.size());
  for (int link = 0; link < count_of(relaxation.links); ++link) all.push_back({link, kNone, 0, {}});
  for (int g = 0; g < count_of(relaxation.groups); ++g) {
    const Group& group = relaxation.groups[g];
    const std::vector<int>& starts = group.network->choice_starts;
    for (int layer = 0; layer < group.network->layers(); ++layer) {
      for (int i = group.entry_starts[starts[layer]]; i < group.entry_starts[starts[layer + 1]];
           ++i) {
        Relaxation::Window& window = all[group.entries[i].link];
        const bool fits = window.group == kNone || (window.group == g && window.layer == layer);
        window.group = fits && group.rows == 1 ? g : kSeveral;
        window.layer = layer;
      }
    }
  }
  for (int s = 0; s < count_of(relaxation.scalars); ++s) {
    for (const auto [link, weight] : relaxation.scalars[s].entries) {
      all[link].scalars.emplace_back(s, weight);
    }
  }
  const auto is_other = [](const auto& window) {
    return window.group < 0 || window.scalars.empty();
  };
  all.erase(std::remove_if(all.begin(), all.end(), is_other), all.end());
  return all;
}

// Raises each link's unit to the mean gap between its weights in one layer. So a layer that names
// a load counts by the load's steps, and not by its size.
void note_steps(Entries& entries, std::vector<Value>& units) {
  if (std::all_of(entries.begin(), entries.end(), [](Entry e) { return std::abs(e.weight) < 2; }))
    return;
  const auto key = [](Entry entry) { return std::pair{entry.link, entry.weight}; };
  std::sort(entries.begin(), entries.end(), [&](Entry a, Entry b) { return key(a) < key(b); });
  const auto end = std::unique(entries.begin(), entries.end(),
                               [&](Entry a, Entry b) { return key(a) == key(b); });
  for (auto first = entries.begin(), last = first; first != end; first = last) {
    last = std::find_if(first, end, [&](Entry entry) { return entry.link != first->link; });
    const Value gap = last - first == 1 ? std::abs(first->weight)
                                        : (last[-1].weight - first->weight) / (last - first - 1);
    units[first->link] = std::max(units[first->link], gap);
  }
}

// In an equation, the largest layer that all paths enter and leave by the same two nodes, and that
// no other resource reads. Its value can be changed alone.
int total_layer(const Group& group, int resource) {
  const Network& net = *group.network;
  int found = -1;
  int most_choices = 1;
  if (group.limits[resource].low != group.limits[resource].high) return found;
  for (int layer = 0; layer < net.layers(); ++layer) {
    const int after = layer + 1 == net.layers() ? net.nodes() : net.node_starts[layer + 2];
    const int first = net.choice_starts[layer];
    const int choices = net.choice_starts[layer + 1] - first;
    bool fits = after - net.node_starts[layer] == 2 && choices > most_choices;
    for (int other = 0; fits && other < group.resources(); ++other) {
      for (int choice = first + 1; choice < first + choices; ++choice) {
        const bool differs = group.use(choice, other) != group.use(choice - 1, other);
        fits = fits && differs == (other == resource);
      }
    }
    if (fits) std::tie(found, most_choices) = std::pair{layer, choices};
  }
  return found;
}

}  // namespace

void combine_entries(Entries& entries) {
  std::sort(entries.begin(), entries.end(), [](Entry a, Entry b) { return a.link < b.link; });
  std::size_t kept = 0;
  for (const Entry entry : entries) {
    if (kept > 0 && entries[kept - 1].link == entry.link) {
      entries[kept - 1].weight += entry.weight;
    } else {
      entries[kept++] = entry;
    }
    if (entries[kept - 1].weight == 0) --kept;
  }
  entries.resize(kept);
}

Value LinkCost::at(Value total) const {
  const auto next = std::partition_point(points.begin(), points.end(),
                                         [=](Point point) { return point.total < total; });
  if (next->total == total) return next->cost;
  const Point last = next[-1];
  return last.cost + static_cast<Value>(Wide{next->cost - last.cost} * (total - last.total) /
                                        (next->total - last.total));
}

LinkCost LinkCost::within(Range limits) const {
  const Value low = std::max(limits.low, range().low);
  const Value high = std::min(limits.high, range().high);
  LinkCost part{
      {{low, at(low)}}, is_open_below && low == range().low, is_open_above && high == range().high};
  for (const Point point : points) {
    if (low < point.total && point.total < high) part.points.push_back(point);
  }
  if (low < high) part.points.push_back({high, at(high)});
  return part;
}

LinkCost LinkCost::hull() const {
  LinkCost lower{{}, is_open_below, is_open_above};
  std::vector<Point>& kept = lower.points;
  for (const Point point : points) {
    for (; kept.size() > 1; kept.pop_back()) {
      const Point a = kept.end()[-2];
      const Point b = kept.back();
      if (Wide{b.cost - a.cost} * (point.total - b.total) <
          Wide{point.cost - b.cost} * (b.total - a.total)) {
        break;
      }
    }
    kept.push_back(point);
  }
  return lower;
}

// Pricing tracks a resource with only an upper limit best, so a lone lower limit is turned round.
void Group::set_resources(std::vector<Resource> all) {
  constexpr double kMostUse = 0x1p29;
  std::vector<Resource> binding;
  for (Resource& resource : all) {
    Range reach{0, 0};
    double magnitude = 0;
    for (int layer = 0; layer < network->layers(); ++layer) {
      const auto [least, most] =
          std::minmax_element(resource.uses.begin() + network->choice_starts[layer],
                              resource.uses.begin() + network->choice_starts[layer + 1]);
      magnitude += std::max(size_of_number(*least), size_of_number(*most));
      if (magnitude > kMostUse) throw std::overflow_error("a row's sum could pass 2^29");
      reach = {reach.low + *least, reach.high + *most};
    }
    Range& own = resource.limits;
    own = {std::clamp(own.low, reach.low, reach.high + 1),
           std::clamp(own.high, reach.low - 1, reach.high)};
    if (own == reach) continue;
    if (own.high == reach.high) {
      own = {-own.high, -own.low};
      for (Value& amount : resource.uses) amount = -amount;
    }
    limits.push_back(own);
    magnitudes.push_back(magnitude);
    binding.push_back(std::move(resource));
  }
  for (int choice = 0; choice < network->choices(); ++choice) {
    for (const Resource& resource : binding)
      uses.push_back(static_cast<int>(resource.uses[choice]));
  }
  for (int resource = 0; resource < resources(); ++resource)
    total_layers.push_back(total_layer(*this, resource));
}

Value Group::cost_of(const Word& word) const {
  Value cost = 0;
  int node = 0;
  for (const int choice : word) {
    const Network::Edge edge = network->edges[network->edge_with(node, choice)];
    cost += prices[choice] + network->label_costs[edge.label];
    node = edge.target;
  }
  return cost;
}

bool Group::allows(const Word& word) const {
  if (count_of(word) != network->layers()) return false;
  int node = 0;
  for (const int choice : word) {
    const int edge = network->edge_with(node, choice);
    if (edge < 0) return false;
    node = network->edges[edge].target;
  }
  for (int resource = 0; resource < resources(); ++resource) {
    Value used = 0;
    for (const int choice : word) used += use(choice, resource);
    if (used < limits[resource].low || used > limits[resource].high) return false;
  }
  return true;
}

const std::vector<Group::Reach>& Group::remaining(int resource) const {
  const std::lock_guard lock(reaches->mutex);
  std::vector<Reach>& reach = reaches->by_resource[resource];
  if (!reach.empty()) return reach;
  const Network& net = *network;
  std::vector<Reach> of_labels(net.labels(), {INT_MAX, INT_MIN});
  for (int label = 0; label < net.labels(); ++label) {
    Reach& own = of_labels[label];
    for (int i = net.label_choice_starts[label]; i < net.label_choice_starts[label + 1]; ++i) {
      const int amount = use(net.label_choices[i], resource);
      own = {std::min(own.least, amount), std::max(own.most, amount)};
    }
  }
  reach.assign(net.nodes(), {INT_MAX, INT_MIN});
  reach.back() = {0, 0};
  for (int node = net.nodes() - 2; node >= 0; --node) {
    for (int edge = net.first_edges[node]; edge < net.first_edges[node + 1]; ++edge) {
      const auto [target, label] = net.edges[edge];
      reach[node] = {std::min(reach[node].least, of_labels[label].least + reach[target].least),
                     std::max(reach[node].most, of_labels[label].most + reach[target].most)};
    }
  }
  return reach;
}

void Relaxation::finish() {
  constexpr double kLargestNumber = 0x1p50;
  std::vector<double> steps;
  Entries met;
  units.assign(links.size(), 1);
  for (int g = 0; g < count_of(groups); ++g) {
    const Group& group = groups[g];
    const Network& net = *group.network;
    row_groups.insert(row_groups.end(), group.rows, g);
    edges += count_of(net.edges);
    double path_cost = 0;
    double path_weight = 0;
    for (int layer = 0; layer < net.layers(); ++layer) {
      Range price{kMaxValue, -kMaxValue};
      double weight = 0;
      met.clear();
      for (int choice = net.choice_starts[layer]; choice < net.choice_starts[layer + 1]; ++choice) {
        price = {std::min(price.low, group.prices[choice]),
                 std::max(price.high, group.prices[choice])};
        double own = 0;
        group.for_each_entry(choice, [&](Entry entry) {
          own += size_of_number(entry.weight);
          met.push_back(entry);
        });
        weight = std::max(weight, own);
      }
      note_steps(met, units);
      Range cost{kMaxValue, -kMaxValue};
      for (int label = net.label_starts[layer]; label < net.label_starts[layer + 1]; ++label) {
        cost = {std::min(cost.low, net.label_costs[label]),
                std::max(cost.high, net.label_costs[label])};
      }
      for (const Range range : {price, cost}) {
        path_cost += std::max(size_of_number(range.low), size_of_number(range.high));
        steps.push_back(size_of_number(range.high - range.low));
      }
      path_weight += weight;
    }
    most_path_cost = std::max(most_path_cost, path_cost);
    most_path_weight = std::max(most_path_weight, path_weight);
  }
  for (int link = 0; link < count_of(links); ++link) {
    const std::vector<Point>& points = links[link].points;
    for (std::size_t i = 1; i < points.size(); ++i) {
      steps.push_back(size_of_number(points[i].cost - points[i - 1].cost) /
                      size_of_number(points[i].total - points[i - 1].total) *
                      size_of_number(units[link]));
    }
  }
  for (const Scalar& scalar : scalars) steps.push_back(size_of_number(scalar.cost));
  steps.erase(std::remove(steps.begin(), steps.end(), 0.0), steps.end());
  std::sort(steps.begin(), steps.end());
  if (!steps.empty()) {
    largest_cost = steps.back();
    typical_cost = steps[steps.size() / 2];
  }
  if (std::max(most_path_cost, most_path_weight) > kLargestNumber) {
    throw std::overflow_error("a path's numbers pass 2^50");
  }
  windows = find_windows(*this);
}

bool Relaxation::is_roster(const Roster& roster) const {
  const auto allows = [&](const Word& word, int group) { return groups[group].allows(word); };
  return std::equal(roster.begin(), roster.end(), row_groups.begin(), row_groups.end(), allows);
}

std::vector<Value> Relaxation::totals(const Roster& roster) const {
  std::vector<Value> sums(links.size());
  for (int row = 0; row < count_of(roster); ++row) {
    for (const int choice : roster[row]) {
      groups[row_groups[row]].for_each_entry(choice, [&](Entry e) { sums[e.link] += e.weight; });
    }
  }
  return sums;
}

}  // namespace mddsat
