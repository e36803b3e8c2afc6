// Making Python's strings and tuples, without the conversions of a general binding.
#pragma once

#include <nanobind/nanobind.h>

#include <cstring>
#include <string_view>
#include <utility>
#include <vector>

namespace mddsat::flatzinc {

namespace nb = nanobind;

// For a new reference from Python's C interface.
inline nb::object owned(PyObject* made) {
  if (made == nullptr) throw nb::python_error();
  return nb::steal(made);
}

inline nb::object ascii(std::string_view text) {
  constexpr Py_UCS4 kGreatestAscii = 127;
  nb::object made = owned(PyUnicode_New(static_cast<Py_ssize_t>(text.size()), kGreatestAscii));
  std::memcpy(PyUnicode_1BYTE_DATA(made.ptr()), text.data(), text.size());
  return made;
}

// Moves the items from `start` on into a tuple.
inline nb::object pop_tuple(std::vector<nb::object>& stack, std::size_t start) {
  nb::object made = owned(PyTuple_New(static_cast<Py_ssize_t>(stack.size() - start)));
  for (std::size_t i = start; i < stack.size(); ++i) {
    PyTuple_SET_ITEM(made.ptr(), static_cast<Py_ssize_t>(i - start), stack[i].release().ptr());
  }
  stack.resize(start);
  return made;
}

// An instance of a named tuple, whose own constructor is a Python function.
template <typename... Fields>
nb::object record(nb::handle type, const Fields&... fields) {
  const nb::object values = owned(PyTuple_Pack(sizeof...(fields), fields.ptr()...));
  const nb::object arguments = owned(PyTuple_Pack(1, values.ptr()));
  auto* named = reinterpret_cast<PyTypeObject*>(type.ptr());
  return owned(PyTuple_Type.tp_new(named, arguments.ptr(), nullptr));
}

// The value under a key, or no object.
inline nb::object find(const nb::dict& table, nb::handle key) {
  PyObject* found = PyDict_GetItemWithError(table.ptr(), key.ptr());
  if (found == nullptr && PyErr_Occurred() != nullptr) throw nb::python_error();
  return nb::borrow(found);
}

}  // namespace mddsat::flatzinc
