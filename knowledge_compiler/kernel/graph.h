// The MDDG as it grows. Equal nodes are one, and a child is older than its parents.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "knowledge_compiler/kernel/sets.h"

namespace mddsat {

// A node is kAnd and its children, or a variable and pairs of a label and a child.
class Graph {
 public:
  static constexpr int kNoSolution = -1;

  // The nodes below a root, in the form that knowledge_compiler/graph.py reads.
  struct Flat {
    std::vector<std::pair<int, int>> labels;  // a variable and a set
    std::vector<std::uint32_t> words;
  };

  explicit Graph(Sets& sets) : sets_(sets) {}

  [[nodiscard]] int size() const { return nodes_.size(); }

  int conjunction(Numbers& children) {
    if (children.size() == 1) return children[0];
    std::sort(children.begin(), children.end());
    words_.assign(1, kAnd);
    words_.insert(words_.end(), children.begin(), children.end());
    return nodes_.intern(words_);
  }

  int decision(int variable, std::vector<Arc>& arcs) {
    words_.assign(1, variable);
    append_merged(arcs, sets_, words_);
    return nodes_.intern(words_);
  }

  // The variable takes any of the values, whatever the others do.
  int leaf(int variable, int values) {
    words_.assign({variable, values, truth_});
    return nodes_.intern(words_);
  }

  [[nodiscard]] int truth() const { return truth_; }

  [[nodiscard]] Flat flatten(int root) const {
    if (root == kNoSolution) return {{}, {1}};
    const Numbers numbers = renumbering(root);
    Flat flat;
    Interner<int> labels;
    for (int node = 0; node <= root; ++node) {
      if (numbers[node] < 0) continue;
      const int* words = nodes_[node].begin();
      const int size = nodes_[node].size();
      flat.words.push_back(words[0] == kAnd ? 2 * (size - 1) : size);
      for (int i = 1; words[0] != kAnd && i < size; i += 2) {
        const int label = labels.intern({words[0], words[i]});
        if (label == count(flat.labels)) flat.labels.emplace_back(words[0], words[i]);
        flat.words.push_back(label);
      }
      for_each_child(node, [&](int child) { flat.words.push_back(numbers[child]); });
    }
    return flat;
  }

 private:
  static constexpr int kAnd = -1;

  template <typename Visit>
  void for_each_child(int node, Visit visit) const {
    const Span<int> words = nodes_[node];
    const int stride = *words.begin() == kAnd ? 1 : 2;
    for (int i = stride; i < words.size(); i += stride) visit(words.begin()[i]);
  }

  // Nodes that were made for a branch that then failed get -1.
  [[nodiscard]] Numbers renumbering(int root) const {
    Numbers numbers(root + 1, -1);
    numbers[root] = 0;
    for (int node = root; node >= 0; --node) {
      if (numbers[node] == 0) for_each_child(node, [&](int child) { numbers[child] = 0; });
    }
    int next = 0;
    for (int& number : numbers) {
      if (number == 0) number = next++;
    }
    return numbers;
  }

  Sets& sets_;
  Interner<int> nodes_;
  int truth_ = nodes_.intern({kAnd});
  Numbers words_;
};

}  // namespace mddsat
