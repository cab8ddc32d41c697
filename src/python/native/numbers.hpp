// NumPy's arrays, to and from the library's lists.
#pragma once

#include <nanobind/ndarray.h>

#include <complex>
#include <memory>

#include <zinc/program/tensor.hpp>
#include <zinc/schemes/message.hpp>

#include "src/python/native/any.hpp"

namespace zinc::python {

using ArrayLike = Annotated<"numpy.typing.ArrayLike">;
using Array = Annotated<"numpy.typing.NDArray[typing.Any]">;

/// What a user gave, as the numbers of a scheme. It is made and dropped with the GIL, and can be
/// read without.
class Numbers {
 public:
  Numbers(nb::handle values, SchemeId scheme)
      : array_(nb::cast<decltype(array_)>(
            from_package("_numbers", "for_scheme")(values, name_of(scheme)))) {}

  [[nodiscard]] std::vector<size_t> shape() const {
    return {array_.shape_ptr(), array_.shape_ptr() + array_.ndim()};
  }

  /// Row by row.
  template <Scheme S>
  [[nodiscard]] std::span<const typename S::Value> reals() const {
    if (is_complex())
      reject("cannot take complex numbers here; give their real and imaginary parts");
    return elements<typename S::Value>();
  }

  /// A number, or a list.
  template <Scheme S>
  [[nodiscard]] Message<S> message() const {
    if (array_.ndim() > 1)
      reject("cannot take an array of ", array_.ndim(), " axes: slots are a list; ravel() it");
    const auto of = [&](auto list) {
      return array_.ndim() == 0 ? Message<S>(list[0]) : Message<S>(list);
    };
    if constexpr (!IntegerScheme<S>) {
      if (is_complex()) return of(elements<std::complex<double>>());
    }
    return of(reals<S>());
  }

 private:
  [[nodiscard]] bool is_complex() const {
    return array_.itemsize() == sizeof(std::complex<double>);
  }
  template <class Number>
  [[nodiscard]] std::span<const Number> elements() const {
    return {static_cast<const Number*>(array_.data()), array_.size()};
  }

  nb::ndarray<nb::ro, nb::c_contig> array_;
};

/// work(self, operand) without the GIL, where the operand is a T or plain values.
template <template <class> class T, class Self, class Work>
Any<T> with_operand(const Self& self, nb::handle operand, const Work& work) {
  if (const Any<T>* other = nullptr; nb::try_cast(operand, other) && other != nullptr) {
    return self.template compute<Any<T>>([&]<template <class> class Own, Scheme S>(
                                             const Own<S>& x) { return work(x, as<S>(*other)); });
  }
  const Numbers numbers(operand, self.scheme());
  return self.template compute<Any<T>>([&]<template <class> class Own, Scheme S>(const Own<S>& x) {
    return work(x, numbers.message<S>());
  });
}

/// What a decryption gives, in any scheme.
using List =
    std::variant<std::vector<double>, std::vector<std::int64_t>, std::vector<std::complex<double>>>;

/// The array takes the list over, with no copy. Without a shape it has one axis.
inline Array array_of(List list, const std::optional<std::vector<size_t>>& shape = {}) {
  return std::visit(
      [&]<class Number>(std::vector<Number>& numbers) {
        const std::vector<size_t> sizes = shape.value_or(std::vector{numbers.size()});
        auto held = std::make_unique<std::vector<Number>>(std::move(numbers));
        const nb::capsule owner(held.get(), [](void* erased) noexcept {
          delete static_cast<std::vector<Number>*>(erased);
        });
        return Array(nb::cast(nb::ndarray<nb::numpy, Number>(held.release()->data(), sizes.size(),
                                                             sizes.data(), owner)));
      },
      list);
}

inline std::vector<size_t> shape_of(const Any<Tensor>& tensor) {
  return tensor.read<std::vector<size_t>>([](const auto& x) { return x.shape(); });
}

}  // namespace zinc::python
