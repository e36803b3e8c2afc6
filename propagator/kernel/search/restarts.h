// How many conflicts each run between two restarts may take.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace mddsat {

struct RestartSequence {
  enum Kind : std::uint8_t { kNone, kConstant, kLinear, kGeometric, kLuby };

  Kind kind = kNone;
  double scale = 1;
  double base = 1;

  // Runs count from 1.
  [[nodiscard]] double conflicts(std::int64_t run) const {
    switch (kind) {
      case kConstant:
        return scale;
      case kLinear:
        return scale * static_cast<double>(run);
      case kGeometric:
        return scale * std::pow(base, static_cast<double>(run - 1));
      case kLuby:
        return scale * static_cast<double>(luby(run));
      case kNone:
        break;
    }
    return std::numeric_limits<double>::infinity();
  }

  // 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair, Zuckerman 1993)
  static std::int64_t luby(std::int64_t run) {
    std::int64_t power = 1;
    while (2 * power - 1 < run) power *= 2;
    return run == 2 * power - 1 ? power : luby(run - power + 1);
  }
};

}  // namespace mddsat
