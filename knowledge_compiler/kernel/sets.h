// Sets of values by number. Domains, atoms and labels are all such numbers, so that comparing,
// storing and hashing one costs a word.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "decision_diagrams/kernel/value_set.h"
#include "knowledge_compiler/kernel/interner.h"

namespace mddsat {

class Sets {
 public:
  using Mask = std::uint64_t;

  int intern(const ValueSet& values) {
    const int number = ranges_.intern(values);
    if (number == count(summaries_)) summaries_.push_back(summary_of(values));
    return number;
  }
  int singleton(Value value) {
    scratch_.assign(1, {value, value});
    return intern(scratch_);
  }

  [[nodiscard]] Span<Range> ranges(int set) const { return ranges_[set]; }
  [[nodiscard]] ValueSet values(int set) const { return {ranges(set).begin(), ranges(set).end()}; }
  [[nodiscard]] Value size(int set) const { return summaries_[set].size; }
  [[nodiscard]] Value least(int set) const { return ranges(set).begin()->low; }
  [[nodiscard]] Value greatest(int set) const { return ranges(set).end()[-1].high; }
  // Bit i is set if some value is i modulo 64.
  [[nodiscard]] Mask mask(int set) const { return summaries_[set].mask; }

  [[nodiscard]] bool meet(int a, int b) const {
    if ((mask(a) & mask(b)) == 0) return false;
    if (masks_decide(a, b)) return true;
    return std::any_of(ranges(a).begin(), ranges(a).end(), [&](Range range) {
      const Range* other = first_reaching(b, range.low);
      return other != ranges(b).end() && other->low <= range.high;
    });
  }

  [[nodiscard]] bool is_within(int a, int b) const {
    if ((mask(a) & ~mask(b)) != 0) return false;
    if (a == b || masks_decide(a, b)) return true;
    return std::all_of(ranges(a).begin(), ranges(a).end(), [&](Range range) {
      const Range* other = first_reaching(b, range.low);
      return other != ranges(b).end() && other->low <= range.low && range.high <= other->high;
    });
  }

  int common(int a, int b) {
    if (is_within(a, b)) return a;
    if (is_within(b, a)) return b;
    scratch_.clear();
    for (const Range range : ranges(a)) {
      const Range* other = first_reaching(b, range.low);
      for (; other != ranges(b).end() && other->low <= range.high; ++other) {
        scratch_.push_back({std::max(range.low, other->low), std::min(range.high, other->high)});
      }
    }
    return intern(scratch_);
  }

  // The union of ranges in any order, which it sorts.
  int join(std::vector<Range>& pieces) {
    std::sort(pieces.begin(), pieces.end());
    scratch_.clear();
    for (const Range piece : pieces) append(scratch_, piece);
    return intern(scratch_);
  }

 private:
  // Sets within this window of 64 values are told apart by their masks.
  static constexpr Range kWindow{-16, 47};

  struct Summary {
    Mask mask;
    Value size;
    bool in_window;
  };

  static Summary summary_of(const ValueSet& values) {
    Mask mask = 0;
    for (const Range range : values) {
      for (Value v = range.low; v <= std::min(range.high, range.low + 63); ++v) {
        mask |= Mask{1} << (static_cast<Mask>(v) & 63U);
      }
    }
    const bool in_window =
        values.empty() || (values.front().low >= kWindow.low && values.back().high <= kWindow.high);
    return {mask, size_of(values), in_window};
  }

  [[nodiscard]] bool masks_decide(int a, int b) const {
    return summaries_[a].in_window && summaries_[b].in_window;
  }
  [[nodiscard]] const Range* first_reaching(int set, Value value) const {
    return std::partition_point(ranges(set).begin(), ranges(set).end(),
                                [=](Range range) { return range.high < value; });
  }

  Interner<Range> ranges_;
  std::vector<Summary> summaries_;
  ValueSet scratch_;
};

// A step to a node, on any value of a set.
struct Arc {
  int label;
  int child;
};

// Appends the arcs as pairs of words, by child, with one arc for all that share a child.
inline void append_merged(std::vector<Arc>& arcs, Sets& sets, Numbers& words) {
  std::sort(arcs.begin(), arcs.end(), [](Arc a, Arc b) { return a.child < b.child; });
  std::vector<Range> pieces;
  for (auto first = arcs.begin(); first != arcs.end();) {
    const auto last =
        std::find_if(first, arcs.end(), [&](Arc arc) { return arc.child != first->child; });
    int label = first->label;
    if (last - first > 1) {
      pieces.clear();
      for (auto arc = first; arc != last; ++arc) {
        pieces.insert(pieces.end(), sets.ranges(arc->label).begin(), sets.ranges(arc->label).end());
      }
      label = sets.join(pieces);
    }
    words.insert(words.end(), {label, first->child});
    first = last;
  }
}

}  // namespace mddsat
