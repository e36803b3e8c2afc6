// What the solvers of one problem tell each other from their threads. Any thread may call anything.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <deque>
#include <exception>
#include <memory>
#include <mutex>
#include <vector>

#include "propagator/kernel/sharing/vocabulary.h"

namespace mddsat {

struct Cancelled : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "the search is over"; }
};

// All that is posted here holds in every solution that is still wanted: one that has not been
// handed in and, if there is an objective, is better than all that have. So a solver must hand a
// solution in before it forbids it. What holds only within a cube never comes here, because a cube
// is searched under assumptions, which appear in every nogood that depends on them.
class Exchange {
 public:
  struct Posting {
    std::vector<Atom> clause;
    int glue;
    const void* author;
  };
  using Postings = std::vector<std::shared_ptr<const Posting>>;

  void cancel() { cancelled_ = true; }
  [[nodiscard]] bool is_cancelled() const { return cancelled_; }
  void throw_if_cancelled() const {
    if (cancelled_) throw Cancelled();
  }

  // The range of the objective, which only narrows.
  [[nodiscard]] Value lower() const { return lower_; }
  [[nodiscard]] Value upper() const { return -negated_upper_; }
  void raise_lower(Value value) { raise(lower_, value); }
  void cut_upper(Value value) { raise(negated_upper_, -value); }

  // Only the latest postings are kept, so a solver that reads seldom misses some.
  void post(Posting posting) {
    auto shared = std::make_shared<const Posting>(std::move(posting));
    const std::lock_guard lock(mutex_);
    atoms_ += count(shared->clause);
    postings_.push_back(std::move(shared));
    ++posted_;
    for (; atoms_ > kMostAtoms; postings_.pop_front()) atoms_ -= count(postings_.front()->clause);
  }
  [[nodiscard]] std::int64_t posted() const { return posted_; }
  // The postings after the first `cursor`, which moves on past them.
  Postings read(std::int64_t& cursor) const {
    const std::lock_guard lock(mutex_);
    const std::int64_t unread = std::min<std::int64_t>(posted_ - cursor, count(postings_));
    cursor = posted_;
    return {postings_.end() - unread, postings_.end()};
  }

 private:
  static constexpr int kMostAtoms = 1 << 14;  // about 1 MB

  static void raise(std::atomic<Value>& bound, Value value) {
    Value known = bound;
    while (known < value && !bound.compare_exchange_weak(known, value)) {
    }
  }

  std::atomic<bool> cancelled_ = false;
  std::atomic<Value> lower_ = -kMaxValue;
  std::atomic<Value> negated_upper_ = -kMaxValue;
  std::atomic<std::int64_t> posted_ = 0;
  mutable std::mutex mutex_;
  std::deque<std::shared_ptr<const Posting>> postings_;
  int atoms_ = 0;
};

}  // namespace mddsat
