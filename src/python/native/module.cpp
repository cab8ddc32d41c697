#include <zinc/ntt/runtime.hpp>

#include "src/python/native/binding.hpp"

// NOLINTNEXTLINE(performance-unnecessary-value-param, readability-identifier-naming)
NB_MODULE(_native, module) {
  using namespace zinc::python;
  // An object that a daemon thread or a traceback holds at exit is no leak.
  nb::set_leak_warnings(false);
  module.doc() = "The C++ library's classes. The stub of this module is generated from it.";
  module.attr("version") = ZINC_VERSION;
  module.def("backend_name", zinc::backend_name,
             "The kernels in use: 'portable', 'avx2', 'avx512dq' or 'avx512ifma'.\n\n"
             "They are the fastest that the CPU has, unless ZINC_BACKEND names others.");
  for (const auto bind : {bind_call, bind_parameters, bind_keys, bind_ciphertexts, bind_vector,
                          bind_plan, bind_program, bind_parties, bind_loading})
    bind(module);
}
