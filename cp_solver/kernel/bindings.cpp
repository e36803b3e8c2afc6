// The extension module cp_solver._kernel.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>

#include "cp_solver/kernel/exact_cover/bindings.h"
#include "cp_solver/kernel/local_search/local_search.h"
#include "cp_solver/kernel/relaxation/building.h"
#include "cp_solver/kernel/relaxation/master.h"
#include "cp_solver/kernel/relaxation/neighbourhoods.h"
#include "cp_solver/kernel/rows/bindings.h"

namespace nb = nanobind;

namespace mddsat {
namespace {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
using Shared = std::shared_ptr<Relaxation>;
using Effort = std::array<int, 3>;
using Key = std::array<int, 3>;  // of a quantity

// Taking the GIL can mean a wait, so this is done only now and then.
void run_signal_handlers() {
  constexpr std::chrono::milliseconds kPeriod{20};
  thread_local std::chrono::steady_clock::time_point last;
  const auto now = std::chrono::steady_clock::now();
  if (now - last < kPeriod) return;
  last = now;
  const nb::gil_scoped_acquire python;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

PricingEffort effort_of(Effort effort) {
  return {effort[0], std::max(effort[1], 1), std::max(effort[2], 1)};
}

Quantity quantity_of(Key key) {
  if (key[0] < 0 || key[0] > Quantity::kScalar)
    throw std::invalid_argument("no such kind of quantity");
  return {static_cast<Quantity::Kind>(key[0]), key[1], key[2]};
}

void bind_relaxation(nb::module_& module) {
  nb::class_<Relaxation>(module, "Relaxation")
      .def_static("of",
                  [](const nb::list& groups, const RelaxationReader::Links& links,
                     const RelaxationReader::Scalars& scalars, Value constant) {
                    return RelaxationReader().read(groups, links, scalars, constant);
                  })
      .def_ro("row_groups", &Relaxation::row_groups)
      .def_ro("edges", &Relaxation::edges)
      .def_prop_ro("has_windows", [](const Relaxation& own) { return !own.windows.empty(); })
      .def_ro("typical_cost", &Relaxation::typical_cost)
      .def_ro("largest_cost", &Relaxation::largest_cost)
      .def_prop_ro("links", [](const Relaxation& r) { return r.links.size(); })
      .def_prop_ro("has_resources",
                   [](const Relaxation& r) {
                     return std::any_of(r.groups.begin(), r.groups.end(),
                                        [](const Group& group) { return group.resources() > 0; });
                   })
      .def("is_roster", &Relaxation::is_roster);
  nb::class_<Neighbourhood>(module, "Neighbourhood")
      .def_prop_ro("relaxation", &Neighbourhood::relaxation)
      .def_prop_ro("centre", &Neighbourhood::centre)
      .def_prop_ro("links", &Neighbourhood::links)
      .def("lifted", &Neighbourhood::lifted);
  nb::class_<Neighbourhoods>(module, "Neighbourhoods")
      .def("__init__",
           [](Neighbourhoods* place, Shared whole) {
             new (place) Neighbourhoods(std::move(whole), run_signal_handlers);
           })
      .def("window", &Neighbourhoods::window, WithoutGil())
      .def("completed",
           [](Neighbourhoods& n, int group, const std::vector<int>& choices, Effort effort) {
             return n.completed(group, choices, effort_of(effort));
           })
      .def_prop_ro("work", &Neighbourhoods::work);
}

void bind_master(nb::module_& module) {
  using Ends = std::pair<Value, Value>;
  nb::class_<Master>(module, "Master")
      .def("__init__",
           [](Master* place, Shared relaxation, std::uint64_t seed) {
             new (place) Master(std::move(relaxation), run_signal_handlers, seed);
           })
      .def(
          "confine",
          [](Master& master, const std::vector<std::pair<Key, Ends>>& pairs, bool is_loose) {
            Limits limits;
            for (const auto& [key, ends] : pairs)
              limits[quantity_of(key)] = {ends.first, ends.second};
            return master.confine(limits, is_loose);
          },
          nb::arg(), nb::arg("is_loose") = false)
      .def("fix", &Master::fix)
      .def("raise_penalty", &Master::raise_penalty)
      .def("add", &Master::add)
      .def("solve", &Master::solve, WithoutGil())
      .def("recall", &Master::recall)
      .def(
          "price",
          [](Master& master, double smoothing, Effort effort) {
            const Master::Round round = master.price(smoothing, effort_of(effort));
            return std::tuple{round.added, round.bound, round.estimate, round.exact};
          },
          WithoutGil())
      .def(
          "ascend",
          [](Master& master, int rounds, double stiffness, double step, Effort effort) {
            const Master::Round round = master.ascend(rounds, stiffness, step, effort_of(effort));
            return std::tuple{round.added, round.bound, round.estimate, round.exact};
          },
          WithoutGil())
      .def(
          "refute", [](Master& master, Effort effort) { return master.refute(effort_of(effort)); },
          WithoutGil())
      .def("bound_at",
           [](Master& master, const std::vector<Value>& multipliers, Value scale, Effort effort) {
             const auto [total, shortest] = master.bound_at(multipliers, scale, effort_of(effort));
             if (total < -kMaxValue) throw std::overflow_error("a bound passes 2^62");
             return std::pair{static_cast<Value>(std::min<Wide>(total, kMaxValue)), shortest};
           })
      .def(
          "narrowed",
          [](Master& master, Value most, Effort effort) {
            return std::const_pointer_cast<Relaxation>(master.narrowed(most, effort_of(effort)));
          },
          WithoutGil())
      .def("scalar_ranges",
           [](Master& master, Value most, Effort effort) {
             std::vector<Ends> all;
             for (const Range range : master.scalar_ranges(most, effort_of(effort)))
               all.emplace_back(range.low, range.high);
             return all;
           })
      .def("scalars", &Master::scalars)
      .def("adopt", [](Master& master, Shared narrower) { master.adopt(std::move(narrower)); })
      .def_prop_rw("centre", &Master::centre, &Master::set_centre)
      .def_prop_ro("centre_value", &Master::centre_value)
      .def("value", &Master::value)
      .def("breach", &Master::breach)
      .def("duals", &Master::duals)
      .def("weights", &Master::weights)
      .def("word", &Master::word)
      .def("fractions",
           [](const Master& master) {
             nb::list all;
             for (const auto& [quantity, amount, is_urgent] : master.fractions()) {
               const nb::tuple key =
                   nb::make_tuple(static_cast<int>(quantity.kind), quantity.index, quantity.choice);
               all.append(nb::make_tuple(key, amount, is_urgent));
             }
             return all;
           })
      .def("range_of",
           [](const Master& master, Key key) {
             const Range range = master.range_of(quantity_of(key));
             return Ends{range.low, range.high};
           })
      .def_prop_ro("penalty", &Master::penalty)
      .def_prop_ro("pivots", &Master::pivots)
      .def_prop_ro("work", &Master::work);
}

void bind_local_search(nb::module_& module) {
  nb::class_<LocalSearch>(module, "LocalSearch")
      .def("__init__",
           [](LocalSearch* place, Shared relaxation, std::array<double, 4> reals,
              std::array<int, 2> cycles, Effort effort, const std::vector<double>& multipliers,
              bool is_lenient, std::uint64_t seed) {
             const LocalSearchSettings settings{reals[0],  reals[1],  reals[2],         reals[3],
                                                cycles[0], cycles[1], effort_of(effort)};
             new (place) LocalSearch(std::move(relaxation), settings, multipliers, is_lenient,
                                     run_signal_handlers, seed);
           })
      .def("run", &LocalSearch::run, WithoutGil())
      .def("roster", &LocalSearch::roster)
      .def("duals", &LocalSearch::duals)
      .def_prop_ro("rounds", &LocalSearch::rounds)
      .def_prop_ro("is_stuck", &LocalSearch::is_stuck)
      .def_prop_ro("work", &LocalSearch::work);
}

}  // namespace
}  // namespace mddsat

NB_MODULE(_kernel, module) {
  mddsat::bind_graph(module);
  mddsat::bind_relaxation(module);
  mddsat::bind_master(module);
  mddsat::bind_local_search(module);
  mddsat::bind_exact_cover(module);
}
