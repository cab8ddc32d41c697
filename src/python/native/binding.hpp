// nanobind, and the types that our signatures name.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstdint>

#include "ntt/fail.hpp"
#include "ntt/word.hpp"

namespace zinc::python {

namespace nb = nanobind;
using namespace nb::literals;

template <size_t size>
struct Literal {
  // NOLINTNEXTLINE(google-explicit-constructor)
  constexpr Literal(const char (&text)[size]) { std::copy_n(text, size, chars); }
  char chars[size]{};
};

/// Any object, with this annotation in signatures.
template <Literal annotation>
struct Annotated : nb::object {
  // NOLINTNEXTLINE(readability-identifier-naming)
  static constexpr auto Name = nb::detail::const_name(annotation.chars);
  static bool check_(nb::handle /*object*/) { return true; }

  using nb::object::object;
  Annotated() = default;
  explicit Annotated(nb::object value) : nb::object(std::move(value)) {}
};

using Tuple = Annotated<"tuple[int, ...]">;

template <class Number>
Tuple tuple_of(const std::vector<Number>& numbers) {
  return Tuple(nb::tuple(nb::cast(numbers)));
}

/// A stored name need not be UTF-8, and so neither need a text that quotes it.
inline nb::str text_of(const std::string& text) {
  PyObject* result = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (result == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(result);
}

/// An argument that counts something. As a size_t, a negative one would get no word of its cause.
inline size_t counted(std::int64_t number, std::string_view name) {
  if (number < 0) reject("cannot take ", number, " for ", name, ": it is negative");
  return static_cast<size_t>(number);
}

inline std::vector<size_t> counted(const std::vector<std::int64_t>& numbers,
                                   std::string_view name) {
  std::vector<size_t> result;
  for (const std::int64_t number : numbers) result.push_back(counted(number, name));
  return result;
}

/// From a part of the package that does not need this module.
inline nb::object from_package(std::string_view part, const char* name) {
  return nb::module_::import_(join("zinc_fhe.", part).c_str()).attr(name);
}

// Each adds the classes and functions of its file.
void bind_call(nb::module_& module);
void bind_parameters(nb::module_& module);
void bind_keys(nb::module_& module);
void bind_ciphertexts(nb::module_& module);
void bind_vector(nb::module_& module);
void bind_plan(nb::module_& module);
void bind_program(nb::module_& module);
void bind_parties(nb::module_& module);
void bind_loading(nb::module_& module);

}  // namespace zinc::python
