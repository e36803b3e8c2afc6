// The tokens of one line of FlatZinc, in the plain spellings that MiniZinc writes.
//
// This is stricter than the tokeniser in parser/tokens.py. It may stop inside what is one token
// there, as before the `.5` of `1.5`, but no caller expects anything that could then follow.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace mddsat::flatzinc {

class Cursor {
 public:
  explicit Cursor(std::string_view line) : at_(line.data()), end_(at_ + line.size()) {}

  // The next character but for spaces, or a line feed at the end.
  char peek() {
    while (at_ != end_ && *at_ == ' ') ++at_;
    return at_ == end_ ? '\n' : *at_;
  }

  // Each of the following takes its token if that is next.

  bool accept(char symbol) {
    if (peek() != symbol) return false;
    ++at_;
    return true;
  }

  // `::` or `..`
  bool accept_twice(char symbol) {
    if (peek() != symbol || end_ - at_ < 2 || at_[1] != symbol) return false;
    at_ += 2;
    return true;
  }

  // Empty if there is none.
  std::string_view name() {
    if (!is_letter(peek())) return {};
    const char* start = at_;
    while (at_ != end_ && (is_letter(*at_) || is_digit(*at_))) ++at_;
    return since(start);
  }

  std::optional<std::int64_t> integer() {
    constexpr int kSafeDigits = 18;  // no number this short passes 64 bits
    const bool is_negative = accept('-');
    const char* start = at_;
    std::int64_t value = 0;
    for (; at_ != end_ && is_digit(*at_); ++at_) {
      if (at_ - start == kSafeDigits) return std::nullopt;
      value = value * 10 + (*at_ - '0');
    }
    if (at_ == start || (at_ != end_ && is_letter(*at_))) return std::nullopt;  // as in `0x1F`
    return is_negative ? -value : value;
  }

  bool string() {
    if (!accept('"')) return false;
    while (at_ != end_) {
      const char character = *at_++;
      if (character == '"') return true;
      if (character == '\\' && at_ != end_) ++at_;
    }
    return false;
  }

  // Items with commas between them, up to the closing bracket. `item` reads one, if it can.
  template <typename Item>
  bool list(char closer, Item item) {
    if (accept(closer)) return true;
    do {
      if (!item()) return false;
    } while (accept(','));
    return accept(closer);
  }

  // The `;` that ends both the item and the line.
  bool finish() { return accept(';') && peek() == '\n'; }

  const char* position() {
    peek();
    return at_;
  }
  [[nodiscard]] std::string_view since(const char* start) const {
    return {start, static_cast<std::size_t>(at_ - start)};
  }

  static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  }
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }

 private:
  const char* at_;
  const char* end_;
};

}  // namespace mddsat::flatzinc
