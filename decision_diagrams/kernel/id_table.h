// Hash-consing: numbers for things that are stored elsewhere.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace mddsat {

using Hash = std::uint64_t;

// Folds a word into a hash. The high bits of the result are the well-mixed ones.
inline Hash mix(Hash hash, std::int64_t word) {
  return (((hash >> 29U) | (hash << 35U)) ^ static_cast<Hash>(word)) * 0x9e3779b97f4a7c15U;
}

// Numbers distinct things from 0 in the order in which they are first seen. Open addressing with
// part of the hash in the slot, so that a miss never touches the things themselves.
class IdTable {
 public:
  // Forgets all ids and makes room for `expected` new ones.
  void reset(std::size_t expected) {
    shift_ = kTagBits - 3;
    while (shift_ > 0 && capacity() < 2 * expected) --shift_;
    slots_.assign(capacity(), Slot{});
    size_ = 0;
  }

  [[nodiscard]] int size() const { return size_; }

  void prefetch(Hash hash) const { __builtin_prefetch(&slots_[tag_of(hash) >> shift_]); }

  // The id for which `matches(id)` holds, or else a new one; and whether it is new.
  template <typename Matches>
  std::pair<int, bool> intern(Hash hash, const Matches& matches) {
    if (2 * static_cast<std::size_t>(size_) >= slots_.size()) grow();
    const std::uint32_t tag = tag_of(hash);
    std::size_t index = tag >> shift_;
    for (; slots_[index].id >= 0; index = next(index)) {
      if (slots_[index].tag == tag && matches(slots_[index].id)) return {slots_[index].id, false};
    }
    slots_[index] = {tag, size_};
    return {size_++, true};
  }

 private:
  struct Slot {
    std::uint32_t tag = 0;
    int id = -1;
  };
  static constexpr unsigned kTagBits = 32;

  static std::uint32_t tag_of(Hash hash) { return static_cast<std::uint32_t>(hash >> kTagBits); }
  [[nodiscard]] std::size_t capacity() const { return std::size_t{1} << (kTagBits - shift_); }
  [[nodiscard]] std::size_t next(std::size_t index) const { return (index + 1) & (capacity() - 1); }

  void grow() {
    --shift_;
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(capacity()))) {
      if (slot.id < 0) continue;
      std::size_t index = slot.tag >> shift_;
      while (slots_[index].id >= 0) index = next(index);
      slots_[index] = slot;
    }
  }

  std::vector<Slot> slots_;
  unsigned shift_ = kTagBits - 3;
  int size_ = 0;
};

}  // namespace mddsat
