#include <zinc/ntt/modulus.hpp>

#include <algorithm>
#include <array>
#include <utility>

#include "ntt/fail.hpp"
#include "ntt/word.hpp"

namespace zinc {

Modulus::Modulus(Word value) : value_(value) {
  if (value < 2 || bits() > max_bits) {
    reject("the modulus ", value, " is out of range: it needs 2 to ", max_bits, " bits");
  }
  // floor(2^128 / q) = floor((2^128 - q) / q) + 1
  const DoubleWord reciprocal = (0 - DoubleWord{value}) / value + 1;
  reciprocal_high_ = static_cast<Word>(reciprocal >> 64);
  reciprocal_low_ = static_cast<Word>(reciprocal);
}

Word Modulus::reduce(Word x) const noexcept {
  return zinc::multiply(x, {1, reciprocal_high_}, value_);
}

Word Modulus::reduce_signed(std::int64_t x) const noexcept {
  constexpr Word bias = Word{1} << 63;
  return subtract(reduce(static_cast<Word>(x) + bias), reduce(bias));
}

std::int64_t Modulus::centre(Word a) const noexcept {
  return static_cast<std::int64_t>(centred(a, value_));
}

Word Modulus::add(Word a, Word b) const noexcept { return subtract_if_above(a + b, value_); }

Word Modulus::subtract(Word a, Word b) const noexcept {
  return subtract_if_above(a + value_ - b, value_);
}

Word Modulus::negate(Word a) const noexcept { return subtract(0, a); }

Word Modulus::multiply(Word a, Word b) const noexcept {
  return WordArithmetic::product(*this, a, b);
}

Word Modulus::power(Word a, Word exponent) const noexcept {
  Word result = 1;
  for (; exponent != 0; exponent >>= 1) {
    if ((exponent & 1) != 0) result = multiply(result, a);
    a = multiply(a, a);
  }
  return result;
}

Word Modulus::inverse(Word a) const {
  // Euclid's algorithm keeps r = s * a (mod q) for both pairs.
  auto r0 = static_cast<std::int64_t>(value_);
  auto r1 = static_cast<std::int64_t>(reduce(a));
  std::int64_t s0 = 0;
  std::int64_t s1 = 1;
  while (r1 != 0) {
    const std::int64_t quotient = r0 / r1;
    r0 = std::exchange(r1, r0 - quotient * r1);
    s0 = std::exchange(s1, s0 - quotient * s1);
  }
  if (r0 != 1) reject(a, " has no inverse modulo ", value_, ": they share the factor ", r0);
  return reduce_signed(s0);
}

bool Modulus::is_prime() const noexcept {
  // Miller-Rabin. The first twelve primes as bases decide every 64-bit number.
  constexpr std::array<Word, 12> bases{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
  for (const Word base : bases) {
    if (value_ % base == 0) return value_ == base;
  }
  const Word minus_one = value_ - 1;
  const int twos = std::countr_zero(minus_one);
  return std::ranges::all_of(bases, [&](Word base) {
    Word x = power(base, minus_one >> twos);
    if (x == 1) return true;
    for (int i = 1; i < twos && x != minus_one; ++i) x = multiply(x, x);
    return x == minus_one;
  });
}

}  // namespace zinc
