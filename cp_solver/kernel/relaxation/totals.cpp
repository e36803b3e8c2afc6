// Pricing where a layer names a sum over the row, such as its load under a rule of fairness.
//
// The resource is then an equation between the sum and that layer. Tracking it would keep labels
// with different sums apart, so pricing first tries without: the layer's prices move onto the
// sum's terms if they are linear, and the layer is given its value afterwards.
#include <algorithm>
#include <cmath>

#include "cp_solver/kernel/relaxation/pricing.h"

namespace mddsat {

void Pricer::find_totals() {
  const Network& net = *net_;
  totals_.clear();
  for (int resource = 0; resource < group_->resources(); ++resource) {
    const int layer = group_->total_layers[resource];
    if (layer < 0) continue;
    Total total{resource, layer, {}};
    const int node = net.node_starts[layer];
    for (int edge = net.first_edges[node]; edge < net.first_edges[node + 1]; ++edge) {
      const int label = net.edges[edge].label;
      for (int i = net.label_choice_starts[label]; i < net.label_choice_starts[label + 1]; ++i) {
        const int choice = net.label_choices[i];
        if ((*prices_)[choice] > kForbidden / 2) continue;
        total.options.push_back(
            {group_->use(choice, resource), choice, scale_ * net.label_costs[label]});
      }
    }
    meter_.add(std::int64_t{10} * count_of(total.options));
    if (total.options.empty()) continue;
    std::sort(total.options.begin(), total.options.end(),
              [](const Total::Option& a, const Total::Option& b) { return a.use < b.use; });
    level(total);
    totals_.push_back(std::move(total));
  }
}

// A path that keeps the equation is as long as before.
void Pricer::level(const Total& total) {
  const Total::Option first = total.options.front();
  const Total::Option last = total.options.back();
  if (first.use == last.use) return;
  const auto rise = [&](const Total::Option& option) {
    return (*prices_)[option.choice] + option.cost - (*prices_)[first.choice] - first.cost;
  };
  const Value slope = rise(last) / (last.use - first.use);
  const Total::Option middle = total.options[total.options.size() / 2];
  if (rise(middle) != slope * (middle.use - first.use)) return;  // the multiplier must find it
  const double change =
      2 * std::abs(static_cast<double>(slope)) * group_->magnitudes[total.resource];
  if (slope == 0 || change > kLongestPath / group_->resources()) return;
  if (prices_ != &levelled_) levelled_ = *prices_;
  prices_ = &levelled_;
  for (int choice = 0; choice < net_->choices(); ++choice) {
    if (levelled_[choice] <= kForbidden / 2)
      levelled_[choice] -= slope * group_->use(choice, total.resource);
  }
  for (const Total::Option option : total.options)
    levelled_[option.choice] += slope * group_->limits[total.resource].low;
  meter_.add(std::int64_t{2} * net_->choices());
}

// Moves each total towards its sum, among the values that are as cheap in the pass. Without a pass,
// it goes all the way if it may. Returns whether any has moved.
bool Pricer::balance(Word& word, const Pass* pass) {
  bool has_moved = false;
  for (const Total& total : totals_) {
    const int chosen = word[total.layer];
    Value wanted = group_->limits[total.resource].low + group_->use(chosen, total.resource);
    for (const int choice : word) wanted -= group_->use(choice, total.resource);
    const auto is_chosen = [&](const Total::Option& option) { return option.choice == chosen; };
    Total::Option best = *std::find_if(total.options.begin(), total.options.end(), is_chosen);
    const auto price = [&](const Total::Option& option) {
      return pass == nullptr ? 0 : pass->choice_prices[option.choice] + option.cost;
    };
    for (const Total::Option& option : total.options) {
      if (price(option) == price(best) &&
          std::abs(option.use - wanted) < std::abs(best.use - wanted))
        best = option;
    }
    word[total.layer] = best.choice;
    has_moved = has_moved || best.choice != chosen;
    meter_.add(std::int64_t{3} * (count_of(word) + count_of(total.options)));
  }
  return has_moved;
}

// A path whose totals are off may still be a good one once they are set right.
void Pricer::offer_balanced(Priced& result, Word word, int most) {
  if (balance(word, nullptr) && group_->allows(word)) offer(result, path_of(std::move(word)), most);
}

}  // namespace mddsat
