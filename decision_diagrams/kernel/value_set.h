// Sets of integers as ranges, so that a set costs its gaps and not its values.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace mddsat {

using Value = std::int64_t;

// No value, bound or path cost is larger in magnitude, so the sum of two never overflows.
constexpr Value kMaxValue = INT64_MAX / 2;  // 2^62 - 1

struct Range {
  Value low;
  Value high;

  friend bool operator==(Range a, Range b) { return a.low == b.low && a.high == b.high; }
  friend bool operator<(Range a, Range b) {
    return a.low != b.low ? a.low < b.low : a.high < b.high;
  }
};

// Non-empty ranges in increasing order, with a gap between each two.
using ValueSet = std::vector<Range>;

// Adds a range that starts no earlier than any range of the set.
inline void append(ValueSet& set, Range range) {
  if (!set.empty() && range.low <= set.back().high + 1) {
    set.back().high = std::max(set.back().high, range.high);
  } else {
    set.push_back(range);
  }
}

// The first range that ends at or after `value`.
inline ValueSet::const_iterator range_from(const ValueSet& set, Value value) {
  return std::partition_point(set.begin(), set.end(), [=](Range r) { return r.high < value; });
}

inline bool contains(const ValueSet& set, Value value) {
  const auto range = range_from(set, value);
  return range != set.end() && range->low <= value;
}

inline Value size_of(const ValueSet& set) {
  Value size = 0;
  for (const Range range : set) size += range.high - range.low + 1;
  return size;
}

inline ValueSet intersection(const ValueSet& a, const ValueSet& b) {
  ValueSet common;
  for (const Range range : a) {
    for (auto it = range_from(b, range.low); it != b.end() && it->low <= range.high; ++it) {
      common.push_back({std::max(range.low, it->low), std::min(range.high, it->high)});
    }
  }
  return common;
}

inline ValueSet difference(const ValueSet& a, const ValueSet& b) {
  ValueSet rest;
  for (const Range range : a) {
    Value low = range.low;
    for (auto it = range_from(b, low); it != b.end() && it->low <= range.high; ++it) {
      if (low < it->low) rest.push_back({low, it->low - 1});
      low = it->high + 1;
    }
    if (low <= range.high) rest.push_back({low, range.high});
  }
  return rest;
}

}  // namespace mddsat
