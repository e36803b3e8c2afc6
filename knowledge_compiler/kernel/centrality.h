// Betweenness centrality in the primal graph of a component, by the algorithm of Brandes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "knowledge_compiler/kernel/network.h"

namespace mddsat {

class Centrality {
 public:
  explicit Centrality(const Network& network)
      : network_(network), places_(network.store().variables()) {}

  // One score for each variable of the component. They last until the next call.
  Span<float> of(const Component& component) {
    if (shapes_.size() > kMostShapes || scores_.size() > kMostScores) {
      shapes_ = {};
      scores_.clear();
      starts_.clear();
    }
    // The branches of a decision mostly leave the same graph, with other domains.
    shape_.clear();
    for (const int rule : component.rules) shape_.push_back(network_.live_list(rule));
    const int shape = shapes_.intern(shape_);
    if (shape == count(starts_)) {
      starts_.push_back(scores_.size());
      compute(component);
      for (const double total : totals_) scores_.push_back(static_cast<float>(total));
    }
    const float* first = scores_.data() + starts_[shape];
    return {first, first + component.variables.size()};
  }

 private:
  static constexpr int kMostShapes = 1 << 15;
  static constexpr std::size_t kMostScores = 1 << 22;
  // A graph too large to search from every vertex within this many steps is sampled.
  static constexpr std::size_t kSteps = 200'000;
  static constexpr std::size_t kFewestSources = 8;

  void compute(const Component& component) {
    const std::size_t size = component.variables.size();
    totals_.assign(size, 0);
    const auto covers_all = [&](int rule) {
      return network_.live(rule).size() == count(component.variables);
    };
    if (std::any_of(component.rules.begin(), component.rules.end(), covers_all)) return;
    build_graph(component);
    if (neighbours_.size() == size * (size - 1)) return;
    const std::size_t sources =
        std::min(size, std::max(kFewestSources, kSteps / neighbours_.size()));
    for (std::size_t i = 0; i < sources; ++i) add_paths_from(static_cast<int>(i * size / sources));
  }

  void build_graph(const Component& component) {
    const int size = count(component.variables);
    if (count(rules_of_) < size) rules_of_.resize(size);
    for (int i = 0; i < size; ++i) {
      places_[component.variables[i]] = i;
      rules_of_[i].clear();
    }
    for (const int rule : component.rules) {
      for (const int x : network_.live(rule)) rules_of_[places_[x]].push_back(rule);
    }
    neighbours_.clear();
    ends_.assign(1, 0);
    for (int i = 0; i < size; ++i) {
      adjacent_.clear(size);
      adjacent_.add(i);
      for (const int rule : rules_of_[i]) {
        for (const int x : network_.live(rule)) {
          if (adjacent_.add(places_[x])) neighbours_.push_back(places_[x]);
        }
      }
      ends_.push_back(neighbours_.size());
    }
  }

  void add_paths_from(int source) {
    vertices_.assign(totals_.size(), {});
    vertices_[source] = {0, 1, 0};
    queue_.assign(1, source);
    steps_.clear();
    for (std::size_t head = 0; head < queue_.size(); ++head) {
      const int from = queue_[head];
      const Vertex near = vertices_[from];
      // Once all are reached, no shortest path leaves the farthest.
      if (queue_.size() == totals_.size() && near.distance == vertices_[queue_.back()].distance) {
        break;
      }
      for (std::size_t i = ends_[from]; i < ends_[from + 1]; ++i) {
        Vertex& far = vertices_[neighbours_[i]];
        if (far.distance < 0) {
          far.distance = near.distance + 1;
          queue_.push_back(neighbours_[i]);
        }
        if (far.distance != near.distance + 1) continue;
        far.paths = std::min(far.paths + near.paths, kMostPaths);
        if (from != source) steps_.emplace_back(from, neighbours_[i]);
      }
    }
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      Vertex& near = vertices_[step->first];
      const Vertex& far = vertices_[step->second];
      const double share = near.paths / far.paths * (1 + far.dependency);
      near.dependency += share;
      totals_[step->first] += share;
    }
  }

  static constexpr double kMostPaths = 1e300;
  struct Vertex {
    int distance = -1;
    double paths = 0;
    double dependency = 0;
  };

  const Network& network_;
  Interner<int> shapes_;
  std::vector<std::size_t> starts_;  // by shape
  std::vector<float> scores_;
  Numbers shape_;

  Numbers places_;  // of each variable in the component
  std::vector<Numbers> rules_of_;
  Marks adjacent_;
  Numbers neighbours_;
  std::vector<std::size_t> ends_;
  std::vector<Vertex> vertices_;
  Numbers queue_;
  std::vector<std::pair<int, int>> steps_;  // the edges of shortest paths, outwards
  std::vector<double> totals_;
};

}  // namespace mddsat
