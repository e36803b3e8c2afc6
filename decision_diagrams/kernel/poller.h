// The way out of a long computation.
#pragma once

#include <cstddef>

namespace mddsat {

// Calls a function after every so much work. The function stops the work by throwing.
class Poller {
 public:
  explicit Poller(void (*poll)()) : poll_(poll) {}

  // A step is about the work of handling one edge.
  void advance(std::size_t steps = 1) {
    steps_ += steps;
    if (steps_ < kStepsPerPoll) return;
    steps_ = 0;
    poll_();
  }

 private:
  static constexpr std::size_t kStepsPerPoll = 1U << 14U;

  void (*poll_)();
  std::size_t steps_ = 0;
};

}  // namespace mddsat
