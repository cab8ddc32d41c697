/// \file
/// Polynomials of one variable, to evaluate on encrypted values.
#pragma once

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <vector>

#include <zinc/algebra/interval.hpp>
#include <zinc/algebra/vector.hpp>
#include <zinc/schemes/evaluator.hpp>

namespace zinc {

/// It never changes.
///
/// Call evaluate() with no namespace in front. If x lacks levels and the keys can bootstrap, it
/// does that first; x must then be within max_magnitude(). It throws Error::Kind::no_level_left if
/// x lacks levels and cannot be bootstrapped, and missing_key from degree 2 on if there is no
/// relinearization key. It throws invalid_argument for a coefficient outside (-t/2, t/2], or in
/// CKKS if the coefficients or the interval do not suit the noise, the scale or max_magnitude().
template <Scheme S>
class Polynomial {
 public:
  using Value = typename S::Value;

  static constexpr std::size_t max_degree = 4095;

  /// c[0] + c[1]*x + c[2]*x^2 + ... In CKKS the noise is multiplied by the powers of x and by the
  /// coefficients, so give an interval if either can be much larger than 1. evaluate() asks for one
  /// if the last coefficient is below the noise, or if another would lift the noise above 1/16.
  /// Throws Error::Kind::invalid_argument for no coefficients, too many, or one that is not finite.
  explicit Polynomial(std::vector<Value> coefficients);
  Polynomial(std::initializer_list<Value> coefficients)
      : Polynomial(std::vector<Value>(coefficients)) {}

  /// The same polynomial, rewritten to be accurate for x in the interval. It also throws if the
  /// interval is empty, reversed or not finite, or if the values in it exceed a double.
  Polynomial(const std::vector<Value>& coefficients,
             Interval interval) requires std::same_as<S, Ckks>;

  /// The polynomial that meets the function at the interval's degree + 1 Chebyshev points. Outside
  /// the interval it soon grows without bound. Throws Error::Kind::invalid_argument for such an
  /// interval or degree, or if the function is empty or not finite in it. What the function throws
  /// passes through.
  [[nodiscard]] static Polynomial approximate(const std::function<double(double)>& function,
                                              Interval interval,
                                              std::size_t degree) requires std::same_as<S, Ckks>;

  /// degree() + 1 numbers. With an interval they are those of the Chebyshev polynomials T_k(u),
  /// where u goes from -1 to 1 over it; otherwise those of the powers of x.
  [[nodiscard]] const std::vector<Value>& coefficients() const noexcept {
    return owned_.empty() ? *coefficients_ : owned_;
  }
  [[nodiscard]] std::size_t degree() const noexcept { return coefficients_->size() - 1; }
  [[nodiscard]] std::optional<Interval> interval() const noexcept { return interval_; }

  /// What evaluate() spends: ceil(log2(d + 1)), where d is the last coefficient that is not zero.
  /// From d = 2 on, an interval takes one more, unless 2 over its length is a whole number.
  [[nodiscard]] std::size_t levels() const;

  /// The largest distance from the function that approximate() found in the interval, or else 0.
  /// It is measured in the clear, on a fine grid; CKKS's noise comes on top.
  [[nodiscard]] double error() const noexcept { return error_; }

  /// Its value, in the clear.
  [[nodiscard]] double operator()(double x) const requires std::same_as<S, Ckks>;

  /// On each element.
  friend Vector<S> evaluate(const Polynomial& polynomial, const Vector<S>& x) {
    return polynomial.at(x);
  }
  /// On each slot. The unused ones too must lie in the interval, or they can spoil the others.
  friend Ciphertext<S> evaluate(const Polynomial& polynomial, const Ciphertext<S>& x,
                                const Evaluator<S>& evaluator) {
    return polynomial.at(x, evaluator);
  }

 private:
  friend detail::Access;
  /// From coefficients of Chebyshev polynomials.
  Polynomial(std::vector<Value> coefficients, Interval interval, double error)
      : coefficients_(std::make_shared<const std::vector<Value>>(std::move(coefficients))),
        interval_(interval),
        error_(error) {}

  [[nodiscard]] Vector<S> at(const Vector<S>& x) const;
  [[nodiscard]] Ciphertext<S> at(const Ciphertext<S>& x, const Evaluator<S>& evaluator) const;

  detail::Shared<std::vector<Value>> coefficients_;
  /// The same numbers, until a move takes them. A reference from coefficients() must outlive an
  /// assignment to this object, which one to the shared numbers does not.
  std::vector<Value> owned_ = *coefficients_;
  std::optional<Interval> interval_;
  double error_ = 0;
};

}  // namespace zinc
