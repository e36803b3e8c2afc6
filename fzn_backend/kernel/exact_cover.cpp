#include "fzn_backend/kernel/exact_cover.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace mddsat {
namespace {

constexpr int kMostItems = 4096;
constexpr int kMostOptions = 100'000;
constexpr int kCovered = 2 * kMostOptions;

int size(const std::vector<int>& items) { return static_cast<int>(items.size()); }

}  // namespace

class CoverBuilder {
 public:
  using Bits = ExactCover::Bits;
  using Claim = ExactCover::Claim;

  CoverBuilder(const std::vector<std::vector<Value>>& values, int diagrams)
      : values_(values),
        cells_(static_cast<int>(values.size())),
        owned_(cells_),
        cover_(cells_, cells_ + diagrams) {}

  bool add(const PlacedDiagram& diagram, int number) {
    const Mdd& mdd = *diagram.mdd;
    if (mdd.node_count() == 0) return false;
    choices_.assign(mdd.labels.size(), {});
    for (int layer = 0; layer < mdd.arity(); ++layer) {
      if (!read_layer(mdd, layer, diagram.cells[layer])) return false;
    }
    // Counted from the terminal up, and capped so that nothing overflows.
    std::vector<std::int64_t> paths(mdd.node_count());
    paths.back() = 1;
    for (auto edge = mdd.edges.rbegin(); edge != mdd.edges.rend(); ++edge) {
      const auto ways = static_cast<std::int64_t>(choices_[edge->label].size());
      paths[edge->source] =
          std::min<std::int64_t>(paths[edge->source] + ways * paths[edge->target], kCovered);
    }
    if (cover_.options() + paths.front() > kMostOptions) return false;
    first_edge_.assign(mdd.node_count() + 1, 0);
    for (const Mdd::Edge& edge : mdd.edges) ++first_edge_[edge.source + 1];
    std::partial_sum(first_edge_.begin(), first_edge_.end(), first_edge_.begin());
    claims_ = {{cells_ + number, 0}};
    list_paths(mdd, 0);
    return true;
  }

  ExactCover finish() {
    for (int cell = 0; cell < cells_; ++cell) {
      for (std::size_t i = 0; i < values_[cell].size(); ++i) {
        if ((owned_[cell] >> i & 1U) == 0) cover_.add_option({{cell, values_[cell][i]}});
      }
    }
    cover_.live_.resize(cover_.options());
    std::iota(cover_.live_.begin(), cover_.live_.end(), 0);
    cover_.open_frame(0);
    return std::move(cover_);
  }

 private:
  static constexpr Claim kLeaveAlone{-1, 0};

  // The largest set of values that lie on the same labels is taken to be the others' values.
  bool read_layer(const Mdd& mdd, int layer, int cell) {
    const int first = mdd.label_starts[layer];
    const int last = mdd.label_starts[layer + 1];
    if (cell < 0) {
      std::fill(choices_.begin() + first, choices_.begin() + last, std::vector<Claim>{kLeaveAlone});
      return true;
    }
    const std::vector<Value>& values = values_[cell];
    std::map<std::vector<int>, Bits> classes;
    for (std::size_t i = 0; i < values.size(); ++i) {
      std::vector<int> labels;
      for (int label = first; label < last; ++label) {
        if (contains(mdd.labels[label], values[i])) labels.push_back(label);
      }
      classes[labels] |= Bits{1} << i;
    }
    const auto others = std::max_element(classes.begin(), classes.end(), [](auto& a, auto& b) {
      return __builtin_popcountll(a.second) < __builtin_popcountll(b.second);
    });
    for (const int label : others->first) choices_[label].push_back(kLeaveAlone);
    classes.erase(others);
    for (const auto& [labels, own] : classes) {
      if ((owned_[cell] & own) != 0) return false;
      owned_[cell] |= own;
      for (std::size_t i = 0; i < values.size(); ++i) {
        if ((own >> i & 1U) == 0) continue;
        for (const int label : labels) choices_[label].push_back({cell, values[i]});
      }
    }
    return true;
  }

  // The depth is the arity, which `of` has bounded.
  void list_paths(const Mdd& mdd, int node) {
    if (node == mdd.node_count() - 1) cover_.add_option(claims_);
    for (int edge = first_edge_[node]; edge < first_edge_[node + 1]; ++edge) {
      for (const Claim claim : choices_[mdd.edges[edge].label]) {
        if (claim.item >= 0) claims_.push_back(claim);
        list_paths(mdd, mdd.edges[edge].target);
        if (claim.item >= 0) claims_.pop_back();
      }
    }
  }

  const std::vector<std::vector<Value>>& values_;
  int cells_;
  std::vector<Bits> owned_;  // by cell
  ExactCover cover_;
  std::vector<std::vector<Claim>> choices_;  // by label
  std::vector<int> first_edge_;
  std::vector<Claim> claims_;
};

std::optional<ExactCover> ExactCover::of(const std::vector<std::vector<Value>>& cell_values,
                                         const std::vector<PlacedDiagram>& diagrams) {
  if (diagrams.empty() || cell_values.size() + diagrams.size() > kMostItems) return std::nullopt;
  CoverBuilder builder(cell_values, static_cast<int>(diagrams.size()));
  int number = 0;
  for (const PlacedDiagram& diagram : diagrams) {
    if (size(diagram.cells) > kMostItems || !builder.add(diagram, number++)) return std::nullopt;
  }
  return builder.finish();
}

ExactCover::ExactCover(int cells, int items)
    : cells_(cells), items_(items), words_((items + 63) / 64), base_counts_(items) {}

void ExactCover::add_option(const std::vector<Claim>& claims) {
  options_.push_back(claims);
  item_sets_.resize(item_sets_.size() + words_);
  Bits* const set = &item_sets_[item_sets_.size() - words_];
  for (const Claim claim : claims) {
    set[claim.item / 64] |= Bits{1} << (claim.item % 64);
    item_lists_.push_back(static_cast<std::uint16_t>(claim.item));
  }
  item_starts_.push_back(static_cast<int>(item_lists_.size()));
}

bool ExactCover::has(int option, int item) const {
  return (item_sets_[option * words_ + item / 64] >> (item % 64) & 1U) != 0;
}

bool ExactCover::are_disjoint(int a, int b) const {
  Bits common = 0;
  for (int i = 0; i < words_; ++i)
    common |= item_sets_[a * words_ + i] & item_sets_[b * words_ + i];
  return common == 0;
}

void ExactCover::toggle(int option) {
  for (int i = item_starts_[option]; i < item_starts_[option + 1]; ++i)
    base_counts_[item_lists_[i]] ^= kCovered;
}

// Opens a frame on the options from `first` on, for the item that has the fewest of them (Knuth's
// rule). Returns true instead if no item is open.
bool ExactCover::open_frame(int first) {
  counts_ = base_counts_;
  for (int place = first; place < size(live_); ++place) {
    const int option = live_[place];
    for (int i = item_starts_[option], end = item_starts_[option + 1]; i < end; ++i)
      ++counts_[item_lists_[i]];
  }
  const auto fewest = std::min_element(counts_.begin(), counts_.end());
  const bool has_choices = *fewest > 0 && *fewest < kCovered;
  const int item = static_cast<int>(fewest - counts_.begin());
  frames_.push_back({first, size(live_), item, has_choices ? first : size(live_)});
  return *fewest >= kCovered;
}

// Nothing is learnt and nothing is unlinked: each node filters its parent's options into a list of
// its own. Those lists are short where most nodes are, near the leaves.
bool ExactCover::advance(std::int64_t steps) {
  while (!frames_.empty() && steps > 0) {
    Frame& frame = frames_.back();
    while (frame.next < frame.last && !has(live_[frame.next], frame.item)) ++frame.next;
    if (frame.next == frame.last) {
      live_.resize(frame.first);
      frames_.pop_back();
      if (!chosen_.empty()) {
        toggle(chosen_.back());
        chosen_.pop_back();
      }
      continue;
    }
    const int option = live_[frame.next++];
    chosen_.push_back(option);
    toggle(option);
    int kept = frame.last;
    live_.resize(2 * frame.last - frame.first);
    for (int place = frame.first; place < frame.last; ++place) {
      live_[kept] = live_[place];
      kept += are_disjoint(option, live_[place]) ? 1 : 0;
    }
    live_.resize(kept);
    ++nodes_;
    steps -= items_ + frame.last - frame.first;
    if (open_frame(frame.last)) return true;
  }
  return false;
}

std::vector<Value> ExactCover::solution() const {
  std::vector<Value> values(cells_);
  for (const int option : chosen_) {
    for (const Claim claim : options_[option]) {
      if (claim.item < cells_) values[claim.item] = claim.value;
    }
  }
  return values;
}

}  // namespace mddsat
