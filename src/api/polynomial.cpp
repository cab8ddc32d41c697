// A Polynomial in the clear. polynomial_at.cpp evaluates it on ciphertexts.
#include <zinc/algebra/polynomial.hpp>

#include <algorithm>
#include <cmath>

#include "ntt/fail.hpp"
#include "ntt/rounding.hpp"
#include "src/circuits/series/chebyshev.hpp"
#include "src/rlwe/parameters/context.hpp"

namespace zinc {
namespace {

void check_polynomial_degree(size_t degree) {
  if (degree <= Polynomial<Ckks>::max_degree) return;
  reject("cannot make a polynomial of degree ", degree, ": the most is ",
         Polynomial<Ckks>::max_degree, "; evaluate several of lower degrees, one after another");
}

void check_rewritten_coefficients(const std::vector<double>& coefficients, Interval interval) {
  if (std::ranges::all_of(coefficients, [](double c) { return std::isfinite(c); })) return;
  reject("cannot make a polynomial: its values from ", interval.low, " to ", interval.high,
         " are too large for a double; narrow the interval");
}

}  // namespace

template <Scheme S>
Polynomial<S>::Polynomial(std::vector<Value> coefficients)
    : coefficients_(share(std::move(coefficients))) {
  if (coefficients_->empty())
    reject("cannot make a polynomial: there are no coefficients; give at least the constant term");
  check_polynomial_degree(degree());
  for (size_t k = 0; k <= degree(); ++k) {
    if (std::isfinite((*coefficients_)[k])) continue;
    reject("cannot make a polynomial: coefficient ", k, " is ", (*coefficients_)[k],
           "; each must be finite");
  }
}

template <Scheme S>
Polynomial<S>::Polynomial(const std::vector<Value>& coefficients,
                          Interval interval) requires std::same_as<S, Ckks>
    : Polynomial(coefficients) {
  const NearestRounding rounding;
  circuits::check_interval(interval, "make a polynomial");
  owned_ = circuits::chebyshev_from_powers(coefficients, interval);
  coefficients_ = share(std::vector(owned_));
  check_rewritten_coefficients(*coefficients_, interval);
  interval_ = interval;
}

template <Scheme S>
Polynomial<S> Polynomial<S>::approximate(const std::function<double(double)>& function,
                                         Interval interval,
                                         size_t degree) requires std::same_as<S, Ckks> {
  const NearestRounding rounding;
  if (!function) reject("cannot approximate: the function is empty; give one that can be called");
  circuits::check_interval(interval, "approximate");
  check_polynomial_degree(degree);
  const auto finite = [&](double x) {
    const double y = function(x);
    if (std::isfinite(y)) return y;
    reject("cannot approximate: the function is ", y, " at ", x,
           "; choose an interval where it is finite, both ends included");
  };

  Polynomial result(circuits::interpolate(finite, interval, degree), interval, 0);
  check_rewritten_coefficients(result.coefficients(), interval);
  result.error_ = circuits::largest_magnitude([&](double x) { return result(x) - finite(x); },
                                              interval, degree);
  return result;
}

template <Scheme S>
size_t Polynomial<S>::levels() const {
  return circuits::levels_of(circuits::last_nonzero(*coefficients_), interval_);
}

template <Scheme S>
double Polynomial<S>::operator()(double x) const requires std::same_as<S, Ckks> {
  const NearestRounding rounding;
  if (interval_) {
    // From the middle, so that nothing cancels in an interval that is far from 0.
    const double radius = (interval_->high - interval_->low) / 2;
    return circuits::chebyshev_sum(*coefficients_,
                                   (x - circuits::point_at(*interval_, 0)) / radius);
  }
  double sum = 0;
  for (size_t k = degree() + 1; k-- > 0;) sum = sum * x + coefficients()[k];
  return sum;
}

// Member by member: polynomial_at.cpp instantiates the rest, and may be in the same unit.
#define ZINC_INSTANTIATE(S)                                  \
  template Polynomial<S>::Polynomial(std::vector<S::Value>); \
  template size_t Polynomial<S>::levels() const;
ZINC_FOR_EACH_SCHEME(ZINC_INSTANTIATE)
template Polynomial<Ckks>::Polynomial(const std::vector<double>&, Interval);
template Polynomial<Ckks> Polynomial<Ckks>::approximate(const std::function<double(double)>&,
                                                        Interval, size_t);
template double Polynomial<Ckks>::operator()(double) const;

}  // namespace zinc
