// Booleans ordered by their part in recent conflicts (VSIDS).
//
// Each conflict adds to the score of the Booleans that its analysis meets, and the amount grows
// from one conflict to the next, so old conflicts fade (Moskewicz and others 2001). A decision
// takes the open Boolean with the highest score.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "propagator/kernel/core/domains.h"

namespace mddsat {

class Activity {
 public:
  // Takes in the Booleans that were made since the last call.
  void grow(int booleans) {
    while (count(entries_) < booleans) {
      const int index = count(entries_);
      entries_.push_back({0.0, kAbsent});
      insert(index);
    }
  }

  [[nodiscard]] double score(Literal literal) const { return entries_[literal.index()].score; }

  void bump(Literal literal, double weight = 1) {
    Entry& entry = entries_[literal.index()];
    entry.score += weight * increment_;
    if (entry.place != kAbsent) sift_up(entry.place);
  }

  void decay(double factor) {
    increment_ /= factor;
    if (increment_ < kCeiling) return;
    for (Entry& entry : entries_) entry.score /= kCeiling;
    increment_ /= kCeiling;
  }

  void unassigned(Literal literal) {
    if (entries_[literal.index()].place == kAbsent) insert(literal.index());
  }

  // A spare Boolean is passed over, and comes back once it has been assigned.
  std::optional<int> most_active(const Trail& trail, const Domains& domains) {
    if (trail.size() + domains.spare_booleans() == trail.booleans()) {
      return std::nullopt;  // and the heap need not be emptied
    }
    while (!heap_.empty()) {
      const Literal first = Literal::positive(heap_.front());
      if (trail.is_open(first) && !domains.is_transient(first)) return first.index();
      entries_[first.index()].place = kAbsent;
      const int last = heap_.back();
      heap_.pop_back();
      if (!heap_.empty()) sift_down(last);
    }
    return std::nullopt;
  }

 private:
  static constexpr int kAbsent = -1;
  static constexpr double kCeiling = 1e100;

  struct Entry {
    double score;
    int place;
  };

  // Ties go to the older Boolean, which follows the order of the model.
  [[nodiscard]] bool precedes(int a, int b) const {
    return entries_[a].score != entries_[b].score ? entries_[a].score > entries_[b].score : a < b;
  }

  void put(int place, int index) {
    heap_[place] = index;
    entries_[index].place = place;
  }

  void insert(int index) {
    heap_.push_back(index);
    sift_up(count(heap_) - 1);
  }

  void sift_up(int place) {
    const int index = heap_[place];
    for (; place > 0 && precedes(index, heap_[(place - 1) / 2]); place = (place - 1) / 2) {
      put(place, heap_[(place - 1) / 2]);
    }
    put(place, index);
  }

  void sift_down(int index) {
    int place = 0;
    for (int child = 1; child < count(heap_); place = child, child = 2 * child + 1) {
      if (child + 1 < count(heap_) && precedes(heap_[child + 1], heap_[child])) ++child;
      if (!precedes(heap_[child], index)) break;
      put(place, heap_[child]);
    }
    put(place, index);
  }

  std::vector<Entry> entries_;
  std::vector<int> heap_;
  double increment_ = 1;
};

}  // namespace mddsat
