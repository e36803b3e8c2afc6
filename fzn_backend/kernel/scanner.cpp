#include "fzn_backend/kernel/scanner.h"

namespace mddsat::flatzinc {
namespace {

// Equal integers up to this share an object, which is a large part of a table's memory.
constexpr std::int64_t kSharedIntegers = 1 << 16;

// Runs Python's signal handlers at every so many lines, or items of an array.
void poll(std::size_t count) {
  constexpr std::size_t kBetweenPolls = 1 << 10;
  if (count % kBetweenPolls == 0 && PyErr_CheckSignals() != 0) throw nb::python_error();
}

// The argument of an annotation that the solver does not use, such as `defines_var(x)`.
bool skip_argument(Cursor& cursor) {
  const auto name = [&] { return !cursor.name().empty(); };
  if (cursor.accept('[')) return cursor.list(']', name);
  return cursor.peek() == '"' ? cursor.string() : name();
}

std::optional<int> element_kind(Cursor& cursor) {
  const std::string_view first = cursor.name();
  if (first == "set") {
    if (cursor.name() == "of" && cursor.name() == "int") return kSet;
    return std::nullopt;
  }
  const bool is_variable = first == "var";
  const std::string_view base = is_variable ? cursor.name() : first;
  if (base == "int") return is_variable ? kVarInt : kInt;
  if (base == "bool") return is_variable ? kVarBool : kBool;
  return std::nullopt;
}

}  // namespace

Scanner::Scanner(nb::bytes text, nb::object shortcuts)
    : text_(std::move(text)),
      shortcuts_(std::move(shortcuts)),
      constraint_type_(shortcuts_.attr("constraint_type")),
      variable_type_(shortcuts_.attr("variable_type")),
      boolean_domain_(shortcuts_.attr("boolean_domain")),
      variables_(nb::cast<nb::list>(shortcuts_.attr("variables"))),
      constraints_(nb::cast<nb::list>(shortcuts_.attr("constraints"))),
      types_(nb::cast<nb::dict>(shortcuts_.attr("types"))) {
  for (int kind = 0; kind < kKinds; ++kind) {
    values_[kind] = nb::cast<nb::dict>(shortcuts_.attr("values")[kind]);
    type_names_[kind] = shortcuts_.attr("type_names")[kind];
  }
}

std::string_view Scanner::line() const {
  const std::string_view rest(text_.c_str() + position_, text_.size() - position_);
  return rest.substr(0, rest.find('\n'));
}

void Scanner::advance(std::string_view past) {
  position_ += past.size() + 1;
  ++line_number_;
}

void Scanner::read_plain_lines() {
  while (position_ < text_.size()) {
    const std::string_view text = line();
    stack_.clear();
    if (!read_item(Cursor(text))) return;
    advance(text);
    poll(line_number_);
  }
}

nb::tuple Scanner::next_line() {
  if (position_ >= text_.size()) throw nb::stop_iteration();
  const std::string_view text = line();
  const nb::object decoded = owned(PyUnicode_DecodeUTF8(
      text_.c_str() + position_, static_cast<Py_ssize_t>(text.size()), "surrogatepass"));
  advance(text);
  return nb::make_tuple(line_number_ - 1, decoded);
}

bool Scanner::read_item(Cursor cursor) {
  const std::string_view keyword = cursor.name();
  if (keyword == "constraint") return read_constraint(cursor);
  if (keyword == "var") return read_variable(cursor);
  return keyword == "array" && read_array(cursor);
}

bool Scanner::read_constraint(Cursor& cursor) {
  const Form& wanted = form(cursor.name());
  if (!wanted.predicate || !cursor.accept('(')) return false;
  for (const int kind : wanted.kinds) {
    if (!stack_.empty() && !cursor.accept(',')) return false;
    nb::object value = argument(cursor, kind);
    if (!value) return false;
    stack_.push_back(std::move(value));
  }
  if (wanted.is_linear && nb::len(stack_.at(0)) != nb::len(stack_.at(1))) return false;
  const nb::object arguments = pop_tuple(stack_, 0);
  Annotations notes;
  if (!cursor.accept(')') || !read_annotations(cursor, notes) || !cursor.finish()) return false;
  const nb::object constraint =
      record(constraint_type_, wanted.predicate, arguments, notes.names, nb::int_(line_number_));
  if (wanted.has_rule) shortcuts_.attr("validate")(constraint);
  constraints_.append(constraint);
  return true;
}

bool Scanner::read_variable(Cursor& cursor) {
  const std::string_view type = cursor.name();
  const bool is_boolean = type == "bool";
  nb::object domain;
  if (is_boolean) domain = boolean_domain_;
  if (type == "int") domain = nb::none();
  if (type.empty()) domain = set_literal(cursor);
  if (!domain || !cursor.accept(':')) return false;
  const std::string_view text = cursor.name();
  Annotations notes;
  if (text.empty() || !read_annotations(cursor, notes)) return false;
  const int kind = is_boolean ? kVarBool : kVarInt;
  const bool is_alias = cursor.accept('=');
  nb::object index = is_alias ? argument(cursor, kind) : nb::int_(variables_.size());
  const nb::object name = ascii(text);
  if (!index || !cursor.finish() || find(types_, name)) return false;
  if (!is_alias) {
    variables_.append(
        record(variable_type_, name, domain, nb::bool_(is_boolean), nb::int_(line_number_)));
  } else if (type.empty()) {
    index = shortcuts_.attr("narrow")(line_number_, name, index, domain);
  }
  declare(name, kind, index, notes);
  return true;
}

bool Scanner::read_array(Cursor& cursor) {
  if (!cursor.accept('[') || cursor.integer() != 1 || !cursor.accept_twice('.')) return false;
  // An empty array is one of every kind, which is the grammar's business.
  const std::int64_t length = cursor.integer().value_or(0);
  if (length < 1 || !cursor.accept(']') || cursor.name() != "of") return false;
  const std::optional<int> kind = element_kind(cursor);
  if (!kind || !cursor.accept(':')) return false;
  const std::string_view text = cursor.name();
  Annotations notes;
  if (text.empty() || !read_annotations(cursor, notes) || !cursor.accept('=')) return false;
  const nb::object values = elements(cursor, *kind);
  if (!values || PyTuple_GET_SIZE(values.ptr()) != length || !cursor.finish()) return false;
  const nb::object name = ascii(text);
  if (find(types_, name)) return false;
  declare(name, kScalarKinds + *kind, values, notes);
  return true;
}

void Scanner::declare(const nb::object& name, int kind, const nb::object& value,
                      const Annotations& notes) {
  types_[name] = type_names_[kind];
  values_[kind][name] = value;
  if (!notes.is_output) return;
  const nb::object shape = notes.shape ? notes.shape : nb::none();
  shortcuts_.attr("add_output")(line_number_, name, kind, notes.names, shape);
}

bool Scanner::read_annotations(Cursor& cursor, Annotations& read) {
  const std::size_t start = stack_.size();
  while (cursor.accept_twice(':')) {
    const std::string_view name = cursor.name();
    if (name.empty()) return false;
    const bool is_array = name == "output_array";
    if (!cursor.accept('(')) {
      nb::object& shared = annotation_names_[name];
      if (!shared) shared = ascii(name);
      stack_.push_back(shared);
      read.is_output = read.is_output || is_array || name == "output_var";
    } else if (!is_array) {
      if (!skip_argument(cursor) || !cursor.accept(')')) return false;
    } else {
      if (read.shape) return false;
      read.shape = elements(cursor, kSet);
      read.is_output = true;
      if (!read.shape || !cursor.accept(')')) return false;
    }
  }
  read.names = pop_tuple(stack_, start);
  return true;
}

nb::object Scanner::argument(Cursor& cursor, int kind) {
  if (const std::string_view name = cursor.name(); !name.empty()) return named(name, kind);
  if (kind >= kScalarKinds) return elements(cursor, kind - kScalarKinds);
  if (kind == kSet) return set_literal(cursor);
  if (kind != kInt && kind != kVarInt) return {};
  const std::optional<std::int64_t> value = cursor.integer();
  if (!value) return {};
  return kind == kInt ? integer(*value) : constant(*value);
}

nb::object Scanner::elements(Cursor& cursor, int kind) {
  const std::size_t start = stack_.size();
  const auto element = [&] {
    stack_.push_back(argument(cursor, kind));
    poll(stack_.size());
    return stack_.back().is_valid();
  };
  return cursor.accept('[') && cursor.list(']', element) ? pop_tuple(stack_, start) : nb::object();
}

nb::object Scanner::set_literal(Cursor& cursor) {
  // The first pass finds the text, which has mostly been seen before.
  const auto each_range = [](Cursor& at, auto take) {
    const auto member = [&] {
      const std::optional<std::int64_t> value = at.integer();
      if (value) take(*value, *value);
      return value.has_value();
    };
    if (at.accept('{')) return at.list('}', member);
    const std::optional<std::int64_t> low = at.integer();
    if (!low || !at.accept_twice('.')) return false;
    const std::optional<std::int64_t> high = at.integer();
    if (high) take(*low, *high);
    return high.has_value();
  };
  const char* start = cursor.position();
  if (!each_range(cursor, [](std::int64_t, std::int64_t) {})) return {};
  nb::object& known = sets_[cursor.since(start)];
  if (!known) {
    nb::list ranges;
    Cursor again(cursor.since(start));
    each_range(again, [&](std::int64_t low, std::int64_t high) {
      ranges.append(nb::make_tuple(low, high));
    });
    known = shortcuts_.attr("value_set")(ranges);
  }
  return known;
}

nb::object Scanner::named(std::string_view name, int kind) {
  const nb::object key = ascii(name);
  if (nb::object value = find(values_[kind], key)) return value;
  const nb::object value = shortcuts_.attr("parameter_as_variable")(line_number_, key, kind);
  return value.is_none() ? nb::object() : value;
}

const Scanner::Form& Scanner::form(std::string_view predicate) {
  const auto [entry, is_new] = forms_.try_emplace(predicate);
  Form& made = entry->second;
  if (!is_new || predicate.empty()) return made;
  const nb::object name = ascii(predicate);
  const nb::object told = shortcuts_.attr("form")(name);
  if (told.is_none()) return made;
  for (const nb::handle kind : told[0]) made.kinds.push_back(nb::cast<int>(kind));
  made.is_linear = nb::cast<bool>(told[1]);
  made.has_rule = nb::cast<bool>(told[2]);
  made.predicate = name;
  return made;
}

nb::object Scanner::integer(std::int64_t value) {
  if (value <= -kSharedIntegers || value >= kSharedIntegers) return nb::int_(value);
  const auto place = static_cast<std::size_t>(value < 0 ? -2 * value - 1 : 2 * value);
  if (place >= integers_.size()) integers_.resize(2 * place + 1);
  if (!integers_[place]) integers_[place] = nb::int_(value);
  return integers_[place];
}

nb::object Scanner::constant(std::int64_t value) {
  nb::object& known = constants_[value];
  if (!known) known = shortcuts_.attr("constant")(line_number_, value);
  return known;
}

}  // namespace mddsat::flatzinc
