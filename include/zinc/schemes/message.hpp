/// \file
/// What can be encrypted, or added to a ciphertext, or multiplied with one.
#pragma once

#include <complex>
#include <concepts>
#include <initializer_list>
#include <span>
#include <variant>

#include <zinc/error.hpp>
#include <zinc/rlwe/ciphertext.hpp>

namespace zinc {

/// A number, a list of numbers or a Plaintext. Each converts to a Message by itself. A Message only
/// refers to a list or a Plaintext, as a std::span does.
///
/// A number goes into every slot. A list fills the first slots, and the rest are zero. CKKS takes
/// finite real or complex numbers; BFV and BGV take integers in (-t/2, t/2]. Where t gives no
/// slots, a list is the coefficients of a polynomial and a number is its constant term.
template <Scheme S>
class Message {
 public:
  using Value = typename S::Value;
  using Values = std::span<const Value>;
  using ComplexValues = std::span<const std::complex<double>>;

  // NOLINTBEGIN(google-explicit-constructor)
  template <class Number>
  requires std::integral<Number> ||
      (std::floating_point<Number> && !IntegerScheme<S>)Message(Number number)
      : state_(static_cast<Value>(number)) {
    if constexpr (IntegerScheme<S> && std::unsigned_integral<Number>) {
      if (static_cast<Value>(number) < 0) {
        throw Error(Error::Kind::invalid_argument,
                    "the value is 2^63 or more, which no plain modulus holds");
      }
    }
  }

  template <std::convertible_to<Values> List>
  Message(const List& values) : state_(Values(values)) {}

  Message(std::initializer_list<Value> values) : state_(Values(values.begin(), values.size())) {}

  template <std::convertible_to<ComplexValues> List>
  requires(!IntegerScheme<S>) Message(const List& values) : state_(ComplexValues(values)) {}

  Message(const Plaintext<S>& plaintext) : state_(&plaintext) {}
  // NOLINTEND(google-explicit-constructor)

 private:
  friend detail::Access;
  std::variant<Value, Values, ComplexValues, const Plaintext<S>*> state_;
};

}  // namespace zinc
