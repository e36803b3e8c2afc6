// The module symbolic_sat._kernel. Variables and literals cross it as in DIMACS.
//
// Nothing here polls for signals: long calls are made in a child process, which is killed.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "symbolic_sat/kernel/clause_sets.h"
#include "symbolic_sat/kernel/elimination.h"
#include "symbolic_sat/kernel/tractable.h"

namespace nb = nanobind;

namespace mddsat::symbolic {
namespace {

long to_dimacs(Literal literal) {
  const long number = static_cast<long>(variable_of(literal)) + 1;
  return is_negative(literal) ? -number : number;
}

Variable read_variable(long number, Variable variable_count) {
  if (number < 1 || number > variable_count) throw std::out_of_range("no such variable");
  return static_cast<Variable>(number - 1);
}

Formula read_formula(Variable variable_count, const nb::iterable& clauses) {
  Formula formula(variable_count);
  std::vector<Literal> literals;
  for (const nb::handle clause : clauses) {
    literals.clear();
    for (const nb::handle literal : clause) {
      const long number = nb::cast<int>(literal);
      const Variable variable = read_variable(std::labs(number), variable_count);
      literals.push_back(number < 0 ? negative(variable) : positive(variable));
    }
    formula.add(literals);
  }
  return formula;
}

std::vector<long> true_variables(const Assignment& assignment) {
  std::vector<long> numbers;
  for (Variable variable = 0; variable < assignment.size(); ++variable) {
    if (assignment[variable]) numbers.push_back(to_dimacs(positive(variable)));
  }
  return numbers;
}

Set checked(const ClauseSets& sets, Set set) {
  if (set >= sets.nodes().size()) throw std::out_of_range("no such set");
  return set;
}

nb::list list_nodes(const ClauseSets& sets, Set root) {
  const std::vector<bool> reached = sets.nodes().reachable({checked(sets, root)});
  nb::list nodes;
  for (Set set = kFirstNode; set <= root; ++set) {
    const Node& node = sets.nodes()[set];
    if (!reached[set]) continue;
    nodes.append(nb::make_tuple(set, to_dimacs(node.literal), node.with, node.without));
  }
  return nodes;
}

template <Set (ClauseSets::*kOperation)(Set, Set)>
Set apply(ClauseSets& sets, Set a, Set b) {
  return (sets.*kOperation)(checked(sets, a), checked(sets, b));
}

std::pair<std::size_t, double> as_pair(Size size) { return {size.nodes, size.clauses}; }

void bind_formula(nb::module_& module) {
  nb::class_<Decision>(module, "Decision")
      .def_ro("class_name", &Decision::class_name)
      .def_prop_ro("model",
                   [](const Decision& self) {
                     return self.model ? std::optional(true_variables(*self.model)) : std::nullopt;
                   })
      .def_prop_ro("renaming", [](const Decision& self) { return true_variables(self.renaming); });
  nb::class_<Formula>(module, "Formula")
      .def(nb::new_(&read_formula))
      .def_prop_ro("literal_count", &Formula::literal_count)
      .def("decide_tractable", &decide_tractable)
      .def("is_mixed_horn", &is_mixed_horn);
}

void bind_clause_sets(nb::module_& module) {
  nb::class_<ClauseSets>(module, "ClauseSets")
      .def(nb::init<>())
      .def("from_formula", &ClauseSets::from_formula)
      .def("unite", &apply<&ClauseSets::unite>)
      .def("subsumed_difference", &apply<&ClauseSets::subsumed_difference>)
      .def("unite_minimal", &apply<&ClauseSets::unite_minimal>)
      .def("distribute", &apply<&ClauseSets::distribute>)
      .def("remove_subsumed",
           [](ClauseSets& self, Set set) { return self.remove_subsumed(checked(self, set)); })
      .def("nodes", &list_nodes);
}

void bind_elimination(nb::module_& module) {
  nb::class_<Elimination>(module, "Elimination")
      .def(nb::init<const Formula&>())
      .def_prop_ro("input_nodes", &Elimination::input_nodes)
      .def_prop_ro("root", &Elimination::root)
      .def("nodes", [](const Elimination& self) { return list_nodes(self.sets(), self.root()); })
      .def("size", [](const Elimination& self) { return as_pair(self.size()); })
      .def("occurs",
           [](const Elimination& self, long number) {
             return self.occurs(read_variable(number, self.variable_count()));
           })
      .def("size_without",
           [](Elimination& self, long number) {
             const nb::gil_scoped_release unlocked;
             return as_pair(self.size_without(read_variable(number, self.variable_count())));
           })
      .def("eliminate",
           [](Elimination& self, long number) {
             const nb::gil_scoped_release unlocked;
             self.eliminate(read_variable(number, self.variable_count()));
           })
      .def("model", [](const Elimination& self) { return true_variables(self.model()); });
}

}  // namespace
}  // namespace mddsat::symbolic

NB_MODULE(_kernel, module) {
  mddsat::symbolic::bind_formula(module);
  mddsat::symbolic::bind_clause_sets(module);
  mddsat::symbolic::bind_elimination(module);
}
