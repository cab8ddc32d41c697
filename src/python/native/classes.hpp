// What the Python classes have in common.
#pragma once

#include <cerrno>
#include <fstream>

#include <zinc/io/storage.hpp>

#include "src/python/native/any.hpp"

namespace zinc::python {

inline std::string chomped(std::string text) {
  if (text.ends_with('\n')) text.pop_back();
  return text;
}

/// Its objects never change, so a copy is the object itself.
template <class Object>
nb::class_<Object> value_class(nb::module_& module, const char* name, const char* doc) {
  using Self = Annotated<"typing_extensions.Self">;
  return nb::class_<Object>(module, name, doc, nb::is_final(), nb::is_weak_referenceable())
      .def("__copy__", [](const Self& self) { return self; })
      .def("__deepcopy__", [](const Self& self, nb::handle /*memo*/) { return self; });
}

/// `scheme`, and a repr of the form `<zinc_fhe.Name of scheme, details>`.
template <class Object, class Details>
void add_scheme(nb::class_<Object>& type, const char* name, const Details& details) {
  type.def_prop_ro("scheme",
                   [](const Object& self) { return SchemeName(nb::str(name_of(self.scheme()))); })
      .def("__repr__", [=](const Object& self) {
        return text_of(join("<zinc_fhe.", name, " of ", name_of(self.scheme()), ", ",
                            chomped(self.template read<std::string>(details)), '>'));
      });
}

template <class Object, class Details>
nb::class_<Object> scheme_class(nb::module_& module, const char* name, const char* doc,
                                const Details& details) {
  nb::class_<Object> type = value_class<Object>(module, name, doc);
  add_scheme(type, name, details);
  return type;
}

/// str() gives what C++ prints.
template <class Object>
void add_printing(nb::class_<Object>& type) {
  type.def("__str__", [](const Object& self) {
    return text_of(
        chomped(self.template compute<std::string>([](const auto& x) { return join(x); })));
  });
}

/// bytes() and zinc_fhe.save() take it.
template <class Object>
void add_storage(nb::class_<Object>& type) {
  type.def(
      "__bytes__",
      [](const Object& self) {
        // In one visit, so that a party cannot change between its size and its bytes.
        nb::bytes bytes;
        self.template compute<void>([&](const auto& x) {
          const size_t size = stored_size(x);
          char* room = nullptr;
          Call::with_gil([&] {
            bytes = nb::bytes(nullptr, size);
            room = PyBytes_AsString(bytes.ptr());
          });
          save(x, std::as_writable_bytes(std::span(room, size)));
        });
        return bytes;
      },
      "The stored form, which C++ reads too.");
  type.def("_write", [](const Object& self, const nb::bytes& path) {
    const std::string name = path.c_str();
    const int cause = self.template compute<int>([&](const auto& x) {
      std::ofstream out(name, std::ios::binary);
      try {
        save(x, out);
      } catch (const Error&) {
        if (out) throw;
        return errno;
      }
      return 0;
    });
    if (cause == 0) return;
    errno = cause;
    PyErr_SetFromErrno(PyExc_OSError);
    throw nb::python_error();
  });
}

template <class Object>
void add_context(nb::class_<Object>& type) {
  type.def_prop_ro("context", [](const Object& self) {
    return self.template read<Any<Context>>([](const auto& x) { return x.context(); });
  });
}

template <class Object>
void add_key_id(nb::class_<Object>& type) {
  type.def_prop_ro(
      "key_id",
      [](const Object& self) -> std::optional<std::pair<Word, Word>> {
        const auto id =
            self.template read<std::optional<KeyId>>([](const auto& x) { return x.key_id(); });
        return id ? std::optional(std::pair((*id)[0], (*id)[1])) : std::nullopt;
      },
      "A random name for the secret key that it belongs to, which tells nothing of that key.");
}

/// For all that is encrypted. NumPy and pandas would else take it for an element.
template <class Object>
void add_encrypted(nb::class_<Object>& type) {
  add_storage(type);
  add_context(type);
  add_key_id(type);
  type.def(
      "__array__",
      [](const Object& /*self*/, const nb::args&, const nb::kwargs&) {
        throw nb::type_error("cannot make an array of encrypted values; decrypt them first");
      },
      nb::sig("def __array__(self, *args: object, **kwargs: object) -> typing.NoReturn"));
  type.attr("__array_ufunc__") = nb::none();
  type.attr("__pandas_priority__") = 5000;
}

/// The details of an object that has nothing else to show.
inline constexpr auto its_ring = [](const auto& x) {
  return join("N = ", x.context().parameters().degree());
};

}  // namespace zinc::python
