// The error for an argument that breaks a builder's contract.
#pragma once

#include <stdexcept>
#include <string>
#include <type_traits>

namespace mddsat {

template <typename Part>
std::string text_of(const Part& part) {
  if constexpr (std::is_integral_v<Part>) {
    return std::to_string(part);
  } else {
    return part;
  }
}

// The message is the strings and integers given, one after the other.
template <typename... Parts>
std::invalid_argument bad_argument(const Parts&... parts) {
  return std::invalid_argument((text_of(parts) + ...));
}

}  // namespace mddsat
