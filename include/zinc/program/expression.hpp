/// \file
/// The values of a Program, and all that can be computed from them.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <type_traits>
#include <vector>

#include <zinc/algebra/interval.hpp>
#include <zinc/error.hpp>
#include <zinc/rlwe/scheme.hpp>

namespace zinc {

namespace planning {
class Recorder;
}

/// The integers from `low` to `high`, with both ends.
struct IntegerInterval {
  std::int64_t low;
  std::int64_t high;
};

/// Where a scheme's values lie: an Interval in CKKS, and an IntegerInterval in BFV and BGV.
template <Scheme S>
using IntervalFor = std::conditional_t<IntegerScheme<S>, IntegerInterval, Interval>;

namespace detail {
struct Steps;
}

/// An axis, or `{}` for all. It takes no fraction, so that max(x, 0.5) is not taken for an axis.
class AxisOrAll {
 public:
  AxisOrAll() = default;
  // NOLINTBEGIN(google-explicit-constructor)
  template <std::integral Index>
  AxisOrAll(Index axis) : index_(static_cast<std::ptrdiff_t>(axis)) {}
  AxisOrAll(std::optional<std::ptrdiff_t> axis) : index_(axis) {}
  // NOLINTEND(google-explicit-constructor)

 private:
  friend detail::Steps;
  std::optional<std::ptrdiff_t> index_;
};

template <Scheme S>
class Expression;

namespace detail {

/// One step of a program, in any scheme.
struct Step {
  Shared<std::unique_ptr<planning::Recorder>> program;
  std::size_t index;
};

// clang-format off
enum class Call {
  add, subtract, multiply, divide, matmul, maximum, minimum, less, at_most, greater, at_least, equal, unequal,
  negate, abs, relu, sqrt, exp, log, sigmoid, tanh, sum, mean, max, min, softmax
};
// clang-format on

std::vector<std::size_t> shape_of(const Step& x);
Step number_beside(const Step& x, long double number);
Step record(Call call, const Step& a, const Step& b);
Step record(Call call, const Step& x, std::optional<std::ptrdiff_t> axis = {});
Step record_power(const Step& x, long double exponent);
Step record_step(const Step& a, const Step& b, double gap);
Step record_own(const Step& x, std::function<long double(long double)> function);
Step record_assume(const Step& x, long double low, long double high);
Step record_reshape(const Step& x, const std::vector<std::size_t>& shape);
Step record_transpose(const Step& x, const std::optional<std::vector<std::ptrdiff_t>>& axes);
Step record_slice(const Step& x, std::ptrdiff_t axis, std::size_t begin, std::size_t end);
Step record_concatenate(const std::vector<Step>& parts, std::ptrdiff_t axis);

template <class T, class S>
concept PlainNumber = (std::integral<T> && !std::same_as<T, char>) ||
                      (std::floating_point<T> && !IntegerScheme<S>);

template <class A, class B>
struct Operands {};
template <Scheme S>
struct Operands<Expression<S>, Expression<S>> : std::type_identity<S> {};
template <Scheme S, PlainNumber<S> B>
struct Operands<Expression<S>, B> : std::type_identity<S> {};
template <Scheme S, PlainNumber<S> A>
struct Operands<A, Expression<S>> : std::type_identity<S> {};

/// The scheme of two expressions, or of an expression and a number.
template <class A, class B>
using SchemeOfBoth = typename Operands<A, B>::type;

/// The way between an Expression and its Step.
struct Steps {
  template <Scheme S>
  static Expression<S> outside(const Step& step) {
    return Expression<S>(step);
  }
  template <Scheme S>
  static const Step& inside(const Expression<S>& x) {
    return x.step_;
  }
  static std::optional<std::ptrdiff_t> inside(AxisOrAll axis) { return axis.index_; }
  /// x, which may be a number if the other operand is none.
  template <class T, class Other>
  static Step beside(const T& x, const Other& other) {
    if constexpr (std::is_arithmetic_v<T>) {
      return number_beside(other.step_, static_cast<long double>(x));
    } else {
      return x.step_;
    }
  }
};

template <class A, class B>
Expression<SchemeOfBoth<A, B>> call(Call what, const A& a, const B& b) {
  return Steps::outside<SchemeOfBoth<A, B>>(record(what, Steps::beside(a, b), Steps::beside(b, a)));
}

template <Scheme S>
Expression<S> call_on(Call what, const Expression<S>& x, AxisOrAll axis = {}) {
  return Steps::outside<S>(record(what, Steps::inside(x), Steps::inside(axis)));
}

}  // namespace detail

/// An array of numbers that a Program will compute. Making one computes nothing: it adds a step to
/// its program, which it keeps alive. Copies are cheap.
///
/// Shapes and broadcasting are NumPy's, and a negative axis counts from the last. Where a
/// call has two operands, either may be a number. Each call throws `invalid_argument`, and adds no
/// step, if the shapes do not match, if there is no such axis, if a number is not finite, if the
/// result would have more than 2^40 elements, or if the expressions belong to different programs.
template <Scheme S>
class Expression {
 public:
  /// Empty for a single number.
  [[nodiscard]] std::vector<std::size_t> shape() const { return detail::shape_of(step_); }

  template <class T, class = detail::SchemeOfBoth<Expression, T>>
  Expression& operator+=(const T& b) {
    return *this = *this + b;
  }
  template <class T, class = detail::SchemeOfBoth<Expression, T>>
  Expression& operator-=(const T& b) {
    return *this = *this - b;
  }
  template <class T, class = detail::SchemeOfBoth<Expression, T>>
  Expression& operator*=(const T& b) {
    return *this = *this * b;
  }
  template <class T, std::same_as<Ckks> = detail::SchemeOfBoth<Expression, T>>
  Expression& operator/=(const T& b) {
    return *this = *this / b;
  }

 private:
  friend detail::Steps;
  explicit Expression(const detail::Step& step) : step_(step) {}

  detail::Step step_;
};

/// \name In all schemes
/// In BFV and BGV, a function of a value with k possibilities is a polynomial of degree k - 1. So
/// abs(), relu(), the extremes and the comparisons need narrow ranges there: k is at most 32768.
/// @{

template <class A, class B, Scheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator+(const A& a, const B& b) {
  return detail::call(detail::Call::add, a, b);
}

template <class A, class B, Scheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator-(const A& a, const B& b) {
  return detail::call(detail::Call::subtract, a, b);
}

template <class A, class B, Scheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator*(const A& a, const B& b) {
  return detail::call(detail::Call::multiply, a, b);
}

template <Scheme S>
[[nodiscard]] Expression<S> operator-(const Expression<S>& x) {
  return detail::call_on(detail::Call::negate, x);
}

/// Only CKKS takes a negative exponent.
template <Scheme S, std::integral Exponent>
[[nodiscard]] Expression<S> pow(const Expression<S>& x, Exponent exponent) {
  return detail::Steps::outside<S>(
      detail::record_power(detail::Steps::inside(x), static_cast<long double>(exponent)));
}

/// Either operand may be a vector, a matrix or a stack of matrices, and encrypted or constant.
template <Scheme S>
[[nodiscard]] Expression<S> matmul(const Expression<S>& a, const Expression<S>& b) {
  return detail::call(detail::Call::matmul, a, b);
}

/// Along one axis, or along all.
template <Scheme S>
[[nodiscard]] Expression<S> sum(const Expression<S>& x, AxisOrAll axis = {}) {
  return detail::call_on(detail::Call::sum, x, axis);
}

/// The largest element, along one axis or along all.
template <Scheme S>
[[nodiscard]] Expression<S> max(const Expression<S>& x, AxisOrAll axis = {}) {
  return detail::call_on(detail::Call::max, x, axis);
}

template <Scheme S>
[[nodiscard]] Expression<S> min(const Expression<S>& x, AxisOrAll axis = {}) {
  return detail::call_on(detail::Call::min, x, axis);
}

/// The larger of two, element by element.
template <class A, class B, Scheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> maximum(const A& a, const B& b) {
  return detail::call(detail::Call::maximum, a, b);
}

template <class A, class B, Scheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> minimum(const A& a, const B& b) {
  return detail::call(detail::Call::minimum, a, b);
}

template <Scheme S>
[[nodiscard]] Expression<S> abs(const Expression<S>& x) {
  return detail::call_on(detail::Call::abs, x);
}

/// maximum(x, 0)
template <Scheme S>
[[nodiscard]] Expression<S> relu(const Expression<S>& x) {
  return detail::call_on(detail::Call::relu, x);
}

/// Any function of one value. Program::plan() calls it within x's range, and the plan does not keep
/// it. In CKKS it becomes one polynomial, so it must be smooth there, and **its error is measured
/// at some thousands of points, and not proven.** Throws `invalid_argument` if it is empty.
template <Scheme S>
[[nodiscard]] Expression<S> elementwise(
    const std::type_identity_t<std::function<typename S::Value(typename S::Value)>>& function,
    const Expression<S>& x) {
  std::function<long double(long double)> wide;
  if (function) {
    wide = [function](long double value) {
      return static_cast<long double>(function(static_cast<typename S::Value>(value)));
    };
  }
  return detail::Steps::outside<S>(detail::record_own(detail::Steps::inside(x), wide));
}

/// x, with your word that each element is in this range. **Nothing can check that under encryption,
/// and if it is false, any output may be wrong.** Plan::run_in_clear() checks it on samples.
/// Throws `invalid_argument` if the range is empty, reversed or not finite.
template <Scheme S>
[[nodiscard]] Expression<S> assume(const Expression<S>& x, IntervalFor<S> range) {
  return detail::Steps::outside<S>(
      detail::record_assume(detail::Steps::inside(x), range.low, range.high));
}

/// @}
/// \name Shapes
/// On an input these are free: the client packs it that way.
/// @{

template <Scheme S>
[[nodiscard]] Expression<S> reshape(const Expression<S>& x, const std::vector<std::size_t>& shape) {
  return detail::Steps::outside<S>(detail::record_reshape(detail::Steps::inside(x), shape));
}

/// With its axes in reverse order.
template <Scheme S>
[[nodiscard]] Expression<S> transpose(const Expression<S>& x) {
  return detail::Steps::outside<S>(detail::record_transpose(detail::Steps::inside(x), {}));
}

/// Axis i of the result is axes[i] of x.
template <Scheme S>
[[nodiscard]] Expression<S> transpose(const Expression<S>& x,
                                      const std::vector<std::ptrdiff_t>& axes) {
  return detail::Steps::outside<S>(detail::record_transpose(detail::Steps::inside(x), axes));
}

/// From `begin` up to, and without, `end`. The axis stays, even at the size 1.
/// Throws `invalid_argument` unless begin < end <= the axis's size.
template <Scheme S>
[[nodiscard]] Expression<S> slice(const Expression<S>& x, std::ptrdiff_t axis, std::size_t begin,
                                  std::size_t end) {
  return detail::Steps::outside<S>(
      detail::record_slice(detail::Steps::inside(x), axis, begin, end));
}

template <Scheme S>
[[nodiscard]] Expression<S> concatenate(const std::vector<Expression<S>>& parts,
                                        std::ptrdiff_t axis = 0) {
  std::vector<detail::Step> steps;
  for (const Expression<S>& part : parts) steps.push_back(detail::Steps::inside(part));
  return detail::Steps::outside<S>(detail::record_concatenate(steps, axis));
}

template <Scheme S>
[[nodiscard]] Expression<S> concatenate(std::initializer_list<Expression<S>> parts,
                                        std::ptrdiff_t axis = 0) {
  return concatenate(std::vector(parts), axis);
}

/// @}
/// \name In CKKS
/// Program::plan() refuses a function whose operand may leave its domain, as a divisor that may be
/// 0.
/// @{

template <class A, class B, std::same_as<Ckks> S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator/(const A& a, const B& b) {
  return detail::call(detail::Call::divide, a, b);
}

/// Along one axis, or along all.
[[nodiscard]] inline Expression<Ckks> mean(const Expression<Ckks>& x, AxisOrAll axis = {}) {
  return detail::call_on(detail::Call::mean, x, axis);
}

[[nodiscard]] inline Expression<Ckks> sqrt(const Expression<Ckks>& x) {
  return detail::call_on(detail::Call::sqrt, x);
}

[[nodiscard]] inline Expression<Ckks> exp(const Expression<Ckks>& x) {
  return detail::call_on(detail::Call::exp, x);
}

/// The natural logarithm.
[[nodiscard]] inline Expression<Ckks> log(const Expression<Ckks>& x) {
  return detail::call_on(detail::Call::log, x);
}

/// 1 / (1 + e^-x)
[[nodiscard]] inline Expression<Ckks> sigmoid(const Expression<Ckks>& x) {
  return detail::call_on(detail::Call::sigmoid, x);
}

[[nodiscard]] inline Expression<Ckks> tanh(const Expression<Ckks>& x) {
  return detail::call_on(detail::Call::tanh, x);
}

/// e^x over its sum, along one axis or along all.
[[nodiscard]] inline Expression<Ckks> softmax(const Expression<Ckks>& x, AxisOrAll axis = {}) {
  return detail::call_on(detail::Call::softmax, x, axis);
}

/// 1 where a > b, and 0 where a < b. **It assumes that they differ by `gap` or more,** as assume()
/// does. Throws `invalid_argument` unless the gap is positive.
template <class A, class B, std::same_as<Ckks> S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> greater(const A& a, const B& b, double gap) {
  return detail::Steps::outside<S>(
      detail::record_step(detail::Steps::beside(a, b), detail::Steps::beside(b, a), gap));
}

/// @}
/// \name In BFV and BGV
/// Each gives 1 where it holds, and 0 elsewhere.
/// @{

template <class A, class B, IntegerScheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator<(const A& a, const B& b) {
  return detail::call(detail::Call::less, a, b);
}

template <class A, class B, IntegerScheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator<=(const A& a, const B& b) {
  return detail::call(detail::Call::at_most, a, b);
}

template <class A, class B, IntegerScheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator>(const A& a, const B& b) {
  return detail::call(detail::Call::greater, a, b);
}

template <class A, class B, IntegerScheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator>=(const A& a, const B& b) {
  return detail::call(detail::Call::at_least, a, b);
}

template <class A, class B, IntegerScheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator==(const A& a, const B& b) {
  return detail::call(detail::Call::equal, a, b);
}

template <class A, class B, IntegerScheme S = detail::SchemeOfBoth<A, B>>
[[nodiscard]] Expression<S> operator!=(const A& a, const B& b) {
  return detail::call(detail::Call::unequal, a, b);
}

/// @}

}  // namespace zinc

// A list in braces has no namespace in which a call could find its function.
using zinc::concatenate;
