#include "src/ring/mixed_radix.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace zinc::ring {

MixedRadix::MixedRadix(Poly<Coeff> x) : digits_(std::move(x)) {
  const Basis primes = basis(digits_.ring());
  for (size_t i = 0; i < primes.size(); ++i) {
    // d_i = (x - d_0 - d_1 * q_0 - ...) / (q_0 * ... * q_(i-1)) mod q_i
    const Modulus& q = primes[i].modulus();
    const Row digit = digits_.row(i);
    Word weight = q.inverse(product(primes.first(i), q));
    RowSum sum(primes[i]);
    sum.add(digit, weight).add_constant(q.value() / 2);
    for (size_t j = 0; j < i; ++j) {
      const Modulus& earlier = primes[j].modulus();
      if (used_[j]) {
        sum.add_unsigned(digits_.row(j), earlier.bits(), q.negate(weight));
        sum.add_constant(WordArithmetic::product(q, earlier.value() / 2, weight));
      }
      weight = WordArithmetic::product(q, earlier.value(), weight);
    }
    sum.write(digit);

    const Word zero = q.value() / 2;
    Word differences = 0;
    for (const Word d : digit) differences |= d ^ zero;
    used_[i] = differences != 0;
    // This tells how many primes the largest coefficient fills, and nothing finer.
    declassify(std::span(used_));
  }
}

std::int64_t MixedRadix::offset(size_t i) const {
  return static_cast<std::int64_t>(digits_.ring().modulus(i).value() / 2);
}

bool MixedRadix::to_doubles(double divisor, Row out) const {
  // The weight of a digit is mantissa * 2^exponent, since Q may exceed every double.
  int exponent = 0;
  double mantissa = std::frexp(1 / divisor, &exponent);
  std::ranges::fill(out, std::bit_cast<Word>(0.0));
  for (size_t i = 0; i < digits_.ring().size(); ++i) {
    if (used_[i]) {
      const double weight = std::ldexp(mantissa, exponent);
      if (std::isinf(weight)) return false;
      const std::int64_t zero = offset(i);
      const ConstRow digit = digits_.row(i);
      for (size_t j = 0; j < out.size(); ++j) {
        const auto d = static_cast<double>(static_cast<std::int64_t>(digit[j]) - zero);
        out[j] = std::bit_cast<Word>(std::bit_cast<double>(out[j]) + d * weight);
      }
    }
    int carry = 0;
    mantissa =
        std::frexp(mantissa * static_cast<double>(digits_.ring().modulus(i).value()), &carry);
    exponent += carry;
  }
  return true;
}

long double MixedRadix::largest() const {
  const Basis primes = basis(digits_.ring());
  long double result = 0;
  for (size_t j = 0; j < digits_.ring().degree(); ++j) {
    long double x = 0;
    for (size_t i = primes.size(); i-- > 0;) {
      x *= static_cast<long double>(primes[i].modulus().value());
      if (used_[i]) x += static_cast<std::int64_t>(digits_.row(i)[j]) - offset(i);
    }
    result = std::max(result, std::abs(x));
  }
  return result;
}

}  // namespace zinc::ring
