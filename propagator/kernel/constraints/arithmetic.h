// Exact integer division, rounded either way.
#pragma once

#include "propagator/kernel/core/domains.h"

namespace mddsat {

inline Wide magnitude(Wide value) { return value < 0 ? -value : value; }

inline Wide divide_down(Wide dividend, Wide divisor) {
  const Wide quotient = dividend / divisor;
  return quotient * divisor != dividend && (dividend < 0) != (divisor < 0) ? quotient - 1
                                                                           : quotient;
}

inline Wide divide_up(Wide dividend, Wide divisor) { return -divide_down(-dividend, divisor); }

// The same value where it could belong to a domain, and otherwise one just outside all domains.
inline Value saturated(Wide value) {
  return static_cast<Value>(std::clamp<Wide>(value, -kMaxValue - 1, kMaxValue + 1));
}

}  // namespace mddsat
