// The extension module fzn_backend._kernel.
#include "fzn_backend/kernel/scanner.h"

namespace nb = nanobind;
using mddsat::flatzinc::Scanner;

NB_MODULE(_kernel, module) {  // NOLINT(performance-unnecessary-value-param)
  nb::class_<Scanner>(module, "Scanner")
      .def(nb::init<nb::bytes, nb::object>())
      .def("read_plain_lines", &Scanner::read_plain_lines)
      .def("__iter__", [](nb::handle self) { return nb::borrow(self); })
      .def("__next__", &Scanner::next_line);
}
