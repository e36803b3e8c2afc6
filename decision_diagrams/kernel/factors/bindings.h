// Factors as Python sees them. `decision_diagrams/_conjunction.py` describes the arguments.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <unordered_map>
#include <utility>
#include <vector>

#include "decision_diagrams/kernel/factors/arrangement.h"
#include "decision_diagrams/kernel/factors/elimination.h"
#include "decision_diagrams/kernel/factors/fusion.h"

namespace mddsat {

class Conjoiner {
 public:
  Conjoiner(const Poller& poller, std::size_t allowance) : poller_(poller) {
    poller_.allow(allowance);
  }

  void spend(std::size_t steps) { poller_.advance(steps); }

  // `ranks` gives each variable its place among the layers; `sizes` and `is_hidden` are by place.
  // Returns the signature and the prices.
  nanobind::tuple prepare(std::vector<int> ranks, const std::vector<int>& sizes,
                          const std::vector<bool>& is_hidden, const nanobind::list& rules,
                          std::size_t most_steps) {
    namespace nb = nanobind;
    if (is_hidden.size() != sizes.size()) throw std::invalid_argument("the lists differ in length");
    ranks_ = std::move(ranks);
    Elimination& elimination = elimination_.emplace(store_, sizes, is_hidden);
    for (const nb::handle rule : rules) {
      const std::vector<Reading> readings = read_readings(rule[0], rule[1], sizes);
      const nb::object language = rule[2];
      StepBudget budget(most_steps, poller_);
      if (language.is_none()) {
        elimination.add(store_.prices(readings.at(0)));
      } else if (nb::isinstance<nb::tuple>(language)) {
        const std::vector<Value>& ends = *numbers_of(language);
        ValueSet totals;
        for (std::size_t i = 0; i + 1 < ends.size(); i += 2)
          totals.push_back({ends[i], ends[i + 1]});
        elimination.add(store_.sum(readings, totals, budget));
      } else {
        const Mdd& mdd = nb::cast<const Mdd&>(language);
        if (mdd.arity() != static_cast<int>(readings.size())) {
          throw std::invalid_argument("a word is not as long as its diagram");
        }
        known_.try_emplace(language.ptr(), language, nullptr);
        elimination.add(store_.word(readings, mdd, nb::cast<Value>(rule[3]), budget));
      }
    }
    elimination.simplify(poller_);
    const std::vector<Value> words = elimination.signature();
    return nb::make_tuple(nb::bytes(words.data(), words.size() * sizeof(Value)),
                          elimination.prices());
  }

  // With `is_minor`, which is by layer, the layers are fused. Returns the diagram and its runs.
  std::pair<Mdd, std::vector<Run>> finish(std::vector<std::vector<Value>> values,
                                          std::size_t most_steps,
                                          const std::optional<std::vector<bool>>& is_minor) {
    StepBudget budget(most_steps, poller_);
    if (!elimination_) throw std::logic_error("nothing is prepared");
    Factor factor = elimination_->finish(budget);
    const auto fits = [](const Factor::Layer& layer, const std::vector<Value>& own) {
      return layer.values == static_cast<int>(own.size());
    };
    if (!std::equal(factor.layers.begin(), factor.layers.end(), values.begin(), values.end(),
                    fits)) {
      throw std::invalid_argument("the values do not fit the layers");
    }
    if (!is_minor) return {diagram_of(factor, values, poller_), {}};
    std::vector<Run> runs = fuse(factor, *is_minor, poller_);
    std::vector<std::vector<Value>> fused;
    std::size_t first = 0;
    for (const Run& run : runs) {
      std::vector<Value>& own = fused.emplace_back(std::move(values[first]));
      first += run.size();
      if (run.size() == 1) continue;
      own.resize(run.front().size());
      std::iota(own.begin(), own.end(), 0);
    }
    return {diagram_of(factor, fused, poller_), std::move(runs)};
  }

 private:
  // Equal tuples give one address, and a tuple that was seen before is not read again.
  const std::vector<Value>* numbers_of(nanobind::handle tuple) {
    auto& [owner, numbers] = known_[tuple.ptr()];
    if (numbers == nullptr) {
      owner = nanobind::borrow(tuple);
      numbers = &distinct_.try_emplace(nanobind::cast<std::vector<Value>>(tuple)).first->first;
    }
    return numbers;
  }

  std::vector<Reading> read_readings(nanobind::handle variables, nanobind::handle symbols,
                                     const std::vector<int>& sizes) {
    std::vector<Reading> readings;
    for (const nanobind::handle own : symbols) readings.push_back({-1, numbers_of(own)});
    std::size_t place = 0;
    for (const nanobind::handle number : variables) {
      const int variable = nanobind::cast<int>(number);
      Reading& reading = readings.at(place++);
      reading.variable = variable < 0 ? -1 : ranks_.at(variable);
      const int size = variable < 0 ? 1 : sizes.at(reading.variable);
      if (size < 1 || static_cast<int>(reading.symbols->size()) != size) {
        throw std::invalid_argument("the symbols do not fit the variable");
      }
    }
    readings.resize(place);
    return readings;
  }

  Poller poller_;
  FactorStore store_;
  std::optional<Elimination> elimination_;
  std::vector<int> ranks_;
  std::map<std::vector<Value>, bool> distinct_;
  // The objects are held, so that their addresses are not used again.
  std::unordered_map<PyObject*, std::pair<nanobind::object, const std::vector<Value>*>> known_;
};

inline void bind_factors(nanobind::module_& module, const Poller& poller) {
  using Scopes = std::vector<std::vector<int>>;
  const nanobind::exception<OutOfSteps> out_of_steps(module, "OutOfSteps");
  nanobind::class_<Conjoiner>(module, "Conjoiner")
      .def("__init__",
           [poller](Conjoiner* place, std::size_t allowance) {
             new (place) Conjoiner(poller, allowance);
           })
      .def("spend", &Conjoiner::spend)
      .def("prepare", &Conjoiner::prepare)
      .def("finish", &Conjoiner::finish, nanobind::arg(), nanobind::arg(), nanobind::arg().none());
  module.def("arrange", [](const std::vector<bool>& is_anchor, Scopes scopes, Scopes words,
                           std::vector<int> rival) {
    Scopes rivals{std::move(rival)};
    for (Scopes* const lists : {&scopes, &words, &rivals}) {
      for (std::vector<int>& scope : *lists) {
        const auto is_foreign = [&](int x) {
          return x < 0 || x >= static_cast<int>(is_anchor.size());
        };
        scope.erase(std::remove_if(scope.begin(), scope.end(), is_foreign), scope.end());
      }
    }
    return arrange(is_anchor, scopes, words, rivals.front());
  });
}

}  // namespace mddsat
