// Recent results of the operations on clause sets. A new result displaces an old one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "symbolic_sat/kernel/node_table.h"

namespace mddsat::symbolic {

enum class Operation : std::uint8_t { kUnion, kDifference, kMinimalUnion, kDistribution };

class OperationCache {
 public:
  // `a` is an inner node, so no key is that of an unused entry.
  template <typename Compute>
  Set recall(Operation operation, Set a, Set b, const Compute& compute) {
    const std::uint32_t tagged = a << 2U | static_cast<std::uint32_t>(operation);
    if (const Entry& entry = entry_of(tagged, b); entry.tagged == tagged && entry.b == b) {
      return entry.result;
    }
    const Set result = compute();
    if (++stored_ > entries_.size()) grow();
    entry_of(tagged, b) = {tagged, b, result};
    return result;
  }

  void clear() {
    std::fill(entries_.begin(), entries_.end(), Entry{});
    stored_ = 0;
  }

  // The number of results stored since the cache was last cleared.
  [[nodiscard]] std::size_t stored() const { return stored_; }

 private:
  static constexpr std::size_t kMostEntries = std::size_t{1} << 25U;

  struct Entry {
    std::uint32_t tagged = 0;
    Set b = 0;
    Set result = 0;
  };

  Entry& entry_of(std::uint32_t tagged, Set b) {
    return entries_[hash_of(tagged, b, 0) & (entries_.size() - 1)];
  }

  // A cache that is too small for one operation makes that operation exponential.
  void grow() {
    if (entries_.size() == kMostEntries) return;
    for (const Entry& entry : std::exchange(entries_, std::vector<Entry>(2 * entries_.size()))) {
      if (entry.tagged != 0) entry_of(entry.tagged, entry.b) = entry;
    }
  }

  std::vector<Entry> entries_ = std::vector<Entry>(std::size_t{1} << 8U);
  std::size_t stored_ = 0;
};

}  // namespace mddsat::symbolic
