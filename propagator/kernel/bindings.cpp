// The extension module propagator._kernel. It checks everything that comes from Python, so that no
// argument can corrupt the engine.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstdlib>
#include <stdexcept>
#include <string>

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

using Numbers = std::vector<int>;
using Words = nb::ndarray<const int, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Ranges = std::vector<std::pair<nb::int_, nb::int_>>;
using Terms = std::vector<std::pair<nb::int_, int>>;

// Exact up to 2^125 in magnitude. Anything larger comes out as that, and fails every range check.
Wide wide(const nb::int_& number) {
  int sign = 0;
  const Value small = PyLong_AsLongLongAndOverflow(number.ptr(), &sign);
  if (sign == 0) return small;
  constexpr int kShift = 62;
  const Value high = PyLong_AsLongLongAndOverflow((number >> nb::int_(kShift)).ptr(), &sign);
  if (sign != 0) return sign * (Wide{1} << 125U);
  return high * (Wide{1} << kShift) + nb::cast<Value>(number & nb::int_(kMaxValue));
}

Value checked_value(const nb::int_& number) {
  const Wide value = wide(number);
  if (magnitude(value) > kMaxValue) throw std::overflow_error("a value reaches 2^62 in magnitude");
  return static_cast<Value>(value);
}

// Python numbers literals and views from 1, with their sign.
template <typename Item>
int to_number(Item item) {
  return item.negated() ? -item.index() - 1 : item.index() + 1;
}

template <typename Item>
Item from_number(int number, int known, const char* kind) {
  if (number == 0 || number > known || number < -known) {
    throw std::invalid_argument(std::to_string(number) + " is not a " + kind + " of this engine");
  }
  const Item item = Item::positive(std::abs(number) - 1);
  return number < 0 ? -item : item;
}

template <typename Item, typename Convert>
auto each(const std::vector<Item>& items, Convert convert) {
  std::vector<decltype(convert(items.front()))> converted;
  converted.reserve(items.size());
  for (const Item& item : items) converted.push_back(convert(item));
  return converted;
}

class Engine {
 public:
  explicit Engine(std::uint64_t seed) : search_(solver_, seed) {
    solver_.watchdog().set_poll([] {
      const nb::gil_scoped_acquire python;
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    });
  }

  Search& search() {
    if (searching_) throw std::runtime_error("the engine is searching");
    return search_;
  }
  Solver& root() {
    search().backtrack(0);
    return solver_;
  }

  [[nodiscard]] Literal literal(int number) const {
    return from_number<Literal>(number, solver_.trail().booleans(), "literal");
  }
  [[nodiscard]] View view(int number) const {
    return from_number<View>(number, solver_.domains().variables(), "variable");
  }
  [[nodiscard]] Literals literals(const Numbers& numbers) const {
    return each(numbers, [&](int number) { return literal(number); });
  }
  [[nodiscard]] Views views(const Numbers& numbers) const {
    return each(numbers, [&](int number) { return view(number); });
  }

  // The same for the operands of a constraint, which some branchings count.
  Literal literal_operand(int number) {
    Branching& branching = search().branching();
    solver_.domains().for_each_owner(literal(number), [&](int x) { branching.note_occurrence(x); });
    return literal(number);
  }
  View operand(int number) {
    search().branching().note_occurrence(view(number).index());
    return view(number);
  }
  Views operands(const Numbers& numbers) {
    return each(numbers, [&](int number) { return operand(number); });
  }
  Views word(const MddLayout& layout, const Numbers& numbers) {
    if (count(numbers) != layout.arity()) {
      throw std::invalid_argument("the diagram has " + std::to_string(layout.arity()) +
                                  " layers, but there are " + std::to_string(numbers.size()) +
                                  " variables");
    }
    return operands(numbers);
  }

  // Runs a search without the GIL, and keeps its solution.
  template <typename Step>
  int run(std::optional<double> seconds, Step step) {
    search().solver().watchdog().set_seconds(seconds);
    const Searching searching(searching_);
    const nb::gil_scoped_release python;
    try {
      const Status status = step();
      if (status == Status::kSatisfied) keep_solution();
      return static_cast<int>(status);
    } catch (const Watchdog::Expired&) {
      return static_cast<int>(Status::kStopped);
    }
  }

  std::pair<int, Numbers> solve(const Numbers& numbers, std::optional<double> seconds,
                                std::optional<std::int64_t> conflicts) {
    const Literals assumptions = literals(numbers);
    Literals core;
    const int status = run(seconds, [&] {
      const Status ending = search_.solve(assumptions, conflicts.value_or(Search::kUnlimited));
      if (ending == Status::kExhausted) core = search_.core(assumptions);
      return ending;
    });
    return {status, each(core, to_number<Literal>)};
  }

  using Domain = std::vector<std::pair<Value, Value>>;
  std::optional<std::vector<Domain>> propagate(const Numbers& assumed, const Numbers& variables) {
    const Literals assumptions = literals(assumed);
    bool consistent = false;
    run(std::nullopt, [&] {
      consistent = search_.propagate(assumptions);
      return Status::kStopped;
    });
    if (!consistent) return std::nullopt;
    return each(views(variables), [&](View x) {
      return each(solver_.domains().remaining(x), [](Range r) { return std::pair{r.low, r.high}; });
    });
  }

  std::vector<Value> values(const Numbers& variables) {
    return each(variables, [&](int number) {
      const View x = view(number);
      const Value value = solved(values_, x.index());
      return x.negated() ? -value : value;
    });
  }
  Numbers truths(const Numbers& numbers) {
    return each(numbers, [&](int number) {
      const Literal asked = literal(number);
      return solved(truths_, asked.index()) != asked.negated() ? 1 : 0;
    });
  }

  auto statistics() {
    const Search::Counters& counters = search_.counters();
    return std::tuple{solver_.trail().booleans() - 1,
                      solver_.domains().variables(),
                      solver_.propagators(),
                      solver_.clauses().given(),
                      counters.decisions,
                      counters.conflicts,
                      counters.restarts,
                      solver_.propagations(),
                      solver_.explanations(),
                      solver_.clauses().learnt(),
                      counters.backjumps,
                      counters.peak_depth,
                      solver_.decompositions().counters().constraints,
                      solver_.decompositions().counters().parts};
  }

 private:
  class Searching {
   public:
    explicit Searching(bool& flag) : flag_(flag) { flag_ = true; }
    Searching(const Searching&) = delete;
    Searching& operator=(const Searching&) = delete;
    ~Searching() { flag_ = false; }

   private:
    bool& flag_;
  };

  void keep_solution() {
    values_.resize(solver_.domains().variables());
    truths_.resize(solver_.trail().booleans());
    for (int i = 0; i < count(values_); ++i)
      values_[i] = solver_.domains().lower(View::positive(i));
    for (int i = 0; i < count(truths_); ++i)
      truths_[i] = solver_.trail().is_true(Literal::positive(i));
  }

  template <typename Item>
  Item solved(const std::vector<Item>& solution, int index) {
    search();
    if (index >= count(solution)) {
      throw std::runtime_error(
          "no solution has been found since this variable or literal was made");
    }
    return solution[index];
  }

  Solver solver_;
  Search search_;
  bool searching_ = false;
  std::vector<Value> values_;
  std::vector<bool> truths_;
};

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
        ValueSet values;
        for (const auto& [low, high] : ranges) {
          append(values, {saturated(wide(low)), saturated(wide(high))});
        }
        return to_number(e.root().domains().member(e.view(x), values));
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
      .def("add_all_different", [](Engine& e, const Numbers& variables, bool hall_intervals) {
        add_all_different(e.root(), e.operands(variables), hall_intervals);
      });
}

void bind_search(nb::class_<Engine>& engine) {
  using Seconds = std::optional<double>;
  engine
      .def("add_branching",
           [](Engine& e, const Numbers& variables, int choice, int pivot, int side) {
             e.search().branching().add(
                 e.views(variables), static_cast<VariableChoice>(choice),
                 {static_cast<ValueChoice::Pivot>(pivot), static_cast<ValueChoice::Side>(side)});
           })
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
          "resume",
          [](Engine& e, Enumeration& run, Seconds s) {
            return e.run(s, [&] { return run.next(); });
          },
          nb::arg(), nb::arg().none())
      .def(
          "resume",
          [](Engine& e, Minimization& run, Seconds s) {
            return e.run(s, [&] { return run.next(); });
          },
          nb::arg(), nb::arg().none())
      .def(
          "explorer",
          [](Engine& e, const Numbers& variables) -> Explorer* {
            return new SolverExplorer(e.root(), e.views(variables));
          },
          nb::rv_policy::take_ownership, nb::keep_alive<0, 1>())
      .def("propagate", &Engine::propagate)
      .def("values", &Engine::values)
      .def("truths", &Engine::truths)
      .def("lower_bound",
           [](Engine& e, int x) { return e.search().solver().domains().root_lower(e.view(x)); })
      .def("statistics", &Engine::statistics);
}

}  // namespace
}  // namespace mddsat

NB_MODULE(_kernel, module) {  // NOLINT(performance-unnecessary-value-param)
  nb::class_<mddsat::MddLayout>(module, "MddLayout").def(nb::init<const mddsat::Mdd&>());
  const nb::class_<mddsat::Enumeration> enumeration(module, "Enumeration");
  const nb::class_<mddsat::Minimization> minimization(module, "Minimization");
  const nb::class_<mddsat::Explorer> explorer(module, "Explorer");
  nb::class_<mddsat::Engine> engine(module, "Engine");
  engine.def(nb::init<std::uint64_t>());
  mddsat::bind_variables(engine);
  mddsat::bind_constraints(engine);
  mddsat::bind_search(engine);
}
