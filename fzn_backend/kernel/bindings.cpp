// The extension module fzn_backend._kernel.
#include "fzn_backend/kernel/scanner.h"

namespace mddsat::flatzinc {
namespace {

void bind_scanner(nb::module_& module) {
  nb::class_<Scanner>(module, "Scanner")
      .def(nb::init<nb::bytes, nb::object>())
      .def("read_plain_lines", &Scanner::read_plain_lines)
      .def("__iter__", [](nb::handle self) { return nb::borrow(self); })
      .def("__next__", &Scanner::next_line);
}

}  // namespace
}  // namespace mddsat::flatzinc

NB_MODULE(_kernel, module) { mddsat::flatzinc::bind_scanner(module); }
