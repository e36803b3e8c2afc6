// Numbers sequences, so that equal ones get the same number.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <new>
#include <string_view>
#include <type_traits>
#include <vector>

#include "propagator/kernel/core/literal.h"

namespace mddsat {

using Numbers = std::vector<int>;

// Sequences are numbered in the order of their arrival. A span lasts until the next arrival.
template <typename Item>
class Interner {
  static_assert(std::has_unique_object_representations_v<Item>, "items are hashed as bytes");

 public:
  static constexpr int kAbsent = -1;

  [[nodiscard]] int size() const { return count(entries_); }
  Span<Item> operator[](int number) const {
    return {items_.data() + starts_[number], items_.data() + starts_[number + 1]};
  }

  [[nodiscard]] int find(const std::vector<Item>& items) const { return find(items, hash(items)); }

  int intern(const std::vector<Item>& items) {
    const std::uint32_t code = hash(items);
    if (const int known = find(items, code); known != kAbsent) return known;
    if (size() == std::numeric_limits<int>::max()) throw std::bad_alloc();
    items_.insert(items_.end(), items.begin(), items.end());
    starts_.push_back(items_.size());
    entries_.push_back({code, kAbsent});
    if (entries_.size() > heads_.size()) {
      heads_.assign(2 * heads_.size(), kAbsent);
      for (int number = 0; number < size() - 1; ++number) link(number);
    }
    link(size() - 1);
    return size() - 1;
  }

  // Forgets all but the first sequences. A chain runs from new to old, so each is a head in turn.
  void truncate(int kept) {
    for (; size() > kept; entries_.pop_back()) {
      heads_[bucket(entries_.back().code)] = entries_.back().next;
    }
    starts_.resize(entries_.size() + 1);
    items_.resize(starts_.back());
  }

 private:
  struct Entry {
    std::uint32_t code;
    int next;
  };

  static std::uint32_t hash(const std::vector<Item>& items) {
    const std::string_view bytes(reinterpret_cast<const char*>(items.data()),
                                 items.size() * sizeof(Item));
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(bytes));
  }
  [[nodiscard]] std::size_t bucket(std::uint32_t code) const { return code & (heads_.size() - 1); }

  [[nodiscard]] int find(const std::vector<Item>& items, std::uint32_t code) const {
    for (int number = heads_[bucket(code)]; number != kAbsent; number = entries_[number].next) {
      if (entries_[number].code != code) continue;
      const Span<Item> known = (*this)[number];
      if (std::equal(known.begin(), known.end(), items.begin(), items.end())) return number;
    }
    return kAbsent;
  }

  void link(int number) {
    int& head = heads_[bucket(entries_[number].code)];
    entries_[number].next = head;
    head = number;
  }

  std::vector<Item> items_;
  std::vector<std::size_t> starts_{0};
  std::vector<Entry> entries_;
  Numbers heads_ = Numbers(64, kAbsent);
};

// A set of small numbers that is emptied in constant time.
class Marks {
 public:
  void clear(int size) {
    if (size > count(stamps_)) stamps_.resize(size);
    ++now_;
  }
  [[nodiscard]] bool has(int number) const { return stamps_[number] == now_; }
  // Returns whether the number is new.
  bool add(int number) {
    const bool is_new = !has(number);
    stamps_[number] = now_;
    return is_new;
  }

 private:
  std::vector<std::uint64_t> stamps_;
  std::uint64_t now_ = 0;
};

}  // namespace mddsat
