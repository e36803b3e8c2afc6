// The forward pass of pricing, which makes labels.
#include <algorithm>
#include <utility>

#include "cp_solver/kernel/relaxation/pricing.h"
#include "decision_diagrams/kernel/id_table.h"

namespace mddsat {

// Adds paths to the result, and returns a lower bound on all.
Value Pricer::label(PricingState& state, Priced& result, PricingEffort effort) {
  Value bound = best_.bound();
  while (true) {
    track(state);
    const Value cutoff = result.paths.empty() ? cutoff_ : result.paths.front().length;
    labels_.assign(1, {best_.bound(), 0, 0, -1, -1, -1});
    used_.assign(tracked_.size(), 0);
    Value least = cutoff;
    int first = 0;
    for (int layer = 0; layer < net_->layers() && first < count_of(labels_); ++layer) {
      const int last = count_of(labels_);
      least = std::min(least, extend_layer(first, last, cutoff, effort.width));
      first = last;
    }
    std::vector<std::pair<Value, int>> ends;
    for (int i = first; i < count_of(labels_); ++i) ends.emplace_back(labels_[i].length, i);
    std::sort(ends.begin(), ends.end());
    if (!ends.empty()) least = std::min(least, ends.front().first);
    bound = std::max(bound, least);
    ends.resize(std::min(count_of(ends), effort.paths));
    bool needs_more_resources = false;
    for (const auto& [length, end] : ends) {
      Word word;
      for (int i = end; i > 0; i = labels_[i].parent) word.push_back(labels_[i].choice);
      std::reverse(word.begin(), word.end());
      balance(word, &best_);
      if (note_use(word, state, false)) {
        offer(result, path_of(std::move(word)), effort.paths);
        continue;
      }
      offer_balanced(result, std::move(word), effort.paths);
      if (end == ends.front().second && length < cutoff) needs_more_resources = true;
    }
    if (!needs_more_resources) return bound;
  }
}

void Pricer::track(const PricingState& state) {
  tracked_.clear();
  two_sided_ = 0;
  for (int resource = 0; resource < group_->resources(); ++resource) {
    if (state[resource].tracked_for == 0 && best_.multipliers[resource] == 0) continue;
    const Group::Reach* const remaining = group_->remaining(resource).data();
    const auto [low, high] = group_->limits[resource];
    Tracked own{resource, remaining, low, high, best_.multipliers[resource]};
    for (const Total& total : totals_) {
      if (total.resource != resource) continue;
      const Group::Reach* const at =
          remaining + (own.last_narrowed = net_->node_starts[total.layer]);
      own.narrowing = {total.options.front().use - (at[0].least - at[1].least),
                       total.options.back().use - (at[0].most - at[1].most)};
    }
    const bool has_lower_limit = low > remaining->least || own.multiplier < 0;
    tracked_.insert(has_lower_limit ? tracked_.begin() + two_sided_++ : tracked_.end(), own);
  }
  use_.resize(tracked_.size());
}

// Makes the labels of the next layer from those in a range. Returns the least bound of any that it
// had to drop for lack of room.
Value Pricer::extend_layer(int first, int last, Value cutoff, int width) {
  const Network& net = *net_;
  std::size_t buckets = 64;
  while (buckets < 4 * static_cast<std::size_t>(last - first)) buckets *= 2;
  buckets_.assign(buckets, -1);
  layer_start_ = last;
  alive_ = 0;
  Value threshold = cutoff;
  int crowded = 2 * width;
  std::int64_t ticks = 50;
  for (int parent = first; parent < last; ++parent) {
    const Label from = labels_[parent];
    const Value base = from.bound - best_.to_end[from.node];
    for (int edge = net.first_edges[from.node]; edge < net.first_edges[from.node + 1]; ++edge) {
      const auto [target, label] = net.edges[edge];
      const Value rest = best_.to_end[target];
      ticks += 3;
      if (rest >= kForbidden || base + best_.label_prices[label] + rest >= threshold) continue;
      const Value cost = scale_ * net.label_costs[label];
      for (int i = net.label_choice_starts[label]; i < net.label_choice_starts[label + 1]; ++i) {
        const int choice = net.label_choices[i];
        Value bound = base + cost + best_.choice_prices[choice] + rest;
        ticks += 3;
        if (bound >= std::min(threshold, kForbidden / 2)) continue;
        ticks += 30 + 6 * count_of(tracked_);
        if (!extend_use(parent, choice, target, bound) || bound >= threshold) continue;
        insert({bound, from.length + cost + (*prices_)[choice], target, parent, choice, -1});
      }
    }
    if (alive_ > crowded) {
      threshold = std::min(threshold, threshold_for(width + width / 2));
      crowded = alive_ + width;
    }
  }
  meter_.add(ticks);
  Value limit = threshold;
  if (alive_ > width) limit = std::min(limit, threshold_for(width));
  // Those below the limit stay, and as many of those at it as there is room for.
  int spare = width;
  for (int i = last; i < count_of(labels_); ++i) {
    spare -= labels_[i].node >= 0 && labels_[i].bound < limit ? 1 : 0;
  }
  const std::size_t stride = tracked_.size();
  int kept = last;
  for (int i = last; i < count_of(labels_); ++i) {
    const Label label = labels_[i];
    if (label.node < 0 || label.bound > limit || (label.bound == limit && spare-- <= 0)) continue;
    std::copy_n(used_.data() + i * stride, stride, use_.data());
    std::copy_n(use_.data(), stride, used_.data() + kept * stride);
    labels_[kept++] = label;
  }
  labels_.resize(kept);
  used_.resize(kept * stride);
  return limit;
}

// The bound that `width` live labels of the new layer do not pass.
Value Pricer::threshold_for(int width) {
  bounds_.clear();
  for (int i = layer_start_; i < count_of(labels_); ++i) {
    if (labels_[i].node >= 0) bounds_.push_back(labels_[i].bound);
  }
  std::nth_element(bounds_.begin(), bounds_.begin() + width, bounds_.end());
  meter_.add(std::int64_t{12} * count_of(bounds_));
  return bounds_[width];
}

// Sets `use_`, and returns whether the limits can still be kept. Below the amount from which an
// upper limit cannot be passed, all amounts are as good, so they count as that one.
bool Pricer::extend_use(int parent, int choice, int target, Value& bound) {
  const int* const before = used_.data() + parent * tracked_.size();
  for (int i = 0; i < count_of(tracked_); ++i) {
    const Tracked& own = tracked_[i];
    auto [least, most] = own.remaining[target];
    if (target <= own.last_narrowed) {
      least += own.narrowing.least;
      most += own.narrowing.most;
    }
    Value used = Value{before[i]} + group_->use(choice, own.resource);
    if (used + least > own.high) return false;
    if (i < two_sided_) {
      if (used + most < own.low) return false;
    } else if (const Value safe = own.high - most; used < safe) {
      bound += own.multiplier * (safe - used);
      used = safe;
    }
    use_[i] = static_cast<int>(used);
  }
  return true;
}

// Labels compete if they are at one node and agree on the resources that have two limits.
void Pricer::insert(const Label& label) {
  const int size = count_of(tracked_);
  Hash hash = mix(0, label.node);
  for (int i = 0; i < two_sided_; ++i) hash = mix(hash, use_[i]);
  int& head = buckets_[(hash >> 32U) & (buckets_.size() - 1)];
  std::int64_t visits = 0;
  for (int* place = &head; *place >= 0; ++visits) {
    Label& other = labels_[*place];
    const int* const its = used_.data() + static_cast<std::size_t>(*place) * size;
    if (other.node == label.node && std::equal(its, its + two_sided_, use_.begin())) {
      bool is_no_better = other.length <= label.length;
      bool is_no_worse = other.length >= label.length;
      for (int i = two_sided_; i < size; ++i) {
        is_no_better = is_no_better && its[i] <= use_[i];
        is_no_worse = is_no_worse && its[i] >= use_[i];
      }
      if (is_no_better) {
        meter_.add(8 * visits);
        return;
      }
      if (is_no_worse) {
        other.node = -1;
        --alive_;
        *place = other.next;
        continue;
      }
    }
    place = &other.next;
  }
  meter_.add(8 * visits);
  labels_.push_back(label);
  labels_.back().next = std::exchange(head, count_of(labels_) - 1);
  used_.insert(used_.end(), use_.begin(), use_.end());
  ++alive_;
}

}  // namespace mddsat
