#include "propagator/kernel/core/clauses.h"

#include <limits>
#include <new>
#include <utility>

namespace mddsat {

Literal Clauses::new_boolean() {
  watches_.resize(watches_.size() + 2);
  return trail_.new_boolean();
}

void Clauses::add_in_place(Literals& literals) {
  if (simplify(literals)) attach(literals);
}

void Clauses::adopt(Literals& literals, int glue, std::int64_t conflict) {
  if (simplify(literals)) learn(literals, glue, conflict);
}

// Leaves the open literals, and returns whether they need attaching. If not, they have been obeyed.
bool Clauses::simplify(Literals& literals) {
  std::sort(literals.begin(), literals.end());
  int kept = 0;
  for (const Literal literal : literals) {
    if (trail_.is_true(literal) || (kept > 0 && literals[kept - 1] == -literal)) return false;
    if (trail_.is_open(literal) && (kept == 0 || literals[kept - 1] != literal)) {
      literals[kept++] = literal;
    }
  }
  literals.resize(kept);
  if (kept == 0) refuted_ = true;
  if (kept == 1) trail_.assign(literals[0], {});
  return kept > 1;
}

void Clauses::attach(Literal a, Literal b) {
  ++given_;
  watches_[a.code()].binary.push_back(b);
  watches_[b.code()].binary.push_back(a);
}

Reason Clauses::attach(const Literals& literals) {
  if (literals.size() == 2) {
    attach(literals[0], literals[1]);
    return Reason::binary(literals[1]);
  }
  ++given_;
  return store(literals, kGiven);
}

Reason Clauses::learn(const Literals& literals, int glue, std::int64_t conflict) {
  if (literals.size() == 2) {
    --given_;
    return attach(literals);
  }
  const Reason reason = store(literals, learnt());
  learnts_.push_back({reason.data(), glue, conflict});
  return reason;
}

Reason Clauses::store(const Literals& literals, int learnt) {
  if (arena_.size() + literals.size() + kHeader > std::numeric_limits<int>::max()) {
    throw std::bad_alloc();
  }
  const int reference = count(arena_);
  arena_.resize(arena_.size() + kHeader);
  set_field(reference, kSize, count(literals));
  set_field(reference, kLearnt, learnt);
  set_field(reference, kResume, 2);
  arena_.insert(arena_.end(), literals.begin(), literals.end());
  watch(reference);
  return Reason::clause(reference);
}

void Clauses::watch(int reference) {
  const Literal* literals = &arena_[reference + kHeader];
  watches_[literals[0].code()].longer.push_back({literals[1], reference});
  watches_[literals[1].code()].longer.push_back({literals[0], reference});
}

bool Clauses::propagate(Literal literal, Literals& conflict) {
  const Watches& watches = watches_[literal.code()];
  watchdog_.charge(price::kAssignment + price::kStep * count(watches.binary) +
                   price::kWatch * count(watches.longer));
  for (const Literal other : watches.binary) {
    if (trail_.is_true(other)) continue;
    if (trail_.is_false(other)) {
      conflict = {literal, other};
      return false;
    }
    trail_.assign(other, Reason::binary(literal));
  }
  return watches.longer.empty() || propagate_longer(literal, conflict);
}

// Two watched literals with blockers. The search for a new watch resumes where it last ended
// (Gent 2013), which matters here because explanations make long clauses.
bool Clauses::propagate_longer(Literal falsified, Literals& conflict) {
  std::vector<Watch>& watches = watches_[falsified.code()].longer;
  auto kept = watches.begin();
  const auto end = watches.end();
  for (auto next = kept; next != end;) {
    const Watch watch = *kept++ = *next++;
    if (trail_.is_true(watch.blocker)) continue;
    Literal* const literals = &arena_[watch.reference + kHeader];
    if (literals[0] == falsified) std::swap(literals[0], literals[1]);
    const Literal first = literals[0];
    kept[-1].blocker = first;
    if (trail_.is_true(first)) continue;

    const int size = field(watch.reference, kSize);
    const int resume = field(watch.reference, kResume);
    int found = resume;
    while (found < size && trail_.is_false(literals[found])) ++found;
    if (found == size) {
      found = 2;
      while (found < resume && trail_.is_false(literals[found])) ++found;
      if (found == resume) found = size;
    }
    if (found < size) {
      set_field(watch.reference, kResume, found);
      if (trail_.is_true(literals[found])) {
        kept[-1].blocker = literals[found];
        continue;
      }
      std::swap(literals[1], literals[found]);
      watches_[literals[1].code()].longer.push_back(*--kept);
    } else if (trail_.is_open(first)) {
      trail_.assign(first, Reason::clause(watch.reference));
    } else {
      conflict.assign(literals, literals + size);
      watches.erase(kept, next);
      return false;
    }
  }
  watches.erase(kept, end);
  return true;
}

bool Clauses::is_reason(int reference) {
  const Literal first = arena_[reference + kHeader];
  const Reason& reason = trail_.reason_of(first);
  return trail_.is_true(first) && trail_.level_of(first) > 0 && reason.kind == Reason::kClause &&
         reason.data() == reference;
}

// Three tiers by glue (Oh 2015): the core stays, the middle stays while it is in use, and the rest
// compete by when they were last used.
void Clauses::reduce(std::int64_t conflict) {
  std::vector<Learnt> candidates;
  for (const Learnt& learnt : learnts_) {
    const bool in_use =
        learnt.glue <= parameters_.middle_glue && learnt.last_used >= last_reduction_;
    if (learnt.glue > parameters_.core_glue && !in_use && !is_reason(learnt.reference)) {
      candidates.push_back(learnt);
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(), [](const Learnt& a, const Learnt& b) {
    return a.last_used != b.last_used ? a.last_used < b.last_used : a.glue > b.glue;
  });
  candidates.resize(candidates.size() / 2);
  for (const Learnt& learnt : candidates) set_field(learnt.reference, kLearnt, kForgotten);
  last_reduction_ = conflict;
  compact();
}

void Clauses::compact() {
  watchdog_.charge(price::kStep * (count(watches_) + count(arena_)));
  for (Watches& watches : watches_) watches.longer.clear();
  int kept = 0;
  int kept_learnts = 0;
  for (int reference = 0, length = 0; reference < count(arena_); reference += length) {
    length = kHeader + field(reference, kSize);
    const auto clause = arena_.begin() + reference;
    const int learnt = field(reference, kLearnt);
    const auto is_fact = [&](Literal literal) { return trail_.is_fact(literal); };
    if (is_reason(reference)) {
      trail_.reason_of(clause[kHeader]) = Reason::clause(kept);
    } else if (learnt == kForgotten || std::any_of(clause + kHeader, clause + length, is_fact)) {
      continue;
    }
    if (kept != reference) std::copy(clause, clause + length, arena_.begin() + kept);
    if (learnt != kGiven) {
      learnts_[kept_learnts] = {kept, learnts_[learnt].glue, learnts_[learnt].last_used};
      set_field(kept, kLearnt, kept_learnts++);
    }
    watch(kept);
    kept += length;
  }
  arena_.resize(kept);
  learnts_.resize(kept_learnts);
}

}  // namespace mddsat
