// A view of consecutive elements, for want of std::span in C++17.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace mddsat {

template <typename T>
class Slice {
 public:
  Slice(const T* first, std::size_t size) : first_(first), size_(size) {}
  Slice(const std::vector<T>& all, std::size_t from, std::size_t to)
      : Slice(all.data() + from, to - from) {}
  Slice(const std::vector<T>& all) : Slice(all.data(), all.size()) {}

  [[nodiscard]] const T* begin() const { return first_; }
  [[nodiscard]] const T* end() const { return first_ + size_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  const T& operator[](std::size_t index) const { return first_[index]; }

  friend bool operator==(Slice a, Slice b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end());
  }

 private:
  const T* first_;
  std::size_t size_;
};

}  // namespace mddsat
