// One Python class for all three schemes.
#pragma once

#include <variant>

#include "src/python/native/call.hpp"
#include "src/rlwe/parameters/with_scheme.hpp"

namespace zinc::python {

using SchemeName = Annotated<"typing.Literal['ckks', 'bfv', 'bgv']">;

inline const char* name_of(SchemeId scheme) {
  return scheme == SchemeId::ckks ? "ckks" : scheme == SchemeId::bfv ? "bfv" : "bgv";
}

inline SchemeId scheme_named(const SchemeName& name) {
  for (const SchemeId scheme : {SchemeId::ckks, SchemeId::bfv, SchemeId::bgv}) {
    if (nb::isinstance<nb::str>(name) && name.equal(nb::str(name_of(scheme)))) return scheme;
  }
  reject("there is no scheme ", nb::repr(name).c_str(), "; give 'ckks', 'bfv' or 'bgv'");
}

/// with_scheme(), for work whose result has another type in each scheme.
template <class Result, class Work>
Result in_scheme(SchemeId scheme, const Work& work) {
  return with_scheme(scheme, [&](auto tag) -> Result { return work(tag); });
}

/// A T of any scheme.
template <template <class> class T>
class Any {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  Any(T<Ckks> object) : object_(std::move(object)) {}
  Any(T<Bfv> object) : object_(std::move(object)) {}
  Any(T<Bgv> object) : object_(std::move(object)) {}
  // NOLINTEND(google-explicit-constructor)

  [[nodiscard]] SchemeId scheme() const { return static_cast<SchemeId>(object_.index()); }

  /// For what takes no time.
  template <class Result, class Work>
  Result read(const Work& work) const {
    return std::visit<Result>(work, object_);
  }
  template <class Result, class Work>
  Result compute(const Work& work) const {
    return without_gil([&] { return read<Result>(work); });
  }

  /// Beside an object of this scheme.
  template <Scheme S>
  friend const T<S>& as(const Any& any) {
    if (const T<S>* object = std::get_if<T<S>>(&any.object_)) return *object;
    fail(Error::Kind::other_parameters, "cannot mix an object of ", name_of(any.scheme()),
         " with one of ", name_of(S::id), "; make both from the same parameters");
  }

 private:
  std::variant<T<Ckks>, T<Bfv>, T<Bgv>> object_;
};

template <Scheme S, template <class> class T>
std::vector<T<S>> all_as(const std::vector<Any<T>>& objects) {
  std::vector<T<S>> result;
  for (const Any<T>& object : objects) result.push_back(as<S>(object));
  return result;
}

/// For what C++ would not compile.
[[noreturn]] inline void refuse_in(SchemeId scheme, std::string_view what) {
  fail(Error::Kind::unsupported, "there is no ", what, " in ", name_of(scheme), "; it is for ",
       scheme == SchemeId::ckks ? "bfv and bgv" : "ckks");
}

/// work(object), where the object's scheme has that.
template <class Result, template <class> class T, class Work>
Result where_it_exists(const Any<T>& any, std::string_view what, const Work& work) {
  return any.template compute<Result>([&](const auto& object) -> Result {
    if constexpr (requires { work(object); }) {
      return work(object);
    } else {
      refuse_in(any.scheme(), what);
    }
  });
}

}  // namespace zinc::python
