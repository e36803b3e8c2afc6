// The nodes of ZDDs over literals, each stored once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <new>
#include <vector>

#include "decision_diagrams/kernel/id_table.h"
#include "symbolic_sat/kernel/formula.h"

namespace mddsat::symbolic {

// A set of clauses, named by its root. A node's number is higher than those of its children.
using Set = std::uint32_t;
constexpr Set kNoClauses = 0;
constexpr Set kEmptyClause = 1;
constexpr Set kFirstNode = 2;

struct Node {
  Literal literal;
  Set with;     // the clauses that have the literal, less that literal
  Set without;  // the others
  // The lengths of the set's clauses. All lengths from kLong up count as kLong.
  std::uint16_t shortest = 0;
  std::uint16_t longest = 0;
};

inline std::size_t hash_of(std::uint64_t a, std::uint64_t b, std::uint64_t c) {
  return mix(mix(a << 32U | b, 0), static_cast<std::int64_t>(c)) >> 32U;
}

class NodeTable {
 public:
  NodeTable() { rehash(); }

  const Node& operator[](Set set) const { return nodes_[set]; }
  [[nodiscard]] Set size() const { return static_cast<Set>(nodes_.size()); }

  // The empty clause subsumes all others and replaces them. So no inner node's set contains it,
  // which the operations' base cases rely on, and no clause is a prefix of another.
  Set make(Literal literal, Set with, Set without) {
    if (with == kNoClauses || without == kEmptyClause) return without;
    Set& slot = slot_of({literal, with, without});
    if (slot != kNoClauses) return slot;
    if (size() == kMostNodes) throw std::bad_alloc();
    nodes_.push_back(measured(literal, with, without));
    slot = size() - 1;
    if (2 * nodes_.size() > slots_.size()) rehash();
    return size() - 1;
  }

  // Which sets are parts of the roots.
  [[nodiscard]] std::vector<bool> reachable(const std::vector<Set>& roots) const {
    std::vector<bool> reached(size());
    for (const Set root : roots) reached[root] = true;
    for (Set set = size() - 1; set >= kFirstNode; --set) {
      if (reached[set]) reached[nodes_[set].with] = reached[nodes_[set].without] = true;
    }
    return reached;
  }

  // Drops all other nodes. Returns the new number of each set that stays.
  std::vector<Set> keep_only(const std::vector<Set>& roots) {
    const std::vector<bool> reached = reachable(roots);
    std::vector<Set> renumbered(size());
    renumbered[kEmptyClause] = kEmptyClause;
    Set next = kFirstNode;
    for (Set set = kFirstNode; set < size(); ++set) {
      if (!reached[set]) continue;
      Node& node = nodes_[next] = nodes_[set];
      node.with = renumbered[node.with];
      node.without = renumbered[node.without];
      renumbered[set] = next++;
    }
    nodes_.resize(next);
    rehash();
    return renumbered;
  }

 private:
  static constexpr Set kMostNodes = Set{1} << 30U;  // the cache takes the other two bits
  static constexpr Literal kSink = std::numeric_limits<Literal>::max();  // below every literal
  static constexpr int kLong = std::numeric_limits<std::uint16_t>::max();

  [[nodiscard]] Node measured(Literal literal, Set with, Set without) const {
    int shortest = std::min(nodes_[with].shortest + 1, kLong);
    int longest = std::min(nodes_[with].longest + 1, kLong);
    if (without != kNoClauses) {
      shortest = std::min<int>(shortest, nodes_[without].shortest);
      longest = std::max<int>(longest, nodes_[without].longest);
    }
    return {literal, with, without, static_cast<std::uint16_t>(shortest),
            static_cast<std::uint16_t>(longest)};
  }

  Set& slot_of(const Node& wanted) {
    for (std::size_t index = hash_of(wanted.literal, wanted.with, wanted.without);; ++index) {
      Set& slot = slots_[index & (slots_.size() - 1)];
      if (slot == kNoClauses) return slot;
      const Node& node = nodes_[slot];
      if (node.with == wanted.with && node.without == wanted.without &&
          node.literal == wanted.literal) {
        return slot;
      }
    }
  }

  void rehash() {
    std::size_t capacity = std::max(slots_.size(), std::size_t{1} << 8U);
    while (capacity < 2 * nodes_.size()) capacity *= 2;
    slots_.assign(capacity, kNoClauses);
    for (Set set = kFirstNode; set < size(); ++set) slot_of(nodes_[set]) = set;
  }

  std::vector<Node> nodes_{{kSink, kNoClauses, kNoClauses}, {kSink, kNoClauses, kNoClauses}};
  std::vector<Set> slots_;  // open addressing
};

}  // namespace mddsat::symbolic
