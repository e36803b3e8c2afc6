// Top-down compilation to MDDG, after the cn2mddg algorithm: decide, propagate, drop universal
// constraints, split into components, and compile each component once.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "knowledge_compiler/kernel/graph.h"
#include "knowledge_compiler/kernel/ordering.h"

namespace mddsat {

class Compiler {
 public:
  using Decisions = std::vector<std::tuple<int, Value, Value>>;  // a variable and its bounds

  struct Settings {
    std::vector<bool> shown;  // by variable; the others are projected away
    bool by_betweenness;
    bool caches;
    // Failures without a solution that a decision bears, at first, before it consults `refutes`.
    std::int64_t patience;
    // Whether clause learning shows, within the number of conflicts if one is given, that the
    // decisions leave the network without a solution.
    std::function<bool(const Decisions&, std::optional<std::int64_t>)> refutes;
    // Called many times a second with the number of nodes and the share done. It may throw.
    std::function<void(int, double)> poll;
  };

  Compiler(Network& network, Settings settings)
      : network_(network),
        store_(network.store()),
        settings_(std::move(settings)),
        ordering_(network, settings_.shown, settings_.by_betweenness),
        graph_(store_.sets) {}

  Graph::Flat run() {
    if (!network_.start()) return graph_.flatten(Graph::kNoSolution);
    Frame& top = frames_.emplace_back();
    top.component = network_.whole();
    open_branch(top);
    while (frames_.size() > 1 || (top.in_branch && !top.parts.empty())) {
      ++steps_;
      if (is_refuted_as_a_whole()) return graph_.flatten(Graph::kNoSolution);
      if (steps_ % kStepsPerReading == 0) poll();
      step(frames_.back());
    }
    return graph_.flatten(top.in_branch ? graph_.conjunction(top.conjuncts) : Graph::kNoSolution);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr int kStepsPerReading = 16;
  static constexpr int kStepsPerPatience = 2000;
  static constexpr int kFailuresPerPatience = 10;
  static constexpr int kFailuresPerConflict = 4;
  static constexpr std::chrono::milliseconds kPollPeriod{20};

  // A decision in the making. The stack is explicit, as it may grow as deep as there are variables.
  struct Frame {
    Component component;
    Key key;
    int variable = -1;
    std::vector<Range> untried;  // the last goes first
    std::vector<Arc> arcs;
    Network::Checkpoint checkpoint{};
    std::int64_t failures_at_success = 0;
    int tried = 0;

    bool in_branch = false;
    Range range{};
    std::vector<Component> parts;  // still to compile; the last goes first
    Numbers conjuncts;
    int part_count = 0;
    int cached_before = 0;
  };

  void step(Frame& frame) {
    if (!frame.in_branch) {
      frame.untried.empty() ? finish_decision() : try_next_range(frame);
    } else if (frame.parts.empty()) {
      close_branch(frame);
    } else {
      start_part(frame);
    }
  }

  void start_part(Frame& parent) {
    Component part = std::move(parent.parts.back());
    parent.parts.pop_back();
    if (settings_.caches) {
      network_.write_key(part, key_);
      if (const int entry = keys_.find(key_); entry >= 0) return deliver(parent, cached_[entry]);
    }
    Frame& frame = frames_.emplace_back();
    frame.variable = ordering_.choose(part, is_thrashing());
    frame.component = std::move(part);
    frame.key = key_;
    frame.checkpoint = network_.checkpoint();
    frame.failures_at_success = failures_;
    list_ranges(frame);
  }

  // Whether the work goes into refuting branches, which centrality does nothing to shorten.
  [[nodiscard]] bool is_thrashing() const {
    return failures_ > 2 * successes_ + settings_.patience;
  }

  void list_ranges(Frame& frame) const {
    const int x = frame.variable;
    if (store_.size(x) > Ordering::kNarrowSize)
      return halve({store_.lower(x), store_.upper(x)}, frame);
    frame.untried.reserve(store_.size(x));
    for (const Range range : store_.sets.ranges(store_.domains[x])) {
      for (Value v = range.low; v <= range.high; ++v) frame.untried.push_back({v, v});
    }
    std::reverse(frame.untried.begin(), frame.untried.end());
  }

  static void halve(Range range, Frame& frame) {
    const Value middle = range.low + (range.high - range.low) / 2;
    frame.untried.insert(frame.untried.end(), {{middle + 1, range.high}, {range.low, middle}});
  }

  // A range of several values makes one arc if it leaves its variable in no constraint.
  void try_next_range(Frame& frame) {
    const int x = frame.variable;
    frame.range = frame.untried.back();
    frame.untried.pop_back();
    ++frame.tried;
    if (!network_.narrow(frame.component, x, frame.range)) {
      ordering_.note_conflict();
      return fail_branch(frame);
    }
    if (is_refuted(frame)) return fail_branch(frame);
    open_branch(frame);
    if (!std::binary_search(loose_.begin(), loose_.end(), x)) {
      halve({store_.lower(x), store_.upper(x)}, frame);
      leave_branch(frame);
    }
  }

  void open_branch(Frame& frame) {
    network_.split(frame.component, frame.parts, loose_);
    // Small parts go first: if one has no solution, the large ones are spared.
    std::sort(frame.parts.begin(), frame.parts.end(), [](const Component& a, const Component& b) {
      return std::pair{a.variables.size(), a.variables[0]} >
             std::pair{b.variables.size(), b.variables[0]};
    });
    frame.in_branch = true;
    frame.part_count = count(frame.parts);
    frame.cached_before = keys_.size();
    frame.conjuncts.clear();
    add_leaves(frame);
  }

  // Many leaves are conjoined by blocks of neighbouring variables, which branches tend to share.
  void add_leaves(Frame& frame) {
    constexpr int kBlock = 16;
    const bool in_blocks = count(loose_) > 2 * kBlock;
    for (auto x = loose_.begin(); x != loose_.end();) {
      block_.clear();
      for (const int block = *x / kBlock; x != loose_.end() && *x / kBlock == block; ++x) {
        if (settings_.shown[*x] && *x != frame.variable) {
          (in_blocks ? block_ : frame.conjuncts).push_back(graph_.leaf(*x, store_.domains[*x]));
        }
      }
      if (!block_.empty()) frame.conjuncts.push_back(graph_.conjunction(block_));
    }
  }

  void deliver(Frame& frame, int node) {
    if (node != Graph::kNoSolution) {
      if (node != graph_.truth()) frame.conjuncts.push_back(node);
      return;
    }
    // The engine and the oracle see the whole network. Beside a part without a solution they may
    // have denied solutions to another, so what was cached meanwhile cannot be trusted.
    if (frame.part_count > 1) {
      keys_.truncate(frame.cached_before);
      cached_.resize(frame.cached_before);
    }
    frame.in_branch = false;
    if (frame.variable >= 0) fail_branch(frame);
  }

  void close_branch(Frame& frame) {
    frame.arcs.push_back({store_.domains[frame.variable], graph_.conjunction(frame.conjuncts)});
    frame.failures_at_success = failures_;
    ++successes_;
    if (!settings_.shown[frame.variable]) frame.untried.clear();
    leave_branch(frame);
  }

  void fail_branch(Frame& frame) {
    ++failures_;
    leave_branch(frame);
  }

  void leave_branch(Frame& frame) {
    frame.in_branch = false;
    network_.restore(frame.checkpoint);
  }

  void finish_decision() {
    Frame& frame = frames_.back();
    int node = Graph::kNoSolution;
    if (!frame.arcs.empty()) {
      const bool shown = settings_.shown[frame.variable];
      node = shown ? graph_.decision(frame.variable, frame.arcs) : graph_.truth();
    }
    if (settings_.caches && keys_.intern(frame.key) == count(cached_)) cached_.push_back(node);
    frames_.pop_back();
    deliver(frames_.back(), node);
  }

  // Asked once, when the work proves to be long: an easy part can have endless solutions beside a
  // hard part that has none.
  bool is_refuted_as_a_whole() {
    const bool is_long = steps_ > kStepsPerPatience * settings_.patience ||
                         failures_ > kFailuresPerPatience * settings_.patience;
    return is_long && !std::exchange(asked_whole_, true) && settings_.refutes({}, std::nullopt);
  }

  // A conflict with learning costs several without, so the oracle gets only a share of those that
  // the earlier branches took. It is consulted less often where that is not enough.
  bool is_refuted(const Frame& deepest) {
    const std::int64_t wasted = failures_ - deepest.failures_at_success;
    if (wasted < patience_) return false;
    Decisions decisions;
    for (const Frame& frame : frames_) {
      if (frame.variable < 0) continue;
      decisions.emplace_back(frame.variable, frame.range.low, frame.range.high);
    }
    const std::int64_t budget = wasted / deepest.tried / kFailuresPerConflict + 1;
    const bool refuted = settings_.refutes(decisions, budget);
    patience_ = refuted ? std::max(settings_.patience, patience_ / 2) : patience_ + patience_ / 2;
    return refuted;
  }

  void poll() {
    if (Clock::now() - polled_ < kPollPeriod) return;
    polled_ = Clock::now();
    settings_.poll(graph_.size(), share_done());
  }

  // As if all branches of a decision were equal, and the last and largest part were all the work.
  [[nodiscard]] double share_done() const {
    double done = 0;
    double scale = 1;
    for (const Frame& frame : frames_) {
      if (frame.tried > 0) {
        scale /= frame.tried + count(frame.untried);
        done += scale * (frame.tried - 1);
      }
      if (!frame.parts.empty()) break;
    }
    return done;
  }

  Network& network_;
  Store& store_;
  Settings settings_;
  Ordering ordering_;
  Graph graph_;
  std::deque<Frame> frames_;
  Interner<std::uint8_t> keys_;
  Numbers cached_;  // the node of each key
  Key key_;
  Numbers loose_;
  Numbers block_;
  std::int64_t failures_ = 0;
  std::int64_t successes_ = 0;
  std::int64_t steps_ = 0;
  std::int64_t patience_ = settings_.patience;
  bool asked_whole_ = false;
  Clock::time_point polled_;
};

}  // namespace mddsat
