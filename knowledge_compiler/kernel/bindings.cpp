// The extension module knowledge_compiler._kernel. Its caller gives it the constraints that the
// engine behind the explorer holds, and over the same variables.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <map>
#include <stdexcept>

#include "knowledge_compiler/kernel/arithmetic_rules.h"
#include "knowledge_compiler/kernel/compiler.h"
#include "knowledge_compiler/kernel/diagram_rules.h"

namespace nb = nanobind;

namespace mddsat {
namespace {

using Ranges = std::vector<std::pair<Value, Value>>;
using Terms = std::vector<std::pair<nb::int_, int>>;

Total total_of(const nb::int_& number) {
  constexpr int kShift = 62;
  if (Value small = 0; nb::try_cast(number, small)) return small;
  return nb::cast<Value>(number >> nb::int_(kShift)) * (Total{1} << kShift) +
         nb::cast<Value>(number & nb::int_(kMaxValue));
}

class Compilation {
 public:
  Compilation(Explorer& engine, bool drops_universal)
      : network_(engine, drops_universal), remainders_(sets()) {}
  Compilation(const Compilation&) = delete;
  Compilation& operator=(const Compilation&) = delete;
  ~Compilation() = default;

  int add_atom(int variable, const Ranges& ranges) {
    ValueSet values;
    for (const auto& [low, high] : ranges) values.push_back({low, high});
    atoms_.push_back({variable, sets().intern(values)});
    return count(atoms_) - 1;
  }

  void add_clause(const Numbers& numbers) {
    std::vector<Atom> atoms;
    atoms.reserve(numbers.size());
    for (const int number : numbers) atoms.push_back(atoms_.at(number));
    add<ClauseRule>(std::move(atoms));
  }

  void add_linear(const Terms& variables, const Terms& atoms, int relation,
                  const nb::int_& constant, std::optional<int> condition) {
    WeightedSum sum{{}, {}, static_cast<WeightedSum::Relation>(relation), total_of(constant), {}};
    for (const auto& [weight, x] : variables) sum.variables.emplace_back(total_of(weight), x);
    for (const auto& [weight, i] : atoms) sum.atoms.emplace_back(total_of(weight), atoms_.at(i));
    if (condition) sum.condition = atoms_.at(*condition);
    add<LinearRule>(std::move(sum));
  }

  void add_binary(const Mdd& mdd, int first, int second) {
    std::shared_ptr<const Rows>& rows = rows_[&mdd];
    if (!rows) rows = std::make_shared<const Rows>(rows_of(mdd, sets()));
    add<BinaryRule>(rows, first, second);
  }

  void add_diagram(const Mdd& mdd, const Numbers& word, std::optional<int> total) {
    const auto [entry, is_new] = roots_.try_emplace(&mdd);
    if (is_new) entry->second = remainders_.add(mdd);
    add<DiagramRule>(remainders_, entry->second, word, total);
  }

  template <typename Kind, typename... Arguments>
  void add(Arguments&&... arguments) {
    auto rule = std::make_unique<Kind>(std::forward<Arguments>(arguments)...);
    const Numbers& scope = rule->scope();
    if (!scope.empty() && (scope.front() < 0 || scope.back() >= network_.store().variables())) {
      throw std::invalid_argument("the explorer has no such variable");
    }
    network_.add(std::move(rule));
  }

  nb::tuple run(const Numbers& shown, bool by_betweenness, bool caches, std::int64_t patience,
                const nb::callable& refutes, const nb::callable& poll) {
    Compiler::Settings settings{
        std::vector<bool>(network_.store().variables()),
        by_betweenness,
        caches,
        patience,
        [&](const Compiler::Decisions& made, std::optional<std::int64_t> conflicts) {
          return nb::cast<bool>(refutes(made, conflicts));
        },
        [&](int nodes, double done) { poll(nodes, done); }};
    for (const int x : shown) settings.shown.at(x) = true;
    const Graph::Flat flat = Compiler(network_, std::move(settings)).run();
    nb::list labels;
    for (const auto& [variable, set] : flat.labels) {
      nb::list ranges;
      for (const Range range : sets().ranges(set)) ranges.append(std::pair{range.low, range.high});
      labels.append(nb::make_tuple(variable, ranges));
    }
    return nb::make_tuple(labels,
                          nb::bytes(flat.words.data(), flat.words.size() * sizeof(std::uint32_t)));
  }

 private:
  Sets& sets() { return network_.store().sets; }

  Network network_;
  Remainders remainders_;
  std::vector<Atom> atoms_;
  // By address: the caller keeps every diagram alive until it has added the last.
  std::map<const Mdd*, std::shared_ptr<const Rows>> rows_;
  std::map<const Mdd*, int> roots_;
};

}  // namespace
}  // namespace mddsat

NB_MODULE(_kernel, module) {
  using namespace mddsat;
  // NOLINTNEXTLINE(performance-unnecessary-value-param): nanobind fixes how `module` is passed.
  nb::class_<Compilation>(module, "Compilation")
      .def(nb::init<Explorer&, bool>(), nb::keep_alive<1, 2>())
      .def("add_atom", &Compilation::add_atom)
      .def("add_clause", &Compilation::add_clause)
      .def("add_linear", &Compilation::add_linear, nb::arg(), nb::arg(), nb::arg(), nb::arg(),
           nb::arg().none())
      .def("add_binary", &Compilation::add_binary)
      .def("add_diagram", &Compilation::add_diagram, nb::arg(), nb::arg(), nb::arg().none())
      .def("add_all_different", &Compilation::add<AllDifferentRule, const Numbers&>)
      .def("add_element", &Compilation::add<ElementRule, const Numbers&>)
      .def("add_maximum", &Compilation::add<MaximumRule, const Numbers&>)
      .def("add_operation",
           [](Compilation& compilation, int left, int right, int result, bool is_product) {
             compilation.add<OperationRule>(left, right, result, is_product);
           })
      .def("run", &Compilation::run);
}
