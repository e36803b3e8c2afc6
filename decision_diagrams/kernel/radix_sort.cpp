#include "decision_diagrams/kernel/radix_sort.h"

#include <algorithm>
#include <array>
#include <utility>

namespace mddsat {

// The most significant digit comes first, so the buckets soon fit the cache. A call uses up a digit
// of the keys' spread, which bounds the depth at eight.
// NOLINTNEXTLINE(misc-no-recursion)
void radix_sort(KeyedRow* rows, std::size_t count, KeyedRow* scratch, Poller& poller) {
  constexpr unsigned kDigitBits = 8;
  constexpr std::size_t kFewRows = 48;
  const auto by_key = [](KeyedRow a, KeyedRow b) { return a.key < b.key; };
  poller.advance(count);
  if (std::is_sorted(rows, rows + count, by_key)) return;
  if (count <= kFewRows) {
    std::sort(rows, rows + count, by_key);
    return;
  }
  const auto [least, greatest] = std::minmax_element(rows, rows + count, by_key);
  const std::uint64_t base = least->key;
  const unsigned shift = std::max(bit_width(greatest->key - base), kDigitBits) - kDigitBits;
  const auto digit = [=](KeyedRow row) { return (row.key - base) >> shift; };

  std::array<std::size_t, 1U << kDigitBits> next{};
  for (std::size_t i = 0; i < count; ++i) ++next[digit(rows[i])];
  std::size_t start = 0;
  for (std::size_t& position : next) start += std::exchange(position, start);
  for (std::size_t i = 0; i < count; ++i) scratch[next[digit(rows[i])]++] = rows[i];
  std::copy_n(scratch, count, rows);

  start = 0;
  for (const std::size_t end : next) {
    if (end - start > 1) radix_sort(rows + start, end - start, scratch, poller);
    start = end;
  }
}

}  // namespace mddsat
