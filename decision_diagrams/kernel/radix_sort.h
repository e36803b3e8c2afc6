// Sorting rows by a 64-bit key in linear time.
#pragma once

#include <cstddef>
#include <cstdint>

#include "decision_diagrams/kernel/poller.h"

namespace mddsat {

struct KeyedRow {
  std::uint64_t key;
  std::size_t row;
};

// The bits that it takes to write a number, 0 included.
inline unsigned bit_width(std::uint64_t number) { return 64 - __builtin_clzll(number | 1U); }

// `scratch` has room for `count` entries.
void radix_sort(KeyedRow* rows, std::size_t count, KeyedRow* scratch, Poller& poller);

}  // namespace mddsat
