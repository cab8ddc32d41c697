// A sum of products with one reduction, for wide primes on a CPU that multiplies only 32-bit
// halves. There a reduction costs three times as much as a product.
#pragma once

#include "ntt/vector/lanes.hpp"

namespace zinc::ntt::vector {

/// With k = q's bits, from 32 to 60. Each residue is cut at bit 30, so four products and the addend
/// give low + middle * 2^30 + high * 2^60 < 4q^2, with no piece above 2^63. Barrett's reduction
/// takes top = floor(that / 2^(k-2)) < 2^64. The quotient is short by less than 0.5 from rounding
/// top, 1 from rounding the reciprocal and 3 from high_word, so less than 5q remains.
template <class L>
void product_sum(Word* out, const ProductSum& given, size_t n, const Modulus& modulus) {
  using Words = typename L::Words;
  static_assert(ProductSum::max_terms <= 4);
  constexpr Word piece = (Word{1} << 30) - 1;
  const ProductSum sum = given;
  const Words q = splat<L>(modulus.value());
  const Words k = splat<L>(static_cast<Word>(modulus.bits()));
  const Words reciprocal = splat<L>(WordArithmetic::reciprocal(modulus, 62 + modulus.bits()));

  for (size_t i = 0; i < n; i += L::width) {
    Words low = sum.addend != nullptr ? load<L>(sum.addend + i) : Words{};
    Words middle{};
    Words high{};
#pragma GCC unroll 4
    for (size_t j = 0; j < sum.term_count; ++j) {
      const Words a = load<L>(sum.a[j] + i);
      const Words b = load<L>(sum.b[j] + i);
      low += L::multiply_halves(a & piece, b & piece);
      middle += L::multiply_halves(a & piece, b >> 30) + L::multiply_halves(a >> 30, b & piece);
      high += L::multiply_halves(a >> 30, b >> 30);
    }
    const Words top = (high << (62 - k)) + ((middle + (low >> 30)) >> (k - 32));
    Words x = low + (middle << 30) + (high << 60) - L::high_word(top, reciprocal) * q;
    expect_below<L>(x, q * 5);
    x = L::subtract_if_above(L::subtract_if_above(x, q << 2), q << 1);
    store<L>(out + i, L::subtract_if_above(x, q));
  }
}

}  // namespace zinc::ntt::vector
