// Ends long computations on time, and gives the host a regular chance to end them.
#pragma once

#include <chrono>
#include <exception>
#include <functional>
#include <optional>
#include <utility>

namespace mddsat {

class Watchdog {
 public:
  struct Expired : std::exception {};

  // `poll` is called about once in each period of work, and may throw.
  void set_poll(std::function<void()> poll, std::chrono::microseconds period = kPollPeriod) {
    poll_ = std::move(poll);
    period_ = period;
  }

  void set_seconds(std::optional<double> seconds) {
    started_ = Clock::now();
    seconds_ = seconds;
  }

  // To be called only where the solver's state is whole, as it may throw.
  void tick() {
    if (--ticks_left_ > 0) return;
    ticks_left_ = kTicksPerReading;
    const Clock::time_point now = Clock::now();
    if (seconds_ && std::chrono::duration<double>(now - started_).count() >= *seconds_) {
      throw Expired();
    }
    if (poll_ && now - polled_ >= period_) {
      polled_ = now;
      poll_();
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr int kTicksPerReading = 32;
  static constexpr std::chrono::milliseconds kPollPeriod{5};

  std::function<void()> poll_;
  std::chrono::microseconds period_ = kPollPeriod;
  std::optional<double> seconds_;
  Clock::time_point started_;
  Clock::time_point polled_;
  int ticks_left_ = kTicksPerReading;
};

}  // namespace mddsat
