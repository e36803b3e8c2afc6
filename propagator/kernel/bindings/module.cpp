// The extension module propagator._kernel. It checks everything that comes from Python, so that no
// argument can corrupt the engine.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <limits>
#include <stdexcept>

#include "propagator/kernel/bindings/batches.h"
#include "propagator/kernel/bindings/engine.h"
#include "propagator/kernel/bindings/teams.h"
#include "propagator/kernel/constraints/arithmetic.h"
#include "propagator/kernel/constraints/clause_template.h"
#include "propagator/kernel/constraints/constraints.h"
#include "propagator/kernel/constraints/mdd_layout.h"
#include "propagator/kernel/exploration/solver_explorer.h"
#include "propagator/kernel/search/enumeration.h"
#include "propagator/kernel/search/minimization.h"

namespace nb = nanobind;

namespace mddsat {
namespace {

using Words = nb::ndarray<const int, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Terms = std::vector<std::pair<nb::int_, int>>;

void bind_variables(nb::class_<Engine>& engine) {
  engine.def("new_literal", [](Engine& e) { return to_number(e.root().clauses().new_boolean()); })
      .def("new_variable",
           [](Engine& e, const Ranges& ranges) {
             ValueSet domain = each(ranges, [](const auto& range) {
               return Range{checked_value(range.first), checked_value(range.second)};
             });
             if (domain.empty()) {
               e.root().add_clause({});
               domain = {{0, 0}};
             }
             return to_number(e.root().domains().new_variable(domain));
           })
      .def("variable_of",
           [](Engine& e, int literal) {
             return to_number(e.root().domains().variable_of(e.literal(literal)));
           })
      .def("at_most",
           [](Engine& e, int x, const nb::int_& value) {
             return to_number(e.root().domains().at_most(e.view(x), saturated(wide(value))));
           })
      .def("member", [](Engine& e, int x, const Ranges& ranges) {
        return to_number(e.root().domains().member(e.view(x), value_set(ranges)));
      });
}

void bind_constraints(nb::class_<Engine>& engine) {
  using Layout = const std::shared_ptr<MddLayout>&;
  engine
      .def("add_clause",
           [](Engine& e, const Numbers& clause) {
             e.root().add_clause(
                 each(clause, [&](int number) { return e.literal_operand(number); }));
           })
      .def("add_clauses", add_clauses)
      .def("add_linears", add_linears)
      .def("add_shifted_clauses",
           [](Engine& e, const Words& words, const Numbers& inputs, int auxiliaries) {
             add_shifted_clauses(
                 e.root(), {words.data(), words.data() + words.size()},
                 each(inputs, [&](int number) { return e.literal_operand(number); }), auxiliaries);
           })
      .def("add_linear",
           [](Engine& e, const Terms& integers, const Terms& literals, int relation,
              const nb::int_& constant, int condition) {
             Sum sum;
             for (const auto& [a, x] : integers) sum.integers.push_back({wide(a), e.operand(x)});
             for (const auto& [a, l] : literals)
               sum.literals.push_back({wide(a), e.literal_operand(l)});
             add_linear(e.root(), std::move(sum), static_cast<Relation>(relation), wide(constant),
                        e.literal_operand(condition));
           })
      .def("add_mdd", [](Engine& e, Layout layout,
                         const Numbers& word) { add_mdd(e.root(), layout, e.word(*layout, word)); })
      .def("add_lazy_mdd",
           [](Engine& e, Layout layout, const Numbers& word, double patience) {
             add_lazy_mdd(e.root(), layout, e.word(*layout, word), patience);
           })
      .def("add_mdd_supports",
           [](Engine& e, Layout layout, const Numbers& word) {
             if (layout->arity() > 2)
               throw std::invalid_argument("the diagram has over two layers");
             add_mdd_supports(e.root(), *layout, e.word(*layout, word));
           })
      .def("add_cost_mdd",
           [](Engine& e, Layout layout, const Numbers& word, int cost) {
             add_cost_mdd(e.root(), layout, e.word(*layout, word), e.operand(cost));
           })
      .def("add_element",
           [](Engine& e, int index, const Numbers& items, int result, const nb::int_& base) {
             add_element(e.root(), e.operand(index), checked_value(base), e.operands(items),
                         e.operand(result));
           })
      .def("add_lookup",
           [](Engine& e, int index, const std::vector<nb::int_>& items, int result,
              const nb::int_& base) {
             add_lookup(e.root(), e.operand(index), checked_value(base), each(items, checked_value),
                        e.operand(result));
           })
      .def("add_maximum",
           [](Engine& e, const Numbers& items, int result) {
             add_maximum(e.root(), e.operands(items), e.operand(result));
           })
      .def("add_product",
           [](Engine& e, int left, int right, int result) {
             add_product(e.root(), e.operand(left), e.operand(right), e.operand(result));
           })
      .def("add_power",
           [](Engine& e, int base, int exponent, int result) {
             add_power(e.root(), e.operand(base), e.operand(exponent), e.operand(result));
           })
      .def("add_all_different",
           [](Engine& e, const Numbers& variables, bool intervals, bool matching) {
             add_all_different(e.root(), e.operands(variables), intervals, matching);
           });
}

void bind_global_constraints(nb::class_<Engine>& engine) {
  using Sides = std::vector<std::pair<int, int>>;
  engine
      .def("add_cumulative",
           [](Engine& e, const std::vector<std::tuple<int, int, int, int>>& tasks, int capacity) {
             const auto task = [&](const auto& numbers) {
               const auto& [start, duration, demand, present] = numbers;
               return Task{e.operand(start), e.operand(duration), e.operand(demand),
                           e.literal_operand(present)};
             };
             add_cumulative(e.root(), each(tasks, task), e.operand(capacity));
           })
      .def("add_no_overlap",
           [](Engine& e, const std::vector<std::pair<Sides, int>>& boxes) {
             const auto side = [&](std::pair<int, int> numbers) {
               return Box::Side{e.operand(numbers.first), e.operand(numbers.second)};
             };
             const auto box = [&](const std::pair<Sides, int>& numbers) {
               if (numbers.first.size() != boxes.front().first.size()) {
                 throw std::invalid_argument("the boxes differ in their number of dimensions");
               }
               return Box{each(numbers.first, side), e.literal_operand(numbers.second)};
             };
             add_no_overlap(e.root(), each(boxes, box));
           })
      .def("add_circuit",
           [](Engine& e, const Numbers& successors, const nb::int_& base, bool may_skip) {
             add_circuit(e.root(), e.operands(successors), checked_value(base), may_skip);
           });
}

template <typename Run>
int resume(Engine& engine, Run& run, std::optional<double> seconds, Amount work) {
  return engine.run(seconds, work, [&] { return run.next(); });
}

void bind_search(nb::class_<Engine>& engine) {
  engine
      .def("branching",
           [](Engine& e, const Numbers& variables, int choice, int pivot, int side) {
             return e.search().branching().leaf(
                 e.views(variables), static_cast<VariableChoice>(choice),
                 {static_cast<ValueChoice::Pivot>(pivot), static_cast<ValueChoice::Side>(side)});
           })
      .def("branching_group",
           [](Engine& e, const Numbers& parts, const Numbers& selectors, int choice) {
             return e.search().branching().group(parts, e.views(selectors),
                                                 static_cast<VariableChoice>(choice));
           })
      .def("add_branching", [](Engine& e, int node) { e.search().branching().append(node); })
      .def("set_free_search", [](Engine& e, bool free) { e.search().schedule().set_free(free); })
      .def("set_restarts",
           [](Engine& e, int kind, double scale, double base) {
             e.search().schedule().set_restarts(
                 {static_cast<RestartSequence::Kind>(kind), scale, base});
           })
      .def("suggest",
           [](Engine& e, int x, const nb::int_& value) {
             e.search().suggest(e.view(x), saturated(wide(value)));
           })
      .def("suggest_all",
           [](Engine& e, const Numbers& variables, const std::vector<Value>& values,
              const Numbers& holding) {
             if (variables.size() != values.size()) {
               throw std::invalid_argument("each variable needs one value");
             }
             for (int i = 0; i < count(values); ++i) {
               e.search().suggest(e.view(variables[i]), saturated(values[i]));
             }
             for (const int number : holding) e.search().suggest(e.literal(number));
           })
      .def("hint",
           [](Engine& e, int x, const nb::int_& value) {
             e.search().hint(e.view(x), saturated(wide(value)));
           })
      .def("suggest_latest", &Engine::suggest_latest)
      .def("confine", &Engine::confine)
      .def("begin_run",
           [](Engine& e, bool by_annotation, int detour) {
             Run run;
             run.guide = by_annotation ? Run::kByAnnotation : Run::kByActivity;
             run.conflicts = std::numeric_limits<double>::infinity();
             run.insists = true;
             if (detour >= 0) run.detour = static_cast<Phases::Rule>(std::min(detour, 2));
             e.search().begin(run);
           })
      .def("solve", &Engine::solve, nb::arg(), nb::arg().none(), nb::arg().none())
      .def(
          "enumeration",
          [](Engine& e, const Numbers& listed) { return Enumeration(e.search(), e.views(listed)); },
          nb::keep_alive<0, 1>())
      .def(
          "minimization",
          [](Engine& e, int objective) { return Minimization(e.search(), e.view(objective)); },
          nb::keep_alive<0, 1>())
      .def(
          "satisfaction",
          [](Engine& e, const Numbers& assumed) {
            return Satisfaction(e.search(), e.literals(assumed));
          },
          nb::keep_alive<0, 1>())
      .def("satisfy", &Engine::satisfy, nb::arg(), nb::arg().none())
      .def("resume", resume<Enumeration>, nb::arg(), nb::arg().none(), nb::arg().none())
      .def("resume", resume<Minimization>, nb::arg(), nb::arg().none(), nb::arg().none())
      .def("work", &Engine::work)
      .def("limit_work", &Engine::limit_work, nb::arg().none())
      .def(
          "explorer",
          [](Engine& e, const Numbers& variables) -> Explorer* {
            return new SolverExplorer(e.root(), e.views(variables));
          },
          nb::rv_policy::take_ownership, nb::keep_alive<0, 1>())
      .def("propagate", &Engine::propagate)
      .def("values", &Engine::values)
      .def("truths", &Engine::truths)
      .def("lower_bound", &Engine::lower_bound)
      .def("statistics", &Engine::statistics);
}

using ParameterRow = std::tuple<const char*, double, double, double, const char*>;

std::vector<ParameterRow> parameter_rows() {
#define MDDSAT_ROW(type, name, value, least, most, meaning) {#name, value, least, most, meaning},
  return {MDDSAT_PARAMETERS(MDDSAT_ROW)};
#undef MDDSAT_ROW
}

void tune(Engine& engine, const std::string& wanted, double number) {
  Parameters& parameters = engine.root().parameters();
#define MDDSAT_SET(type, name, value, least, most, meaning)       \
  if (wanted == #name && number >= (least) && number <= (most)) { \
    parameters.name = static_cast<type>(number);                  \
    return;                                                       \
  }
  MDDSAT_PARAMETERS(MDDSAT_SET)
#undef MDDSAT_SET
  throw std::invalid_argument(wanted + " is not a parameter, or the value is out of its range");
}

}  // namespace
}  // namespace mddsat

NB_MODULE(_kernel, module) {  // NOLINT(performance-unnecessary-value-param)
  nb::class_<mddsat::MddLayout>(module, "MddLayout").def(nb::init<const mddsat::Mdd&>());
  nb::class_<mddsat::Enumeration>(module, "Enumeration")
      .def_prop_ro("exhausted", &mddsat::Enumeration::exhausted);
  const nb::class_<mddsat::Minimization> minimization(module, "Minimization");
  const nb::class_<mddsat::Satisfaction> satisfaction(module, "Satisfaction");
  const nb::class_<mddsat::Explorer> explorer(module, "Explorer");
  nb::class_<mddsat::Engine> engine(module, "Engine");
  engine.def(nb::init<std::uint64_t>()).def("tune", mddsat::tune);
  module.def("parameters", mddsat::parameter_rows);
  mddsat::bind_variables(engine);
  mddsat::bind_constraints(engine);
  mddsat::bind_global_constraints(engine);
  mddsat::bind_search(engine);
  mddsat::bind_sharing(module, engine);
  mddsat::bind_cubes(engine);
}
