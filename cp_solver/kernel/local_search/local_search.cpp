#include "cp_solver/kernel/local_search/local_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace mddsat {
namespace {

// Trials soon find the slope of one wide link, but not those of many. So a row with n of them moves
// as a whole once in n times, up to this many, and otherwise in a stretch.
constexpr std::size_t kMostMovesPerWholeMove = 8;
constexpr int kTrials = 3;
constexpr int kShortestStretch = 7;
// A round of a lone row has a move for each so many layers.
constexpr int kLayersPerMove = 16;

constexpr int kMostLabels = 500'000;  // for a row's first path
constexpr double kPastTheCap = 1e9;
constexpr Value kWidestScalar = Value{1} << 40U;  // so that halving is exact in a double

}  // namespace

LocalSearch::LocalSearch(std::shared_ptr<const Relaxation> relaxation, LocalSearchSettings settings,
                         const std::vector<double>& multipliers, bool is_lenient, void (*poll)(),
                         std::uint64_t seed)
    : whole_(std::move(relaxation)),
      settings_(settings),
      meter_(poll),
      pricer_(meter_, seed),
      random_(seed),
      links_(whole_->links, whole_->units),
      states_(whole_->row_groups.size()),
      scale_(static_cast<Value>(std::min(0x1p16, kLongestPath / 2 / (1 + whole_->most_path_cost)))),
      words_(states_.size()),
      costs_(states_.size()),
      order_(states_.size()),
      cycle_(settings.shortest_cycle),
      slopes_(links_.size()) {
  int layers = 1;
  is_capped_ = true;
  for (const Group& group : whole_->groups) {
    find_wide_links(group);
    layers = std::max(layers, group.network->layers());
  }
  for (const LinkCost& link : whole_->links) {
    is_capped_ = is_capped_ && link.points.front().cost == link.points.back().cost;
  }
  is_capped_ = is_capped_ && whole_->most_path_cost == 0;
  largest_price_ = kLongestPath / 2 / layers;
  std::vector<bool> bounds_loads(whole_->scalars.size());
  for (const Relaxation::Window& window : whole_->windows) {
    for (const auto& [scalar, weight] : window.scalars)
      bounds_loads[scalar] = count_of(whole_->scalars[scalar].entries) >= count_of(order_) / 2;
  }
  scalars_in_.resize(links_.size());
  for (const Scalar& scalar : whole_->scalars) {
    const bool is_left_out = is_lenient && scalar.cost == 0 && !bounds_loads[scalars_.size()] &&
                             scalar.range.low < scalar.range.high;
    if (!is_left_out) moving_.push_back(count_of(scalars_));
    scalars_.push_back(std::clamp<Value>(0, scalar.range.low, scalar.range.high));
    for (const Entry entry : scalar.entries) {
      if (is_left_out) links_.ignore(entry.link);
      links_.shift(entry, scalars_.back());
      ++scalars_in_[entry.link];
    }
  }
  std::iota(order_.begin(), order_.end(), 0);
  links_.set_multipliers(multipliers);
  links_.set_stiffness(settings.least_stiffness);
}

void LocalSearch::find_wide_links(const Group& group) {
  WideLinks& wide = wide_.emplace_back();
  std::vector<int> layer_of(links_.size(), -1);
  const std::vector<int>& starts = group.network->choice_starts;
  for (int layer = 0; layer < group.network->layers(); ++layer) {
    for (int i = group.entry_starts[starts[layer]]; i < group.entry_starts[starts[layer + 1]];
         ++i) {
      const int link = group.entries[i].link;
      if (const int before = std::exchange(layer_of[link], layer); before < 0 || before == layer)
        continue;
      wide.has.resize(links_.size());
      if (!wide.has[link]) wide.all.push_back(link);
      wide.has[link] = true;
    }
  }
}

void LocalSearch::shift(int row, const Word& word, int first, int last, Value times) {
  for (int layer = first; layer < last; ++layer) {
    group_of(row).for_each_entry(word[layer], [&](Entry entry) { links_.shift(entry, times); });
  }
  meter_.add(std::int64_t{10} * (last - first));
}

// What each choice alone would add to the penalties. Those layers must be out of the totals.
void LocalSearch::price_choices(int row, int first, int last, bool with_wide_links) {
  const Group& group = group_of(row);
  const std::vector<bool>& is_wide = wide_links_of(row).has;
  const std::vector<int>& starts = group.network->choice_starts;
  prices_.resize(group.prices.size());
  for (int choice = starts[first]; choice < starts[last]; ++choice) {
    double price = static_cast<double>(group.prices[choice]) +
                   settings_.noise * static_cast<double>(random_() >> 11U) * 0x1p-53;
    group.for_each_entry(choice, [&](Entry entry) {
      if (!with_wide_links && !is_wide.empty() && is_wide[entry.link]) return;
      price += links_.penalty(entry.link, static_cast<double>(entry.weight)) -
               links_.penalty(entry.link);
    });
    prices_[choice] = price;
  }
  meter_.add(std::int64_t{10} * (starts[last] - starts[first]) +
             std::int64_t{20} *
                 (group.entry_starts[starts[last]] - group.entry_starts[starts[first]]));
}

Value LocalSearch::scaled(double price) const {
  return static_cast<Value>(
      std::clamp(price * static_cast<double>(scale_), -largest_price_, largest_price_));
}

// Leaves the word as it is if pricing finds nothing shorter.
bool LocalSearch::reroute_at_slopes(int row, Word& word) {
  const Group& group = group_of(row);
  const std::vector<bool>& is_wide = wide_links_of(row).has;
  whole_prices_.resize(prices_.size());
  for (int choice = 0; choice < count_of(prices_); ++choice) {
    double price = prices_[choice];
    group.for_each_entry(choice, [&](Entry entry) {
      if (!is_wide.empty() && is_wide[entry.link])
        price += slopes_[entry.link] * static_cast<double>(entry.weight);
    });
    whole_prices_[choice] = scaled(price);
  }
  Value cutoff = kForbidden;
  if (!word.empty() && group.resources() > 0) {
    cutoff = scale_ * group.cost_of(word);
    for (const int choice : word) cutoff += whole_prices_[choice] - scale_ * group.prices[choice];
  }
  for (PricingEffort effort = settings_.effort;; effort.width *= 4) {
    Priced priced = pricer_.price(group, states_[row], whole_prices_, scale_, cutoff, effort);
    if (!priced.paths.empty()) word = std::move(priced.paths.front().word);
    if (!word.empty() || priced.bound >= kForbidden ||
        effort.width * group.network->layers() > kMostLabels)
      return !word.empty();
  }
}

// The word must be in the totals, and `prices_` be without the wide links.
double LocalSearch::price_of(int row, const Word& word) const {
  const Group& group = group_of(row);
  auto price = static_cast<double>(group.cost_of(word));
  for (const int choice : word)
    price += prices_[choice] - static_cast<double>(group.prices[choice]);
  for (const int link : wide_links_of(row).all) price += links_.penalty(link);
  return price;
}

// The row must be out of the totals.
void LocalSearch::set_word(int row, Word word) {
  shift(row, word, 1);
  costs_[row] = group_of(row).cost_of(word);
  words_[row] = std::move(word);
}

// Exact, if the row has no wide link and no resource.
void LocalSearch::move_whole(int row) {
  Word word = words_[row];
  shift(row, word, -1);
  price_choices(row, 0, group_of(row).network->layers(), false);
  is_stuck_ = !reroute_at_slopes(row, word);
  set_word(row, std::move(word));
}

// A shortest path sees a wide link only as a slope, and may overshoot. So the slopes move towards
// those that each trial meets, and the row takes the word that is really best.
void LocalSearch::move_with_trials(int row) {
  Word best = words_[row];
  shift(row, best, -1);
  price_choices(row, 0, count_of(best), false);
  shift(row, best, 1);
  double least = price_of(row, best);
  shift(row, best, -1);
  Word word = best;
  for (int trial = 0; trial < kTrials; ++trial) {
    reroute_at_slopes(row, word);
    shift(row, word, 1);
    const double price = price_of(row, word);
    bool is_settled = true;
    for (const int link : wide_links_of(row).all) {
      const double change = links_.slope(link) - slopes_[link];
      slopes_[link] += change / (trial + 2);
      is_settled = is_settled && std::abs(change) < 1e-9 * settings_.least_stiffness;
    }
    shift(row, word, -1);
    if (price < least) {
      least = price;
      best = word;
    }
    if (is_settled) break;
  }
  set_word(row, std::move(best));
}

// A stretch meets a wide link only a few times, so pricing each choice in place of the row's own at
// its layer is nearly right. A move that turns out worse is taken back.
void LocalSearch::move_stretch(int row) {
  const Group& group = group_of(row);
  Word& word = words_[row];
  // From one to four times the shortest, and now and then a multiple of that.
  int length = kShortestStretch + static_cast<int>(random_() % (3 * kShortestStretch + 1));
  while (length < count_of(word) && random_() % 8 == 0) length *= 2;
  const int end = 1 + static_cast<int>(random_() % (count_of(word) + length - 1));
  const int first = std::max(end - length, 0);
  const int last = std::min(end, count_of(word));
  for (int layer = first; layer < last; ++layer) {
    shift(row, word, layer, layer + 1, -1);
    price_choices(row, layer, layer + 1, true);
    shift(row, word, layer, layer + 1, 1);
  }
  const std::vector<int>& starts = group.network->choice_starts;
  whole_prices_.resize(prices_.size());
  for (int choice = starts[first]; choice < starts[last]; ++choice)
    whole_prices_[choice] = scaled(prices_[choice]);
  Word trial = word;
  pricer_.reroute(group, whole_prices_, scale_, first, last, trial);
  const Value cost = whole_->most_path_cost == 0 ? 0 : group.cost_of(trial);
  auto change = static_cast<double>(cost - costs_[row]);
  const auto add = [&](const Word& own, Value times) {
    for (int layer = first; layer < last; ++layer) {
      group.for_each_entry(own[layer], [&](Entry entry) {
        change += links_.penalty(entry.link, static_cast<double>(times * entry.weight)) -
                  links_.penalty(entry.link);
        links_.shift(entry, times);
      });
    }
    meter_.add(std::int64_t{40} * (last - first));
  };
  add(word, -1);
  add(trial, 1);
  if (change < settings_.noise) {
    word = std::move(trial);
    costs_[row] = cost;
  } else {
    shift(row, trial, first, last, -1);
    shift(row, word, first, last, 1);
  }
}

// The penalties are convex, so halving finds their least sum. Where the scalars bear all costs, one
// presses the rows early in a cycle, and then gives way as far as it may, so that the links hold.
void LocalSearch::move_scalar(int number, Value most) {
  const Scalar& scalar = whole_->scalars[number];
  for (const Entry entry : scalar.entries) links_.shift(entry, -scalars_[number]);
  auto others = static_cast<double>(whole_->constant);
  for (int s = 0; is_capped_ && scalar.cost != 0 && s < count_of(scalars_); ++s) {
    if (s != number)
      others += static_cast<double>(whole_->scalars[s].cost) * static_cast<double>(scalars_[s]);
  }
  const bool presses = !is_capped_ || 2 * round_ < cycle_;
  const auto price = [&](Value amount) {
    const auto value = static_cast<double>(amount);
    const double cost = static_cast<double>(scalar.cost) * value;
    double total = presses ? cost : 0;
    if (is_capped_ && scalar.cost != 0)
      total += kPastTheCap * std::max(others + cost - static_cast<double>(most), 0.0);
    for (const auto [link, weight] : scalar.entries)
      total += links_.penalty(link, value * static_cast<double>(weight));
    meter_.add(std::int64_t{10} * count_of(scalar.entries));
    return total;
  };
  Value low = std::clamp(-kWidestScalar, scalar.range.low, scalar.range.high);
  for (Value high = std::clamp(kWidestScalar, low, scalar.range.high); low < high;) {
    const Value middle = low + (high - low) / 2;
    if (price(middle + 1) < price(middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  scalars_[number] = low;
  for (const Entry entry : scalar.entries) links_.shift(entry, low);
}

// The stiffness rises over each cycle from where rows wander to where the links hold; at any one
// value the search soon stops improving. Cycles double in length, and then start over.
void LocalSearch::end_round(Value most) {
  for (const int number : moving_) move_scalar(number, most);
  links_.step(settings_.step);
  all_placed_ = true;
  ++rounds_;
  if (++round_ == cycle_) {
    round_ = 0;
    cycle_ = cycle_ < settings_.longest_cycle ? 2 * cycle_ : settings_.shortest_cycle;
  }
  const double span = settings_.most_stiffness / settings_.least_stiffness;
  links_.set_stiffness(settings_.least_stiffness * std::pow(span, 1.0 * round_ / cycle_));
  std::shuffle(order_.begin(), order_.end(), random_);
  next_ = 0;
  meter_.add(std::int64_t{20} * links_.size());
}

// The stretches of a lone row take the part of rows.
void LocalSearch::move_next(Value most) {
  const bool is_lone = order_.size() == 1 && all_placed_;
  const int row = is_lone ? 0 : order_[next_];
  const std::vector<int>& wide = wide_links_of(row).all;
  for (const int link : wide) slopes_[link] = links_.slope(link);
  if (!all_placed_ || wide.empty()) {
    move_whole(row);
  } else if (group_of(row).resources() > 0 ||
             (!is_lone && random_() % std::min(wide.size(), kMostMovesPerWholeMove) == 0)) {
    move_with_trials(row);
  } else {
    move_stretch(row);
  }
  const int moves = is_lone ? 1 + count_of(words_[0]) / kLayersPerMove : count_of(order_);
  if (++next_ == moves) end_round(most);
}

void LocalSearch::set_scalar(int number, Value amount) {
  const Entries& entries = whole_->scalars[number].entries;
  for (const Entry entry : entries) links_.shift(entry, amount - scalars_[number]);
  scalars_[number] = amount;
  meter_.add(std::int64_t{15} * count_of(entries));
}

// The cheapest value that keeps the links in which it is the only scalar. Without a cost, it is the
// one that such a link presses against, as for a largest load.
Value LocalSearch::fitting_value(int number) const {
  const Scalar& scalar = whole_->scalars[number];
  auto low = static_cast<double>(std::max(scalar.range.low, -kWidestScalar));
  auto high = static_cast<double>(std::min(scalar.range.high, kWidestScalar));
  int pressure = 0;
  for (const auto [link, weight] : scalar.entries) {
    if (scalars_in_[link] > 1) continue;
    const LinkCost& cost = whole_->links[link];
    const auto reaching = [&, link = link, weight = weight](Value total) {
      return static_cast<double>(scalars_[number]) +
             static_cast<double>(total - links_.total(link)) / static_cast<double>(weight);
    };
    const double first = reaching(cost.range().low);
    const double last = reaching(cost.range().high);
    low = std::max(low, std::ceil(std::min(first, last)));
    high = std::min(high, std::floor(std::max(first, last)));
    pressure += (static_cast<int>(cost.is_open_above) - cost.is_open_below) * (weight > 0 ? 1 : -1);
  }
  if (low > high) return scalars_[number];
  return static_cast<Value>(scalar.cost > 0 || (scalar.cost == 0 && pressure >= 0) ? low : high);
}

// If the links hold, or would once the scalars gave way to the rows.
std::optional<Wide> LocalSearch::objective() {
  int mendable = 0;
  for (const int number : moving_) {
    for (const Entry entry : whole_->scalars[number].entries)
      mendable += links_.is_broken(entry.link) ? 1 : 0;
    meter_.add(std::int64_t{4} * count_of(whole_->scalars[number].entries));
  }
  if (links_.broken() > mendable) return std::nullopt;
  const std::vector<Value> before = scalars_;
  if (links_.broken() > 0) {
    for (const int number : moving_) set_scalar(number, fitting_value(number));
  }
  std::optional<Wide> total;
  if (links_.broken() == 0) {
    total = Wide{whole_->constant} + links_.cost();
    for (const Value cost : costs_) *total += cost;
    for (int s = 0; s < count_of(scalars_); ++s)
      *total += Wide{whole_->scalars[s].cost} * scalars_[s];
    meter_.add(std::int64_t{6} * links_.size());
  }
  for (const int number : moving_) {
    if (scalars_[number] != before[number]) set_scalar(number, before[number]);
  }
  return total;
}

std::optional<Value> LocalSearch::run(Value least, Value most, std::int64_t work) {
  std::optional<Value> best;
  for (const std::int64_t end = meter_.work() + work; !is_stuck_ && !order_.empty();) {
    move_next(most);
    const std::optional<Wide> found = all_placed_ && !is_stuck_ ? objective() : std::nullopt;
    if (found && *found <= most && *found >= -kMaxValue) {
      best = static_cast<Value>(*found);
      most = *best - 1;
      best_ = words_;
      if (*best <= least) break;
    }
    if (meter_.work() >= end) break;
  }
  return best;
}

}  // namespace mddsat
