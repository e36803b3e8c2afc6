#include "decision_diagrams/kernel/factors/arrangement.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

namespace mddsat {
namespace {

using Scope = std::vector<int>;
using Positions = std::vector<double>;  // by variable

constexpr double kUnplaced = std::numeric_limits<double>::infinity();
// Another order replaces the given one only if its scopes span at most this share. Spellings of one
// row thus keep the same order.
constexpr double kClearlyBetter = 0.7;
constexpr double kHopeless = 3;  // times the span of the best
constexpr int kSmoothingRounds = 12;
constexpr double kJustAfter = 1e-6;  // more than the rounding of a mean

class Arranger {
 public:
  Arranger(const std::vector<bool>& is_anchor, std::vector<Scope> scopes,
           const std::vector<Scope>& words)
      : size_(static_cast<int>(is_anchor.size())), words_(words), scopes_of_(size_) {
    for (int variable = 0; variable < size_; ++variable) {
      if (is_anchor[variable]) anchors_.push_back(variable);
    }
    for (const Scope& word : words) {
      for (std::size_t i = 1; i < word.size(); ++i) scopes.push_back({word[i - 1], word[i]});
    }
    for (Scope& scope : scopes) {
      std::sort(scope.begin(), scope.end());
      scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
    }
    std::sort(scopes.begin(), scopes.end());
    scopes.erase(std::unique(scopes.begin(), scopes.end()), scopes.end());
    for (Scope& scope : scopes) {
      if (scope.size() < 2) continue;
      for (const int variable : scope)
        scopes_of_[variable].push_back(static_cast<int>(scopes_.size()));
      scopes_.push_back(std::move(scope));
    }
  }

  [[nodiscard]] std::vector<Scope> orders(const Scope& rival) const {
    const auto is_shorter = [](const Scope& a, const Scope& b) { return a.size() < b.size(); };
    const auto word = std::max_element(words_.begin(), words_.end(), is_shorter);
    std::vector<Scope> found{{}, around(anchors_)};
    for (const Scope& anchors : {rival, words_.empty() ? Scope{} : *word, along_the_graph()})
      found.push_back(anchors.empty() ? Scope{} : around(anchors));
    std::vector<double> spans;
    std::size_t best = 1;
    for (const Scope& order : found) {
      spans.push_back(order.empty() ? kUnplaced : badness(order));
      if (spans.size() > 2 && spans.back() < kClearlyBetter * spans[best]) best = spans.size() - 1;
    }
    found.front() = found[best];
    for (std::size_t i = 1; i < found.size(); ++i) {
      if (spans[i] > kHopeless * spans[best] || found[i] == found.front()) found[i].clear();
    }
    return found;
  }

 private:
  static Scope sorted_by(const Positions& positions, Scope variables) {
    std::stable_sort(variables.begin(), variables.end(),
                     [&](int a, int b) { return positions[a] < positions[b]; });
    return variables;
  }

  // The total span of the scopes. A word that is read out of order must remember much of itself.
  [[nodiscard]] double badness(const Scope& order) const {
    std::vector<int> rank(size_);
    for (int i = 0; i < size_; ++i) rank[order[i]] = i;
    const auto is_earlier = [&](int a, int b) { return rank[a] < rank[b]; };
    double total = 0;
    for (const Scope& scope : scopes_) {
      const auto [first, last] = std::minmax_element(scope.begin(), scope.end(), is_earlier);
      total += rank[*last] - rank[*first];
    }
    for (const Scope& word : words_) {
      for (std::size_t i = 1; i < word.size(); ++i)
        total += is_earlier(word[i], word[i - 1]) ? size_ : 0;
    }
    return total;
  }

  // The anchors in their order, and the other variables among them, wave by wave from the anchors.
  [[nodiscard]] Scope around(const Scope& anchors) const {
    Positions positions(size_, kUnplaced);
    Scope placed;
    for (const int variable : anchors) {
      if (positions[variable] != kUnplaced) continue;
      positions[variable] = static_cast<double>(placed.size());
      placed.push_back(variable);
    }
    const auto length = static_cast<double>(placed.size());
    std::vector<bool> is_reached(size_);
    for (const int variable : placed) is_reached[variable] = true;
    std::vector<bool> is_spent(scopes_.size());
    for (std::size_t first = 0; first < placed.size();) {
      const std::size_t last = placed.size();
      for (; first < last; ++first) {
        for (const int scope : scopes_of_[placed[first]]) {
          if (is_spent[scope]) continue;
          is_spent[scope] = true;
          for (const int variable : scopes_[scope]) {
            if (!is_reached[variable]) placed.push_back(variable);
            is_reached[variable] = true;
          }
        }
      }
      Positions found;
      for (std::size_t i = last; i < placed.size(); ++i)
        found.push_back(place_of(placed[i], positions, length));
      for (std::size_t i = last; i < placed.size(); ++i) positions[placed[i]] = found[i - last];
    }
    for (int variable = 0; variable < size_; ++variable) {
      if (!is_reached[variable]) placed.push_back(variable);
    }
    return sorted_by(positions, placed);
  }

  // Of the scopes that lack only one variable, each with its end, the first to end likely defines
  // that variable. But the short clauses of a gate are only parts of its long one.
  static double end_of_definition(std::vector<std::pair<double, const Scope*>> scopes) {
    std::sort(scopes.begin(), scopes.end());
    const auto is_whole = [&](const auto& own) {
      return std::none_of(scopes.begin(), scopes.end(), [&](const auto& other) {
        const Scope& wider = *other.second;
        return wider.size() > own.second->size() &&
               std::includes(wider.begin(), wider.end(), own.second->begin(), own.second->end());
      });
    };
    return std::find_if(scopes.begin(), scopes.end(), is_whole)->first;
  }

  // After its definition, or else where its scopes end, the narrowest counting most. If those lie
  // all over the row, as for "this worker is hired", it goes before them: guessing its value once
  // is cheaper than letting each of them wait for it.
  [[nodiscard]] double place_of(int variable, const Positions& positions, double length) const {
    constexpr int kMostWaiting = 5;
    std::vector<std::pair<double, double>> ends;  // the size of a scope, and its last position
    std::vector<std::pair<double, const Scope*>> complete;
    for (const int scope : scopes_of_[variable]) {
      double last = -kUnplaced;
      int unplaced = 0;
      for (const int other : scopes_[scope]) {
        unplaced += positions[other] == kUnplaced ? 1 : 0;
        if (positions[other] != kUnplaced) last = std::max(last, positions[other]);
      }
      if (last != -kUnplaced) ends.emplace_back(scopes_[scope].size(), last);
      if (unplaced == 1) complete.emplace_back(last, &scopes_[scope]);
    }
    if (!complete.empty()) return end_of_definition(std::move(complete)) + kJustAfter;
    std::sort(ends.begin(), ends.end());
    double sum = 0;
    double weights = 0;
    Positions narrowest;
    for (const auto& [size, last] : ends) {
      if (size <= ends.front().first + 1) narrowest.push_back(last);
      sum += last / (size * size * size);
      weights += 1 / (size * size * size);
    }
    const auto [first, last] = std::minmax_element(narrowest.begin(), narrowest.end());
    const bool is_everywhere = narrowest.size() > kMostWaiting && 2 * (*last - *first) > length;
    return is_everywhere ? *first - 0.5 : sum / weights + kJustAfter;
  }

  // A scope is as long to cross as it has variables. Unreached variables are infinitely far.
  int farthest_from(int source, Positions& distances) const {
    using Item = std::pair<double, int>;
    std::priority_queue<Item, std::vector<Item>, std::greater<>> queue;
    std::vector<bool> is_crossed(scopes_.size());
    distances.assign(size_, kUnplaced);
    queue.emplace(distances[source] = 0, source);
    int farthest = source;
    for (; !queue.empty();) {
      const auto [distance, variable] = queue.top();
      queue.pop();
      if (distance > distances[variable]) continue;
      farthest = variable;
      for (const int scope : scopes_of_[variable]) {
        if (is_crossed[scope]) continue;
        is_crossed[scope] = true;
        const double through = distance + static_cast<double>(scopes_[scope].size() - 1);
        for (const int other : scopes_[scope]) {
          if (through < distances[other]) queue.emplace(distances[other] = through, other);
        }
      }
    }
    return farthest;
  }

  // Each connected part from one far end to the other, then smoothed as in FORCE (Aloul, Markov and
  // Sakallah 2003): a variable moves to the mean of its scopes' centres.
  [[nodiscard]] Scope along_the_graph() const {
    Positions positions(size_, kUnplaced);
    Scope order;
    Positions from_start;
    Positions from_end;
    for (const int anchor : anchors_) {
      if (positions[anchor] != kUnplaced) continue;
      Scope part{anchor};
      positions[anchor] = 0;
      if (!scopes_of_[anchor].empty()) {
        const int end = farthest_from(anchor, from_start);
        farthest_from(farthest_from(end, from_end), from_start);
        part.clear();
        for (int variable = 0; variable < size_; ++variable) {
          if (from_start[variable] == kUnplaced) continue;
          positions[variable] = from_start[variable] - from_end[variable];
          part.push_back(variable);
        }
        part = smoothed(positions, part);
      }
      order.insert(order.end(), part.begin(), part.end());
    }
    std::vector<bool> is_anchor(size_);
    for (const int anchor : anchors_) is_anchor[anchor] = true;
    order.erase(std::remove_if(order.begin(), order.end(), [&](int x) { return !is_anchor[x]; }),
                order.end());
    return order;
  }

  Scope smoothed(Positions& positions, Scope part) const {
    Positions centres(scopes_.size());
    for (int round = 0; round < kSmoothingRounds; ++round) {
      part = sorted_by(positions, part);
      for (std::size_t i = 0; i < part.size(); ++i) positions[part[i]] = static_cast<double>(i);
      for (const int variable : part) {
        for (const int scope : scopes_of_[variable]) {
          if (scopes_[scope].front() != variable) continue;
          centres[scope] = 0;
          for (const int other : scopes_[scope]) centres[scope] += positions[other];
          centres[scope] /= static_cast<double>(scopes_[scope].size());
        }
      }
      for (const int variable : part) {
        double sum = 0;
        double weights = 0;
        for (const int scope : scopes_of_[variable]) {
          const double weight = 1 / static_cast<double>(scopes_[scope].size());
          sum += weight * centres[scope];
          weights += weight;
        }
        positions[variable] = sum / weights;
      }
    }
    return sorted_by(positions, part);
  }

  int size_;
  const std::vector<Scope>& words_;
  Scope anchors_;
  std::vector<Scope> scopes_;
  std::vector<std::vector<int>> scopes_of_;  // by variable
};

}  // namespace

std::vector<std::vector<int>> arrange(const std::vector<bool>& is_anchor,
                                      const std::vector<std::vector<int>>& scopes,
                                      const std::vector<std::vector<int>>& words,
                                      const std::vector<int>& rival) {
  return Arranger(is_anchor, scopes, words).orders(rival);
}

}  // namespace mddsat
