// The clauses, given and learnt, and unit propagation over them.
//
// A clause can imply something only once all but one of its literals are false. So it watches two
// that are not, and is read only when one of those becomes false (Moskewicz and others 2001).
// Backtracking leaves the watches as they are. A nogood's glue is the number of decision levels
// among its literals (Audemard, Simon 2009): the lower it is, the more often the nogood propagates.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "propagator/kernel/core/parameters.h"
#include "propagator/kernel/core/trail.h"
#include "propagator/kernel/core/watchdog.h"

namespace mddsat {

class Clauses {
 public:
  Clauses(const Parameters& parameters, Trail& trail, Watchdog& watchdog)
      : parameters_(parameters), trail_(trail), watchdog_(watchdog), watches_(2) {}

  Literal new_boolean();

  // At the root: adds any clause, after simplifying it.
  void add(Literals literals) { add_in_place(literals); }
  void add(Literal a, Literal b) {
    if (trail_.is_open(a) && trail_.is_open(b) && a.index() != b.index()) {
      attach(a, b);
    } else {
      add({a, b});
    }
  }
  // The same for a caller with many clauses and one buffer, which this alters.
  void add_in_place(Literals& literals);
  // The same for a nogood from elsewhere, which may be forgotten like one that was learnt here.
  void adopt(Literals& literals, int glue, std::int64_t conflict);
  // Whether the empty clause has been added, so that there is no solution.
  [[nodiscard]] bool refuted() const { return refuted_; }

  // These attach a clause as it is. Its first two literals become the watches, so each must be not
  // false, or false and yet to be propagated, unless the caller now implies the first.
  void attach(Literal a, Literal b);
  Reason attach(const Literals& literals);
  Reason learn(const Literals& literals, int glue, std::int64_t conflict);

  // Visits the clauses in which `literal` has become false. On failure, `conflict` is one of them.
  bool propagate(Literal literal, Literals& conflict);

  // Starts to fetch from memory what `propagate` will read first.
  void prefetch(Literal literal) const {
    __builtin_prefetch(watches_[literal.code()].binary.data());
    __builtin_prefetch(watches_[literal.code()].longer.data());
  }

  // The false literals of a clause that is the reason for its first.
  [[nodiscard]] Span<Literal> antecedents(int reference) const {
    const Literal* first = &arena_[reference + kHeader];
    return {first + 1, first + field(reference, kSize)};
  }

  // Notes that a clause took part in a conflict. `glue_now` is asked only if it could matter.
  template <typename Glue>
  void mark_used(int reference, std::int64_t conflict, Glue glue_now) {
    const int index = field(reference, kLearnt);
    if (index < 0) return;
    Learnt& learnt = learnts_[index];
    learnt.last_used = conflict;
    if (learnt.glue > parameters_.core_glue) learnt.glue = std::min(learnt.glue, glue_now());
  }

  // Forgets the less useful half of the learnt clauses, and all that the root satisfies.
  void reduce(std::int64_t conflict);

  // Calls `visit(watched literal, clause)` for each watch.
  template <typename Visit>
  void for_each_watch(Visit visit) const {
    for (int code = 0; code < count(watches_); ++code) {
      const Literal watched = Literal::from_code(code);
      for (const Literal other : watches_[code].binary) visit(watched, Literals{watched, other});
      for (const Watch watch : watches_[code].longer) {
        const Span<Literal> rest = antecedents(watch.reference);
        visit(watched, Span<Literal>(rest.begin() - 1, rest.end()));
      }
    }
  }

  [[nodiscard]] std::int64_t given() const { return given_; }
  [[nodiscard]] int learnt() const { return count(learnts_); }

 private:
  // A clause is a header and its literals in one array, so that a visit touches one cache line.
  enum Field : std::uint8_t { kSize, kLearnt, kResume, kHeader };
  static constexpr int kGiven = -1;
  static constexpr int kForgotten = -2;

  struct Watch {
    Literal blocker;  // if it is true, the clause need not be read
    int reference = 0;
  };
  struct Watches {
    Literals binary;
    std::vector<Watch> longer;
  };
  struct Learnt {
    int reference;
    int glue;
    std::int64_t last_used;
  };

  [[nodiscard]] int field(int reference, Field name) const {
    return arena_[reference + name].code();
  }
  void set_field(int reference, Field name, int value) {
    arena_[reference + name] = Literal::from_code(value);
  }
  bool simplify(Literals& literals);
  Reason store(const Literals& literals, int learnt);
  void watch(int reference);
  bool propagate_longer(Literal falsified, Literals& conflict);
  bool is_reason(int reference);
  void compact();

  const Parameters& parameters_;
  Trail& trail_;
  Watchdog& watchdog_;
  Literals arena_;
  std::vector<Watches> watches_;  // by the literal whose falsity they await
  std::vector<Learnt> learnts_;
  bool refuted_ = false;
  std::int64_t given_ = 0;
  std::int64_t last_reduction_ = 0;
};

}  // namespace mddsat
