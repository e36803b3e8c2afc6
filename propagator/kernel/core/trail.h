// The assigned literals in order, with the level and the reason of each.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "propagator/kernel/core/literal.h"

namespace mddsat {

struct Reason {
  enum Kind : std::uint8_t {
    kNone,       // a decision, or a fact at the root
    kBinary,     // `others` starts with the false literal of a binary clause
    kTernary,    // `others` are the false literals of a clause of three
    kClause,     // `data` refers to a clause whose first literal is the implied one
    kDeferred,   // the propagator numbered `data` will explain it, given `tag`
    kExplained,  // the solver holds the explanation
  };

  Kind kind = kNone;
  std::array<Literal, 2> others;  // or `data` and `tag`, so that a reason stays small

  [[nodiscard]] int data() const { return others[0].code(); }
  [[nodiscard]] int tag() const { return others[1].code(); }

  static Reason binary(Literal other) { return {kBinary, {other}}; }
  static Reason ternary(Literal one, Literal other) { return {kTernary, {one, other}}; }
  static Reason clause(int reference) { return {kClause, {Literal::from_code(reference)}}; }
  static Reason deferred(int propagator, int tag) {
    return {kDeferred, {Literal::from_code(propagator), Literal::from_code(tag)}};
  }
  static Reason explained() { return {kExplained, {}}; }
};

class Trail {
 public:
  Trail() { assign(new_boolean(), {}); }

  Literal new_boolean() {
    truth_.resize(truth_.size() + 2);
    records_.emplace_back();
    return Literal::positive(booleans() - 1);
  }

  [[nodiscard]] int booleans() const { return count(records_); }
  [[nodiscard]] int size() const { return count(literals_); }
  Literal operator[](int position) const { return literals_[position]; }

  [[nodiscard]] bool is_true(Literal literal) const {
    return truth_[literal.code()] == Truth::kYes;
  }
  [[nodiscard]] bool is_false(Literal literal) const {
    return truth_[literal.code()] == Truth::kNo;
  }
  [[nodiscard]] bool is_open(Literal literal) const {
    return truth_[literal.code()] == Truth::kOpen;
  }
  [[nodiscard]] bool was_true(Literal literal, int before) const {
    return is_true(literal) && position_of(literal) < before;
  }
  [[nodiscard]] bool is_fact(Literal literal) const {
    return is_true(literal) && level_of(literal) == 0;
  }

  [[nodiscard]] int level_of(Literal literal) const { return records_[literal.index()].level; }
  [[nodiscard]] int position_of(Literal literal) const {
    return records_[literal.index()].position;
  }
  Reason& reason_of(Literal literal) { return records_[literal.index()].reason; }

  [[nodiscard]] int level() const { return count(levels_); }
  // Levels count from 1. A level whose decision already held has no literals of its own.
  [[nodiscard]] Literal decision(int level) const { return levels_[level - 1].decision; }
  [[nodiscard]] int start_of(int level) const { return levels_[level - 1].start; }

  void assign(Literal literal, Reason reason) {
    truth_[literal.code()] = Truth::kYes;
    truth_[(-literal).code()] = Truth::kNo;
    records_[literal.index()] = {level(), size(), reason};
    literals_.push_back(literal);
  }

  void decide(Literal literal) {
    levels_.push_back({literal, size()});
    if (is_open(literal)) assign(literal, {});
  }

  template <typename OnUnassigned>
  void backtrack(int level, OnUnassigned on_unassigned) {
    const int start = start_of(level + 1);
    for (int position = size() - 1; position >= start; --position) {
      const Literal literal = literals_[position];
      truth_[literal.code()] = truth_[(-literal).code()] = Truth::kOpen;
      on_unassigned(literal);
    }
    literals_.resize(start);
    levels_.resize(level);
  }

 private:
  // An enum, since a store to a plain byte could alias anything and would slow the hot loops.
  enum class Truth : std::uint8_t { kOpen, kYes, kNo };
  struct Record {
    int level = 0;
    int position = 0;
    Reason reason;
  };
  struct Level {
    Literal decision;
    int start = 0;
  };

  std::vector<Truth> truth_;
  std::vector<Record> records_;
  Literals literals_;
  std::vector<Level> levels_;
};

}  // namespace mddsat
