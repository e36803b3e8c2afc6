// The network under the current decisions: its domains, what is left of each constraint, and the
// independent components that those fall into.
#pragma once

#include <cstdint>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "knowledge_compiler/kernel/rule.h"
#include "propagator/kernel/exploration/explorer.h"

namespace mddsat {

// Unfixed variables and the rules that connect them, both in increasing order.
struct Component {
  Numbers variables;
  Numbers rules;
};

using Key = std::vector<std::uint8_t>;

class Network {
 public:
  struct Checkpoint {
    int level;
    int domains;
    int residues;
  };

  Network(Explorer& engine, bool drops_universal)
      : engine_(engine), drops_universal_(drops_universal) {
    store_.domains.resize(engine.variables());
    parents_.resize(engine.variables());
    places_.resize(engine.variables());
    store_.lists.intern({});
  }

  Store& store() { return store_; }
  [[nodiscard]] const Store& store() const { return store_; }
  [[nodiscard]] const Rule& rule(int number) const { return *rules_[number]; }
  [[nodiscard]] int live_list(int rule) const { return residues_[rule].live; }
  [[nodiscard]] Span<int> live(int rule) const { return store_.lists[live_list(rule)]; }
  // After a failed `narrow`: the variables of the conflict.
  [[nodiscard]] const Numbers& culprits() const { return affected_; }

  void add(std::unique_ptr<Rule> rule) {
    rules_.push_back(std::move(rule));
    residues_.push_back({kNone, Rule::kUnseen});
  }

  [[nodiscard]] Component whole() const {
    Component all{Numbers(store_.variables()), Numbers(rules_.size())};
    std::iota(all.variables.begin(), all.variables.end(), 0);
    std::iota(all.rules.begin(), all.rules.end(), 0);
    return all;
  }

  // This and `narrow` return false if they find that there is no solution.
  bool start() {
    if (!engine_.start()) return false;
    for (int x = 0; x < store_.variables(); ++x) store_.domains[x] = read(x);
    for (int rule = 0; rule < count(rules_); ++rule) {
      if (!examine(rule)) return false;
    }
    return true;
  }

  bool narrow(const Component& component, int variable, Range range) {
    if (!engine_.narrow(variable, range, affected_)) return false;
    marks_.clear(store_.variables());
    for (const int x : affected_) marks_.add(x);
    changed_.clear(store_.variables());
    for (const int x : component.variables) {
      const int domain = marks_.has(x) ? read(x) : store_.domains[x];
      if (domain == store_.domains[x]) continue;
      old_domains_.emplace_back(x, std::exchange(store_.domains[x], domain));
      changed_.add(x);
    }
    return std::all_of(component.rules.begin(), component.rules.end(), [&](int rule) {
      const Span<int> variables = live(rule);
      const auto has_changed = [&](int x) { return changed_.has(x); };
      return std::none_of(variables.begin(), variables.end(), has_changed) || examine(rule);
    });
  }

  [[nodiscard]] Checkpoint checkpoint() const {
    return {engine_.level(), count(old_domains_), count(old_residues_)};
  }

  void restore(Checkpoint checkpoint) {
    engine_.backtrack(checkpoint.level);
    for (; count(old_domains_) > checkpoint.domains; old_domains_.pop_back()) {
      store_.domains[old_domains_.back().first] = old_domains_.back().second;
    }
    for (; count(old_residues_) > checkpoint.residues; old_residues_.pop_back()) {
      residues_[old_residues_.back().first] = old_residues_.back().second;
    }
  }

  // Sorts what was one component into its parts, and the variables that no rule holds any more.
  void split(const Component& component, std::vector<Component>& parts, Numbers& loose) {
    for (const int x : component.variables) parents_[x] = places_[x] = kLoose;
    for (const int rule : component.rules) connect(live(rule));
    parts.clear();
    loose.clear();
    for (const int x : component.variables) {
      if (parents_[x] == kLoose) {
        loose.push_back(x);
        continue;
      }
      int& place = places_[leader(x)];
      if (place == kLoose) {
        place = count(parts);
        parts.emplace_back();
      }
      parts[place].variables.push_back(x);
    }
    for (const int rule : component.rules) {
      if (residues_[rule].live == kNone) continue;
      parts[places_[leader(*live(rule).begin())]].rules.push_back(rule);
    }
  }

  // Components with equal keys have the same solutions. A key has the domains, and only those
  // rules that have lost a variable: the others follow from the domains.
  void write_key(const Component& component, Key& key) const {
    key.clear();
    write(count(component.variables), key);
    int last = 0;
    for (const int x : component.variables) {
      write(x - std::exchange(last, x), key);
      write(store_.domains[x], key);
    }
    last = 0;
    for (const int rule : component.rules) {
      const int state = residues_[rule].state;
      if (state == Rule::kImplicit || live(rule).size() == count(rules_[rule]->scope())) continue;
      write(rule - std::exchange(last, rule), key);
      write(state - Rule::kUnseen, key);
    }
  }

 private:
  static constexpr int kNone = 0;  // the empty list
  static constexpr int kLoose = -1;

  struct Residue {
    int live;  // a list of variables
    int state;
  };

  // Seven bits to a byte.
  static void write(int number, Key& key) {
    for (; number >= 128; number >>= 7) key.push_back(static_cast<std::uint8_t>(number | 128));
    key.push_back(static_cast<std::uint8_t>(number));
  }

  int read(int variable) {
    engine_.read(variable, values_);
    return store_.sets.intern(values_);
  }

  bool examine(int number) {
    Rule& rule = *rules_[number];
    const Residue old = residues_[number];
    live_.clear();
    const int state =
        old.state == Rule::kUniversal ? old.state : rule.examine(store_, old.state, live_);
    if (state == Rule::kViolated) {
      affected_ = rule.scope();
      return false;
    }
    if (!drops_universal_) {
      live_ = rule.scope();
    } else if (state == Rule::kUniversal) {
      live_.clear();
    }
    marks_.clear(store_.variables());
    const auto is_idle = [&](int x) { return store_.is_fixed(x) || !marks_.add(x); };
    live_.erase(std::remove_if(live_.begin(), live_.end(), is_idle), live_.end());
    // The live variables only ever become fewer.
    const bool same = count(live_) == live(number).size();
    if (same && state == old.state) return true;
    old_residues_.emplace_back(number, old);
    residues_[number] = {same            ? old.live
                         : live_.empty() ? kNone
                                         : store_.lists.intern(live_),
                         state};
    return true;
  }

  int leader(int x) {
    for (; parents_[x] != x; x = parents_[x]) parents_[x] = parents_[parents_[x]];
    return x;
  }

  void connect(Span<int> variables) {
    int first = kLoose;
    for (const int x : variables) {
      if (parents_[x] == kLoose) parents_[x] = x;
      const int root = leader(x);
      if (first == kLoose) first = root;
      parents_[root] = first;
    }
  }

  Explorer& engine_;
  bool drops_universal_;
  Store store_;
  std::vector<std::unique_ptr<Rule>> rules_;
  std::vector<Residue> residues_;
  std::vector<std::pair<int, int>> old_domains_;
  std::vector<std::pair<int, Residue>> old_residues_;

  Numbers affected_;
  Numbers live_;
  ValueSet values_;
  Marks marks_;
  Marks changed_;
  Numbers parents_;  // a union-find forest over variables
  Numbers places_;   // the part of each leader
};

}  // namespace mddsat
