// Many clauses or sums in one call, over the caller's own names for literals and variables.
#pragma once

#include <nanobind/nanobind.h>

#include "propagator/kernel/bindings/engine.h"
#include "propagator/kernel/constraints/constraints.h"

namespace mddsat {

// Calls `take` on each item. Python's signal handlers run meanwhile.
template <typename Take>
void for_each_row(const nb::iterable& rows, Take take) {
  for (const nb::handle row : rows) {
    take(row);
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }
}

inline int renamed(nb::handle names, nb::handle name) {
  const nb::object number = names[name];
  return nb::cast<int>(number);
}

// A row is a sequence of names.
inline void add_clauses(Engine& engine, const nb::iterable& rows, nb::handle literals) {
  Literals clause;
  for_each_row(rows, [&](nb::handle row) {
    clause.clear();
    for (const nb::handle name : row) {
      clause.push_back(engine.literal_operand(renamed(literals, name)));
    }
    engine.root().add_clause(clause);
  });
}

// A row starts with terms, literal terms, a relation, a constant and a condition.
inline void add_linears(Engine& engine, const nb::iterable& rows, nb::handle variables,
                        nb::handle literals, nb::handle relations) {
  const auto number = [](const nb::object& item) { return wide(nb::int_(item)); };
  for_each_row(rows, [&](nb::handle row) {
    Sum sum;
    for (const nb::handle term : nb::object(row[0])) {
      sum.integers.push_back({number(term[0]), engine.operand(renamed(variables, term[1]))});
    }
    for (const nb::handle term : nb::object(row[1])) {
      sum.literals.push_back({number(term[0]), engine.literal_operand(renamed(literals, term[1]))});
    }
    const Wide constant = number(row[3]);
    if (magnitude(constant) > INT64_MAX) throw std::overflow_error("a constant passes 64 bits");
    const auto relation = static_cast<Relation>(renamed(relations, row[2]));
    const Literal condition = engine.literal_operand(renamed(literals, row[4]));
    add_linear(engine.root(), std::move(sum), relation, constant, condition);
  });
}

}  // namespace mddsat
