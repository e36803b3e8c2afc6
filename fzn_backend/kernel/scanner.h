// Reads the lines that have the shapes that MiniZinc writes, and hands out all others.
//
// It accepts only what the grammar in parser/ accepts, and gives it the same meaning. It words no
// error: at any doubt it leaves the line to the grammar, before the line has had an effect that the
// grammar would not have next. Both keep their names and their results in the same Python objects.
#pragma once

#include <array>
#include <optional>
#include <unordered_map>

#include "fzn_backend/kernel/cursor.h"
#include "fzn_backend/kernel/objects.h"

namespace mddsat::flatzinc {

// In the order of `signatures.Kind`, where the arrays of these follow.
enum Kind { kInt, kBool, kSet, kVarInt, kVarBool, kScalarKinds, kKinds = 2 * kScalarKinds };

class Scanner {
 public:
  // `shortcuts` is a `parser.shortcuts.Shortcuts`.
  Scanner(nb::bytes text, nb::object shortcuts);

  // Reads lines until one is left to the grammar, or the text ends.
  void read_plain_lines();
  // The next line and its number. Raises `StopIteration`.
  nb::tuple next_line();

 private:
  // What a predicate takes. An unknown one has no `predicate`.
  struct Form {
    nb::object predicate;
    std::vector<int> kinds;
    bool is_linear = false;  // its first two arguments are equally long
    bool has_rule = false;   // of another sort, which Python checks
  };
  struct Annotations {
    nb::object names;  // those without arguments
    nb::object shape;  // the ranges of `output_array`, if it has any
    bool is_output = false;
  };

  [[nodiscard]] std::string_view line() const;
  void advance(std::string_view past);

  // These return false, or no object, for what is left to the grammar.
  bool read_item(Cursor cursor);
  bool read_constraint(Cursor& cursor);
  bool read_variable(Cursor& cursor);
  bool read_array(Cursor& cursor);
  bool read_annotations(Cursor& cursor, Annotations& read);
  void declare(const nb::object& name, int kind, const nb::object& value, const Annotations& notes);
  nb::object argument(Cursor& cursor, int kind);
  nb::object elements(Cursor& cursor, int kind);
  nb::object set_literal(Cursor& cursor);
  nb::object named(std::string_view name, int kind);

  const Form& form(std::string_view predicate);
  nb::object integer(std::int64_t value);
  nb::object constant(std::int64_t value);

  nb::bytes text_;
  std::size_t position_ = 0;
  std::size_t line_number_ = 1;

  nb::object shortcuts_, constraint_type_, variable_type_, boolean_domain_;
  nb::list variables_, constraints_;
  nb::dict types_;
  std::array<nb::dict, kKinds> values_;
  std::array<nb::object, kKinds> type_names_;

  // The keys that are views lie in `text_`.
  std::unordered_map<std::string_view, Form> forms_;
  std::unordered_map<std::string_view, nb::object> sets_, annotation_names_;
  std::unordered_map<std::int64_t, nb::object> constants_;
  std::vector<nb::object> integers_;
  std::vector<nb::object> stack_;  // the items of the tuples that are being read
};

}  // namespace mddsat::flatzinc
